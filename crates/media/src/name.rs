//! The names of disks and files.

use std::fmt;

use crate::{Error, petscii};

/// The width of a name on the disk.
pub(crate) const NAME_SIZE: usize = 16;

/// The shifted space that fills a name to its width.
pub(crate) const PADDING: u8 = 0xa0;

/// Signs that the DOS reads as syntax, so that a file named with one could not be opened.
const RESERVED: &str = "\"*?,:=";

/// A name, or a pattern for names, of up to 16 PETSCII codes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Name(Vec<u8>);

impl Name {
    /// The most characters in a name.
    pub const MAX_LENGTH: usize = NAME_SIZE;

    /// Takes the first 16 characters, with `?` for any that PETSCII lacks.
    ///
    /// Letters of either case become unshifted, since the screen that lists a directory shows
    /// shifted letters as graphics.
    pub fn from_ascii(text: &str) -> Self {
        Self(text.chars().take(NAME_SIZE).map(|character| code(character).unwrap_or(b'?')).collect())
    }

    /// Takes the first 16 codes, up to any padding.
    pub fn from_petscii(codes: &[u8]) -> Self {
        Self(codes.iter().copied().take(NAME_SIZE).take_while(|&code| code != PADDING).collect())
    }

    /// The name's codes, without padding.
    pub fn petscii(&self) -> &[u8] {
        &self.0
    }

    /// Whether the name fits a pattern, in which `?` is any one code and `*` is all the rest.
    pub fn matches(&self, pattern: &Name) -> bool {
        let mut codes = self.0.iter();
        for &wanted in &pattern.0 {
            if wanted == b'*' {
                return true;
            }
            if !codes.next().is_some_and(|&code| wanted == code || wanted == b'?') {
                return false;
            }
        }
        codes.next().is_none()
    }

    /// Whether the name has a `*` or a `?`.
    pub fn is_pattern(&self) -> bool {
        self.0.iter().any(|code| b"*?".contains(code))
    }

    pub fn for_new_file(text: &str) -> Result<Self, Error> {
        let allowed = |character| code(character).is_some() && !RESERVED.contains(character);
        if (1..=NAME_SIZE).contains(&text.len()) && text.chars().all(allowed) {
            Ok(Self::from_ascii(text))
        } else {
            Err(Error::BadName(text.escape_debug().to_string()))
        }
    }

    /// Fills a field of the disk with as much of the name as fits, and pads it.
    pub(crate) fn write_to(&self, field: &mut [u8]) {
        for (at, byte) in field.iter_mut().enumerate() {
            *byte = self.0.get(at).copied().unwrap_or(PADDING);
        }
    }
}

fn code(character: char) -> Option<u8> {
    petscii::from_char(character.to_ascii_lowercase()).filter(|&code| code != petscii::RETURN)
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        Self::from_ascii(text)
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&self.0.iter().map(|&code| petscii::to_char(code).unwrap_or('?')).collect::<String>())
    }
}
