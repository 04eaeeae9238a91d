//! Arithmetic that is quicker inline than as a call. It works a byte at a time, low byte first, which is
//! safe when the result shares a place with an operand.

use crate::native::code::{Byte, Cell, Line, Set, Value};
use crate::native::helpers::Helper;
use crate::native::lower::Lowering;
use asm6502::Mnemonic::{self, *};
use zmachine::{Instruction, Op, Variable};

/// Longer shifts are left to the runtime.
const MAX_INLINE_SHIFT: u32 = 3;

impl Lowering<'_, '_> {
    /// `None` if the operation is left to its service.
    pub(super) fn arithmetic(&mut self, instruction: &Instruction, values: &[Value]) -> Option<()> {
        let (op, result) = (instruction.opcode.op, instruction.store?);
        let left = *values.first()?;
        let right = if op == Op::Not { Value::from(u16::MAX) } else { *values.get(1)? };
        let power = |value: Value| {
            value.known().filter(|&word| word.is_power_of_two() && word < 0x8000).map(u16::ilog2)
        };
        let places = right.known().map(|word| word as i16);
        let value = match op {
            Op::Add if left.known().is_some() => self.add(result, right, left, Adc),
            Op::Add => self.add(result, left, right, Adc),
            Op::Sub => self.add(result, left, right, Sbc),
            Op::And => self.bitwise(result, left, right, And),
            Op::Or => self.bitwise(result, left, right, Ora),
            Op::Not => self.bitwise(result, left, right, Eor),
            Op::Mul if let Some(places) = power(right) => self.shift_left(result, left, places)?,
            Op::Mul => self.shift_left(result, right, power(left)?)?,
            Op::Div if left.is_narrow() => self.shift_right(result, left, power(right)?)?,
            Op::Div => {
                let places = power(right)?;
                self.load(left);
                self.call_helper(Helper::Halve(places as u8), Set::AX);
                self.assign_registers(result, false);
                return Some(());
            }
            Op::Mod if left.is_narrow() => {
                self.bitwise(result, left, Value::from((1 << power(right)?) - 1), And)
            }
            Op::LogShift | Op::ArtShift if places? >= 0 => {
                self.shift_left(result, left, places?.unsigned_abs().into())?
            }
            Op::LogShift => self.shift_right(result, left, places?.unsigned_abs().into())?,
            _ => return None,
        };
        self.assign(result, value);
        Some(())
    }

    /// Adds 1 to a variable whose value is `old`, or takes 1 from it.
    pub(super) fn step(&mut self, variable: Variable, old: Value, up: bool) {
        let value = self.add(variable, old, Value::from(1), if up { Adc } else { Sbc });
        self.assign(variable, value);
    }

    fn add(&mut self, result: Variable, left: Value, right: Value, operation: Mnemonic) -> Value {
        let adding = operation == Adc;
        match (left.known(), right.known()) {
            (Some(left), Some(right)) => {
                return if adding { left.wrapping_add(right) } else { left.wrapping_sub(right) }.into();
            }
            (_, Some(0)) => return left,
            _ => {}
        }
        let place = self.place(result);
        let done = self.label();
        // A narrow local has 0 in its high byte, but a narrow value on the stack has nothing there.
        let in_place = left == place.into() || result != Variable::Stack && left == self.value(result);
        match (in_place && right.is_narrow(), right.low, adding) {
            (true, Byte::Known(1), true) => {
                self.op(Inc, place.low);
                self.branch(Bne, &done);
                self.op(Inc, place.high);
            }
            (true, Byte::Known(1), false) => {
                let no_borrow = self.label();
                self.op(Lda, place.low);
                self.branch(Bne, &no_borrow);
                self.op(Dec, place.high);
                self.put(Line::Label(no_borrow));
                self.op(Dec, place.low);
            }
            (carry_only, ..) => {
                self.op(Lda, left.low);
                self.implied(if adding { Clc } else { Sec });
                self.op(operation, right.low);
                self.op(Sta, place.low);
                if carry_only && result != Variable::Stack {
                    self.branch(if adding { Bcc } else { Bcs }, &done);
                    self.op(if adding { Inc } else { Dec }, place.high);
                } else {
                    self.op(Lda, left.high);
                    self.op(operation, right.high);
                    self.op(Sta, place.high);
                }
            }
        }
        self.put(Line::Label(done));
        place.into()
    }

    fn bitwise(&mut self, result: Variable, left: Value, right: Value, operation: Mnemonic) -> Value {
        let place = self.place(result);
        let low = self.bitwise_byte(place.low, left.low, right.low, operation);
        Value { low, high: self.bitwise_byte(place.high, left.high, right.high, operation) }
    }

    fn bitwise_byte(&mut self, cell: Cell, left: Byte, right: Byte, operation: Mnemonic) -> Byte {
        match (operation, left, right) {
            (And, Byte::Known(left), Byte::Known(right)) => (left & right).into(),
            (Ora, Byte::Known(left), Byte::Known(right)) => (left | right).into(),
            (_, Byte::Known(left), Byte::Known(right)) => (left ^ right).into(),
            (_, Byte::Known(_), _) => self.bitwise_byte(cell, right, left, operation),
            (And, _, Byte::Known(0)) | (Ora, _, Byte::Known(0xff)) => right,
            (And, _, Byte::Known(0xff)) | (Ora, _, Byte::Known(0)) => left,
            _ => {
                self.op(Lda, left);
                self.op(operation, right);
                self.op(Sta, cell);
                cell.into()
            }
        }
    }

    fn shift_left(&mut self, result: Variable, value: Value, places: u32) -> Option<Value> {
        let place = self.place(result);
        match places {
            0 => return Some(value),
            8 => return Some(Value { low: Byte::ZERO, high: value.low }),
            1..=MAX_INLINE_SHIFT => {}
            _ => return None,
        }
        self.op(Lda, value.low);
        self.implied(Asl);
        self.op(Sta, place.low);
        self.op(Lda, value.high);
        self.implied(Rol);
        for _ in 1..places {
            self.op(Asl, place.low);
            self.implied(Rol);
        }
        self.op(Sta, place.high);
        Some(place.into())
    }

    /// Unsigned.
    fn shift_right(&mut self, result: Variable, value: Value, places: u32) -> Option<Value> {
        let (byte, places) = match places {
            8..16 => (value.high, places - 8),
            0..8 if value.is_narrow() => (value.low, places),
            _ => return None,
        };
        let cell = self.place(result).low;
        self.op(Lda, byte);
        (0..places).for_each(|_| self.implied(Lsr));
        self.op(Sta, cell);
        Some(Value::byte(cell))
    }
}
