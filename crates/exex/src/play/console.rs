//! Standard input and output, as a teletype.

use std::io::{self, BufWriter, IsTerminal, StdinLock, StdoutLock, Write};

use anyhow::{Context, Result};

use super::wrap::Wrapper;
use crate::input::Lines;

const WRITING: &str = "cannot write to standard output";

/// The columns of standard output, if it is a terminal.
pub fn terminal_width() -> Option<u8> {
    let (terminal_size::Width(columns), _) = terminal_size::terminal_size_of(io::stdout())?;
    Some(columns.try_into().unwrap_or(u8::MAX))
}

pub struct Console {
    input: Lines<StdinLock<'static>>,
    output: BufWriter<StdoutLock<'static>>,
    wrapper: Wrapper,
    /// A terminal shows what is typed by itself.
    is_typed: bool,
}

impl Console {
    /// A console that wraps text at `width`, if that is given.
    pub fn new(width: Option<u8>) -> Self {
        Self {
            input: Lines::new(io::stdin().lock()),
            output: BufWriter::new(io::stdout().lock()),
            wrapper: Wrapper::new(width.map_or(usize::MAX, usize::from)),
            is_typed: io::stdin().is_terminal(),
        }
    }

    pub fn print(&mut self, text: &str) -> Result<()> {
        self.output.write_all(self.wrapper.feed(text).as_bytes()).context(WRITING)
    }

    /// Shows input, unless the terminal has already done so.
    pub fn echo(&mut self, text: &str) -> Result<()> {
        if self.is_typed { Ok(()) } else { self.print(text) }
    }

    /// Sends on all that was printed, but for a word that may yet move to the next line.
    pub fn flush(&mut self) -> Result<()> {
        self.output.flush().context(WRITING)
    }

    /// Moves to the start of a line, with everything shown.
    pub fn end_line(&mut self) -> Result<()> {
        if !self.wrapper.is_at_line_start() {
            self.print("\n")?;
        }
        self.flush()
    }

    /// The next line of input, or `None` at its end.
    pub fn read_line(&mut self) -> Result<Option<String>> {
        self.output.write_all(self.wrapper.release().as_bytes()).context(WRITING)?;
        self.flush()?;
        let line = self.input.next_line().context("cannot read standard input")?;
        if self.is_typed && line.is_some() {
            self.wrapper.start_line();
        }
        Ok(line)
    }

    /// Asks a question on a line of its own; `None` if the answer is empty.
    pub fn ask(&mut self, prompt: &str) -> Result<Option<String>> {
        self.end_line()?;
        self.print(prompt)?;
        let line = self.read_line()?.unwrap_or_default();
        let answer = line.trim();
        self.echo(&answer.replace(char::is_control, "?"))?;
        self.end_line()?;
        Ok((!answer.is_empty()).then(|| answer.to_owned()))
    }
}
