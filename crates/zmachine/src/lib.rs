//! Z-machine story files and the reference interpreter, after the Z-Machine Standards Document 1.1.
//!
//! Section numbers (§) in this crate are the Standard's. `docs/z-machine.md` records the choices
//! made where it leaves room.

mod address;
mod config;
mod fault;
pub mod header;
mod instruction;
mod opcode;
mod random;
mod story;
pub mod text;
mod version;

pub use address::{ByteAddr, PackedAddr};
pub use config::{Colour, Config, HeaderPatch};
pub use fault::{Fault, FaultKind};
pub use instruction::{Branch, Instruction, Operand, Operands, Routine, Target, Variable};
pub use opcode::{Class, OPCODES, Op, Opcode};
pub use random::Random;
pub use story::{Story, StoryError};
pub use version::Version;
