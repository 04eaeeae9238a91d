//! Walks a routine's chosen blocks in order, and keeps track of where each value is.
//!
//! Pushed values wait in zero page, or are remembered if they are constant. They reach the real stack
//! only when paths join, when the interpreter takes over, or at a call that might save the game.

use super::code::{Byte, Cell, Line, Place, Set, Value};
use super::helpers::{Helper, Window};
use super::{FRAMED_SLOTS, Program, loop_label};
use crate::flow::{Locals, Routine};
use asm6502::Mnemonic::{self, *};
use asm6502::{Assembler, Label};
use std::collections::{BTreeMap, BTreeSet};
use zmachine::{ByteAddr, Instruction, Op, Operand, Target, Variable};

/// No more values than this wait in zero page.
const MAX_WAITING: usize = 4;
/// A stub is shared while a branch can probably still reach it.
const BRANCH_REACH: u32 = 150;

/// What is known between two instructions.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct State {
    /// The top of the stack. Value number N is constant, or is in slot N.
    pub waiting: Vec<Value>,
    /// The locals whose high byte is 0.
    pub narrow: Locals,
}

/// The code for an edge that is more than a jump.
#[derive(Clone, PartialEq, Eq)]
struct Stub {
    target: Target,
    waiting: Vec<Value>,
}

pub struct Lowered {
    pub lines: Vec<Line>,
    /// It was tried without a frame, but that will not do.
    pub needs_frame: bool,
    /// It may leave for the interpreter.
    pub leaves: bool,
    pub workspace_end: u8,
}

pub struct Lowering<'a, 'p> {
    assembler: &'a mut Assembler,
    pub program: &'a mut Program<'p>,
    pub routine: &'p Routine,
    /// Its locals, if it has no frame.
    pub window: Option<Window>,
    pub state: State,
    pub out: Lowered,
    chosen: &'p BTreeSet<ByteAddr>,
    labels: BTreeMap<ByteAddr, Label>,
    /// The blocks that assume nothing, since loops or the interpreter lead to them.
    heads: BTreeSet<ByteAddr>,
    /// The blocks that more than one edge leads to. They start with no values waiting.
    joins: BTreeSet<ByteAddr>,
    arriving: BTreeMap<ByteAddr, State>,
    /// Each with its label, the instruction that wanted it, and the size of the code when it was written.
    stubs: Vec<(Stub, Label, ByteAddr, Option<u32>)>,
    source: ByteAddr,
    size: u32,
}

impl<'a, 'p> Lowering<'a, 'p> {
    pub fn new(
        assembler: &'a mut Assembler,
        program: &'a mut Program<'p>,
        routine: &'p Routine,
        window: Option<Window>,
    ) -> Self {
        let chosen = &program.choice[&routine.addr];
        let labels = chosen.iter().map(|&start| (start, assembler.label())).collect();
        let workspace_end = window.map_or(0, |window| window.base + 2 * window.locals);
        Self {
            assembler,
            program,
            routine,
            window,
            state: State::default(),
            out: Lowered { lines: Vec::new(), needs_frame: false, leaves: false, workspace_end },
            chosen,
            labels,
            heads: routine.loop_heads(),
            joins: BTreeSet::new(),
            arriving: BTreeMap::new(),
            stubs: Vec::new(),
            source: routine.entry,
            size: 0,
        }
    }

    pub fn run(mut self) -> Lowered {
        self.find_joins();
        if self.program.callable(self.routine.addr).is_some() {
            self.put(Line::Source(self.routine.entry));
            self.prologue();
            self.go_to(Target::Address(self.routine.entry));
        }
        let offered = if self.window.is_none() { self.routine.loop_heads() } else { BTreeSet::new() };
        for &start in self.chosen {
            let arriving = self.arriving.remove(&start);
            let Some(state) = self.heads.contains(&start).then(State::default).or(arriving) else { continue };
            self.state = state;
            if offered.contains(&start) {
                self.put(Line::Entry(loop_label(self.routine, start)));
            }
            self.put(Line::Label(self.labels[&start].clone()));
            let instructions = &self.routine.blocks[&start].instructions;
            for instruction in instructions {
                self.source = instruction.addr;
                self.put(Line::Source(instruction.addr));
                self.select(instruction);
            }
            if let Some(last) =
                instructions.last().filter(|last| last.branch.is_none() && last.opcode.op.falls_through())
            {
                self.go_to(Target::Address(last.next));
            }
        }
        self.write_stubs();
        self.out
    }

