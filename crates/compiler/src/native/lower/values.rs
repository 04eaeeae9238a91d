//! Where each variable and each value on the stack is.
//!
//! Pushed values wait in zero page, or are remembered if they are constant. They reach the real stack
//! only when paths join, when the interpreter takes over, or at a call that might save the game.

use super::Lowering;
use super::spans::Span;
use crate::native::FRAMED_SLOTS;
use crate::native::code::{Byte, Cell, Place, Set, Value};
use asm6502::Mnemonic::*;
use zmachine::{Instruction, Operand, Variable};

/// No more values than this wait in zero page.
const MAX_WAITING: usize = 4;

impl Lowering<'_, '_> {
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
        Place::story(self.program.flat.globals(self.program.story) + 2 * u32::from(number))
    }

    /// The values of an instruction's operands. So many `more` are popped after them.
    pub fn operands(&mut self, instruction: &Instruction, more: usize) -> Vec<Value> {
        // Making room now leaves the slots of the operands alone while the result is worked out.
        if self.state.waiting.len() >= MAX_WAITING {
            self.flush();
        }
        let mut next_slot = self.state.waiting.len();
        let top = std::iter::repeat_n(Operand::Var(Variable::Stack), more);
        let value = |operand| match operand {
            Operand::Const(word) => Value::from(word),
            Operand::Var(Variable::Stack) => self.state.waiting.pop().unwrap_or_else(|| {
                let slot = self.slot(next_slot);
                next_slot += 1;
                self.out.needs_frame = true;
                self.call("pop", Set::NONE);
                self.op(Sta, slot.low);
                self.op(Stx, slot.high);
                slot.into()
            }),
            Operand::Var(variable) => self.value(variable),
        };
        instruction.operands.iter().copied().chain(top).map(value).collect()
    }

    /// The value of a variable, without popping it.
    pub fn value(&self, variable: Variable) -> Value {
        match variable {
            Variable::Local(number) if self.state.spans.get(number).is_narrow() => {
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
            // A result that was built in place is not the value that the local's span was of.
            Variable::Local(number) if value.low == place.low.into() => {
                self.state.spans.set(number, Span::of(value))
            }
            Variable::Local(number) => self.state.spans.set(number, self.span(value)),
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
}
