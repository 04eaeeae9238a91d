//! The documented NMOS 6502 instruction set.

use crate::Expr;
use std::fmt;

/// An operand as it is written. The linker chooses between zero page and absolute.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Operand {
    /// Implied, or the accumulator.
    None,
    /// `#value`
    Immediate(Expr),
    /// `address`, also as the target of a branch.
    Address(Expr),
    /// `address,x`
    IndexedX(Expr),
    /// `address,y`
    IndexedY(Expr),
    /// `(address)`
    Indirect(Expr),
    /// `(address,x)`
    IndirectX(Expr),
    /// `(address),y`
    IndirectY(Expr),
}

impl Operand {
    pub(crate) fn value(&self) -> Option<&Expr> {
        match self {
            Self::None => None,
            Self::Immediate(value)
            | Self::Address(value)
            | Self::IndexedX(value)
            | Self::IndexedY(value)
            | Self::Indirect(value)
            | Self::IndirectX(value)
            | Self::IndirectY(value) => Some(value),
        }
    }

    /// The modes that can encode this operand, shortest first.
    pub(crate) fn modes(&self) -> &'static [Mode] {
        match self {
            Self::None => &[Mode::Implied],
            Self::Immediate(_) => &[Mode::Immediate],
            Self::Address(_) => &[Mode::Relative, Mode::FarBranch, Mode::Zero, Mode::Absolute],
            Self::IndexedX(_) => &[Mode::ZeroX, Mode::AbsoluteX],
            Self::IndexedY(_) => &[Mode::ZeroY, Mode::AbsoluteY],
            Self::Indirect(_) => &[Mode::Indirect],
            Self::IndirectX(_) => &[Mode::IndirectX],
            Self::IndirectY(_) => &[Mode::IndirectY],
        }
    }
}

