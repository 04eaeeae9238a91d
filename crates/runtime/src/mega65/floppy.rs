//! The blocks of a 1581's disk, by way of the F011 controller, which also serves mounted images.
//!
//! A sector holds two blocks, and the controller's buffer keeps the last one. The controller moves the head
//! by itself. A routine that fails does not return: it jumps through `disk_handler`, with a [`Failure`] in A.

use super::hardware::*;
use super::memory::{SOURCE, TARGET, job, run};
use crate::layout::{PAGE, VARIABLES, ZERO_PAGE};
use asm6502::{Assembler, asm};
use std::ops::RangeInclusive;

/// The player's numbers for the controller's first two units.
pub const DRIVES: RangeInclusive<u8> = 8..=9;
pub const TRACKS: u8 = 80;
pub const BLOCKS_IN_TRACK: u8 = 40;
const SECTORS_IN_SIDE: u8 = 10;

/// In `DRIVE_CONTROL`.
const MOTOR_AND_LIGHT: u8 = 0x60;
const OTHER_HEAD: u8 = 0x08;

/// Commands.
const CANCEL: u8 = 0x00;
const REWIND_BUFFER: u8 = 0x01;
const SPIN_UP: u8 = 0x20;
const READ: u8 = 0x40;
const WRITE: u8 = 0x84;

/// In `DRIVE_STATUS`, whose top bit says that the controller is busy.
const NOT_FOUND_OR_CORRUPT: u8 = 0x18;
const PROTECTED: u8 = 0x02;

const TRIES: u8 = 4;
/// The jiffies that a command may take.
const PATIENCE: u8 = 150;

#[derive(Clone, Copy)]
pub enum Failure {
    Unreadable,
    Unwritable,
    Protected,
    /// It has no map of a 1581's.
    Foreign,
    Full,
    /// It has another machine's game in blocks that its map calls free.
    Validated,
}

pub fn emit(a: &mut Assembler) {
    a.reserve(ZERO_PAGE, "disk_handler", 2);
    // `drive_unit` counts from 0. `held_track` is 0 while the motor is off.
    for variable in ["drive_unit", "held_track", "held_sector", "first_head", "tries_left", "busy_since"] {
        a.reserve(VARIABLES, variable, 1);
    }
    // The drive that the game came from, and the player's choice or 0.
    for variable in ["devices", "save_drive"] {
        a.reserve(VARIABLES, variable, 1);
    }
    asm!(a,
        use_save_drive:
            lda save_drive
            bne .chosen
            lda devices; sta save_drive
        .chosen:
            eor #{*DRIVES.start()}; sta drive_unit
            rts
    );
    blocks(a);
    sectors(a);
}

fn blocks(a: &mut Assembler) {
    asm!(a,
        // Reads block Y of track X to page A.
        get_block:
            sta from_sector+TARGET+1
            jsr hold_sector; sta from_sector+SOURCE+1
            @run("from_sector")
            rts
        from_sector: @job(SECTOR_BUFFER, 0, PAGE)

        // Writes page A to block Y of track X.
        put_block:
            sta to_sector+SOURCE+1
            jsr hold_sector; sta to_sector+TARGET+1
            lda DRIVE_STATUS; and #PROTECTED
            bne .protected
            @run("to_sector")
            lda #WRITE; jsr command_drive
            bne .failed
            rts
        .protected:
            lda #{Failure::Protected as u8}
            bne disk_failed
        .failed:
            lda #{Failure::Unwritable as u8}
            bne disk_failed
        disk_is_unreadable:
            lda #{Failure::Unreadable as u8}
        disk_failed:
            jsr stop_drive
            jmp (disk_handler)
        to_sector: @job(0, SECTOR_BUFFER, PAGE)

        // The disk may be changed after this. Keeps A, Y.
        stop_drive:
            ldx #0; stx DRIVE_CONTROL; stx held_track
            rts

        // Out: carry set if a disk has no block Y of track X. Keeps X, Y.
        check_block:
            dex; cpx #TRACKS; inx
            bcs .done
            cpy #BLOCKS_IN_TRACK
        .done:
            rts
    );
}

fn sectors(a: &mut Assembler) {
    asm!(a,
        // Has the buffer hold block Y of track X. Out: A = the middle byte of the block's address.
        hold_sector:
            jsr check_block
            bcs disk_is_unreadable
            tya; lsr; php
            cpx held_track
            bne .other
            cmp held_sector
            beq .held
        .other:
            sta held_sector
            lda held_track; stx held_track
            bne .spinning
            lda BUFFER_CHOICE; and #0x7f; sta BUFFER_CHOICE
            lda drive_unit; ora #MOTOR_AND_LIGHT; sta DRIVE_CONTROL
            lda #SPIN_UP; jsr command_drive
        .spinning:
            dex; stx DRIVE_TRACK
            ldx #0; ldy #0
            lda held_sector; cmp #SECTORS_IN_SIDE
            bcc .aim
            sbc #SECTORS_IN_SIDE
            inx; ldy #OTHER_HEAD
        .aim:
            stx DRIVE_SIDE
            tax; inx; stx DRIVE_SECTOR
            lda #TRIES; sta tries_left
        // A sector's header names its side, so it is safe to look for it under each head in turn.
        .try:
            tya; eor first_head; ora drive_unit; ora #MOTOR_AND_LIGHT; sta DRIVE_CONTROL
            lda #READ; jsr command_drive
            beq .held
            lda first_head; eor #OTHER_HEAD; sta first_head
            dec tries_left
            bne .try
            plp
            jmp disk_is_unreadable
        .held:
            plp
            lda #>{SECTOR_BUFFER & 0xffff}; adc #0
            rts

        // Does command A. Out: Z set if it went well. Keeps X, Y.
        command_drive:
            pha
            jsr .wait
            lda #REWIND_BUFFER; sta DRIVE_COMMAND
            pla; sta DRIVE_COMMAND
        .wait:
            lda jiffies; sta busy_since
        .busy:
            lda DRIVE_STATUS
            bpl .ended
            lda jiffies; sec; sbc busy_since; cmp #PATIENCE
            bcc .busy
            lda #CANCEL; sta DRIVE_COMMAND
            lda #NOT_FOUND_OR_CORRUPT
        .ended:
            and #NOT_FOUND_OR_CORRUPT
            rts
    );
}
