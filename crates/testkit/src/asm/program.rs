//! A story between parsing and layout: sections of items, and the names declared so far.

use std::collections::{BTreeMap, HashMap};

use super::expr::Expr;
use super::objects::Object;
use super::text::Encoder;
use super::{Error, Parsed, lexer};

pub const GLOBALS: u8 = 240;
pub const FIRST_GLOBAL: u8 = 16;
pub const MAX_LOCALS: u8 = 15;

/// The parts of a story, in the order of the file.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Section {
    Low,
    Tables,
    Properties,
    Dynamic,
    Static,
    High,
}

/// How a label's address becomes its value.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Addressing {
    Byte,
    Word,
    Routine,
    String,
}

pub enum Item {
    Label(String, Addressing),
    Bytes(Vec<u8>),
    Byte(Expr),
    Word(Expr),
    Align(usize),
    PadTo(usize),
    PageOffset(u8),
    /// `long` only ever turns true, so that the layout settles.
    Branch {
        on_true: bool,
        target: String,
        long: bool,
    },
    Jump(String),
}

pub struct Program {
    pub version: u8,
    pub line: usize,
    pub section: Section,
    /// Each item with its line.
    pub sections: BTreeMap<Section, Vec<(usize, Item)>>,
    pub encoder: Encoder,
    pub constants: HashMap<String, i64>,
    pub locals: Vec<String>,
    pub global_names: HashMap<String, u8>,
    /// By variable number.
    pub global_values: BTreeMap<u8, Expr>,
    pub objects: Vec<Object>,
    pub defaults: BTreeMap<usize, Expr>,
    pub header_words: Vec<(usize, Expr)>,
    pub instructions: usize,
    pub checks: usize,
    pub notes: Vec<Vec<String>>,
}

impl Program {
    pub fn new(version: u8) -> Self {
        Self {
            version,
            line: 0,
            section: Section::High,
            sections: BTreeMap::new(),
            encoder: Encoder::new(version),
            constants: HashMap::new(),
            locals: Vec::new(),
            global_names: HashMap::new(),
            global_values: BTreeMap::new(),
            objects: Vec::new(),
            defaults: BTreeMap::new(),
            header_words: Vec::new(),
            instructions: 0,
            checks: 0,
            notes: Vec::new(),
        }
    }

    pub fn read(&mut self, source: &str) -> Result<(), Error> {
        for (line, text) in (1..).zip(source.lines()) {
            self.line = line;
            self.include(text).map_err(|message| Error { line, message })?;
        }
        self.line = 0;
        Ok(())
    }

    /// Assembles `source` as part of the current line.
    pub fn include(&mut self, source: &str) -> Parsed<()> {
        for text in source.lines() {
            for tokens in lexer::statements(text, self.version)? {
                self.statement(&tokens)?;
            }
        }
        Ok(())
    }

    fn statement(&mut self, tokens: &[&str]) -> Parsed<()> {
        match *tokens {
            [] => Ok(()),
            [label, ref rest @ ..] if label.ends_with(':') => {
                self.label(label.trim_end_matches(':'));
                self.statement(rest)
            }
            ["expect", ref rest @ ..] => self.expect(rest),
            ["<" | ">", ..] => {
                self.notes.push(tokens.iter().map(|&token| token.to_owned()).collect());
                Ok(())
            }
            ["finish"] => self.finish(),
            [name, ref rest @ ..] if name.starts_with('.') => self.directive(name, rest),
            [name, ref rest @ ..] => self.instruction(name, rest),
        }
    }

    pub fn emit(&mut self, item: Item) {
        self.sections.entry(self.section).or_default().push((self.line, item));
    }

    pub fn emit_byte(&mut self, byte: u8) {
        self.emit(Item::Bytes(vec![byte]));
    }

    pub fn label(&mut self, name: &str) {
        self.emit(Item::Label(name.to_owned(), Addressing::Byte));
    }

    pub fn has_label(&self, wanted: &str) -> bool {
        let mut items = self.sections.values().flatten();
        items.any(|(_, item)| matches!(item, Item::Label(name, _) if name == wanted))
    }

    /// The unit of packed addresses (1.2.3).
    pub fn packing(&self) -> usize {
        match self.version {
            1..=3 => 2,
            8 => 8,
            _ => 4,
        }
    }

    pub fn expr(&self, text: &str) -> Expr {
        Expr::parse(text, &self.constants)
    }

    /// A value that is needed at once, and must fit a `T`.
    pub fn constant<T: TryFrom<i64>>(&self, text: &str) -> Parsed<T> {
        let value = self.expr(text).constant().ok_or_else(|| format!("{text} is not a constant"))?;
        T::try_from(value).map_err(|_| format!("{text} is out of range"))
    }

    /// The number of the variable called `name`.
    pub fn variable(&self, name: &str) -> Option<u8> {
        let numbered = |prefix| name.strip_prefix(prefix).and_then(|digits| digits.parse::<u8>().ok());
        let local = self.locals.iter().position(|local| local == name).map(|index| index as u8 + 1);
        (name == "sp")
            .then_some(0)
            .or(local)
            .or_else(|| self.global_names.get(name).copied())
            .or_else(|| numbered('l').filter(|n| (1..=MAX_LOCALS).contains(n)))
            .or_else(|| numbered('g').filter(|&n| n < GLOBALS).map(|n| FIRST_GLOBAL + n))
    }
}
