//! Decoding of instructions (§4) and routine headers (§5).

use std::fmt;
use std::ops::Deref;

use crate::{ByteAddr, Class, FaultKind, Op, Opcode, Version, text};

/// A variable (§4.2.2).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Variable {
    Stack,
    /// Numbered from 1 to 15.
    Local(u8),
    /// Numbered from 0 to 239.
    Global(u8),
}

impl Variable {
    const FIRST_GLOBAL: u8 = 16;

    /// The variable that an instruction means by `number`.
    pub const fn from_number(number: u8) -> Self {
        match number {
            0 => Self::Stack,
            1..Self::FIRST_GLOBAL => Self::Local(number),
            _ => Self::Global(number - Self::FIRST_GLOBAL),
        }
    }

    /// The byte that stands for it in an instruction.
    pub const fn number(self) -> u8 {
        match self {
            Self::Stack => 0,
            Self::Local(local) => local,
            Self::Global(global) => global.wrapping_add(Self::FIRST_GLOBAL),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Operand {
    Const(u16),
    Var(Variable),
}

/// The operands of an instruction; it dereferences to a slice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Operands {
    items: [Operand; Self::MAX],
    len: u8,
}

impl Operands {
    /// The most that an instruction can have.
    pub const MAX: usize = 8;
}

impl Deref for Operands {
    type Target = [Operand];

    #[inline]
    fn deref(&self) -> &[Operand] {
        &self.items[..self.len.into()]
    }
}

impl<'a> IntoIterator for &'a Operands {
    type Item = &'a Operand;
    type IntoIter = std::slice::Iter<'a, Operand>;

    #[inline]
    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// Where a branch leads (§4.7.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    ReturnFalse,
    ReturnTrue,
    Address(ByteAddr),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Branch {
    /// The outcome of the test for which the branch is taken.
    pub on: bool,
    pub target: Target,
}

/// A decoded instruction. It displays as a line of disassembly.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Instruction {
    /// Its first byte.
    pub addr: ByteAddr,
    /// The byte after it, and after its text.
    pub next: ByteAddr,
    pub opcode: &'static Opcode,
    /// At least `opcode.min_operands` of them.
    pub operands: Operands,
    pub store: Option<Variable>,
    pub branch: Option<Branch>,
    /// The string of `print` and `print_ret`.
    pub text: Option<ByteAddr>,
}

// Operand types (§4.2).
const LARGE: u8 = 0;
const SMALL: u8 = 1;
const VARIABLE: u8 = 2;
const OMITTED: u8 = 3;

impl Instruction {
    /// Decodes the instruction at `addr`.
    ///
    /// Fails with `IllegalOpcode`, `MissingOperand`, or `OutsideStory` if it runs off `memory`.
    pub fn decode(memory: &[u8], version: Version, addr: ByteAddr) -> Result<Self, FaultKind> {
        Self::read(Reader { fetch: |at: ByteAddr| memory.get(at.index()).copied(), at: addr }, version)
    }

    /// Where a `jump` with a constant operand leads.
    pub fn jump_target(&self) -> Option<ByteAddr> {
        match (self.opcode.op, &*self.operands) {
            (Op::Jump, &[Operand::Const(offset)]) => Some(relative(self.next, offset as i16)),
            _ => None,
        }
    }

    pub(crate) fn read(mut code: Reader<impl Fetch>, version: Version) -> Result<Self, FaultKind> {
        let addr = code.at;
        let first = code.byte()?;
        let (class, number) = match first {
            Opcode::EXTENDED_PREFIX if version >= Version::V5 => (Class::Ext, code.byte()?),
            0x00..=0x7f | 0xc0..=0xdf => (Class::Op2, first & 0x1f),
            0x80..=0xaf => (Class::Op1, first & 0x0f),
            0xb0..=0xbf => (Class::Op0, first & 0x0f),
            0xe0..=0xff => (Class::Var, first & 0x1f),
        };
        let opcode = Opcode::find(version, class, number).ok_or(FaultKind::IllegalOpcode)?;

        let long_form = |bit: u8| if first & bit == 0 { SMALL } else { VARIABLE };
        let operands = match class {
            Class::Op0 => code.operands([]),
            Class::Op1 => code.operands([first >> 4 & 3]),
            Class::Op2 if first < 0x80 => code.operands([long_form(0x40), long_form(0x20)]),
            _ => {
                let types = [code.byte()?, if opcode.op.has_two_type_bytes() { code.byte()? } else { 0xff }];
                code.operands(types.into_iter().flat_map(|byte| [6, 4, 2, 0].map(|shift| byte >> shift & 3)))
            }
        }?;
        if operands.len < opcode.min_operands {
            return Err(FaultKind::MissingOperand);
        }

        let store = opcode.stores.then(|| code.variable()).transpose()?;
        let branch = opcode.branches.then(|| code.branch()).transpose()?;
        let text = opcode.text.then(|| code.string()).transpose()?;
        Ok(Self { addr, next: code.at, opcode, operands, store, branch, text })
    }
}

/// The destination of a jump or branch whose instruction ends before `next` (§4.7.2).
pub(crate) fn relative(next: ByteAddr, offset: i16) -> ByteAddr {
    ByteAddr(next.0.wrapping_add_signed(i32::from(offset) - 2))
}

/// A decoded routine header.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Routine {
    pub addr: ByteAddr,
    /// The initial value of each local: all 0 from version 5.
    pub locals: Vec<u16>,
    pub first_instruction: ByteAddr,
}

impl Routine {
    pub const MAX_LOCALS: u8 = 15;