    fn find_joins(&mut self) {
        let mut reached = BTreeSet::new();
        if let Target::Address(first) = self.thread(Target::Address(self.routine.entry)) {
            reached.insert(first);
        }
        for &start in self.chosen {
            let targets: Vec<Target> =
                self.routine.blocks[&start].successors().map(|to| self.thread(Target::Address(to))).collect();
            for (index, &target) in targets.iter().enumerate() {
                let Target::Address(to) = target else { continue };
                if to <= start {
                    self.heads.insert(to);
                }
                if !targets[..index].contains(&target) && !reached.insert(to) {
                    self.joins.insert(to);
                }
            }
        }
        self.joins.extend(&self.heads);
    }

    /// Follows a target through blocks that only jump or return a truth value, chosen or not.
    pub fn thread(&self, mut target: Target) -> Target {
        for _ in 0..4 {
            let Target::Address(start) = target else { break };
            let Some(first) = self.routine.blocks.get(&start).map(|block| &block.instructions[0]) else {
                break;
            };
            target = match (first.opcode.op, first.jump_target()) {
                (Op::Rtrue, _) => Target::ReturnTrue,
                (Op::Rfalse, _) => Target::ReturnFalse,
                (_, Some(to)) => Target::Address(to),
                _ => break,
            };
        }
        target
    }

    // Writing code.

    pub fn put(&mut self, line: Line) {
        self.size += line.size();
        self.out.lines.push(line);
    }

    pub fn op(&mut self, mnemonic: Mnemonic, byte: impl Into<Byte>) {
        self.put(Line::Direct(mnemonic, byte.into()));
    }

    pub fn implied(&mut self, mnemonic: Mnemonic) {
        self.put(Line::Implied(mnemonic));
    }

    pub fn label(&mut self) -> Label {
        self.assembler.label()
    }

    pub fn branch(&mut self, mnemonic: Mnemonic, to: &Label) {
        self.put(Line::Branch(mnemonic, to.clone()));
    }

    pub fn call(&mut self, routine: impl Into<Label>, reads: Set) {
        self.put(Line::Call(routine.into(), reads));
    }

    pub fn call_helper(&mut self, helper: Helper, reads: Set) {
        let label = self.program.helpers.label(helper);
        self.call(label, reads);
    }

    /// A/X = `value`. X goes first, since a result that was worked out byte by byte has its high byte in A.
    pub fn load(&mut self, value: Value) {
        self.op(Ldx, value.high);
        self.op(Lda, value.low);
    }

    /// Copies by way of Y, which leaves a result in A/X alone.
    pub fn copy_byte(&mut self, from: Byte, to: Cell) {
        self.op(Ldy, from);
        self.op(Sty, to);
    }

    /// The same for a word, to a place that it does not overlap.
    pub fn copy(&mut self, from: Value, to: Place) {
        self.copy_byte(from.low, to.low);
        self.copy_byte(from.high, to.high);
    }

    // Variables and the stack.

    pub fn local(&self, number: u8) -> Place {
        match self.window {
            Some(window) => Place::word(Cell::Work, window.base, number - 1),
            None => Place::word(Cell::Local, 0, number - 1),
        }
    }

