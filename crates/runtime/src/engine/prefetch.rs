//! Which pages to read while the player thinks.

use crate::Spec;
use asm6502::{Assembler, asm};

pub fn emit(a: &mut Assembler, _: &Spec) {
    asm!(a,
        // Out: carry clear and `page` = a stored page that is worth reading and is not in RAM.
        next_wish:
            sec
        // A line is about to be read.
        turn_ended:
            rts
    );
}
