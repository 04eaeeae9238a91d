//! Source lines cut into statements and tokens.

use std::ops::RangeInclusive;

use super::Parsed;

/// The statements that `line` holds for `version`. A string is one token, with its quotes.
pub fn statements(line: &str, version: u8) -> Parsed<Vec<Vec<&str>>> {
    let mut rest = line.trim_start();
    if let Some((range, after)) = rest.strip_prefix('[').and_then(|rest| rest.split_once(']')) {
        if !versions(range)?.contains(&version) {
            return Ok(Vec::new());
        }
        rest = after.trim_start();
    }
    let mut statements = Vec::new();
    let mut tokens = Vec::new();
    while !rest.is_empty() && !rest.starts_with("//") {
        let length = match rest.as_bytes()[0] {
            b';' => 1,
            b'"' => rest[1..].find('"').ok_or("a string has no end")? + 2,
            _ => rest.find([' ', '\t', ';']).unwrap_or(rest.len()),
        };
        match &rest[..length] {
            ";" => statements.push(std::mem::take(&mut tokens)),
            token => tokens.push(token),
        }
        rest = rest[length..].trim_start();
    }
    statements.push(tokens);
    Ok(statements)
}

/// Reads `5` or `1-3`.
pub fn versions(text: &str) -> Parsed<RangeInclusive<u8>> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.parse(), last.parse()) {
        (Ok(first), Ok(last)) => Ok(first..=last),
        _ => Err(format!("{text} is not a range of versions")),
    }
}

/// The inside of a string token.
pub fn string(token: &str) -> Parsed<&str> {
    let inside = token.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.ok_or_else(|| format!("{token} is not a string"))
}
