//! The start and the end of a story: restart, quit and verify.

use crate::Spec;
use crate::layout::PAGE;
use crate::machine::State;
use asm6502::{Assembler, asm};
use zmachine::ByteAddr;
use zmachine::header::{self, FLAGS_2_LOW, flags_2};

pub fn emit(a: &mut Assembler, spec: &Spec) {
    let patches = (spec.machine.config)().header_patches(spec.story.version());
    let start = spec.story.initial_pc().0;
    asm!(a,
        // Dynamic memory is as in the story file.
        start_story:
            jsr seed_random
            jmp .begin

        op_restart:
            lda dynamic+FLAGS_2_LOW; and #{flags_2::PRESERVED}; sta op0
            lda #0; sta page; sta page+1
        .reload:
            lda page; clc; adc #>dynamic
            jsr read_page
            inc page
            lda page; cmp #{spec.resident_pages()}
            bne .reload
            lda dynamic+FLAGS_2_LOW; and #{!flags_2::PRESERVED}; ora op0; sta dynamic+FLAGS_2_LOW
        .begin:
            ldx #{patches.len() - 1}
        .patch:
            ldy .address,x
            lda dynamic,y; and .keep,x; ora .set,x; sta dynamic,y
            dex
            bpl .patch
            jsr reset_streams
            jsr reset_windows
            jmp reset_stack
        .address: for patch in &patches { .byte {patch.address} }
        .keep: for patch in &patches { .byte {patch.keep} }
        .set: for patch in &patches { .byte {patch.set} }

        stack_ready:
            jsr interpret_at
            .byte <{start}, >{start}, ^{start}

        // The last screen stays until a key is pressed.
        op_quit:
            lda #{State::Quit}
        end_story:
            jsr wait_for_key
            jmp leave_story
    );
    verify(a, spec);
}

/// Sums the story as it is on the disk, since that is what a player wants checked.
fn verify(a: &mut Assembler, spec: &Spec) {
    let checksum = spec.story.word(ByteAddr(header::CHECKSUM.into()));
    let pages = spec.story_pages();
    asm!(a,
        do_verify:
            jsr free_frame
            lda #0; sta page; sta page+1; sta op0; sta op0+1
            lda #{header::SIZE}
        .page:
            sta op1
            lda hand; clc; adc #>cache-PAGE
            jsr read_page
            ldy op1
        .add:
            lda (page_pointer),y; clc; adc op0; sta op0
            bcc .added
            inc op0+1
        .added:
            iny
            bne .add
            inc page
            bne .counted
            inc page+1
        .counted:
            lda page; cmp #<{pages}
            lda page+1; sbc #>{pages}
            tya
            bcc .page
            lda op0; eor #<{checksum}
            bne .wrong
            lda op0+1; eor #>{checksum}
            beq .done
        .wrong:
            clc
        .done:
            rts
    );
}
