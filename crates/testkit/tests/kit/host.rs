//! Plays a story on the host.

use std::sync::LazyLock;

use exex_testkit::{Case, Input, config};
use zmachine::{ByteAddr, Machine, Stop, Story, Tracer};

const BUDGET: u64 = 1_000_000;
pub const C64_STACK_BYTES: usize = 1536;

pub static CASES: LazyLock<Vec<Case>> = LazyLock::new(exex_testkit::cases);

pub struct Run {
    pub stop: Stop,
    pub text: String,
    pub rows: Vec<String>,
    pub pauses: usize,
    pub inputs_left: usize,
    pub trace: Trace,
}

#[derive(Default)]
pub struct Trace {
    /// Each instruction run, and whether it branched.
    pub steps: Vec<(ByteAddr, Option<bool>)>,
    frames: usize,
    /// The most that a C64 would have held after any call.
    pub stack_bytes: usize,
}

impl Tracer for Trace {
    fn instruction(&mut self, addr: ByteAddr) {
        self.steps.push((addr, None));
    }

    fn branch(&mut self, taken: bool) {
        self.steps.last_mut().unwrap().1 = Some(taken);
    }

    fn call(&mut self, _: ByteAddr, _: usize) {
        self.frames += 1;
    }

    fn leave(&mut self) {
        self.frames = self.frames.saturating_sub(1);
    }

    fn stack(&mut self, words: usize) {
        // The host's frames are 8 bytes and the C64's 10; it may also keep one for the start.
        self.stack_bytes = self.stack_bytes.max(2 * words + 2 * (self.frames + 1) + 10);
    }
}

pub fn play(story: &[u8], inputs: &[Input]) -> Run {
    let mut machine = Machine::new(&Story::parse(story.to_vec()).unwrap(), config());
    machine.record_more_screens();
    let mut trace = Trace::default();
    let mut inputs = inputs.iter();
    let stop = loop {
        let stop = machine.run(BUDGET, &mut trace);
        match matches!(stop, Stop::Line { .. } | Stop::Key { .. }).then(|| inputs.next()).flatten() {
            Some(Input::Tick) => machine.tick(),
            Some(input) => input.keys().into_iter().for_each(|key| machine.press(key)),
            None => break stop,
        }
    };
    let row = |cells: &[zmachine::Cell]| cells.iter().map(|cell| cell.char).collect::<String>();
    Run {
        stop,
        rows: machine.screen().rows().map(|cells| row(cells).trim_end().to_owned()).collect(),
        text: machine.take_text(),
        pauses: machine.take_more_screens().len(),
        inputs_left: inputs.len(),
        trace,
    }
}
