//! The versions of the Z-machine, and the sizes that differ between them.

use std::fmt;

/// A supported version: 1 to 5, 7 or 8.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[repr(u8)]
pub enum Version {
    V1 = 1,
    V2 = 2,
    V3 = 3,
    V4 = 4,
    V5 = 5,
    V7 = 7,
    V8 = 8,
}

impl Version {
    /// Every supported version, oldest first.
    pub const ALL: [Self; 7] = [Self::V1, Self::V2, Self::V3, Self::V4, Self::V5, Self::V7, Self::V8];

    /// The version with this number, if it is supported.
    pub fn new(number: u8) -> Option<Self> {
        Self::ALL.into_iter().find(|version| version.number() == number)
    }

    /// The first byte of the header.
    pub const fn number(self) -> u8 {
        self as u8
    }

    /// How far left a packed address is shifted to unpack it (§1.2.3).
    pub const fn packing_shift(self) -> u32 {
        match self {
            Self::V1 | Self::V2 | Self::V3 => 1,
            Self::V4 | Self::V5 | Self::V7 => 2,
            Self::V8 => 3,
        }
    }

    /// The unit, in bytes, of the header's file length (§11.1.6).
    pub const fn length_unit(self) -> usize {
        match self {
            Self::V1 | Self::V2 | Self::V3 => 2,
            Self::V4 | Self::V5 => 4,
            Self::V7 | Self::V8 => 8,
        }
    }

    /// The size in bytes of the largest story (§1.1.4).
    pub const fn max_story_size(self) -> usize {
        self.length_unit() << 16
    }

    /// Whether objects have byte-sized links, 32 attributes and 31 properties (§12.3.1).
    pub const fn has_small_objects(self) -> bool {
        self.number() <= 3
    }

    /// The size in bytes of an entry in the object table.
    pub const fn object_size(self) -> u16 {
        if self.has_small_objects() { 9 } else { 14 }
    }

    /// How many attributes an object has.
    pub const fn attribute_count(self) -> u16 {
        if self.has_small_objects() { 32 } else { 48 }
    }

    /// The highest property number, which is also the number of property defaults.
    pub const fn max_property(self) -> u16 {
        if self.has_small_objects() { 31 } else { 63 }
    }

    /// The size in bytes of an encoded dictionary word (§13.3, §13.4).
    pub const fn dictionary_word_size(self) -> usize {
        if self.number() <= 3 { 4 } else { 6 }
    }

    /// Whether a routine's header holds initial values for its locals (§5.2.1).
    pub const fn has_initial_locals(self) -> bool {
        self.number() <= 4
    }

    /// Whether the interpreter draws a status line (§8.2).
    pub const fn has_status_line(self) -> bool {
        self.number() <= 3
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.number().fmt(f)
    }
}
