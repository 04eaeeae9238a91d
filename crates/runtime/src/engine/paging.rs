//! Virtual memory: 256-byte pages of the story, held in frames of RAM.
//!
//! `page_map` gives each page's frame (the high byte of its address), or 0. Replacement is the clock
//! algorithm with the map as its reference bits: the hand unmaps a page to learn whether it is still
//! in use, and takes its frame if it is still unmapped a turn later. So a hit costs no bookkeeping.

use crate::layout::{BOOT, FAR_PAGES, MEMORY, PAGE, TABLES, VARIABLES, ZERO_PAGE};
use crate::{Spec, engine::fault::raise};
use asm6502::{Assembler, Segment, asm};
use zmachine::FaultKind;

pub fn emit(a: &mut Assembler, spec: &Spec) {
    let (resident, frames) = (spec.resident_pages(), spec.cache_pages);
    let (story_pages, far_page) = (spec.story_pages(), spec.first_far_page());
    // The owner of an empty frame: a page that is never asked for.
    let nobody = far_page + FAR_PAGES;
    let owners =
        || (0..frames as usize).map(|frame| spec.preload.get(frame).map_or(nobody, |&page| page.into()));

    a.reserve(TABLES, "page_map", nobody + 1);
    a.reserve_aligned(MEMORY, "dynamic", resident * PAGE, PAGE);
    a.reserve_aligned(MEMORY, "cache", frames * PAGE, PAGE);
    a.reserve(ZERO_PAGE, "page", 2);
    a.reserve(ZERO_PAGE, "page_pointer", 2);
    a.reserve(VARIABLES, "paging_y", 1);
    a.reserve(VARIABLES, "hand", 1);
    a.reserve(VARIABLES, "far", 3);

    asm!(a,
        // In: X/A = page of code or text. Out: A = its frame. Keeps X, Y.
        story_page:
            sta page+1
            cpx #<{story_pages}; sbc #>{story_pages}
            bcs .outside
            lda page+1
        // The same for any page.
        any_page:
            sta page+1
            clc; adc #>page_map; sta .map+2
        .map:
            lda page_map,x
            beq page_fault
            rts
        .outside:
            @raise(FaultKind::OutsideStory)

        // In: X = unmapped page in the first 64 KB. Out: A = its frame, Z clear. Keeps X, Y.
        low_page_fault:
            lda #0; sta page+1
        page_fault:
            stx page; sty paging_y
            ldy #{frames}
        .search:
            txa
        .compare:
            cmp owner_low-1,y
            beq .candidate
            dey
            bne .compare
        .absent:
            jsr free_frame
            jsr fill_frame
            ldy hand
        .found:
            jsr point_at_entry
            tya; clc; adc #>cache-PAGE
            ldy page; sta (page_pointer),y
            ldx page; ldy paging_y
            ora #0
            rts
        .candidate:
            lda owner_high-1,y; cmp page+1
            beq .found
            dey
            bne .search
            beq .absent

        // Out: Y = `hand` = number of a frame, from 1, that now has no owner.
        // The frames under the program counter and the text pointer are never taken.
        free_frame:
            ldy hand
            dey
            bne .consider
            ldy #{frames}
        .consider:
            sty hand
            tya; clc; adc #>cache-PAGE
            cmp pc+1; beq free_frame
            cmp text+1; beq free_frame
            jsr point_at_entry
            lda owner_low-1,y; tay
            lda (page_pointer),y
            beq .unused
            lda #0; sta (page_pointer),y
            beq free_frame
        .unused:
            ldy hand
            lda #<{nobody}; sta owner_low-1,y
            lda #>{nobody}; sta owner_high-1,y
            rts

        // In: Y = frame number. Out: `page_pointer`, indexed by the owner's low byte, is its map entry.
        point_at_entry:
            lda #<page_map; sta page_pointer
            lda owner_high-1,y; clc; adc #>page_map; sta page_pointer+1
            rts

        // Reads `page` into frame number Y.
        fill_frame:
            lda page; sta owner_low-1,y
            lda page+1; sta owner_high-1,y
            tya; clc; adc #>cache-PAGE
        // Reads `page` into the RAM page A. Pages between the story and the far data are zeros, and are
        // not stored. Out: `page_pointer` = the RAM page.
        read_page:
            sta page_pointer+1
            ldy #0; sty page_pointer
            ldx page; lda page+1
            if story_pages < far_page {
                bne .far
                cpx #{story_pages}
                bcc .stored
            .zero:
                sta (page_pointer),y
                iny
                bne .zero
                rts
            .far:
                txa; clc; adc #{story_pages}; tax
                lda #0; rol
            }
        .stored:
            jmp read_block

        // Out: A = the byte of far data at `far`, which moves on; N and Z follow A. Keeps X.
        read_far:
            stx kept_x
            ldx far+1; lda far+2
            jsr any_page
            sta window+1
            ldx kept_x; ldy far
            inc far
            bne .read
            inc far+1
            bne .read
            inc far+2
        .read:
            lda (window),y
            rts

        owner_low:
            for owner in owners() { .byte <{owner} }
        owner_high:
            for owner in owners() { .byte >{owner} }
    );

    a.segment(BOOT);
    asm!(a,
        // Maps dynamic memory for good, and fills the frames that the builder gave an owner.
        start_paging:
            lda #0; tax
            for part in 0..(nobody + 1) / PAGE {
                .clear: sta page_map+{part * PAGE},x; inx; bne .clear
            }
        .rest:
            sta page_map+{(nobody + 1) / PAGE * PAGE},x
            inx; cpx #<{nobody + 1}
            bcc .rest
            sta page; sta page+1
        .resident:
            ldx page
            txa; clc; adc #>dynamic; sta page_map,x
            jsr read_page
            jsr show_progress
            inc page
            lda page; cmp #{resident}
            bne .resident

            ldy #0
            if !spec.preload.is_empty() {
            .preload:
                iny; sty hand
                lda owner_low-1,y; sta page
                lda owner_high-1,y; sta page+1
                jsr fill_frame
                jsr show_progress
                ldy hand
                cpy #{spec.preload.len()}
                bne .preload
            }
            ldy #1; sty hand
            rts
    );
    a.segment(Segment::CODE);
}

/// Points `far` at a label in far data. Keeps X, Y.
pub fn seek_far(a: &mut Assembler, label: &str) {
    asm!(a,
        lda #<{label}; sta far
        lda #>{label}; sta far+1
        lda #^{label}; sta far+2
    );
}
