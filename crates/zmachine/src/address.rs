//! The two kinds of address in a story (§1.2).

use std::fmt;
use std::ops::Add;

/// An offset in bytes from the start of the story.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ByteAddr(pub u32);

/// The address of a routine or string as an operand holds it; [`crate::Story`] unpacks it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct PackedAddr(pub u16);

impl ByteAddr {
    /// The address as an index into the story's bytes.
    pub const fn index(self) -> usize {
        self.0 as usize
    }
}

impl From<u16> for ByteAddr {
    fn from(address: u16) -> Self {
        Self(address.into())
    }
}

impl Add<u32> for ByteAddr {
    type Output = Self;

    fn add(self, bytes: u32) -> Self {
        Self(self.0.wrapping_add(bytes))
    }
}

impl fmt::Display for ByteAddr {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "${:05x}", self.0)
    }
}
