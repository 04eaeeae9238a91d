//! The values that each local may have, as far as assignments and the tests on the way here tell.
//!
//! A local that is known to fit a byte is handled as one, and a test whose outcome is known is left out. Inform's
//! run-time checks, which test the same object again and again, mostly go that way.

use super::Lowering;
use crate::native::code::Value;
use zmachine::{Routine, Variable};

/// Signed values from `least` to `most`, both included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Span {
    pub least: i32,
    pub most: i32,
}

impl Span {
    const WORD: Self = Self { least: i16::MIN as i32, most: i16::MAX as i32 };
    const BYTE: Self = Self { least: 0, most: 0xff };

    /// What the value itself shows.
    pub fn of(value: Value) -> Self {
        match value.known().map(|word| i32::from(word as i16)) {
            Some(number) => Self { least: number, most: number },
            None if value.is_narrow() => Self::BYTE,
            None => Self::WORD,
        }
    }

    pub fn is_narrow(self) -> bool {
        Self::BYTE.contains(self)
    }

    /// Whether `other` can be taken from it with no overflow.
    pub fn can_subtract(self, other: Self) -> bool {
        Self::WORD.contains(Self { least: self.least - other.most, most: self.most - other.least })
    }

    fn contains(self, other: Self) -> bool {
        self.least <= other.least && other.most <= self.most
    }

    fn hull(self, other: Self) -> Self {
        Self { least: self.least.min(other.least), most: self.most.max(other.most) }
    }

    fn within(self, other: Self) -> Option<Self> {
        let common = Self { least: self.least.max(other.least), most: self.most.min(other.most) };
        (common.least <= common.most).then_some(common)
    }
}

/// A span for each local.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Spans([Span; Routine::MAX_LOCALS as usize]);

impl Default for Spans {
    fn default() -> Self {
        Self([Span::WORD; _])
    }
}

impl Spans {
    /// Those of a path that adds nothing where it joins others.
    pub const NO_PATH: Self = Self([Span { least: Span::WORD.most, most: Span::WORD.least }; _]);

    pub fn get(&self, number: u8) -> Span {
        self.0[usize::from(number - 1)]
    }

    pub fn set(&mut self, number: u8, span: Span) {
        self.0[usize::from(number - 1)] = span;
    }

    pub fn join(&mut self, other: &Self) {
        self.0.iter_mut().zip(other.0).for_each(|(span, other)| *span = span.hull(other));
    }
}

/// What is known if a test holds, and if it fails; `None` for what cannot happen.
pub struct Knowledge {
    pub if_true: Option<Spans>,
    pub if_false: Option<Spans>,
}

impl Lowering<'_, '_> {
    /// The local that a value is the whole of.
    fn local_holding(&self, value: Value) -> Option<u8> {
        (1..=self.routine.locals.len() as u8).find(|&number| self.value(Variable::Local(number)) == value)
    }

    pub fn span(&self, value: Value) -> Span {
        self.local_holding(value).map_or(Span::of(value), |number| self.state.spans.get(number))
    }

    /// What is known once each value is found to be within its bounds.
    fn assuming(&self, bounds: &[(Value, Span)]) -> Option<Spans> {
        let mut spans = self.state.spans;
        for &(value, bounds) in bounds {
            let span = self.span(value).within(bounds)?;
            self.local_holding(value).into_iter().for_each(|number| spans.set(number, span));
        }
        Some(spans)
    }

    pub fn nothing_learnt(&self) -> Knowledge {
        Knowledge { if_true: Some(self.state.spans), if_false: Some(self.state.spans) }
    }

    pub fn learnt_from_less(&self, left: Value, right: Value) -> Knowledge {
        // `lower` is at least `gap` below `upper`.
        let below = |lower, upper, gap: i32| {
            self.assuming(&[
                (lower, Span { most: self.span(upper).most - gap, ..Span::WORD }),
                (upper, Span { least: self.span(lower).least + gap, ..Span::WORD }),
            ])
        };
        Knowledge { if_true: below(left, right, 1), if_false: below(right, left, 0) }
    }

    pub fn learnt_from_equals(&self, value: Value, candidates: &[Value]) -> Knowledge {
        let spans = || candidates.iter().map(|&candidate| self.span(candidate));
        // A value that is ruled out tells something only at the end of a span.
        let mut rest = self.span(value);
        for Span { least: number, .. } in spans().filter(|span| span.least == span.most) {
            rest.least += i32::from(rest.least == number);
            rest.most -= i32::from(rest.most == number);
        }
        Knowledge {
            if_true: spans().reduce(Span::hull).and_then(|any| self.assuming(&[(value, any)])),
            if_false: self.assuming(&[(value, rest)]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_difference_may_overflow_either_way() {
        let up_to = |most| Span { most, ..Span::WORD };
        let from = |least| Span { least, ..Span::WORD };
        assert!(from(0).can_subtract(from(0)) && up_to(-1).can_subtract(up_to(-1)));
        assert!(Span::BYTE.can_subtract(from(-32_512)) && !Span::BYTE.can_subtract(from(-32_513)));
        assert!(from(-32_513).can_subtract(Span::BYTE) && !from(-32_514).can_subtract(Span::BYTE));
    }
}
