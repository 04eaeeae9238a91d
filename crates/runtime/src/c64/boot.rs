//! From `RUN` to the story, the interrupts meanwhile, and the way back to BASIC.

use super::display::cell;
use super::hardware::*;
use super::{FREE_ZERO_PAGE, TAPE_BUFFER};
use crate::Spec;
use crate::layout::{BOOT, VARIABLES};
use crate::machine::{BLANK, REVERSE};
use asm6502::{Assembler, Segment, asm};

const LOADING: &str = "Loading";
const FIRST_DRIVE: u8 = 8;
const SYS_TOKEN: u8 = 0x9e;
/// The status register as an interrupt pushes it: the break flag is clear.
const INTERRUPTED: u8 = 0x24;

pub fn emit(a: &mut Assembler, spec: &Spec) {
    start(a, spec);
    a.segment(Segment::CODE);
    asm!(a,
        // The KERNAL's handler keeps the clock and the keyboard going, and returns as from an interrupt.
        interrupt:
            pha
            lda BANKING; pha
            lda #KERNAL_AND_IO; sta BANKING
            lda #>.handled; pha
            lda #<.handled; pha
            lda #INTERRUPTED; pha
            jmp (IRQ_VECTOR)
        .handled:
            pla; sta BANKING
            pla
        ignore_interrupt:
            rti

        read_entropy:
            inc BANKING
            lda RASTER; eor JIFFIES-1; sta random_state
            lda CIA_1_TIMER_A; sta random_state+1
            lda CIA_1_TIMER_A+1; sta random_state+2
            lda JIFFIES; sta random_state+3
            dec BANKING
            rts

        leave_story:
            sei
            @bank(ALL_ROMS)
            jmp (RESET_VECTOR)
    );
}

fn start(a: &mut Assembler, spec: &Spec) {
    let pages = spec.resident_pages() + spec.preload.len() as u32;
    let middle_row = SCREEN + u16::from(COLUMNS) * u16::from(ROWS / 2);
    let title = middle_row - 2 * u16::from(COLUMNS) + (u16::from(COLUMNS) - LOADING.len() as u16) / 2;
    a.reserve(VARIABLES, "progress", 2);
    a.segment(BOOT);
    asm!(a,
        // The line `0 SYS 2061`.
        boot:
            .word .end_of_program, 0
            .byte SYS_TOKEN
            .bytes "2061\0"
        .end_of_program:
            .word 0
            sei
            lda #0
            for area in [FREE_ZERO_PAGE, TAPE_BUFFER] {
                ldx #{area.len()}
            .clear:
                sta {area.start - 1},x
                dex
                bne .clear
            }
            ldx #1
        .vectors:
            lda .handlers,x; sta IRQ_VECTOR,x
            lda .handlers+2,x; sta NMI_VECTOR,x; sta KERNAL_NMI,x
            dex
            bpl .vectors
            txs
            stx CASE_LOCK
            lda #LOWER_CASE_SCREEN; sta VIC_MEMORY
            lda LAST_DEVICE; cmp #FIRST_DRIVE
            bcs .device
            lda #FIRST_DRIVE
        .device:
            sta device
            @bank(ALL_RAM)
            cli

            ldx #0; lda #ROWS; jsr blank_rows
            jsr default_colours
            jsr paint_screen
            ldx #{LOADING.len()}
        .title:
            lda .loading-1,x; sta {title}-1,x
            dex
            bne .title
            jsr open_drive
            jsr start_paging
            jmp start_story
        .handlers:
            .word interrupt, ignore_interrupt
        .loading:
            .bytes LOADING.chars().map(cell).collect::<Vec<_>>()

        // Lengthens a bar across the screen. `progress` is its length, with a byte of fraction.
        show_progress:
            lda progress; clc; adc #<{u32::from(COLUMNS) * 0x100 / pages}; sta progress
            lda progress+1; adc #>{u32::from(COLUMNS) * 0x100 / pages}; sta progress+1
            tax
            beq .done
            lda #BLANK|REVERSE; sta {middle_row}-1,x
        .done:
            rts
    );
}
