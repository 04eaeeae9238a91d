//! Code that is read from the disk only when it is needed, into frames borrowed from the cache. And the
//! untouched dynamic memory, which only that code reads.

use crate::Spec;
use crate::engine::paging::{nobody, seek_far};
use crate::layout::{BUFFER_PAGES, ORIGINAL, PAGE, RARE, SAVING, ZERO_PAGE};
use crate::pack::unpacker;
use asm6502::{Assembler, Expr, Segment, asm};

/// Where `read_original` shows each page.
pub fn original_page() -> Expr {
    Expr::from("overlay_buffers") + PAGE
}

/// The pages from the start of the overlay to the end of one of its segments.
fn pages(segment: Segment) -> Expr {
    (segment.end() - "cache" + (PAGE - 1)) / PAGE
}

/// Loads the overlay, up to the end of `segment`. Keeps the operands and the program counter's place.
pub fn open(a: &mut Assembler, segment: Segment) {
    asm!(a, lda #{pages(segment)}; jsr open_overlay);
}

/// Leaves the overlay for `label`. Keeps A/X and the carry.
pub fn close_and_go(a: &mut Assembler, label: &str) {
    asm!(a,
        tay
        lda #>{label}-1; pha
        lda #<{label}-1; pha
        tya
        jmp close_overlay
    );
}

pub fn emit(a: &mut Assembler, spec: &Spec) {
    // The overlay takes the last pages of the far data.
    let first_page = Expr::from(nobody(spec)) - pages(SAVING) + BUFFER_PAGES;
    asm!(a,
        open_overlay:
            jsr claim_frames
            lda #<{first_page}; sta page
            lda #>{first_page}; sta page+1
            ldy #BUFFER_PAGES
        .read:
            iny; sty hand
            jsr frame_address
            jsr read_page
            inc page
            bne .counted
            inc page+1
        .counted:
            ldy hand; cpy claimed
            bne .read
            rts

        // Takes the first A frames out of paging.
        claim_frames:
            sta claimed
            jsr finish_background
            ldy claimed
        .frame:
            jsr disown_frame
            dey
            bne .frame
            rts

        close_overlay:
            php; pha; txa; pha
            lda #0; sta claimed
            jsr seek
            pla; tax; pla; plp
            rts
    );
    original(a, spec);
}

pub fn original(a: &mut Assembler, spec: &Spec) {
    a.reserve(ZERO_PAGE, "unpack_to", 2);
    a.reserve(ZERO_PAGE, "unpack_from", 2);
    if !spec.has_original {
        return;
    }
    a.segment(ORIGINAL);
    asm!(a, original: .bytes &spec.storage.original);

    a.segment(RARE);
    a.align(PAGE);
    asm!(a,
        // The overlay opens with room for the page being unpacked and the one before. They are not stored.
        overlay_buffers:
            .bytes [0; (BUFFER_PAGES * PAGE) as usize]

        reload_dynamic:
            lda #<.next_page; ldx #>.next_page
            sta page_unpacked+1; stx page_unpacked+2
            lda #>dynamic
            jmp unpack_original
        .next_page:
            inc unpack_to+1; inc unpack_from+1
            rts

        // In: A/X = a subroutine to call with each page in turn at `original_page()`.
        read_original:
            sta .visit+1; stx .visit+2
            lda #<.hand_over; sta page_unpacked+1
            lda #>.hand_over; sta page_unpacked+2
            lda #>{original_page()}
            jmp unpack_original
        .hand_over:
            lda {original_page()},y; sta overlay_buffers,y
            iny
            bne .hand_over
            txa; pha
        .visit:
            jsr 0
            pla; tax
            ldy #0
            rts

        unpack_original:
            pha
            @seek_far("original")
            pla
            @unpacker("original_byte", "page_unpacked")
        original_byte:
            sty .y+1
            jsr read_far
        .y:
            ldy #0
            rts
        page_unpacked:
            jmp 0
    );
    a.segment(Segment::CODE);
}
