//! Sums and differences of numbers and names.

use std::collections::HashMap;

use super::Parsed;

/// A value that may have to wait for the layout.
#[derive(Clone, Debug, Default)]
pub struct Expr {
    number: i64,
    /// Each with its sign.
    names: Vec<(i64, String)>,
}

impl Expr {
    /// Parses `text`, folding in the `constants` known so far.
    pub fn parse(text: &str, constants: &HashMap<String, i64>) -> Self {
        let mut expr = Self::default();
        let (mut sign, rest) = text.strip_prefix('-').map_or((1, text), |rest| (-1, rest));
        for piece in rest.split_inclusive(['+', '-']) {
            let term = piece.trim_end_matches(['+', '-']);
            match number(term).or_else(|| constants.get(term).copied()) {
                Some(value) => expr.number += sign * value,
                None => expr.names.push((sign, term.to_owned())),
            }
            sign = if piece.ends_with('-') { -1 } else { 1 };
        }
        expr
    }

    /// The value, if it depends on no name.
    pub fn constant(&self) -> Option<i64> {
        self.names.is_empty().then_some(self.number)
    }

    pub fn evaluate(&self, value_of: impl Fn(&str) -> Parsed<i64>) -> Parsed<i64> {
        self.names.iter().try_fold(self.number, |sum, (sign, name)| Ok(sum + sign * value_of(name)?))
    }
}

fn number(text: &str) -> Option<i64> {
    match text.strip_prefix("0x") {
        Some(digits) => u32::from_str_radix(digits, 16),
        None => text.parse(),
    }
    .ok()
    .map(i64::from)
}
