//! The instruction table (§14), from which everything that decodes or runs Z-code is built.

use std::ops::RangeInclusive;

use crate::Version;
use Class::{Ext, Op0, Op1, Op2, Var};

/// An operation, named as in §15. `CallVs` is `call` and `Read` is both `sread` and `aread`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[rustfmt::skip]
pub enum Op {
    Je, Jl, Jg, DecChk, IncChk, Jin, Test, Or, And, TestAttr, SetAttr, ClearAttr, Store, InsertObj,
    Loadw, Loadb, GetProp, GetPropAddr, GetNextProp, Add, Sub, Mul, Div, Mod, Call2s, Call2n,
    SetColour, Throw, Jz, GetSibling, GetChild, GetParent, GetPropLen, Inc, Dec, PrintAddr, Call1s,
    RemoveObj, PrintObj, Ret, Jump, PrintPaddr, Load, Not, Call1n, Rtrue, Rfalse, Print, PrintRet,
    Nop, Save, Restore, Restart, RetPopped, Pop, Catch, Quit, NewLine, ShowStatus, Verify, Piracy,
    CallVs, Storew, Storeb, PutProp, Read, PrintChar, PrintNum, Random, Push, Pull, SplitWindow,
    SetWindow, CallVs2, EraseWindow, EraseLine, SetCursor, GetCursor, SetTextStyle, BufferMode,
    OutputStream, InputStream, SoundEffect, ReadChar, ScanTable, CallVn, CallVn2, Tokenise,
    EncodeText, CopyTable, PrintTable, CheckArgCount, LogShift, ArtShift, SetFont, SaveUndo,
    RestoreUndo, PrintUnicode, CheckUnicode, SetTrueColour,
    /// Any extended opcode from [`Opcode::FIRST_SKIPPED`] up: its operands are evaluated and no more.
    Skipped,
}

impl Op {
    /// Whether it calls the routine that its first operand names.
    pub const fn is_call(self) -> bool {
        use Op::*;
        matches!(self, Call1s | Call1n | Call2s | Call2n | CallVs | CallVn | CallVs2 | CallVn2)
    }

    /// Whether it has two bytes of operand types, and so up to eight operands (§4.4.3.1).
    pub const fn has_two_type_bytes(self) -> bool {
        matches!(self, Op::CallVs2 | Op::CallVn2)
    }

    /// Whether the next instruction in memory can be the next to run in this routine.
    pub const fn falls_through(self) -> bool {
        use Op::*;
        !matches!(self, Rtrue | Rfalse | Ret | RetPopped | PrintRet | Jump | Throw | Restart | Quit)
    }
}

/// The five sets in which opcodes are numbered (§4.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    Op0,
    Op1,
    Op2,
    Var,
    Ext,
}

/// How an operation is encoded in a range of versions.
#[derive(Debug, PartialEq, Eq)]
pub struct Opcode {
    pub op: Op,
    pub name: &'static str,
    pub class: Class,
    pub number: u8,
    pub versions: RangeInclusive<u8>,
    /// With fewer operands than this the instruction has no meaning.
    pub min_operands: u8,
    /// A variable for the result follows the operands.
    pub stores: bool,
    /// A branch follows the operands and any result variable.
    pub branches: bool,
    /// A string follows the opcode.
    pub text: bool,
    /// The first operand is the number of a variable (§6.3.4).
    pub names_variable: bool,
}

impl Opcode {
    /// The byte that introduces an extended opcode, from version 5.
    pub const EXTENDED_PREFIX: u8 = 0xbe;
    /// Extended opcodes from this number up are skipped, not illegal (§14.2.1).
    pub const FIRST_SKIPPED: u8 = 29;

    /// The opcode with this class and number in `version`, or `None` if it is illegal there.
    pub fn find(version: Version, class: Class, number: u8) -> Option<&'static Self> {
        let number = if class == Ext { number.min(Self::FIRST_SKIPPED) } else { number };
        Self::all(version).find(|opcode| opcode.class == class && opcode.number == number)
    }

    /// The encoding of `op` in `version`, if it has one.
    pub fn of(version: Version, op: Op) -> Option<&'static Self> {
        Self::all(version).find(|opcode| opcode.op == op)
    }

    /// Every opcode of `version`.
    pub fn all(version: Version) -> impl Iterator<Item = &'static Self> {
        OPCODES.iter().filter(move |opcode| opcode.versions.contains(&version.number()))
    }
}

