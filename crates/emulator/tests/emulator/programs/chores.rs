//! A program that gives the drive one chore for each line typed, so that the referee times each.

use asm6502::{Assembler, asm};
use media::Disk;

use super::tours::{close, write_hundreds};
use super::*;

type Chore = fn(&mut Assembler);

pub const CHORES: &[(&str, Chore)] = &[
    ("read the status", |_| {}),
    ("open a buffer", |a| open(a, 2, "#")),
    ("read 8 blocks of a track", |a| (0..8).for_each(|sector| read_block(a, 19, sector))),
    ("read 4 distant blocks", |a| [1, 35, 1, 17].into_iter().for_each(|track| read_block(a, track, 0))),
    ("create a file", |a| asm!(a, @close(2); @open(2, "SAVE,S,W"))),
    ("write 3,000 bytes", |a| write_hundreds(a, 2, 30)),
    ("close the file", |a| close(a, 2)),
    ("read the file", |a| asm!(a, @open(2, "SAVE"); @talk(2); jsr skip_to_end; @close(2))),
    ("rename it", |a| command(a, "R:OLD=SAVE")),
    ("scratch it", |a| command(a, "S:OLD")),
    ("initialise", |a| command(a, "I")),
];

fn read_block(a: &mut Assembler, track: u8, sector: u8) {
    asm!(a, @command(format!("U1 2 0 {track} {sector}")); @talk(2); jsr skip_to_end);
}

pub fn disk() -> Disk {
    super::disk(|a| {
        asm!(a,
                for (_, chore) in CHORES { jsr read_line; @chore(); @talk(15); jsr skip_to_end }
                nop
            finished:
                jsr read_line
                jmp finished

            // The referee takes an echo for a prompt.
            read_line:
                jsr GETIN; beq read_line
                cmp #13; beq .done
                and #0x3f; sta SCREEN+999
                jmp read_line
            .done:
                lda #' '; sta SCREEN+999
                rts

            skip_to_end:
                jsr ACPTR
                lda STATUS; beq skip_to_end
                jmp UNTLK
        );
    })
}
