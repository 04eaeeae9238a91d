//! Decides what to compile, and what to load at boot.
//!
//! Blocks are ranked by the cycles that each byte of their code saves. Compiled code displaces cache, so
//! the profile's trace is replayed at several cut-offs, and the cheapest wins.

use crate::flow::{Block, Routine};
use crate::native::{self, Choice};
use crate::profile::{Profile, Step};
use crate::{Budget, Compile, Options};
use asm6502::Assembler;
use runtime::layout::{self, MIN_CACHE_PAGES, PAGE};
use std::cmp::Reverse;
use std::collections::{BTreeMap, BinaryHeap};
use zmachine::{ByteAddr, Instruction, Operand, Story};

/// The cut-offs that are tried are this many bytes apart.
const STEP: u32 = 1024;
/// What compiled code takes besides its blocks (helpers, entry tables, widened branches), in percent.
const OVERHEAD: u32 = 15;
/// A page that was touched this few steps ago is still in any cache, so the trace can leave it out.
const RECENT_STEPS: usize = 256;

/// The cycles that interpreting takes beyond what compiled code does.
fn cycles_saved(instruction: &Instruction) -> u64 {
    let operand = |operand: &Operand| if let Operand::Var(_) = operand { 45 } else { 25 };
    50 + instruction.operands.iter().map(operand).sum::<u64>()
        + if instruction.store.is_some() { 45 } else { 0 }
        + if instruction.branch.is_some() { 30 } else { 0 }
        + if instruction.opcode.op.is_call() { 220 } else { 0 }
}

struct Candidate<'a> {
    routine: ByteAddr,
    start: ByteAddr,
    block: &'a Block,
    /// The bytes of this block and all that rank above it.
    bytes_so_far: u32,
}

/// A use of a page, which happens if no more than `level` steps of code are compiled.
#[derive(Clone, Copy)]
struct Touch {
    page: u16,
    level: u8,
}

/// The story's pages by their part in paging. Each list has the most valuable first.
pub struct Pages {
    /// Loaded at boot and never evicted.
    pub pinned: Vec<u16>,
    /// Loaded at boot into the other frames.
    pub preload: Vec<u16>,
    /// Every page that the profile used.
    pub warm: Vec<u16>,
}

pub struct Plan<'a> {
    pub routines: &'a BTreeMap<ByteAddr, Routine>,
    /// The bytes of compiled code to aim for.
    pub bytes: u32,
    pub stack_words: usize,
    ranked: Vec<Candidate<'a>>,
    /// For each session.
    touches: Vec<Vec<Touch>>,
    story_pages: usize,
}

impl<'a> Plan<'a> {
    /// `bare` is the budget with nothing compiled.
    pub fn new(
        story: &Story,
        options: &Options,
        profile: &Profile,
        routines: &'a BTreeMap<ByteAddr, Routine>,
        bare: &Budget,
    ) -> Self {
        let ranked = rank(story, options, routines);
        let touches = touches(story, profile, &ranked);
        let story_pages = layout::story_pages(story) as usize;
        let mut plan =
            Self { routines, bytes: 0, stack_words: profile.stack_words, ranked, touches, story_pages };
        let pages = (bare.cache + bare.free) / PAGE;
        let most = (pages.saturating_sub(MIN_CACHE_PAGES) * PAGE)
            .min(plan.ranked.last().map_or(0, |last| last.bytes_so_far + STEP));
        plan.bytes = match options.compile {
            Compile::Hot => {
                // The trace may hold only a part of the play that was counted.
                let traced = profile.traces.iter().flatten().filter(|step| !step.is_data()).count() as f64;
                let page_cost =
                    f64::from(options.machine.page_cost) * profile.instructions() as f64 / traced.max(1.0);
                let cost = |bytes: u32| {
                    plan.misses(bytes, pages - bytes / PAGE) as f64 * page_cost - plan.saving(bytes) as f64
                };
                let costs = (0..=most / STEP).map(|level| (level * STEP, cost(level * STEP)));
                costs.min_by(|a, b| a.1.total_cmp(&b.1)).map_or(0, |(bytes, _)| bytes)
            }
            _ => most,
        };
        plan
    }

