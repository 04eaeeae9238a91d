//! The segments of a build. Each machine says where they go.

use asm6502::Segment;
use zmachine::Story;

/// The unit of paging, in bytes.
pub const PAGE: u32 = 256;

/// The symbol at which a build starts.
pub const START: &str = "boot";

/// Runs once, and may be overwritten afterwards.
pub const BOOT: Segment = Segment("boot");
/// Compiled routines.
pub const NATIVE: Segment = Segment("native");
/// Data that stays on the disk until it is wanted. It is paged as if it followed the story.
pub const FAR: Segment = Segment("far");

pub const ZERO_PAGE: Segment = Segment("zero page");
/// The running routine's locals: 30 more bytes of zero page.
pub(crate) const LOCALS: Segment = Segment("locals");
/// Variables that are in reach whatever is banked in.
pub(crate) const VARIABLES: Segment = Segment("variables");
/// Small arrays.
pub(crate) const BUFFERS: Segment = Segment("buffers");
/// The stack and the page map.
pub const TABLES: Segment = Segment("tables");
/// Dynamic memory, then the cache.
pub const MEMORY: Segment = Segment("memory");

/// The most far data, with the address map.
pub const FAR_PAGES: u32 = 48;
/// Two frames may be in use by the interpreter and the text decoder while it asks for more.
pub const MIN_CACHE_PAGES: u32 = 4;

/// The bytes that 240 globals take.
const GLOBALS_SIZE: u32 = 480;

/// The pages of a story.
pub fn story_pages(story: &Story) -> u32 {
    (story.bytes().len() as u32).div_ceil(PAGE)
}

/// The pages that are always in RAM: dynamic memory, and any globals that lie beyond it.
pub fn resident_pages(story: &Story) -> u32 {
    story.static_base().0.max(story.globals().0 + GLOBALS_SIZE).div_ceil(PAGE)
}