    /// Decodes the header at `addr`. Fails with `BadRoutine`, or `OutsideStory` if it runs off `memory`.
    pub fn decode(memory: &[u8], version: Version, addr: ByteAddr) -> Result<Self, FaultKind> {
        let mut code = Reader { fetch: |at: ByteAddr| memory.get(at.index()).copied(), at: addr };
        let mut values = [0; Self::MAX_LOCALS as usize];
        let count = code.locals(version, &mut values)?;
        Ok(Self { addr, locals: values[..count.into()].to_vec(), first_instruction: code.at })
    }
}

/// Gives the byte at an address, or `None` outside the story.
pub(crate) trait Fetch: Fn(ByteAddr) -> Option<u8> {}
impl<F: Fn(ByteAddr) -> Option<u8>> Fetch for F {}

/// Reads the parts of an instruction, moving `at` past each.
pub(crate) struct Reader<F> {
    pub fetch: F,
    pub at: ByteAddr,
}

impl<F: Fetch> Reader<F> {
    /// The address after all that was read.
    pub fn end(self) -> ByteAddr {
        self.at
    }

    fn byte(&mut self) -> Result<u8, FaultKind> {
        let byte = (self.fetch)(self.at).ok_or(FaultKind::OutsideStory)?;
        self.at = self.at + 1;
        Ok(byte)
    }

    pub fn word(&mut self) -> Result<u16, FaultKind> {
        Ok(u16::from_be_bytes([self.byte()?, self.byte()?]))
    }

    pub fn variable(&mut self) -> Result<Variable, FaultKind> {
        self.byte().map(Variable::from_number)
    }

    fn operands(&mut self, types: impl IntoIterator<Item = u8>) -> Result<Operands, FaultKind> {
        let mut operands = Operands { items: [Operand::Const(0); Operands::MAX], len: 0 };
        for (item, kind) in
            operands.items.iter_mut().zip(types.into_iter().take_while(|&kind| kind != OMITTED))
        {
            *item = match kind {
                LARGE => Operand::Const(self.word()?),
                SMALL => Operand::Const(self.byte()?.into()),
                _ => Operand::Var(self.variable()?),
            };
            operands.len += 1;
        }
        Ok(operands)
    }

    pub fn branch(&mut self) -> Result<Branch, FaultKind> {
        const ON_TRUE: u8 = 0x80;
        const SHORT: u8 = 0x40;
        let first = self.byte()?;
        let offset = if first & SHORT != 0 {
            i16::from(first & (SHORT - 1))
        } else {
            // Shifting up and back extends the sign of the 14 bits.
            i16::from_be_bytes([first, self.byte()?]) << 2 >> 2
        };
        let target = match offset {
            0 => Target::ReturnFalse,
            1 => Target::ReturnTrue,
            _ => Target::Address(relative(self.at, offset)),
        };
        Ok(Branch { on: first & ON_TRUE != 0, target })
    }

    fn string(&mut self) -> Result<ByteAddr, FaultKind> {
        let start = self.at;
        while self.word()? & text::END_BIT == 0 {}
        Ok(start)
    }

    /// Reads a routine header, and gives its number of locals. Any initial values go to `values`.
    #[inline]
    pub fn locals(
        &mut self,
        version: Version,
        values: &mut [u16; Routine::MAX_LOCALS as usize],
    ) -> Result<u8, FaultKind> {
        let count = self.byte()?;
        if count > Routine::MAX_LOCALS {
            return Err(FaultKind::BadRoutine);
        }
        if version.has_initial_locals() {
            for value in &mut values[..count.into()] {
                *value = self.word()?;
            }
        }
        Ok(count)
    }
}

impl fmt::Display for Variable {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Stack => write!(f, "sp"),
            Self::Local(local) => write!(f, "l{local}"),
            Self::Global(global) => write!(f, "g{global}"),
        }
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Const(value @ 0..=255) => write!(f, "{value}"),
            Self::Const(value) => write!(f, "${value:04x}"),
            Self::Var(variable) => variable.fmt(f),
        }
    }
}

impl fmt::Display for Branch {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(if self.on { "?" } else { "?~" })?;
        match self.target {
            Target::ReturnFalse => f.write_str("rfalse"),
            Target::ReturnTrue => f.write_str("rtrue"),
            Target::Address(addr) => addr.fmt(f),
        }
    }
}

impl fmt::Display for Instruction {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.opcode.name)?;
        if let Some(target) = self.jump_target() {
            return write!(f, " {target}");
        }
        for (index, operand) in self.operands.iter().enumerate() {
            match (index == 0 && self.opcode.names_variable, operand) {
                (true, Operand::Const(number)) => write!(f, " {}", Variable::from_number(*number as u8)),
                (true, Operand::Var(variable)) => write!(f, " [{variable}]"),
                (false, _) => write!(f, " {operand}"),
            }?;
        }
        if let Some(variable) = self.store {
            write!(f, " -> {variable}")?;
        }
        if let Some(branch) = self.branch {
            write!(f, " {branch}")?;
        }
        if let Some(text) = self.text {
            write!(f, " <text at {text}>")?;
        }
        Ok(())
    }
}
