//! The ways from one block to the next: a jump, a return, or an exit to the interpreter.

use super::spans::Spans;
use super::{Lowering, State};
use crate::native::code::{Line, Set, Value};
use crate::native::helpers::Helper;
use asm6502::Label;
use asm6502::Mnemonic::Jmp;
use std::collections::BTreeSet;
use zmachine::{ByteAddr, Op, Target};

/// A stub is shared while a branch can probably still reach it.
const BRANCH_REACH: u32 = 150;

/// The code for an edge that is more than a jump.
#[derive(Clone)]
pub struct Stub {
    target: Target,
    waiting: Vec<Value>,
    label: Label,
    /// The instruction that wanted it.
    source: ByteAddr,
    /// The size of the routine's code when it was written.
    written: Option<u32>,
}

impl Lowering<'_, '_> {
    pub(super) fn find_joins(&mut self) {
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

    /// The label to branch to for `target`, in the present state.
    pub fn edge(&mut self, target: Target) -> Label {
        let target = self.thread(target);
        if let Some(label) = self.direct_edge(target) {
            return label;
        }
        if let Target::Address(start) = target {
            self.arrive(start, State { waiting: Vec::new(), spans: self.state.spans });
        }
        let waiting = if let Target::Address(_) = target { self.state.waiting.clone() } else { Vec::new() };
        let serves = |stub: &&Stub| {
            (stub.target, &stub.waiting) == (target, &waiting)
                && stub.written.is_none_or(|at| self.size - at < BRANCH_REACH)
        };
        if let Some(stub) = self.stubs.iter().find(serves) {
            return stub.label.clone();
        }
        let label = self.label();
        self.stubs.push(Stub { target, waiting, label: label.clone(), source: self.source, written: None });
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
        self.arriving.entry(start).and_modify(|known| known.spans.join(&state.spans)).or_insert(state);
    }

    /// Ends a path by going to `target`.
    pub fn go_to(&mut self, target: Target) {
        let target = self.thread(target);
        if matches!(target, Target::Address(to) if self.chosen.contains(&to)) {
            self.travel(target);
        } else {
            // Other edges may leave the same way. If the stub is yet to be written, it comes next.
            let label = self.edge(target);
            self.branch(Jmp, &label);
            self.stubs.sort_by_key(|stub| stub.label != label);
        }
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
            let Stub { target, waiting, label, source, written } = self.stubs[index].clone();
            if written.is_none() {
                self.stubs[index].written = Some(self.size);
                self.put(Line::Label(label));
                if !waiting.is_empty() {
                    self.put(Line::Source(source));
                }
                // The edge was noted when the stub was asked for, with what was known then.
                self.state = State { waiting, spans: Spans::NO_PATH };
                self.travel(target);
            }
        }
    }

    fn interpret_at(&mut self, addr: ByteAddr) {
        self.out.leaves = true;
        let live = (1..=self.routine.locals.len() as u8)
            .filter(|number| self.routine.live_locals(addr) & 1 << (number - 1) != 0);
        let [low, middle, high, _] = addr.0.to_le_bytes();
        match (self.window, high) {
            (None, 0) => self.call("interpret_at", Set::LOCALS),
            (None, _) => self.call_helper(Helper::Interpret(None, high), Set::LOCALS),
            (window, _) => {
                let live = live.fold(Set::NONE, |set, number| set | self.local(number));
                self.call_helper(Helper::Interpret(window, high), live)
            }
        }
        self.put(Line::Data(vec![low, middle]));
        self.put(Line::End);
    }
}
