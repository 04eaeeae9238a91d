//! Entering, calling and leaving routines.

use super::code::{Cell, Line, Place, Set, Value};
use super::helpers::{Helper, Window};
use super::lower::Lowering;
use super::{direct_label, entry_label};
use crate::flow::{self, Routine};
use asm6502::Label;
use asm6502::Mnemonic::*;
use runtime::abi;
use zmachine::Instruction;

impl Lowering<'_, '_> {
    pub fn prologue(&mut self) {
        let locals = self.routine.locals.len() as u8;
        self.put(Line::Entry(entry_label(self.routine)));
        match self.window {
            None => {
                self.call(&abi::enter(locals), Set::AXY);
                self.initial_values();
            }
            Some(window) => self.frameless_entries(window),
        }
    }

    /// Sets the locals that start at other than 0, unless they were given an argument.
    fn initial_values(&mut self) {
        for (number, &value) in (1..).zip(&self.routine.locals).filter(|(_, value)| **value != 0) {
            let given = self.label();
            self.op(Lda, Cell::ArgumentBytes);
            self.op(Cmp, 2 * number);
            self.branch(Bcs, &given);
            self.copy(value.into(), self.local(number));
            self.put(Line::Label(given));
        }
    }

    /// The entry for any caller, and then one for each number of arguments that compiled code passes.
    /// Those run into each other, setting a local each, while the first argument waits in A/X.
    fn frameless_entries(&mut self, window: Window) {
        if window.locals > 0 {
            self.call_helper(Helper::Arguments(window), Set::AXY);
            self.op(Sta, self.local(1).low);
            self.op(Stx, self.local(1).high);
            self.initial_values();
        }
        let counts = self.program.argument_counts.get(&self.routine.addr).cloned().unwrap_or_default();
        let Some(&fewest) = counts.first() else { return };
        let (body, first) = (self.label(), (window.locals > 0).then(|| self.local(1)));
        first.into_iter().for_each(|first| self.load(first.into()));
        self.branch(Jmp, &body);
        for given in fewest..=window.locals {
            if counts.contains(&given) {
                self.put(Line::Entry(direct_label(self.routine, given)));
            }
            match self.routine.locals.get(usize::from(given)) {
                Some(&value) if given == 0 => self.load(value.into()),
                Some(&value) => self.copy(value.into(), self.local(given + 1)),
                None => {}
            }
        }
        self.put(Line::Label(body));
        if let Some(first) = first {
            self.op(Sta, first.low);
            self.op(Stx, first.high);
        }
    }

    pub fn return_value(&mut self, value: Value) {
        let locals = self.routine.locals.len() as u8;
        match (self.window, value.known()) {
            (None, Some(truth @ (0 | 1))) => {
                let helper = self.program.helpers.label(Helper::Return(truth == 1, locals));
                self.put(Line::Leave(Some(helper), Set::NONE));
            }
            (window, _) => {
                self.load(value);
                self.put(Line::Leave(window.is_none().then(|| Label::from(&abi::leave(locals))), Set::AX));
            }
        }
    }

    pub fn call_routine(&mut self, instruction: &Instruction, target: Value, arguments: &[Value]) {
        if target.known() == Some(0) {
            return instruction.store.into_iter().for_each(|variable| self.assign(variable, Value::from(0)));
        }
        let callee =
            flow::callee(self.program.story, instruction).and_then(|addr| self.program.callable(addr));
        let frameless = callee.and_then(|callee| Some((callee, *self.program.frameless.get(&callee.addr)?)));
        // Anything that reaches the interpreter may save the game, which needs a true stack and locals.
        let exposed = if frameless.is_some_and(|(_, frameless)| frameless.is_closed) {
            Set::NONE
        } else {
            self.out.needs_frame = true;
            self.flush();
            Set::LOCALS
        };
        match (frameless, callee) {
            (Some((callee, frameless)), _) => {
                self.call_frameless(callee, frameless.window, arguments, exposed)
            }
            (None, Some(callee)) => {
                let reads = self.pass(arguments, 1);
                self.op(Ldy, 2 * arguments.len() as u8);
                self.call(entry_label(callee), reads | Set::Y | exposed);
            }
            (None, None) => {
                let operands = [&[target], arguments].concat();
                let reads = self.pass(&operands, 0);
                self.op(Ldy, 2 * arguments.len() as u8);
                self.call("call_routine", reads | Set::Y | exposed);
            }
        }
        if let Some(variable) = instruction.store {
            self.assign_registers(variable, false);
        }
    }

    fn call_frameless(&mut self, callee: &Routine, window: Window, arguments: &[Value], exposed: Set) {
        let arguments = &arguments[..arguments.len().min(window.locals.into())];
        let reads = self.pass_to(arguments, |index| Place::word(Cell::Work, window.base, index as u8));
        self.call(direct_label(callee, arguments.len() as u8), reads | exposed);
    }

    /// Puts the first value in A/X, and the others in the operands that follow number `first`.
    pub fn pass(&mut self, values: &[Value], first: usize) -> Set {
        self.pass_to(values, |index| Place::operand(first + index))
    }

    fn pass_to(&mut self, values: &[Value], place: impl Fn(usize) -> Place) -> Set {
        let mut reads = Set::NONE;
        for (index, &value) in values.iter().enumerate().skip(1) {
            self.copy(value, place(index));
            reads = reads | place(index);
        }
        if let Some(&first) = values.first() {
            self.load(first);
            reads = reads | Set::AX;
        }
        reads
    }
}