    /// Where waiting value number `index` is kept.
    pub fn slot(&mut self, index: usize) -> Place {
        let Some(window) = self.window else {
            return Place::word(Cell::Work, self.program.framed_slots, (index as u8).min(FRAMED_SLOTS - 1));
        };
        let start = window.base + 2 * (window.locals + index as u8);
        self.out.needs_frame |= start + 2 > self.program.framed_slots;
        self.out.workspace_end = self.out.workspace_end.max(start + 2);
        Place::word(Cell::Work, start.min(self.program.framed_slots), 0)
    }

    fn global(&self, number: u8) -> Place {
        Place::story(self.program.story.globals().0 + 2 * u32::from(number))
    }

    /// The values of an instruction's operands. So many `more` are popped after them.
    pub fn operands(&mut self, instruction: &Instruction, more: usize) -> Vec<Value> {
        // Making room now leaves the slots of the operands alone while the result is worked out.
        if self.state.waiting.len() >= MAX_WAITING {
            self.flush();
        }
        let mut next_slot = self.state.waiting.len();
        let top = std::iter::repeat_n(Operand::Var(Variable::Stack), more);
        let pulled = (instruction.opcode.op == Op::Pull).then_some(instruction.operands.len());
        let value = |(index, operand)| match operand {
            Operand::Const(word) => Value::from(word),
            Operand::Var(Variable::Stack) => self.state.waiting.pop().unwrap_or_else(|| {
                let slot = self.slot(next_slot);
                next_slot += 1;
                self.out.needs_frame = true;
                self.call(if pulled == Some(index) { "pull" } else { "pop" }, Set::NONE);
                self.op(Sta, slot.low);
                self.op(Stx, slot.high);
                slot.into()
            }),
            Operand::Var(variable) => self.value(variable),
        };
        instruction.operands.iter().copied().chain(top).enumerate().map(value).collect()
    }

    /// The value of a variable, without popping it.
    pub fn value(&mut self, variable: Variable) -> Value {
        match variable {
            Variable::Local(number) if self.state.narrow & 1 << (number - 1) != 0 => {
                Value::byte(self.local(number).low)
            }
            Variable::Local(number) => self.local(number).into(),
            Variable::Global(number) => self.global(number).into(),
            Variable::Stack => *self.state.waiting.last().expect("a value was just pushed"),
        }
    }

    /// Where a result for `variable` may be built, to be handed to `assign` afterwards.
    pub fn place(&mut self, variable: Variable) -> Place {
        match variable {
            Variable::Local(number) => self.local(number),
            Variable::Global(number) => self.global(number),
            Variable::Stack => self.slot(self.state.waiting.len()),
        }
    }

    /// The value goes by way of A/X, where the next instruction is likely to want it.
    pub fn assign(&mut self, variable: Variable, value: Value) {
        let place = self.place(variable);
        // What the variable is known to hold already, or for the stack what need not be held at all.
        let is_settled = |byte: Byte, cell: Cell| {
            byte == cell.into() || variable == Variable::Stack && matches!(byte, Byte::Known(_))
        };
        let stays_narrow =
            variable != Variable::Stack && value.is_narrow() && self.value(variable).is_narrow();
        let (low, high) =
            (!is_settled(value.low, place.low), !is_settled(value.high, place.high) && !stays_narrow);
        for (is_needed, mnemonic, byte) in [
            (high, Ldx, value.high),
            (low, Lda, value.low),
            (low, Sta, place.low.into()),
            (high, Stx, place.high.into()),
        ] {
            if is_needed {
                self.op(mnemonic, byte);
            }
        }
        match variable {
            Variable::Stack => {
                let kept = |byte, cell: Cell| if let Byte::Known(_) = byte { byte } else { cell.into() };
                self.state
                    .waiting
                    .push(Value { low: kept(value.low, place.low), high: kept(value.high, place.high) });
            }
            Variable::Local(number) if value.is_narrow() => self.state.narrow |= 1 << (number - 1),
            Variable::Local(number) => self.state.narrow &= !(1 << (number - 1)),
            Variable::Global(_) => {}
        }
    }