    fn chosen(&self, bytes: u32) -> impl Iterator<Item = &Candidate<'a>> {
        self.ranked.iter().take_while(move |candidate| candidate.bytes_so_far <= bytes)
    }

    pub fn choice(&self, bytes: u32) -> Choice {
        let mut choice = Choice::new();
        for candidate in self.chosen(bytes) {
            choice.entry(candidate.routine).or_default().insert(candidate.start);
        }
        choice
    }

    fn saving(&self, bytes: u32) -> u64 {
        self.chosen(bytes).map(|candidate| saving(candidate.block)).sum()
    }

    fn uses(touches: &[Touch], bytes: u32) -> impl Iterator<Item = usize> {
        touches
            .iter()
            .filter(move |touch| u32::from(touch.level) >= bytes / STEP)
            .map(|touch| touch.page.into())
    }

    /// The pages to load at boot, in the order of the disk.
    pub fn preload(&self, bytes: u32, frames: u32) -> Vec<u16> {
        let Pages { mut pinned, preload, .. } = self.pages(bytes, frames);
        pinned.extend(preload);
        pinned.sort_unstable();
        pinned
    }

    /// What to do with `frames` pages of RAM when `bytes` of code are compiled.
    pub fn pages(&self, bytes: u32, frames: u32) -> Pages {
        let mut urgency = vec![0u64; self.story_pages];
        for session in &self.touches {
            let mut seen = vec![false; self.story_pages];
            let first_uses =
                Self::uses(session, bytes).filter(|&page| !std::mem::replace(&mut seen[page], true));
            for (order, page) in first_uses.enumerate() {
                urgency[page] += (self.story_pages - order) as u64;
            }
        }
        let mut pages: Vec<u16> =
            (0..self.story_pages as u16).filter(|&page| urgency[usize::from(page)] > 0).collect();
        pages.sort_by_key(|&page| Reverse(urgency[usize::from(page)]));
        let preload = pages.iter().copied().take(frames as usize).collect();
        Pages { pinned: Vec::new(), preload, warm: pages }
    }

    /// The reads that the runtime's clock algorithm would make.
    fn misses(&self, bytes: u32, frames: u32) -> u64 {
        let preload = self.preload(bytes, frames);
        let mut misses = 0;
        for session in &self.touches {
            let mut owners: Vec<Option<usize>> =
                (0..frames as usize).map(|frame| preload.get(frame).map(|&page| page.into())).collect();
            let (mut present, mut mapped) = (vec![false; self.story_pages], vec![false; self.story_pages]);
            owners.iter().flatten().for_each(|&page| present[page] = true);
            let mut hand = 0;
            for page in Self::uses(session, bytes) {
                while !present[page] {
                    hand = (hand + owners.len() - 1) % owners.len();
                    if !owners[hand].is_some_and(|owner| std::mem::take(&mut mapped[owner])) {
                        owners[hand].replace(page).into_iter().for_each(|evicted| present[evicted] = false);
                        present[page] = true;
                        misses += 1;
                    }
                }
                mapped[page] = true;
            }
        }
        misses
    }
}

fn saving(block: &Block) -> u64 {
    u64::from(block.runs) * block.instructions.iter().map(cycles_saved).sum::<u64>()
}

/// The blocks worth considering, best first. Each comes after a block that leads to it, unless the
/// interpreter can enter it.
fn rank<'a>(
    story: &Story,
    options: &Options,
    routines: &'a BTreeMap<ByteAddr, Routine>,
) -> Vec<Candidate<'a>> {
    let is_candidate = |start: ByteAddr, block: &Block| match options.compile {
        Compile::Hot => block.runs > 0,
        Compile::Nothing => false,
        Compile::Only(is_wanted) => is_wanted(start),
    };
    let candidates = |routine: &Routine| {
        routine
            .blocks
            .iter()
            .filter(|(start, block)| is_candidate(**start, block))
            .map(|(start, _)| *start)
            .collect()
    };
    let everything: Choice = routines.iter().map(|(&addr, routine)| (addr, candidates(routine))).collect();
    let sizes =
        native::compile(&mut Assembler::new(), story, routines, &everything, options.machine.workspace).sizes;
    let size = |key| sizes.get(&key).map_or(0, |size| size * (100 + OVERHEAD) / 100);

    let mut frontier = BinaryHeap::new();
    let mut unseen = everything.clone();
    let mut offer = |frontier: &mut BinaryHeap<_>, routine: &Routine, start: ByteAddr| {
        if unseen.get_mut(&routine.addr).is_some_and(|blocks| blocks.remove(&start)) {
            let worth =
                (saving(&routine.blocks[&start]) << 8) / u64::from(size((routine.addr, start)).max(1));
            frontier.push((worth, Reverse((routine.addr, start))));
        }
    };
    for routine in routines.values() {
        for start in routine.loop_heads().into_iter().chain(routine.packed.map(|_| routine.entry)) {
            offer(&mut frontier, routine, start);
        }
    }
    let (mut ranked, mut bytes_so_far) = (Vec::new(), 0);
    while let Some((_, Reverse((addr, start)))) = frontier.pop() {
        let (routine, block) = (&routines[&addr], &routines[&addr].blocks[&start]);
        bytes_so_far += size((addr, start)).max(1);
        ranked.push(Candidate { routine: addr, start, block, bytes_so_far });
        block.successors().for_each(|next| offer(&mut frontier, routine, next));
    }
    ranked
}

/// The trace as uses of pages that are not resident.
fn touches(story: &Story, profile: &Profile, ranked: &[Candidate]) -> Vec<Vec<Touch>> {
    // For each byte of code, the last level at which it is still interpreted.
    let mut levels = vec![u8::MAX; story.bytes().len()];
    for candidate in ranked {
        let level = u8::try_from((candidate.bytes_so_far - 1) / STEP).unwrap_or(u8::MAX);
        for instruction in &candidate.block.instructions {
            let end = if native::copies_text(instruction) { instruction.next } else { instruction.addr + 1 };
            levels[instruction.addr.index()..end.index()].fill(level);
        }
    }
    let resident = layout::resident_pages(story);
    let session = |trace: &Vec<Step>| {
        let mut latest = vec![(0, 0); layout::story_pages(story) as usize];
        let touch = |(now, step): (usize, &Step)| {
            let (page, level) = (step.addr().0 / PAGE, levels[step.addr().index()]);
            let (until, covered) = &mut latest[page as usize];
            if page < resident || now < *until && level <= *covered {
                return None;
            }
            (*until, *covered) = (now + RECENT_STEPS, level);
            Some(Touch { page: page as u16, level })
        };
        trace.iter().enumerate().filter_map(touch).collect()
    };
    profile.traces.iter().map(session).collect()
}
