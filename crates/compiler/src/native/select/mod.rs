//! Chooses 6502 instructions for each operation. Whatever has no better way calls the runtime's service.

mod arithmetic;
mod memory;
mod objects;

use super::code::{Line, Place, Set, Value};
use super::helpers::Access;
use super::lower::Lowering;
use crate::flow::named_variable;
use asm6502::Mnemonic::*;
use runtime::abi;
use zmachine::{ByteAddr, Instruction, Op, PackedAddr, Target, Variable};

/// A string up to this many bytes is copied into the code, so that its page need not be in memory.
const MAX_LITERAL: u32 = 16;

/// Whether the instruction has a string, which its compiled code holds a copy of.
pub fn copies_text(instruction: &Instruction) -> bool {
    instruction.text.is_some_and(|text| instruction.next.0 - text.0 <= MAX_LITERAL)
}

impl Lowering<'_, '_> {
    pub fn select(&mut self, instruction: &Instruction) {
        let op = instruction.opcode.op;
        if let Some(variable) = named_variable(instruction) {
            return self.select_named(instruction, variable);
        }
        let values = self.operands(instruction, matches!(op, Op::RetPopped | Op::Pop).into());
        let story = self.program.story;
        match (op, &values[..]) {
            _ if self.checked_service(instruction).is_some() => self.service(instruction, &values),
            (Op::Je, [value, candidates @ ..]) => self.decide_equals(instruction, *value, candidates),
            (Op::Jz, &[value, ..]) => self.decide_equals(instruction, value, &[Value::from(0)]),
            (Op::Jl, &[left, right, ..]) => self.decide_less(instruction, left, right),
            (Op::Jg, &[left, right, ..]) => self.decide_less(instruction, right, left),
            (Op::Test, &[value, flags, ..]) => self.decide(instruction, |s, to| s.has_bits(value, flags, to)),
            (Op::Piracy, _) => self.decide(instruction, |s, to| s.always(true, to)),
            (Op::Jump, _) => {
                instruction.jump_target().into_iter().for_each(|to| self.go_to(Target::Address(to)))
            }

            (Op::Rtrue, _) => self.go_to(Target::ReturnTrue),
            (Op::Rfalse, _) => self.go_to(Target::ReturnFalse),
            (Op::Ret | Op::RetPopped, &[value, ..]) => {
                self.return_value(value);
                self.write_stubs();
            }
            (_, [target, arguments @ ..]) if op.is_call() => {
                self.call_routine(instruction, *target, arguments)
            }
            (Op::Push, &[value, ..]) => self.assign(Variable::Stack, value),

            (Op::Print | Op::PrintRet, _) => self.print_inline(instruction),
            (Op::PrintPaddr, [packed, ..]) if let Some(packed) = packed.known() => {
                self.print_at(story.string_address(PackedAddr(packed)));
            }
            (Op::PrintChar, &[code, ..]) if code.is_narrow() => {
                self.op(Lda, code.low);
                self.call("print_char", Set::A);
            }

            (Op::Loadb, _) => self.access(instruction, Access::LoadByte, &values),
            (Op::Loadw, _) => self.access(instruction, Access::LoadWord, &values),
            (Op::Storeb, _) => self.access(instruction, Access::StoreByte, &values),
            (Op::Storew, _) => self.access(instruction, Access::StoreWord, &values),
            _ if op == Op::Pop || abi::does_nothing(op) => {}
            _ => {
                if self.arithmetic(instruction, &values).is_none()
                    && self.object_operation(instruction, &values).is_none()
                {
                    self.service(instruction, &values);
                }
            }
        }
    }

    /// The instructions that name a variable. They use the top of the stack in place (§6.3.4), which is
    /// a pop followed by a push.
    fn select_named(&mut self, instruction: &Instruction, variable: Variable) {
        let op = instruction.opcode.op;
        let pops = usize::from(op == Op::Pull) + usize::from(variable == Variable::Stack);
        let mut values = self.operands(instruction, pops);
        let old = if variable == Variable::Stack { values.pop() } else { None }
            .unwrap_or_else(|| self.value(variable));
        match op {
            Op::Store => self.assign(variable, values[1]),
            Op::Pull => self.assign(variable, values[instruction.operands.len()]),
            Op::Load => {
                if variable == Variable::Stack {
                    self.assign(variable, old);
                }
                let value = self.value(variable);
                instruction.store.into_iter().for_each(|result| self.assign(result, value));
            }
            Op::Inc | Op::Dec => self.step(variable, old, op == Op::Inc),
            _ => {
                let limit = self.out_of_harms_way(values[1], variable);
                self.step(variable, old, op == Op::IncChk);
                let new = self.value(variable);
                let (left, right) = if op == Op::IncChk { (limit, new) } else { (new, limit) };
                self.decide_less(instruction, left, right);
            }
        }
    }

    /// `value`, copied if a change to `variable` would change it.
    fn out_of_harms_way(&mut self, value: Value, variable: Variable) -> Value {
        let place = Value::from(self.place(variable));
        if value.low != place.low && value.high != place.high {
            return value;
        }
        let spare = Place::operand(1);
        self.copy(value, spare);
        spare.into()
    }

    fn print_inline(&mut self, instruction: &Instruction) {
        let Some(text) = instruction.text else { return };
        let encoded = &self.program.story.bytes()[text.index()..instruction.next.index()];
        if copies_text(instruction) {
            self.call("print_literal", Set::NONE);
            self.put(Line::Data(encoded.to_vec()));
        } else {
            self.print_at(text);
        }
        if instruction.opcode.op == Op::PrintRet {
            self.call("do_new_line", Set::NONE);
            self.go_to(Target::ReturnTrue);
        }
    }

    fn print_at(&mut self, addr: ByteAddr) {
        let [index, page_low, page_high, _] = addr.0.to_le_bytes();
        self.op(Ldy, index);
        self.op(Ldx, page_low);
        self.op(Lda, page_high);
        self.call("print_at", Set::AXY);
    }

    fn checked_service(&self, instruction: &Instruction) -> Option<String> {
        self.routine.is_strict.then(|| abi::checked_service(instruction.opcode))?
    }

    fn service(&mut self, instruction: &Instruction, values: &[Value]) {
        let opcode = instruction.opcode;
        let service = abi::service(opcode).expect("every other operation that can be compiled has a service");
        let required = usize::from(opcode.min_operands);
        let mut operands: Vec<Value> =
            values.iter().copied().take(required + service.defaults.len()).collect();
        operands.extend(service.defaults[operands.len() - required..].iter().map(|&word| Value::from(word)));

        self.out.needs_frame |= matches!(opcode.op, Op::Catch | Op::CheckArgCount);
        let reads = self.pass(&operands, 0);
        self.call(&self.checked_service(instruction).unwrap_or(service.name), reads);
        if let Some(variable) = instruction.store {
            self.assign_registers(variable, matches!(opcode.op, Op::GetPropLen | Op::GetNextProp));
        }
        self.decide(instruction, |s, to| s.on(Bcs, to));
    }
}
