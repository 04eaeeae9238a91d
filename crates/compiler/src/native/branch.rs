//! Tests and the branches that follow them.

use super::code::{Byte, Line, Value};
use super::lower::Lowering;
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
        let Some(branch) = instruction.branch else { return };
        let next = Target::Address(instruction.next);
        if self.thread(branch.target) != self.thread(next) {
            let (taken, not_taken) = (self.edge(branch.target), self.label());
            let outcomes = Outcomes { yes: &taken, no: &not_taken };
            test(self, if branch.on { outcomes } else { outcomes.negated() });
            self.put(Line::Label(not_taken));
        }
        self.go_to(next);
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

    /// Signed.
    pub fn is_less(&mut self, left: Value, right: Value, to: Outcomes) {
        match (left.known(), right.known()) {
            (Some(left), Some(right)) => self.always((left as i16) < right as i16, to),
            (Some(0x7fff), None) => self.always(false, to),
            (Some(left), None) => self.is_less(right, left.wrapping_add(1).into(), to.negated()),
            (None, Some(limit)) if left.is_narrow() && !(1..=0xff).contains(&limit) => {
                self.always(limit as i16 > 0, to)
            }
            _ if left.is_narrow() && right.is_narrow() => {
                self.op(Lda, left.low);
                self.op(Cmp, right.low);
                self.on(Bcc, to);
            }
            (None, Some(0)) => {
                self.op(Lda, left.high);
                self.on(Bmi, to);
            }
            // With both signs flipped, the comparison is unsigned.
            (None, Some(limit)) => {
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
                self.op(Lda, left.low);
                self.op(Cmp, right.low);
                self.op(Lda, left.high);
                self.op(Sbc, right.high);
                self.branch(Bvc, &true_sign);
                self.op(Eor, SIGN);
                self.put(Line::Label(true_sign));
                self.on(Bmi, to);
            }
        }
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
