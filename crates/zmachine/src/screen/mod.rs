//! The screen model (§8), as a grid of cells.

mod windows;

use std::fmt;

pub(crate) use windows::Windows;

use crate::Colour;

/// A set of text styles, with the bits of `set_text_style`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Style(pub u8);

impl Style {
    pub const ROMAN: Self = Self(0);
    pub const REVERSE: Self = Self(1);
    pub const BOLD: Self = Self(2);
    pub const ITALIC: Self = Self(4);
    pub const FIXED_PITCH: Self = Self(8);

    /// Whether every style of `other` is in this set.
    pub const fn contains(self, other: Self) -> bool {
        self.0 & other.0 == other.0
    }
}

/// One character position. A blank is a roman space in the colours that were current when it was blanked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Cell {
    pub char: char,
    pub style: Style,
    pub foreground: Colour,
    pub background: Colour,
}

/// A position counted from 0. It may lie just right of the last column or just below the last row.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cursor {
    pub row: usize,
    pub column: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Window {
    Lower,
    Upper,
}

/// What the player sees. It displays as its characters, with the blanks that end each row left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Screen {
    width: usize,
    height: usize,
    cells: Vec<Cell>,
    /// The style and colours of the next character, on a space.
    pen: Cell,
    window: Window,
    lower: Cursor,
    upper: Cursor,
}

impl Screen {
    pub fn width(&self) -> usize {
        self.width
    }

    pub fn height(&self) -> usize {
        self.height
    }

    /// Every cell, row by row.
    pub fn cells(&self) -> &[Cell] {
        &self.cells
    }

    /// The rows from top to bottom.
    pub fn rows(&self) -> impl Iterator<Item = &[Cell]> {
        self.cells.chunks(self.width)
    }

    /// The selected window.
    pub fn window(&self) -> Window {
        self.window
    }

    /// The cursor of the selected window.
    pub fn cursor(&self) -> Cursor {
        match self.window {
            Window::Lower => self.lower,
            Window::Upper => self.upper,
        }
    }

    /// The current foreground colour.
    pub fn foreground(&self) -> Colour {
        self.pen.foreground
    }

    /// The current background colour.
    pub fn background(&self) -> Colour {
        self.pen.background
    }

    fn blank(&self) -> Cell {
        Cell { style: Style::ROMAN, ..self.pen }
    }

    fn blank_rows(&mut self, from: usize, to: usize) {
        let blank = self.blank();
        self.cells[from * self.width..to * self.width].fill(blank);
    }

    /// The cells from `at` to the end of its row; none if it is off the screen.
    fn rest_of_row(&mut self, at: Cursor) -> &mut [Cell] {
        self.cells.get_mut(at.row * self.width + at.column..(at.row + 1) * self.width).unwrap_or_default()
    }

    /// Writes `text` in reverse from `at`, as far as the row goes.
    fn write_reversed(&mut self, at: Cursor, text: impl Iterator<Item = char>) {
        let pen = Cell { style: Style::REVERSE, ..self.pen };
        for (cell, char) in self.rest_of_row(at).iter_mut().zip(text) {
            *cell = Cell { char, ..pen };
        }
    }
}

impl fmt::Display for Screen {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.rows().try_for_each(|row| {
            writeln!(f, "{}", row.iter().map(|cell| cell.char).collect::<String>().trim_end())
        })
    }
}
