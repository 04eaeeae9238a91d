//! Walks a routine's chosen blocks in order, and collects the code for them.

mod edges;
mod spans;
mod values;

pub use spans::Knowledge;

use super::code::{Byte, Cell, Line, Place, Set, Value};
use super::helpers::{Helper, Window};
use super::{Program, loop_label};
use crate::flow::Routine;
use asm6502::Mnemonic::{self, *};
use asm6502::{Assembler, Label};
use edges::Stub;
use spans::Spans;
use std::collections::{BTreeMap, BTreeSet};
use zmachine::{ByteAddr, Target};

/// What is known between two instructions.
#[derive(Clone, Default, PartialEq, Eq)]
pub struct State {
    /// The top of the stack. Value number N is constant, or is in slot N.
    pub waiting: Vec<Value>,
    pub spans: Spans,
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
    stubs: Vec<Stub>,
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
}
