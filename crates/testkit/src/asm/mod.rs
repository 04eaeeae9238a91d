//! An assembler that makes whole story files from text.
//!
//! ```
//! let story = exex_testkit::assemble(5, r#"
//!     .global total 40
//!     .routine main extra
//!         store &extra 2
//!         add total extra -> sp; print_num sp
//!         print_ret " is the answer."
//! "#).unwrap();
//! assert_eq!(story.bytes[0], 5);
//! ```
//!
//! A statement ends at `;` or the end of its line, and `//` starts a comment. A line that starts with
//! `[1-3]` or `[5]` is for those versions alone. Play begins at the label `start`, or else in the
//! routine `main`.
//!
//! # Instructions
//!
//! | written | means |
//! | --- | --- |
//! | `5`, `-1`, `0x7fff`, `table+2` | a constant: small if its value is known to fit by then |
//! | `w:5`, `b:table` | a large constant, a small constant |
//! | `name`, `@name` | of a routine or `.string`: its packed address, its byte address |
//! | `sp`, `l1`, `g0`, a declared name | a variable |
//! | `&x` | the number of a variable, as `inc` and `store` take it |
//! | `-> x` | where the result goes |
//! | `?l`, `?~l`, `??l`, `?rtrue`, `?rfalse` | a branch: on true, on false, in two bytes, that returns |
//! | `jump ?l` | a jump to a label |
//! | `add.var` | a 2OP instruction in variable form |
//!
//! In strings `^` is a newline, `~` a double quote, `{155}` a ZSCII code, `{a3}` an abbreviation and
//! `{z4}` a bare Z-character.
//!
//! # Directives
//!
//! | written | means |
//! | --- | --- |
//! | `.low`, `.dynamic`, `.static`, `.high` | where what follows goes; `.low` is just after the header |
//! | `.const name 5`, `.global name 5` | a constant; a global (`g200` names a given one) and its value |
//! | `.routine name a b=5` | a routine and its locals, with initial values up to version 4 |
//! | `.bytes 1 "ab" 10*0`, `.words ...` | data; `10*0` is ten zeros |
//! | `.text "..."`, `.string name "..."` | encoded text; the same at a packed address |
//! | `.pad_to 0x10000`, `.page_offset 255` | zeros up to an address, or up to a place in a page |
//! | `.object o "name" in p has 1 2 words 5 300 bytes 4 1 here` | an object; `here` puts `o.properties` in the current section |
//! | `.objects 200`, `.default 5 99` | so many bare objects; a property's default |
//! | `.dictionary d ",." "a" "b"`, `.unsorted ...` | separators and words, whose entries are `d.a`, `d.b` |
//! | `.abbreviation 3 "the "` | the string `abbreviation.3` and its table entry |
//! | `.alphabet "A0" "A1" "A2"` | 78 characters, used for the text that follows |
//! | `.unicode 0xe9 ...`, `.terminators 129 ...` | the tables of those names |
//! | `.header 0x1a 0` | replaces a word of the header |
//!
//! The header points to the labels `dictionary`, `alphabet`, `terminators` and `extension`. The
//! assembler defines `abbreviations`, `globals`, `defaults`, `objects`, `static_base`, `high_base` and
//! `story_end`.
//!
//! # Checks
//!
//! `expect x 5` compares two operands. `expect add 2 3 -> 5` and `expect je 1 2 ?no` (or `?yes`) test
//! an instruction's result and branch. A check that fails prints its line. `finish` prints the number
//! of checks made, and quits. Statements that begin with `<` or `>` make no code: see [`crate::Case::new`].

mod checks;
mod directives;
mod expr;
mod instruction;
mod layout;
pub(crate) mod lexer;
mod objects;
mod program;
mod tables;
mod text;

use std::collections::HashMap;

use program::Program;

/// A finished story file.
#[derive(Clone, Debug)]
pub struct Assembly {
    /// The file.
    pub bytes: Vec<u8>,
    /// The byte address of every label, routine and string.
    pub addresses: HashMap<String, u32>,
    /// How many instructions it holds.
    pub instructions: usize,
    /// How many checks it holds.
    pub checks: usize,
    /// The tokens of the statements that begin with `<` or `>`.
    pub(crate) notes: Vec<Vec<String>>,
}

/// A mistake in the source.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
pub struct Error {
    /// Counted from 1; 0 for the story as a whole.
    pub line: usize,
    /// What is wrong.
    pub message: String,
}

/// A result whose error does not know its line yet.
pub(crate) type Parsed<T> = Result<T, String>;

/// Assembles `source` as a story of `version` (1 to 5, 7 or 8).
pub fn assemble(version: u8, source: &str) -> Result<Assembly, Error> {
    if !crate::VERSIONS.contains(&version) {
        return Err(Error { line: 0, message: format!("there is no assembler for version {version}") });
    }
    let mut program = Program::new(version);
    program.read(source)?;
    program.complete()?;
    layout::link(program)
}