    /// Assigns A/X, or A alone if the result is `narrow`.
    pub fn assign_registers(&mut self, variable: Variable, narrow: bool) {
        let place = self.place(variable);
        self.op(Sta, place.low);
        if !narrow {
            self.op(Stx, place.high);
        }
        self.assign(variable, if narrow { Value::byte(place.low) } else { place.into() });
    }

    /// Moves the waiting values to the real stack. Their slots, and any above, keep their contents.
    pub fn flush(&mut self) {
        for value in std::mem::take(&mut self.state.waiting) {
            self.out.needs_frame = true;
            self.load(value);
            self.call("push", Set::AX);
        }
    }

    // Edges.

    /// The label to branch to for `target`, in the present state.
    pub fn edge(&mut self, target: Target) -> Label {
        let target = self.thread(target);
        if let Some(label) = self.direct_edge(target) {
            return label;
        }
        if let Target::Address(start) = target {
            self.arrive(start, State { waiting: Vec::new(), narrow: self.state.narrow });
        }
        let waiting = if let Target::Address(_) = target { self.state.waiting.clone() } else { Vec::new() };
        let stub = Stub { target, waiting };
        let in_reach = |written: Option<u32>| written.is_none_or(|at| self.size - at < BRANCH_REACH);
        if let Some((_, label, ..)) =
            self.stubs.iter().find(|(other, _, _, written)| *other == stub && in_reach(*written))
        {
            return label.clone();
        }
        let label = self.label();
        self.stubs.push((stub, label.clone(), self.source, None));
        label
    }

    /// The label of a chosen block that can be entered as things are.
    fn direct_edge(&mut self, target: Target) -> Option<Label> {
        let Target::Address(start) = target else { return None };
        let label = self.labels.get(&start)?.clone();
        (self.state.waiting.is_empty() || !self.joins.contains(&start)).then(|| {
            self.arrive(start, self.state.clone());
            label
        })
    }

    fn arrive(&mut self, start: ByteAddr, state: State) {
        self.arriving.entry(start).and_modify(|known| known.narrow &= state.narrow).or_insert(state);
    }

    /// Ends a path by going to `target`.
    pub fn go_to(&mut self, target: Target) {
        let target = self.thread(target);
        self.travel(target);
        let runs_on =
            matches!(target, Target::Address(to) if self.chosen.range(self.source + 1..).next() == Some(&to));
        if !runs_on {
            self.write_stubs();
        }
    }

    fn travel(&mut self, target: Target) {
        let Target::Address(start) = target else {
            return self.return_value(Value::from(u16::from(target == Target::ReturnTrue)));
        };
        if self.joins.contains(&start) || !self.chosen.contains(&start) {
            self.flush();
        }
        match self.direct_edge(target) {
            Some(label) => self.branch(Jmp, &label),
            None => self.interpret_at(start),
        }
    }

    /// Writes the stubs that are due. Nothing may run into them.
    pub fn write_stubs(&mut self) {
        for index in 0..self.stubs.len() {
            let (Stub { target, waiting }, label, source, written) = self.stubs[index].clone();
            if written.is_none() {
                self.stubs[index].3 = Some(self.size);
                self.put(Line::Label(label));
                if !waiting.is_empty() {
                    self.put(Line::Source(source));
                }
                // The edge was noted when the stub was asked for, with what was known then.
                self.state = State { waiting, narrow: Locals::MAX };
                self.travel(target);
            }
        }
    }

    fn interpret_at(&mut self, addr: ByteAddr) {
        self.out.leaves = true;
        let live = (1..=self.routine.locals.len() as u8)
            .filter(|number| self.routine.live_locals(addr) & 1 << (number - 1) != 0);
        match self.window {
            Some(window) => self
                .call_helper(Helper::Interpret(window), live.fold(Set::NONE, |set, n| set | self.local(n))),
            None => self.call("interpret_at", Set::LOCALS),
        }
        self.put(Line::Data(addr.0.to_le_bytes()[..3].to_vec()));
        self.put(Line::End);
    }
}