impl fmt::Display for Operand {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::None => Ok(()),
            Self::Immediate(value) => write!(f, " #{value}"),
            Self::Address(value) => write!(f, " {value}"),
            Self::IndexedX(value) => write!(f, " {value},x"),
            Self::IndexedY(value) => write!(f, " {value},y"),
            Self::Indirect(value) => write!(f, " ({value})"),
            Self::IndirectX(value) => write!(f, " ({value},x)"),
            Self::IndirectY(value) => write!(f, " ({value}),y"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mode {
    Implied,
    Immediate,
    Zero,
    ZeroX,
    ZeroY,
    IndirectX,
    IndirectY,
    Relative,
    Absolute,
    AbsoluteX,
    AbsoluteY,
    Indirect,
    /// The opposite branch over a `jmp`.
    FarBranch,
}

impl Mode {
    pub fn size(self) -> u32 {
        match self {
            Self::Implied => 1,
            Self::Absolute | Self::AbsoluteX | Self::AbsoluteY | Self::Indirect => 3,
            Self::FarBranch => 5,
            _ => 2,
        }
    }

    /// Whether an instruction at `at` can hold `value` in this mode.
    pub fn holds(self, value: i64, at: u32) -> bool {
        match self {
            Self::Immediate => (-0x80..0x100).contains(&value),
            Self::Relative => (-0x80..0x80).contains(&(value - i64::from(at) - 2)),
            _ if self.size() == 2 => (0..0x100).contains(&value),
            _ => (0..0x1_0000).contains(&value),
        }
    }
}

macro_rules! instruction_set {
    ($($mnemonic:ident: $($mode:ident $opcode:literal),*;)*) => {
        /// The name of an instruction.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Mnemonic {
            $($mnemonic),*
        }

        impl Mnemonic {
            /// The first byte of the instruction in this mode.
            pub(crate) fn opcode(self, mode: Mode) -> Option<u8> {
                match (self, mode) {
                    $($((Self::$mnemonic, Mode::$mode) => Some($opcode),)*)*
                    (_, Mode::FarBranch) => self.opposite()?.opcode(Mode::Relative),
                    _ => None,
                }
            }
        }
    };
}

instruction_set! {
    Adc: Immediate 0x69, Zero 0x65, ZeroX 0x75, Absolute 0x6d, AbsoluteX 0x7d, AbsoluteY 0x79, IndirectX 0x61, IndirectY 0x71;
    And: Immediate 0x29, Zero 0x25, ZeroX 0x35, Absolute 0x2d, AbsoluteX 0x3d, AbsoluteY 0x39, IndirectX 0x21, IndirectY 0x31;
    Asl: Zero 0x06, ZeroX 0x16, Absolute 0x0e, AbsoluteX 0x1e, Implied 0x0a;
    Bit: Zero 0x24, Absolute 0x2c;
    Cmp: Immediate 0xc9, Zero 0xc5, ZeroX 0xd5, Absolute 0xcd, AbsoluteX 0xdd, AbsoluteY 0xd9, IndirectX 0xc1, IndirectY 0xd1;
    Cpx: Immediate 0xe0, Zero 0xe4, Absolute 0xec;
    Cpy: Immediate 0xc0, Zero 0xc4, Absolute 0xcc;
    Dec: Zero 0xc6, ZeroX 0xd6, Absolute 0xce, AbsoluteX 0xde;
    Eor: Immediate 0x49, Zero 0x45, ZeroX 0x55, Absolute 0x4d, AbsoluteX 0x5d, AbsoluteY 0x59, IndirectX 0x41, IndirectY 0x51;
    Inc: Zero 0xe6, ZeroX 0xf6, Absolute 0xee, AbsoluteX 0xfe;
    Jmp: Absolute 0x4c, Indirect 0x6c;
    Jsr: Absolute 0x20;
    Lda: Immediate 0xa9, Zero 0xa5, ZeroX 0xb5, Absolute 0xad, AbsoluteX 0xbd, AbsoluteY 0xb9, IndirectX 0xa1, IndirectY 0xb1;
    Ldx: Immediate 0xa2, Zero 0xa6, ZeroY 0xb6, Absolute 0xae, AbsoluteY 0xbe;
    Ldy: Immediate 0xa0, Zero 0xa4, ZeroX 0xb4, Absolute 0xac, AbsoluteX 0xbc;
    Lsr: Zero 0x46, ZeroX 0x56, Absolute 0x4e, AbsoluteX 0x5e, Implied 0x4a;
    Ora: Immediate 0x09, Zero 0x05, ZeroX 0x15, Absolute 0x0d, AbsoluteX 0x1d, AbsoluteY 0x19, IndirectX 0x01, IndirectY 0x11;
    Rol: Zero 0x26, ZeroX 0x36, Absolute 0x2e, AbsoluteX 0x3e, Implied 0x2a;
    Ror: Zero 0x66, ZeroX 0x76, Absolute 0x6e, AbsoluteX 0x7e, Implied 0x6a;
    Sbc: Immediate 0xe9, Zero 0xe5, ZeroX 0xf5, Absolute 0xed, AbsoluteX 0xfd, AbsoluteY 0xf9, IndirectX 0xe1, IndirectY 0xf1;
    Sta: Zero 0x85, ZeroX 0x95, Absolute 0x8d, AbsoluteX 0x9d, AbsoluteY 0x99, IndirectX 0x81, IndirectY 0x91;
    Stx: Zero 0x86, ZeroY 0x96, Absolute 0x8e;
    Sty: Zero 0x84, ZeroX 0x94, Absolute 0x8c;
    Bpl: Relative 0x10; Bmi: Relative 0x30; Bvc: Relative 0x50; Bvs: Relative 0x70;
    Bcc: Relative 0x90; Bcs: Relative 0xb0; Bne: Relative 0xd0; Beq: Relative 0xf0;
    Brk: Implied 0x00; Nop: Implied 0xea; Rti: Implied 0x40; Rts: Implied 0x60;
    Clc: Implied 0x18; Sec: Implied 0x38; Cli: Implied 0x58; Sei: Implied 0x78;
    Clv: Implied 0xb8; Cld: Implied 0xd8; Sed: Implied 0xf8; Dex: Implied 0xca;
    Dey: Implied 0x88; Inx: Implied 0xe8; Iny: Implied 0xc8; Pha: Implied 0x48;
    Php: Implied 0x08; Pla: Implied 0x68; Plp: Implied 0x28; Tax: Implied 0xaa;
    Tay: Implied 0xa8; Tsx: Implied 0xba; Txa: Implied 0x8a; Txs: Implied 0x9a;
    Tya: Implied 0x98;
}

impl Mnemonic {
    /// For a branch, the one that is taken when this one is not.
    pub fn opposite(self) -> Option<Self> {
        use Mnemonic::*;
        [(Bpl, Bmi), (Bvc, Bvs), (Bcc, Bcs), (Bne, Beq)]
            .into_iter()
            .find_map(|(clear, set)| if self == clear { Some(set) } else { (self == set).then_some(clear) })
    }

    /// Whether the next instruction can run after this one.
    pub fn runs_on(self) -> bool {
        !matches!(self, Self::Jmp | Self::Rts | Self::Rti)
    }
}

impl fmt::Display for Mnemonic {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&format!("{self:?}").to_lowercase())
    }
}
