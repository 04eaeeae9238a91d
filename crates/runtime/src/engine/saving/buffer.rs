//! The buffer that holds a file, or part of one, while its disk is out of the drive.
//!
//! It follows the overlay, and takes frames from the cache one at a time. A small program file and a machine
//! with banks have no frames to spare and no disk to swap, so there the bytes are counted, and later made again
//! to be sent.

use crate::Spec;
use crate::engine::resident;
use crate::layout::{PAGE, SAVING};
use asm6502::{Assembler, Expr, asm};

/// The frames that paging needs for itself.
const UNCLAIMED_FRAMES: u32 = 3;
/// Stands for an address that the code writes into its own operand. It starts a page.
pub const PATCHED: u16 = 0xff00;

pub fn exists(spec: &Spec) -> bool {
    spec.has_original && !spec.is_banked()
}

/// The address of the first byte.
pub fn start(spec: &Spec) -> Expr {
    if exists(spec) { SAVING.end() } else { 0.into() }
}

/// The variable that holds the address of the next byte.
pub fn cursor(spec: &Spec) -> Expr {
    if exists(spec) { Expr::from("buffer_store") + 1 } else { "bytes_counted".into() }
}

fn lendable_frames(spec: &Spec) -> Expr {
    if spec.medium.is_program() {
        resident::lendable_frames(spec)
    } else {
        (spec.cache_pages - UNCLAIMED_FRAMES).into()
    }
}

pub fn emit(a: &mut Assembler, spec: &Spec) {
    a.reserve(SAVING, "buffer_limit", 1);
    a.reserve(SAVING, "bytes_counted", 2);
    asm!(a,
        open_buffer:
            if exists(spec) { lda #>{start(spec)}+PAGE-1; sta buffer_limit }
        rewind_buffer:
            lda #<{start(spec)}; sta {cursor(spec)}
            lda #>{start(spec)}; sta {cursor(spec)}+1
            rts

        // Out: A/X = the number of bytes kept.
        buffer_size:
            lda {cursor(spec)}; sec; sbc #<{start(spec)}; pha
            lda {cursor(spec)}+1; sbc #>{start(spec)}; tax
            pla
            rts

        // Adds A, or sets `is_buffer_full`. Keeps A, X, Y.
        keep_byte:
            if exists(spec) {
                pha
                lda {cursor(spec)}+1; cmp buffer_limit
                bcc .room
                jsr grow_buffer
                bcs .full
            .room:
                pla
            buffer_store:
                sta PATCHED
            } else {
                bit is_sending
                bmi write_byte
            }
        advance_buffer:
            inc {cursor(spec)}
            bne .done
            inc {cursor(spec)}+1
        .done:
            rts
            if exists(spec) {
            .full:
                lda #0xff; sta is_buffer_full
                pla
                rts
            }

        // Adds a frame, or sets the carry if there is none. Keeps X, Y.
        grow_buffer:
            txa; pha; tya; pha
            lda buffer_limit; sec; sbc #>cache-PAGE
            cmp #{lendable_frames(spec)}+1
            if spec.medium.is_program() {
                bcs .done
            } else {
                bcc .grow
                // Paging can make do with the stack's frames, unless a restore may need them back.
                bit is_restoring
                bmi .done
                cmp #{spec.cache_pages + 1}
                bcs .done
                tax; adc #{UNCLAIMED_FRAMES - 1}; cmp last_frame
                bcs .done
                txa
            .grow:
            }
            inc buffer_limit
            jsr claim_frames
            clc
        .done:
            pla; tay; pla; tax
            rts

        // Out: A = the next byte of those kept. Keeps X, Y.
        replay_byte:
            lda {cursor(spec)}; sta .load+1
            lda {cursor(spec)}+1; sta .load+2
        .load:
            lda PATCHED
            jmp advance_buffer
    );
}
