//! The code that runs on the machines: a shared engine, and a folder for each machine.
//!
//! Each routine's comment gives its inputs and outputs. A routine may change A, X, Y and the flags unless
//! it says that it keeps them. "A/X" is a word with its low byte in A.

pub mod abi;
pub mod c64;
mod engine;
pub mod layout;
mod machine;

pub use engine::{address_map, open_native};
pub use machine::Machine;

use asm6502::{Assembler, Label};
use layout::PAGE;
use zmachine::{ByteAddr, PackedAddr, Story};

/// What a runtime is cut to.
#[derive(Clone, Copy)]
pub struct Spec<'a> {
    pub story: &'a Story,
    pub machine: &'a Machine,
    /// Makes the random numbers the same at each boot.
    pub seed: Option<u32>,
    pub stack_pages: u32,
    /// Frames for the pages that are not resident.
    pub cache_pages: u32,
    /// The pages to read at boot, in order; at most `cache_pages`.
    pub preload: &'a [u16],
    pub entries: &'a Entries,
}

/// Where the interpreter hands over to compiled code. Each list holds at most [`Entries::MAX`].
#[derive(Clone, Debug, Default)]
pub struct Entries {
    /// Each is called as [`abi::enter`] is.
    pub routines: Vec<(PackedAddr, Label)>,
    pub loops: Vec<LoopEntry>,
}

/// The head of a compiled loop.
#[derive(Clone, Debug)]
pub struct LoopEntry {
    pub addr: ByteAddr,
    /// The locals of its routine. A jump from a routine with another number of them stays interpreted.
    pub locals: u8,
    pub label: Label,
}

impl Entries {
    pub const MAX: usize = 255;
}

impl Spec<'_> {
    /// Writes the runtime. Its root is [`layout::START`].
    pub fn emit(&self, a: &mut Assembler) {
        // The machine goes first, so that its entry point opens the boot segment.
        (self.machine.drivers)(a, self);
        engine::emit(a, self);
    }

    /// The pages of the story, the last one padded with zeros.
    pub fn story_pages(&self) -> u32 {
        layout::story_pages(self.story)
    }

    fn resident_pages(&self) -> u32 {
        layout::resident_pages(self.story)
    }

    /// Far data follows the story, but is out of reach of its 16-bit loads.
    fn first_far_page(&self) -> u32 {
        self.story_pages().max(0x1_0000 / PAGE)
    }

    /// The linker's areas.
    pub fn areas(&self) -> Vec<asm6502::Area> {
        let far = self.first_far_page() * PAGE;
        let mut areas = (self.machine.areas)();
        areas.push(asm6502::Area::new(far..far + layout::FAR_PAGES * PAGE, [layout::FAR]));
        areas
    }
}
