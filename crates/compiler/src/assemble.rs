//! Links compiled code with the runtime, gives the remaining RAM to the cache, and makes the disk.

use crate::Options;
use crate::native::{self, Choice, Native};
use crate::plan::Plan;
use asm6502::{Assembler, Image, LinkError, Segment};
use runtime::abi::TooLarge;
use runtime::layout::{self, FAR, MEMORY, MIN_CACHE_PAGES, NATIVE, PAGE, START, TABLES};
use runtime::{Spec, address_map};
use std::collections::BTreeMap;
use zmachine::Story;

/// Exploration may raise the stack above this, but never lower it.
const MIN_STACK_PAGES: u32 = 6;
/// The bytes of stack to give for each word that exploration saw in use.
const STACK_BYTES_PER_WORD: u32 = 4;
/// What a frame of the cache takes: its page, and its owner's number.
const FRAME_COST: u32 = PAGE + 2;

/// Why a story cannot be built.
#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(
        "it needs {dynamic} bytes of dynamic memory, and a {machine} has room for {room} beside the runtime; \
         make the story's arrays and objects smaller"
    )]
    Memory { machine: &'static str, dynamic: u32, room: u32 },
    #[error(
        "its {story} bytes and the runtime need {needed} blocks, and a {medium} holds {capacity}; \
         the story must be {} bytes smaller",
        (needed - capacity) * PAGE
    )]
    Disk { medium: &'static str, story: usize, needed: u32, capacity: u32 },
    #[error("the runtime could not be linked, which is a fault in exex")]
    Link(#[from] LinkError),
}

/// How the RAM is spent, in bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Budget {
    /// With its tables.
    pub runtime: u32,
    pub compiled: u32,
    pub stack: u32,
    pub dynamic: u32,
    pub cache: u32,
    /// What is left when the whole story fits in the cache.
    pub free: u32,
}

pub struct Build {
    pub disk: Vec<u8>,
    pub budget: Budget,
    /// The Z-code instructions that were compiled.
    pub compiled_instructions: usize,
    /// The linked program, for its symbols and listing.
    pub image: Image,
}

/// Why one attempt failed.
enum Misfit {
    /// By so many bytes, which less compiled code might make up.
    By(u32, Error),
    Hopeless(Error),
}

/// A build with nothing compiled and nothing preloaded.
pub fn bare(story: &Story, options: &Options) -> Result<Build, Error> {
    attempt(story, options, MIN_STACK_PAGES, None)
        .map_err(|(Misfit::By(_, error) | Misfit::Hopeless(error))| error)
}

/// Builds as much of the plan as fits.
pub fn best_fit(story: &Story, options: &Options, plan: &Plan) -> Result<Build, Error> {
    let mut stack_pages =
        (plan.stack_words as u32 * STACK_BYTES_PER_WORD).div_ceil(PAGE).max(MIN_STACK_PAGES);
    let mut bytes = plan.bytes;
    loop {
        match attempt(story, options, stack_pages, Some((plan, bytes))) {
            Ok(build) => return Ok(build),
            Err(Misfit::By(excess, _)) if bytes > 0 => bytes = bytes.saturating_sub(excess.max(PAGE)),
            Err(Misfit::By(..)) if stack_pages > MIN_STACK_PAGES => stack_pages -= 1,
            Err(Misfit::By(_, error) | Misfit::Hopeless(error)) => return Err(error),
        }
    }
}

fn attempt(
    story: &Story,
    options: &Options,
    stack_pages: u32,
    plan: Option<(&Plan, u32)>,
) -> Result<Build, Misfit> {
    let machine = options.machine;
    let (no_routines, choice) =
        (BTreeMap::new(), plan.map_or_else(Choice::new, |(plan, bytes)| plan.choice(bytes)));
    let routines = plan.map_or(&no_routines, |(plan, _)| plan.routines);
    let mut compiled = Assembler::new();
    runtime::open_native(&mut compiled);
    let native = native::compile(&mut compiled, story, routines, &choice, machine.workspace);

    let link = |cache_pages: u32, preload: &[u16]| {
        let spec = Spec {
            story,
            machine,
            seed: options.seed,
            stack_pages,
            cache_pages,
            preload,
            entries: &native.entries,
        };
        let mut program = compiled.clone();
        spec.emit(&mut program);
        program.link(&spec.areas(), &[START])
    };
    // Asking for more cache than there can be tells how much there is.
    let resident = layout::resident_pages(story);
    let mut room = 0x1_0000 / PAGE - 1;
    loop {
        match link(room, &[0]) {
            Ok(_) => break,
            Err(LinkError::Overflow { segment: MEMORY, excess }) if room > MIN_CACHE_PAGES => {
                room = room.saturating_sub((excess / FRAME_COST).max(1)).max(MIN_CACHE_PAGES);
            }
            Err(LinkError::Overflow { segment: MEMORY, excess }) => {
                let room = (resident * PAGE).saturating_sub(excess.next_multiple_of(PAGE));
                return Err(Misfit::By(
                    excess,
                    Error::Memory { machine: machine.name, dynamic: story.static_base().0, room },
                ));
            }
            Err(error) => return Err(Misfit::Hopeless(error.into())),
        }
    }
    let useful = layout::story_pages(story).saturating_sub(resident) + MIN_CACHE_PAGES;
    let cache_pages = room.min(useful).min(options.max_cache_pages.unwrap_or(room)).max(MIN_CACHE_PAGES);
    let preload = plan.map_or(Vec::new(), |(plan, bytes)| plan.preload(bytes, cache_pages));
    let image = link(cache_pages, &preload).map_err(|error| Misfit::Hopeless(error.into()))?;

    let disk = (machine.package)(options.title, &image, &stored_pages(story, &image, &native)).map_err(
        |too_large| match too_large {
            TooLarge::ForDisk { needed, capacity } => {
                let error =
                    Error::Disk { medium: machine.medium, story: story.bytes().len(), needed, capacity };
                Misfit::By((needed - capacity) * PAGE, error)
            }
            TooLarge::ForLoading(excess) => {
                Misfit::By(excess, LinkError::Overflow { segment: NATIVE, excess }.into())
            }
        },
    )?;
    let size = |segment| image.extent(segment).len() as u32;
    let budget = Budget {
        runtime: size(Segment::CODE) + size(TABLES) - stack_pages * PAGE,
        compiled: size(NATIVE),
        stack: stack_pages * PAGE,
        dynamic: resident * PAGE,
        cache: cache_pages * PAGE,
        free: (room - cache_pages) * PAGE,
    };
    let blocks =
        choice.iter().flat_map(|(addr, starts)| starts.iter().map(|start| &routines[addr].blocks[start]));
    Ok(Build {
        disk,
        budget,
        compiled_instructions: blocks.map(|block| block.instructions.len()).sum(),
        image,
    })
}

/// What is paged from the disk: the story, the far data, and the map from compiled code to Z addresses.
fn stored_pages(story: &Story, image: &Image, native: &Native) -> Vec<u8> {
    let start = image.extent(NATIVE).start;
    let places =
        native.sources.iter().filter_map(|(label, addr)| Some((image.address(label)? - start, *addr)));
    let mut pages = story.bytes().to_vec();
    pages.resize((layout::story_pages(story) * PAGE) as usize, 0);
    pages.extend(image.bytes(FAR));
    pages.extend(address_map(places));
    pages
}
