//! What a story does when it is played: how often each instruction runs, and what it reads.

use crate::Options;
use crate::explore::{Session, explore, replay};
use std::collections::BTreeMap;
use zmachine::{ByteAddr, Config, FaultKind, Stop, Story, Tracer};

/// Enough of the trace to judge a cache by. It bounds the builder's time and memory.
const MAX_TRACE: usize = 6_000_000;
/// Play that overflows a stack of this many words is taken for endless recursion.
const STACK_WORDS: u16 = 4096;
/// A walkthrough is real play, so it counts for as much as all of the exploration, within this factor.
const MAX_WALKTHROUGH_WEIGHT: usize = 8;

/// One step of the trace, packed into a word.
#[derive(Clone, Copy)]
pub struct Step(u32);

impl Step {
    const DATA: u32 = 1 << 31;

    pub fn addr(self) -> ByteAddr {
        ByteAddr(self.0 & !Self::DATA)
    }

    /// Whether the latest instruction read this address, as opposed to being at it.
    pub fn is_data(self) -> bool {
        self.0 & Self::DATA != 0
    }
}

#[derive(Default)]
pub struct Profile {
    /// By address.
    runs: Vec<u32>,
    /// How often each routine was called, by the address of its header.
    pub calls: BTreeMap<ByteAddr, u32>,
    /// The steps of each session.
    pub traces: Vec<Vec<Step>>,
    /// The deepest stack, as `Tracer::stack` counts it.
    pub stack_words: usize,
}

impl Profile {
    pub fn take(story: &Story, options: &Options) -> Self {
        let seed = options.seed.or(Some(0));
        let config = Config { seed, stack_words: STACK_WORDS, ..(options.machine.config)() };
        let explored = if options.explore { explore(story, &config) } else { Vec::new() };
        let turns = |sessions: &[Session]| sessions.iter().map(|session| session.inputs.len()).sum::<usize>();
        let weight = (turns(&explored) / turns(options.walkthroughs).max(1)).clamp(1, MAX_WALKTHROUGH_WEIGHT);

        let mut profile = Self { runs: vec![0; story.bytes().len()], ..Self::default() };
        let mut calls = vec![0; story.bytes().len()];
        let mut room = MAX_TRACE;
        let walked = options.walkthroughs.iter().map(|session| (session, weight as u32));
        for (session, weight) in walked.chain(explored.iter().map(|session| (session, 1))) {
            let (runs, calls) = (&mut profile.runs[..], &mut calls[..]);
            let mut recorder = Recorder { runs, calls, weight, trace: Vec::new(), room, stack_words: 0 };
            let stop = replay(story, &config, session, &mut recorder, |_, _| {});
            if !matches!(stop, Stop::Fault(fault) if fault.kind == FaultKind::StackOverflow) {
                profile.stack_words = profile.stack_words.max(recorder.stack_words);
            }
            room -= recorder.trace.len();
            profile.traces.push(recorder.trace);
        }
        profile.calls =
            (0..).map(ByteAddr).zip(calls).filter(|&(addr, count)| count > 0 && addr.0 > 0).collect();
        profile
    }

    /// How many instructions ran.
    pub fn instructions(&self) -> u64 {
        self.runs.iter().map(|&runs| u64::from(runs)).sum()
    }

    /// How often the instruction at `addr` ran.
    pub fn runs(&self, addr: ByteAddr) -> u32 {
        self.runs.get(addr.index()).copied().unwrap_or(0)
    }
}

struct Recorder<'a> {
    runs: &'a mut [u32],
    calls: &'a mut [u32],
    weight: u32,
    trace: Vec<Step>,
    room: usize,
    stack_words: usize,
}

impl Recorder<'_> {
    fn note(&mut self, step: u32) {
        if self.trace.len() < self.room {
            self.trace.push(Step(step));
        }
    }
}

fn count(counts: &mut [u32], addr: ByteAddr, weight: u32) -> bool {
    counts.get_mut(addr.index()).map(|count| *count = count.saturating_add(weight)).is_some()
}

impl Tracer for Recorder<'_> {
    fn instruction(&mut self, addr: ByteAddr) {
        if count(self.runs, addr, self.weight) {
            self.note(addr.0);
        }
    }

    fn call(&mut self, routine: ByteAddr, _: usize) {
        count(self.calls, routine, self.weight);
    }

    fn read(&mut self, addr: ByteAddr) {
        if addr.index() < self.runs.len() {
            self.note(addr.0 | Step::DATA);
        }
    }

    fn stack(&mut self, words: usize) {
        self.stack_words = self.stack_words.max(words);
    }
}