const PLAIN: u8 = 0;
const STORES: u8 = 1 << 0;
const BRANCHES: u8 = 1 << 1;
const TEXT: u8 = 1 << 2;
const NAMES_VARIABLE: u8 = 1 << 3;

const fn row(
    class: Class,
    number: u8,
    op: Op,
    name: &'static str,
    versions: RangeInclusive<u8>,
    min_operands: u8,
    flags: u8,
) -> Opcode {
    Opcode {
        op,
        name,
        class,
        number,
        versions,
        min_operands,
        stores: flags & STORES != 0,
        branches: flags & BRANCHES != 0,
        text: flags & TEXT != 0,
        names_variable: flags & NAMES_VARIABLE != 0,
    }
}

/// Every opcode of every supported version.
///
/// `show_status` and `verify` are listed for more versions than the Standard gives them, because
/// released stories use them there.
#[rustfmt::skip]
pub static OPCODES: &[Opcode] = &[
    row(Op2, 1,  Op::Je,            "je",              1..=8, 1, BRANCHES),
    row(Op2, 2,  Op::Jl,            "jl",              1..=8, 2, BRANCHES),
    row(Op2, 3,  Op::Jg,            "jg",              1..=8, 2, BRANCHES),
    row(Op2, 4,  Op::DecChk,        "dec_chk",         1..=8, 2, BRANCHES | NAMES_VARIABLE),
    row(Op2, 5,  Op::IncChk,        "inc_chk",         1..=8, 2, BRANCHES | NAMES_VARIABLE),
    row(Op2, 6,  Op::Jin,           "jin",             1..=8, 2, BRANCHES),
    row(Op2, 7,  Op::Test,          "test",            1..=8, 2, BRANCHES),
    row(Op2, 8,  Op::Or,            "or",              1..=8, 2, STORES),
    row(Op2, 9,  Op::And,           "and",             1..=8, 2, STORES),
    row(Op2, 10, Op::TestAttr,      "test_attr",       1..=8, 2, BRANCHES),
    row(Op2, 11, Op::SetAttr,       "set_attr",        1..=8, 2, PLAIN),
    row(Op2, 12, Op::ClearAttr,     "clear_attr",      1..=8, 2, PLAIN),
    row(Op2, 13, Op::Store,         "store",           1..=8, 2, NAMES_VARIABLE),
    row(Op2, 14, Op::InsertObj,     "insert_obj",      1..=8, 2, PLAIN),
    row(Op2, 15, Op::Loadw,         "loadw",           1..=8, 2, STORES),
    row(Op2, 16, Op::Loadb,         "loadb",           1..=8, 2, STORES),
    row(Op2, 17, Op::GetProp,       "get_prop",        1..=8, 2, STORES),
    row(Op2, 18, Op::GetPropAddr,   "get_prop_addr",   1..=8, 2, STORES),
    row(Op2, 19, Op::GetNextProp,   "get_next_prop",   1..=8, 2, STORES),
    row(Op2, 20, Op::Add,           "add",             1..=8, 2, STORES),
    row(Op2, 21, Op::Sub,           "sub",             1..=8, 2, STORES),
    row(Op2, 22, Op::Mul,           "mul",             1..=8, 2, STORES),
    row(Op2, 23, Op::Div,           "div",             1..=8, 2, STORES),
    row(Op2, 24, Op::Mod,           "mod",             1..=8, 2, STORES),
    row(Op2, 25, Op::Call2s,        "call_2s",         4..=8, 1, STORES),
    row(Op2, 26, Op::Call2n,        "call_2n",         5..=8, 1, PLAIN),
    row(Op2, 27, Op::SetColour,     "set_colour",      5..=8, 2, PLAIN),
    row(Op2, 28, Op::Throw,         "throw",           5..=8, 2, PLAIN),

    row(Op1, 0,  Op::Jz,            "jz",              1..=8, 1, BRANCHES),
    row(Op1, 1,  Op::GetSibling,    "get_sibling",     1..=8, 1, STORES | BRANCHES),
    row(Op1, 2,  Op::GetChild,      "get_child",       1..=8, 1, STORES | BRANCHES),
    row(Op1, 3,  Op::GetParent,     "get_parent",      1..=8, 1, STORES),
    row(Op1, 4,  Op::GetPropLen,    "get_prop_len",    1..=8, 1, STORES),
    row(Op1, 5,  Op::Inc,           "inc",             1..=8, 1, NAMES_VARIABLE),
    row(Op1, 6,  Op::Dec,           "dec",             1..=8, 1, NAMES_VARIABLE),
    row(Op1, 7,  Op::PrintAddr,     "print_addr",      1..=8, 1, PLAIN),
    row(Op1, 8,  Op::Call1s,        "call_1s",         4..=8, 1, STORES),
    row(Op1, 9,  Op::RemoveObj,     "remove_obj",      1..=8, 1, PLAIN),
    row(Op1, 10, Op::PrintObj,      "print_obj",       1..=8, 1, PLAIN),
    row(Op1, 11, Op::Ret,           "ret",             1..=8, 1, PLAIN),
    row(Op1, 12, Op::Jump,          "jump",            1..=8, 1, PLAIN),
    row(Op1, 13, Op::PrintPaddr,    "print_paddr",     1..=8, 1, PLAIN),
    row(Op1, 14, Op::Load,          "load",            1..=8, 1, STORES | NAMES_VARIABLE),
    row(Op1, 15, Op::Not,           "not",             1..=4, 1, STORES),
    row(Op1, 15, Op::Call1n,        "call_1n",         5..=8, 1, PLAIN),

    row(Op0, 0,  Op::Rtrue,         "rtrue",           1..=8, 0, PLAIN),
    row(Op0, 1,  Op::Rfalse,        "rfalse",          1..=8, 0, PLAIN),
    row(Op0, 2,  Op::Print,         "print",           1..=8, 0, TEXT),
    row(Op0, 3,  Op::PrintRet,      "print_ret",       1..=8, 0, TEXT),
    row(Op0, 4,  Op::Nop,           "nop",             1..=8, 0, PLAIN),
    row(Op0, 5,  Op::Save,          "save",            1..=3, 0, BRANCHES),
    row(Op0, 5,  Op::Save,          "save",            4..=4, 0, STORES),
    row(Op0, 6,  Op::Restore,       "restore",         1..=3, 0, BRANCHES),
    row(Op0, 6,  Op::Restore,       "restore",         4..=4, 0, STORES),
    row(Op0, 7,  Op::Restart,       "restart",         1..=8, 0, PLAIN),
    row(Op0, 8,  Op::RetPopped,     "ret_popped",      1..=8, 0, PLAIN),
    row(Op0, 9,  Op::Pop,           "pop",             1..=4, 0, PLAIN),
    row(Op0, 9,  Op::Catch,         "catch",           5..=8, 0, STORES),
    row(Op0, 10, Op::Quit,          "quit",            1..=8, 0, PLAIN),
    row(Op0, 11, Op::NewLine,       "new_line",        1..=8, 0, PLAIN),
    row(Op0, 12, Op::ShowStatus,    "show_status",     1..=8, 0, PLAIN),
    row(Op0, 13, Op::Verify,        "verify",          1..=8, 0, BRANCHES),
    row(Op0, 15, Op::Piracy,        "piracy",          5..=8, 0, BRANCHES),

    row(Var, 0,  Op::CallVs,        "call_vs",         1..=8, 1, STORES),
    row(Var, 1,  Op::Storew,        "storew",          1..=8, 3, PLAIN),
    row(Var, 2,  Op::Storeb,        "storeb",          1..=8, 3, PLAIN),
    row(Var, 3,  Op::PutProp,       "put_prop",        1..=8, 3, PLAIN),
    row(Var, 4,  Op::Read,          "read",            1..=4, 2, PLAIN),
    row(Var, 4,  Op::Read,          "read",            5..=8, 1, STORES),
    row(Var, 5,  Op::PrintChar,     "print_char",      1..=8, 1, PLAIN),
    row(Var, 6,  Op::PrintNum,      "print_num",       1..=8, 1, PLAIN),
    row(Var, 7,  Op::Random,        "random",          1..=8, 1, STORES),
    row(Var, 8,  Op::Push,          "push",            1..=8, 1, PLAIN),
    row(Var, 9,  Op::Pull,          "pull",            1..=8, 1, NAMES_VARIABLE),
    row(Var, 10, Op::SplitWindow,   "split_window",    3..=8, 1, PLAIN),
    row(Var, 11, Op::SetWindow,     "set_window",      3..=8, 1, PLAIN),
    row(Var, 12, Op::CallVs2,       "call_vs2",        4..=8, 1, STORES),
    row(Var, 13, Op::EraseWindow,   "erase_window",    4..=8, 1, PLAIN),
    row(Var, 14, Op::EraseLine,     "erase_line",      4..=8, 1, PLAIN),
    row(Var, 15, Op::SetCursor,     "set_cursor",      4..=8, 2, PLAIN),
    row(Var, 16, Op::GetCursor,     "get_cursor",      4..=8, 1, PLAIN),
    row(Var, 17, Op::SetTextStyle,  "set_text_style",  4..=8, 1, PLAIN),
    row(Var, 18, Op::BufferMode,    "buffer_mode",     4..=8, 1, PLAIN),
    row(Var, 19, Op::OutputStream,  "output_stream",   3..=8, 1, PLAIN),
    row(Var, 20, Op::InputStream,   "input_stream",    3..=8, 1, PLAIN),
    row(Var, 21, Op::SoundEffect,   "sound_effect",    3..=8, 0, PLAIN),
    row(Var, 22, Op::ReadChar,      "read_char",       4..=8, 0, STORES),
    row(Var, 23, Op::ScanTable,     "scan_table",      4..=8, 3, STORES | BRANCHES),
    row(Var, 24, Op::Not,           "not",             5..=8, 1, STORES),
    row(Var, 25, Op::CallVn,        "call_vn",         5..=8, 1, PLAIN),
    row(Var, 26, Op::CallVn2,       "call_vn2",        5..=8, 1, PLAIN),
    row(Var, 27, Op::Tokenise,      "tokenise",        5..=8, 2, PLAIN),
    row(Var, 28, Op::EncodeText,    "encode_text",     5..=8, 4, PLAIN),
    row(Var, 29, Op::CopyTable,     "copy_table",      5..=8, 3, PLAIN),
    row(Var, 30, Op::PrintTable,    "print_table",     5..=8, 2, PLAIN),
    row(Var, 31, Op::CheckArgCount, "check_arg_count", 5..=8, 1, BRANCHES),

    row(Ext, 0,  Op::Save,          "save",            5..=8, 0, STORES),
    row(Ext, 1,  Op::Restore,       "restore",         5..=8, 0, STORES),
    row(Ext, 2,  Op::LogShift,      "log_shift",       5..=8, 2, STORES),
    row(Ext, 3,  Op::ArtShift,      "art_shift",       5..=8, 2, STORES),
    row(Ext, 4,  Op::SetFont,       "set_font",        5..=8, 1, STORES),
    row(Ext, 9,  Op::SaveUndo,      "save_undo",       5..=8, 0, STORES),
    row(Ext, 10, Op::RestoreUndo,   "restore_undo",    5..=8, 0, STORES),
    row(Ext, 11, Op::PrintUnicode,  "print_unicode",   5..=8, 1, PLAIN),
    row(Ext, 12, Op::CheckUnicode,  "check_unicode",   5..=8, 1, STORES),
    row(Ext, 13, Op::SetTrueColour, "set_true_colour", 5..=8, 2, PLAIN),
    row(Ext, Opcode::FIRST_SKIPPED, Op::Skipped, "skipped", 5..=8, 0, PLAIN),
];
