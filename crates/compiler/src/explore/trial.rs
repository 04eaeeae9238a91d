//! Trying input on a copy of the machine, to see what it would do.

use zmachine::{ByteAddr, Instruction, Machine, Op, Stop, Story, Tracer};

use super::session::{self, Input, TURN_LIMIT};

/// A machine that waits for input or has ended.
#[derive(Clone)]
pub struct Position {
    pub machine: Machine,
    pub stop: Stop,
}

impl Position {
    /// Which of the story's questions is being asked: the read, and the calls that led to it.
    pub fn prompt(&self) -> Vec<ByteAddr> {
        self.machine.return_addresses().chain([self.machine.current_instruction()]).collect()
    }
}

/// What came of some input.
pub struct Trial {
    pub inputs: Vec<Input>,
    pub after: Position,
    /// The story's reply, in lower case.
    pub text: String,
    /// Each instruction that ran, in the order of its last run.
    pub code: Vec<ByteAddr>,
}

impl Trial {
    /// Whether play goes on from here: the story has not ended, failed, hung or restarted.
    pub fn continues(&self) -> bool {
        matches!(self.after.stop, Stop::Line { .. } | Stop::Key { .. }) && !self.restarts()
    }

    fn restarts(&self) -> bool {
        let story = self.after.machine.story();
        let is_restart = |&addr: &ByteAddr| {
            Instruction::decode(story.bytes(), story.version(), addr)
                .is_ok_and(|it| it.opcode.op == Op::Restart)
        };
        self.code.contains(&story.initial_pc()) && self.code.iter().any(is_restart)
    }

    /// Adds a trial that began where this one ended.
    pub fn extend(&mut self, next: Self) {
        self.inputs.extend(next.inputs);
        self.text += &next.text;
        self.code.extend(next.code);
        self.after = next.after;
    }
}

/// Runs trials within a budget, and remembers which code the kept ones ran.
pub struct Bench {
    footprints: Footprints,
    kept: Vec<bool>,
    budget: u64,
    spent: u64,
    trials: u64,
}

/// What copying a machine and judging a trial cost, in the time of so many instructions.
const OVERHEAD: u64 = 1500;

impl Bench {
    pub fn new(story: &Story, budget: u64) -> Self {
        let size = story.bytes().len();
        let footprints = Footprints { last_run: vec![0; size], clock: 0, start: 0, code: Vec::new() };
        Self { footprints, kept: vec![false; size], budget, spent: 0, trials: 0 }
    }

    /// The instructions left in the budget.
    pub fn remaining(&self) -> u64 {
        self.budget.saturating_sub(self.spent)
    }

    /// The mean cost of a trial so far.
    pub fn mean_cost(&self) -> u64 {
        self.spent / self.trials.max(1)
    }

    /// Runs a fresh machine to its first stop.
    pub fn start(&mut self, machine: Machine) -> Trial {
        self.run(machine, Vec::new())
    }

    pub fn try_input(&mut self, from: &Position, input: Input) -> Trial {
        let mut machine = from.machine.clone();
        input.give(&mut machine);
        // The echo is no part of the reply.
        machine.take_text();
        self.run(machine, vec![input])
    }

    pub fn try_line(&mut self, from: &Position, line: &str) -> Trial {
        self.try_input(from, Input::Line(line.to_owned()))
    }

    /// How many of the trial's instructions no kept trial has run.
    pub fn novelty(&self, trial: &Trial) -> usize {
        trial.code.iter().filter(|addr| self.kept.get(addr.index()) == Some(&false)).count()
    }

    pub fn keep(&mut self, trial: &Trial) {
        for addr in &trial.code {
            self.kept[addr.index()] = true;
        }
    }

    fn run(&mut self, mut machine: Machine, inputs: Vec<Input>) -> Trial {
        let (before, budget) = (machine.spent(), self.remaining().min(TURN_LIMIT));
        let stop = session::run_turn(&mut machine, budget, &mut self.footprints);
        self.spent += machine.spent() - before + OVERHEAD;
        self.trials += 1;
        let text = machine.take_text().to_lowercase();
        Trial { inputs, text, code: self.footprints.take(), after: Position { machine, stop } }
    }
}

/// Notes which instructions run.
struct Footprints {
    /// For each address, the `clock` when it last ran.
    last_run: Vec<u32>,
    clock: u32,
    /// The `clock` when this trial began.
    start: u32,
    code: Vec<ByteAddr>,
}

impl Footprints {
    fn take(&mut self) -> Vec<ByteAddr> {
        self.start = self.clock;
        self.code.sort_unstable_by_key(|addr| self.last_run[addr.index()]);
        std::mem::take(&mut self.code)
    }
}

impl Tracer for Footprints {
    #[inline]
    fn instruction(&mut self, addr: ByteAddr) {
        self.clock += 1;
        if let Some(last_run) = self.last_run.get_mut(addr.index())
            && std::mem::replace(last_run, self.clock) <= self.start
        {
            self.code.push(addr);
        }
    }
}
