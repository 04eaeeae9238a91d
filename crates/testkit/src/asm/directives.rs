//! The statements that begin with a full stop.

use super::expr::Expr;
use super::program::{Addressing, FIRST_GLOBAL, Item, MAX_LOCALS, Program, Section};
use super::{Parsed, lexer, text};

/// What each dictionary entry holds after its text.
const ENTRY_DATA: [u8; 3] = [0; 3];

impl Program {
    pub fn directive(&mut self, name: &str, arguments: &[&str]) -> Parsed<()> {
        match (name, arguments) {
            (".low", []) => self.section = Section::Low,
            (".dynamic", []) => self.section = Section::Dynamic,
            (".static", []) => self.section = Section::Static,
            (".high", []) => self.section = Section::High,
            (".const", &[name, value]) => {
                self.constants.insert(name.to_owned(), self.constant(value)?);
            }
            (".global", &[name]) => self.global(name, "0")?,
            (".global", &[name, value]) => self.global(name, value)?,
            (".routine", [name, locals @ ..]) => self.routine(name, locals)?,
            (".bytes", values) => self.values(values)?.into_iter().for_each(|v| self.emit(Item::Byte(v))),
            (".words", values) => self.values(values)?.into_iter().for_each(|v| self.emit(Item::Word(v))),
            (".text", [text]) => self.text(text)?,
            (".string", [name, text]) => {
                self.aligned_label(name, self.packing(), Addressing::String);
                self.text(text)?;
            }
            (".pad_to", [address]) => self.emit(Item::PadTo(self.constant(address)?)),
            (".page_offset", [offset]) => self.emit(Item::PageOffset(self.constant(offset)?)),
            (".object", [name, short_name, clauses @ ..]) => self.object(name, short_name, clauses)?,
            (".objects", [count]) => {
                for _ in 0..self.constant::<u16>(count)? {
                    self.object(&format!("object.{}", self.objects.len() + 1), "\"\"", &[])?;
                }
            }
            (".default", [property, value]) => {
                self.defaults.insert(self.constant(property)?, self.expr(value));
            }
            (".dictionary" | ".unsorted", [label, separators, words @ ..]) => {
                self.dictionary(label, separators, words, name == ".dictionary")?;
            }
            (".abbreviation", [number, text]) => {
                self.aligned_label(&format!("abbreviation.{number}"), 2, Addressing::Word);
                self.text(text)?;
            }
            (".alphabet", rows) => {
                let rows: Parsed<Vec<_>> = rows.iter().map(|row| text::zscii(lexer::string(row)?)).collect();
                let table = rows?.concat();
                self.encoder.set_alphabet(&table)?;
                self.label("alphabet");
                self.emit(Item::Bytes(table));
            }
            (".unicode", codes) => self.include(&format!(
                "extension: .words 3 0 0 unicode; unicode: .bytes {}; .words {}",
                codes.len(),
                codes.join(" ")
            ))?,
            (".terminators", codes) => self.include(&format!("terminators: .bytes {} 0", codes.join(" ")))?,
            (".header", [offset, value]) => {
                self.header_words.push((self.constant(offset)?, self.expr(value)))
            }
            _ => return Err(format!("cannot read {name} with {} arguments", arguments.len())),
        }
        Ok(())
    }

    /// Numbers, strings and repeats, as one value each.
    pub fn values(&self, tokens: &[&str]) -> Parsed<Vec<Expr>> {
        let mut values = Vec::new();
        for token in tokens {
            if let Ok(string) = lexer::string(token) {
                values.extend(text::zscii(string)?.iter().map(|code| self.expr(&code.to_string())));
            } else {
                let (count, value) = token.split_once('*').unwrap_or(("1", token));
                values.extend(vec![self.expr(value); self.constant::<u16>(count)?.into()]);
            }
        }
        Ok(values)
    }

    pub fn text(&mut self, token: &str) -> Parsed<()> {
        self.emit(Item::Bytes(self.encoder.string(lexer::string(token)?)?));
        Ok(())
    }

    fn aligned_label(&mut self, name: &str, alignment: usize, addressing: Addressing) {
        self.emit(Item::Align(alignment));
        self.emit(Item::Label(name.to_owned(), addressing));
    }

    fn global(&mut self, name: &str, value: &str) -> Parsed<()> {
        let free = || (FIRST_GLOBAL..=u8::MAX).find(|number| !self.global_values.contains_key(number));
        let given = self.variable(name).filter(|&number| number >= FIRST_GLOBAL);
        let number = given.or_else(free).ok_or("there are too many globals")?;
        self.global_names.insert(name.to_owned(), number);
        self.global_values.insert(number, self.expr(value));
        Ok(())
    }

    fn routine(&mut self, name: &str, locals: &[&str]) -> Parsed<()> {
        if locals.len() > MAX_LOCALS.into() {
            return Err(format!("{name} has too many locals"));
        }
        self.aligned_label(name, self.packing(), Addressing::Routine);
        self.emit_byte(locals.len() as u8);
        self.locals.clear();
        for local in locals {
            let (name, value) = local.split_once('=').unwrap_or((local, "0"));
            self.locals.push(name.to_owned());
            if self.version <= 4 {
                self.emit(Item::Word(self.expr(value)));
            } else if value != "0" {
                return Err(format!("{name} cannot have an initial value after version 4"));
            }
        }
        Ok(())
    }

    /// Section 13. A negative count marks a dictionary that is not sorted.
    fn dictionary(&mut self, label: &str, separators: &str, words: &[&str], sorted: bool) -> Parsed<()> {
        let separators = text::zscii(lexer::string(separators)?)?;
        let mut entries = Vec::new();
        for word in words {
            let word = lexer::string(word)?;
            entries.push((self.encoder.word(word)?, word));
        }
        if sorted {
            entries.sort();
        }
        let count = if sorted { entries.len() as i16 } else { -(entries.len() as i16) };
        self.label(label);
        self.emit_byte(separators.len() as u8);
        self.emit(Item::Bytes(separators));
        self.emit_byte((self.encoder.word("")?.len() + ENTRY_DATA.len()) as u8);
        self.emit(Item::Bytes(count.to_be_bytes().to_vec()));
        for (encoded, word) in entries {
            self.label(&format!("{label}.{word}"));
            self.emit(Item::Bytes([&encoded[..], &ENTRY_DATA].concat()));
        }
        Ok(())
    }
}
