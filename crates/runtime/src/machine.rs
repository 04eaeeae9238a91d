//! What the shared code needs to know about a machine.

use crate::Spec;
use crate::abi::TooLarge;
use asm6502::{Area, Assembler, Image};
use zmachine::Config;

/// A machine, as a value.
///
/// Its drivers define these symbols:
///
/// | symbol | contract |
/// | --- | --- |
/// | `boot` | Sets the machine up, zeroes zero page, calls `start_paging`, and jumps to `start_story`. |
/// | `show_progress` | One more page was read at boot. |
/// | `read_block` | Reads stored page X/A to `page_pointer`, retrying until it works. |
/// | `poll_key` | A = a key in ZSCII or 0, with Z to match. |
/// | `start_timer`, `tenth_passed` | Sets the carry once for each tenth of a second since the start. |
/// | `read_entropy` | Fills `random_state`. |
/// | `leave_story` | Jumped to: gives the machine back. |
/// | `glyphs` | The cell for each ASCII code, or `REVERSE` if it has none. |
/// | `reset_display` | Starts the screen with nothing pending. |
/// | `point_at_row` | Points `cells` at row X. Keeps X, Y. |
/// | `scroll_lower` | Gives the lower window a new last row, and points `line` at it. |
/// | `show_pending` | Shows any rows that `scroll_lower` held back, and keeps `line` right. |
/// | `paint_cell` | Gives cell Y of `cells` the colour `ink`. Keeps X, Y. |
/// | `palette` | The values of `ink` and `paper` for the eight standard colours. |
/// | `recolour_lower` | Text in the lower window will be `ink` from its cursor on. |
/// | `apply_colours` | The same if `ink` has changed; and the screen becomes `paper`. |
/// | `lift_colours`, `drop_colours` | Carry the colours of the X cells that wrap to the next row. |
pub struct Machine {
    pub name: &'static str,
    /// What a story is told about the machine.
    pub config: fn() -> Config,
    /// About how many cycles a page takes to read, for weighing compiled code against cache.
    pub page_cost: u32,
    /// The bytes of zero page that compiled code may have for itself.
    pub workspace: u8,
    /// The kind of disk, for messages.
    pub medium: &'static str,
    /// Puts a linked runtime and the stored pages on a disk with this title.
    pub package: Package,
    pub(crate) areas: fn() -> Vec<Area>,
    pub(crate) drivers: fn(&mut Assembler, &Spec),
    pub(crate) tap: Tap,
}

type Package = fn(title: &str, &Image, pages: &[u8]) -> Result<Vec<u8>, TooLarge>;

/// Addresses whose writes tell an emulator what is going on. They have no effect on the machine.
#[derive(Clone, Copy)]
pub(crate) struct Tap {
    /// Each ASCII character of the main text.
    pub text: u16,
    /// Any other character: its high byte here, then its low byte at the next address.
    pub unicode: u16,
    /// A [`State`].
    pub state: u16,
}

/// What the runtime is doing.
#[derive(Clone, Copy)]
pub(crate) enum State {
    Running,
    WantsLine,
    WantsKey,
    More,
    Quit,
    Failed,
    Failing,
    DiskError,
}

impl From<State> for asm6502::Expr {
    fn from(state: State) -> Self {
        (state as u8).into()
    }
}

/// The bit of a cell that shows it in reverse.
pub(crate) const REVERSE: u8 = 0x80;
/// The cell for a space.
pub(crate) const BLANK: u8 = 0x20;
