//! Tests and the branches that follow them.

use super::code::{Byte, Line, Value};
use super::lower::{Knowledge, Lowering};
use asm6502::Label;
use asm6502::Mnemonic::{self, *};
use zmachine::{Instruction, Target};

const SIGN: u8 = 0x80;

/// Where to go when a test holds, and when it does not.
#[derive(Clone, Copy)]
pub struct Outcomes<'a> {
    yes: &'a Label,
    no: &'a Label,
}

impl Outcomes<'_> {
    pub fn negated(self) -> Self {
        Self { yes: self.no, no: self.yes }
    }
}

impl Lowering<'_, '_> {
    /// Ends a block with the instruction's branch. `test` writes code that always jumps to an outcome.
    pub fn decide(&mut self, instruction: &Instruction, test: impl FnOnce(&mut Self, Outcomes)) {
        self.decide_learning(instruction, self.nothing_learnt(), test);
    }

    pub fn decide_less(&mut self, instruction: &Instruction, left: Value, right: Value) {
        let learnt = self.learnt_from_less(left, right);
        self.decide_learning(instruction, learnt, |s, to| s.is_less(left, right, to));
    }

    pub fn decide_equals(&mut self, instruction: &Instruction, value: Value, candidates: &[Value]) {
        let learnt = self.learnt_from_equals(value, candidates);
        self.decide_learning(instruction, learnt, |s, to| match candidates {
            [only] if only.known() == Some(0) => s.is_zero(value, to),
            _ => s.equals_any(value, candidates, to),
        });
    }

    fn decide_learning(
        &mut self,
        instruction: &Instruction,
        Knowledge { if_true, if_false }: Knowledge,
        test: impl FnOnce(&mut Self, Outcomes),
    ) {
        let Some(branch) = instruction.branch else { return };
        let next = Target::Address(instruction.next);
        match if branch.on { (if_true, if_false) } else { (if_false, if_true) } {
            (Some(if_taken), Some(otherwise)) if self.thread(branch.target) != self.thread(next) => {
                let before = std::mem::replace(&mut self.state.spans, if_taken);
                let (taken, not_taken) = (self.edge(branch.target), self.label());
                let outcomes = Outcomes { yes: &taken, no: &not_taken };
                self.state.spans = before;
                test(self, if branch.on { outcomes } else { outcomes.negated() });
                self.put(Line::Label(not_taken));
                self.state.spans = otherwise;
                self.go_to(next);
            }
            (_, None) => self.go_to(branch.target),
            _ => self.go_to(next),
        }
    }

    /// The test holds if `condition` branches.
    pub fn on(&mut self, condition: Mnemonic, to: Outcomes) {
        self.branch(condition, to.yes);
        self.branch(Jmp, to.no);
    }

    pub fn always(&mut self, holds: bool, to: Outcomes) {
        self.branch(Jmp, if holds { to.yes } else { to.no });
    }

    /// Sets Z if two bytes are equal, unless that is known already.
    fn compare_bytes(&mut self, left: Byte, right: Byte) -> Option<bool> {
        match (left, right) {
            (Byte::Known(left), Byte::Known(right)) => return Some(left == right),
            (Byte::Known(_), _) => return self.compare_bytes(right, left),
            (_, Byte::Known(0)) => self.op(Lda, left),
            _ => {
                self.op(Lda, left);
                self.op(Cmp, right);
            }
        }
        None
    }

    /// Goes to `differ` unless two bytes are equal.
    fn require_equal(&mut self, left: Byte, right: Byte, differ: &Label) {
        match self.compare_bytes(left, right) {
            Some(true) => {}
            Some(false) => self.branch(Jmp, differ),
            None => self.branch(Bne, differ),
        }
    }

    pub fn is_zero(&mut self, value: Value, to: Outcomes) {
        if let (Byte::In(_), Byte::In(_)) = (value.low, value.high) {
            self.op(Lda, value.low);
            self.op(Ora, value.high);
            self.on(Beq, to);
        } else {
            self.equals_any(value, &[Value::from(0)], to);
        }
    }

    pub fn equals_any(&mut self, value: Value, candidates: &[Value], to: Outcomes) {
        let Some(first) = candidates.first() else { return self.always(false, to) };
        // Candidates that share a high byte need it compared only once.
        let shared = candidates.len() > 1 && candidates.iter().all(|candidate| candidate.high == first.high);
        if shared {
            self.require_equal(value.high, first.high, to.no);
        }
        for (index, candidate) in candidates.iter().enumerate() {
            let differ = if index + 1 == candidates.len() { to.no.clone() } else { self.label() };
            self.require_equal(value.low, candidate.low, &differ);
            if !shared {
                self.require_equal(value.high, candidate.high, &differ);
            }
            self.branch(Jmp, to.yes);
            if differ != *to.no {
                self.put(Line::Label(differ));
            }
        }
    }

    /// Signed. The spans of the values must leave the outcome open.
    fn is_less(&mut self, left: Value, right: Value, to: Outcomes) {
        match (left.known(), right.known()) {
            (Some(left), None) => self.is_less(right, left.wrapping_add(1).into(), to.negated()),
            _ if left.is_narrow() && right.is_narrow() => {
                self.op(Lda, left.low);
                self.op(Cmp, right.low);
                self.on(Bcc, to);
            }
            (_, Some(0)) => {
                self.op(Lda, left.high);
                self.on(Bmi, to);
            }
            (_, Some(1)) => {
                self.op(Lda, left.high);
                if self.span(left).least < 0 {
                    self.branch(Bmi, to.yes);
                }
                self.op(Ora, left.low);
                self.on(Beq, to);
            }
            _ if self.span(left).can_subtract(self.span(right)) => {
                self.subtract(left, right);
                self.on(Bmi, to);
            }
            // With both signs flipped, the comparison is unsigned.
            (_, Some(limit)) => {
                let [low, high] = limit.to_le_bytes();
                self.op(Lda, left.low);
                self.op(Cmp, low);
                self.op(Lda, left.high);
                self.op(Eor, SIGN);
                self.op(Sbc, high ^ SIGN);
                self.on(Bcc, to);
            }
            (None, None) => {
                let true_sign = self.label();
                self.subtract(left, right);
                self.branch(Bvc, &true_sign);
                self.op(Eor, SIGN);
                self.put(Line::Label(true_sign));
                self.on(Bmi, to);
            }
        }
    }

    /// Leaves only the flags, and the high byte of the difference in A.
    fn subtract(&mut self, left: Value, right: Value) {
        self.op(Lda, left.low);
        self.op(Cmp, right.low);
        self.op(Lda, left.high);
        self.op(Sbc, right.high);
    }

    /// Whether all the bits of `flags` are set in `value`.
    pub fn has_bits(&mut self, value: Value, flags: Value, to: Outcomes) {
        for (byte, wanted) in [(value.low, flags.low), (value.high, flags.high)] {
            if wanted == Byte::ZERO {
                continue;
            }
            self.op(Lda, byte);
            self.op(And, wanted);
            if matches!(wanted, Byte::Known(bit) if bit.is_power_of_two()) {
                self.branch(Beq, to.no);
            } else {
                self.op(Cmp, wanted);
                self.branch(Bne, to.no);
            }
        }
        self.always(true, to);
    }
}
