//! A snapshot of the text screen.

use super::board::Board;
use crate::chips::vic;

const CELLS: usize = Screen::COLUMNS * Screen::ROWS;

/// The screen's characters and colours, row by row.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Screen {
    /// Screen codes, with [`Screen::REVERSE`] set for reverse video.
    pub codes: [u8; CELLS],
    /// The colour of each character, 0 to 15.
    pub colours: [u8; CELLS],
    pub background: u8,
    pub border: u8,
}

impl Screen {
    /// Characters in a row.
    pub const COLUMNS: usize = 40;
    /// Rows on the screen.
    pub const ROWS: usize = 25;
    /// The bit of a screen code that selects the reversed glyph.
    pub const REVERSE: u8 = 0x80;

    pub(super) fn of(board: &Board) -> Self {
        let offset = u16::from(board.vic.read(vic::MEMORY_POINTERS) >> 4) << 10;
        let start = usize::from(board.video_bank() + offset);
        Self {
            codes: std::array::from_fn(|cell| board.ram[start + cell]),
            colours: std::array::from_fn(|cell| board.colour_ram[cell]),
            background: board.vic.read(vic::BACKGROUND) & 0x0f,
            border: board.vic.read(vic::BORDER) & 0x0f,
        }
    }

    /// What a screen code shows in the lower-case character set, reversed or not.
    /// Graphics with no near likeness are `▒`.
    pub fn glyph(code: u8) -> char {
        match code & !Self::REVERSE {
            0x00 => '@',
            letter @ 0x01..=0x1a => char::from(b'a' + letter - 1),
            0x1b => '[',
            0x1c => '£',
            0x1d => ']',
            0x1e => '↑',
            0x1f => '←',
            ascii @ (0x20..=0x3f | 0x41..=0x5a) => char::from(ascii),
            0x40 => '─',
            0x5d => '│',
            0x60 => ' ',
            0x64 => '_',
            _ => '▒',
        }
    }

    /// The 25 rows as text, without trailing spaces.
    pub fn lines(&self) -> Vec<String> {
        let line =
            |row: &[u8]| row.iter().copied().map(Self::glyph).collect::<String>().trim_end().to_owned();
        self.codes.chunks(Self::COLUMNS).map(line).collect()
    }

    /// [`Self::lines`], joined by newlines.
    pub fn text(&self) -> String {
        self.lines().join("\n")
    }
}
