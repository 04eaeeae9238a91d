//! The errors that stop a story.

use crate::ByteAddr;

/// Why a story cannot go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, thiserror::Error)]
#[error("{}", self.message())]
pub enum FaultKind {
    IllegalOpcode,
    DivisionByZero,
    StackOverflow,
    /// A pop or peek found the routine's own stack empty.
    StackUnderflow,
    /// Code or a string was fetched from beyond the story's last page.
    OutsideStory,
    WriteOutsideDynamic,
    /// A routine's header asks for more than 15 locals.
    BadRoutine,
    NoSuchProperty,
    /// Output stream 3 was opened more than 16 deep.
    StreamNesting,
    /// `throw` named a frame that does not exist.
    BadThrow,
    /// Detected on the host only.
    NoSuchLocal,
    /// Detected on the host only.
    MissingOperand,
    /// One instruction would print more than a million characters. Detected on the host only.
    EndlessText,
}

impl FaultKind {
    /// Every kind, in the order of its discriminant.
    pub const ALL: [Self; 13] = [
        Self::IllegalOpcode,
        Self::DivisionByZero,
        Self::StackOverflow,
        Self::StackUnderflow,
        Self::OutsideStory,
        Self::WriteOutsideDynamic,
        Self::BadRoutine,
        Self::NoSuchProperty,
        Self::StreamNesting,
        Self::BadThrow,
        Self::NoSuchLocal,
        Self::MissingOperand,
        Self::EndlessText,
    ];

    /// The words that every machine shows for it.
    pub const fn message(self) -> &'static str {
        match self {
            Self::IllegalOpcode => "illegal opcode",
            Self::DivisionByZero => "division by zero",
            Self::StackOverflow => "stack overflow",
            Self::StackUnderflow => "stack underflow",
            Self::OutsideStory => "address outside story",
            Self::WriteOutsideDynamic => "write to static memory",
            Self::BadRoutine => "bad routine",
            Self::NoSuchProperty => "no such property",
            Self::StreamNesting => "streams too deep",
            Self::BadThrow => "bad throw",
            Self::NoSuchLocal => "no such local",
            Self::MissingOperand => "missing operand",
            Self::EndlessText => "endless text",
        }
    }
}

/// A fatal error, and where it happened.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind} at {addr}")]
pub struct Fault {
    pub kind: FaultKind,
    /// The first byte of the instruction.
    pub addr: ByteAddr,
}
