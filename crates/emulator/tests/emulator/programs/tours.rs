//! Programs that try the corners of a device and show what it answers, in VICE as here.

use asm6502::{Area, Assembler, Segment, asm};
use exex_emulator::{Model, Options};
use media::Disk;

use super::*;

pub const PATIENCE: u64 = 100_000_000;

pub const REU: u16 = 0xdf00;
pub const DRIVE_CODE: u16 = 0x0500;
pub const DRIVE_BUS: u16 = 0x1800;

const CURSOR: u16 = 0x02;
const LAST_CELL: u16 = SCREEN + 999;
const TIMER: u16 = 0xdd04;
const TIMER_CONTROL: u16 = 0xdd0e;

/// Each tour's name and disk, and the machine for it.
pub fn all() -> Vec<(&'static str, Disk, Options)> {
    let slow = Options { drive: Model::Cbm1541, ..Options::default() };
    let expanded = |size| Options { reu: Some(size), ..Options::default() };
    vec![
        ("dos", tour(dos), slow),
        ("listing", tour(listing), slow),
        ("head", tour(head), slow),
        ("reu128", tour(reu), expanded(128)),
        ("reu512", tour(reu), expanded(512)),
        ("reu2048", tour(reu), expanded(2048)),
    ]
}

/// A program that can call `show` for a character, and `show_byte` for two digits.
pub fn tour(write: impl FnOnce(&mut Assembler)) -> Disk {
    disk(|a| {
        asm!(a,
                ldx #0; stx CURSOR
                lda #>SCREEN; sta CURSOR+1
                lda #' '
            .clear:
                for page in 0..4 { sta {SCREEN + page * 0x100},x }
                inx; bne .clear
                @write()
                nop
            // The referee takes an echo for a prompt.
            echo:
                jsr GETIN; beq echo
                cmp #13; beq echo
                and #0x3f; sta LAST_CELL
                jmp echo

            show_to_end:
                jsr ACPTR; jsr show
                lda STATUS; beq show_to_end
                jmp UNTLK
            show_byte:
                pha; lsr; lsr; lsr; lsr; jsr .digit
                pla; and #0x0f
            .digit:
                tay; lda .digits,y
                jmp show
            .digits:
                .bytes b"0123456789ABCDEF"
            show:
                cmp #' '; bcs .visible
                lda #'/'
            .visible:
                and #0x3f; ldy #0; sta (CURSOR),y
                inc CURSOR; bne .done
                inc CURSOR+1
            .done:
                rts
        );
    })
}

pub fn show_channel(a: &mut Assembler, channel: u8) {
    asm!(a, @talk(channel); jsr show_to_end);
}

pub fn close(a: &mut Assembler, file: u8) {
    asm!(a, lda #{file}; jsr CLOSE);
}

/// Writes the letter A to an open file, some hundreds of times.
pub fn write_hundreds(a: &mut Assembler, file: u8, hundreds: u8) {
    let (hundred, byte, absent) = (a.label(), a.label(), a.label());
    asm!(a, ldx #{file}; jsr CHKOUT; bcs {absent.clone()}; ldx #{hundreds});
    a.place(hundred.clone());
    asm!(a, ldy #100);
    a.place(byte.clone());
    asm!(a,
        lda #'A'; jsr CHROUT
        dey; bne {byte}
        dex; bne {hundred}
    );
    a.place(absent);
    asm!(a, jsr CLRCHN);
}

/// Sends code to the drive and starts it.
pub fn upload(a: &mut Assembler, write: impl FnOnce(&mut Assembler)) {
    const PIECE: usize = 32;
    let code = &mut Assembler::new();
    asm!(code, start: @write());
    let image = code.link(&[Area::new(DRIVE_CODE.into()..0x0700, [Segment::CODE])], &["start"]).unwrap();
    for (address, piece) in (DRIVE_CODE..).step_by(PIECE).zip(image.bytes(Segment::CODE).chunks(PIECE)) {
        command(a, [b"M-W", &address.to_le_bytes()[..], &[piece.len() as u8], piece].concat());
    }
    command(a, [b"M-E", &DRIVE_CODE.to_le_bytes()[..]].concat());
}

/// Shows some of the drive's memory in hexadecimal.
pub fn show_memory(a: &mut Assembler, address: u16, count: u8) {
    asm!(a,
        @command([b"M-R", &address.to_le_bytes()[..], &[count]].concat())
        @talk(15)
        for _ in 0..count { jsr ACPTR; jsr show_byte }
        jsr UNTLK
        lda #' '; jsr show
    );
}

pub fn dos(a: &mut Assembler) {
    let obey = |a: &mut Assembler, text: &str| asm!(a, @command(text); @show_channel(15));
    let try_open = |a: &mut Assembler, name| asm!(a, @open(2, name); @show_channel(15); @close(2));
    asm!(a,
        @open(2, "0:SAVE,S,W"); @write_hundreds(2, 6); @close(2); @show_channel(15)
        for name in ["SAVE,S,W", "SAVE,P,R", "NONE", "A*,S,W", "EMPTY,P,W", "@0:NOTES,S,W"] { @try_open(name) }
        // Initialising forgets the channel, so the file is never closed.
        @open(2, "SPLAT,S,W"); @write_hundreds(2, 3); @obey("I"); @close(2); @try_open("SPLAT")
        for text in ["R:NOTES=SAVE", "R:NEW=NONE", "R0:NEW=0:SAVE", "S0:E*,NOTES", "S:NONE", "S", "X"] { @obey(text) }
        @open(2, "#")
        for text in ["B-A 0 1 5", "B-A 0 2 0", "B-F 0 1 5", "U1 2 0 1 5", "U2 2 0 2 0", "U1 2 0 36 0"] { @obey(text) }
        @close(2)
        for text in ["U1 2 0 1 5", "V", "UI"] { @obey(text) }
    );
}

pub fn listing(a: &mut Assembler) {
    let list = |a: &mut Assembler, name| {
        asm!(a, @name_file(1, name); lda #1; ldx DEVICE; ldy #0; jsr SETLFS; jsr OPEN; @show_channel(0); @close(1));
    };
    asm!(a, @open(2, "NEW,P,W"); @close(2); @list("$"); @list("$0:NO*"); @list("$:*=P"));
}

/// Reads a sector through the job queue, then steps to the next track and reads from the head.
pub fn head(a: &mut Assembler) {
    const JOB: u16 = 0x01;
    const JOB_BLOCK: u16 = 0x08;
    const JOB_BUFFER: u16 = 0x0400;
    const FOUND: u16 = 0x0300;
    const MECHANISM: u16 = 0x1c00;
    const HEAD: u16 = 0x1c01;
    const HEAD_CONTROL: u16 = 0x1c0c;
    const READ_WITH_BYTE_READY: u8 = 0xee;
    const HEADER_START: u8 = 0x52;
    /// The groups for sector 0 lie in a header's third and fourth bytes.
    const SECTOR_0: [u8; 2] = [0x05, 0x29];
    let code = |a: &mut Assembler| {
        asm!(a,
                lda #{COUNTDOWN.track}; sta JOB_BLOCK
                lda #{COUNTDOWN.sector}; sta JOB_BLOCK+1
                lda #0x80; sta JOB
            .job:
                lda JOB; bmi .job
                sei
                lda #READ_WITH_BYTE_READY; sta HEAD_CONTROL
                jsr .step; jsr .step
            .sync:
                bit MECHANISM; bmi .sync
                lda HEAD; clv
                ldy #0
            .byte:
                bvc .byte
                clv; lda HEAD; sta FOUND,y
                iny; cpy #10; bne .byte
                lda FOUND; cmp #HEADER_START; bne .sync
                lda FOUND+2; and #0x0f; cmp #{SECTOR_0[0]}; bne .sync
                lda FOUND+3; and #0xfc; cmp #{SECTOR_0[1] & 0xfc}; bne .sync
                lda MECHANISM; and #0x74; sta FOUND+10
                lda DRIVE_BUS; and #0x60; sta FOUND+11
                cli
                rts
            .step:
                ldx MECHANISM; inx; txa; eor MECHANISM; and #3; eor MECHANISM; sta MECHANISM
                ldy #10
            .settle:
                dex; bne .settle
                dey; bne .settle
                rts
        );
    };
    asm!(a,
        @upload(code)
        for (address, count) in [(JOB, 1), (JOB_BUFFER, 4), (FOUND, 12), (0x12, 2), (0x22, 1), (0xe5c4, 4)] {
            @show_memory(address, count)
        }
    );
}

/// Sets the REU's addresses and length, and gives it a command.
pub fn transfer(a: &mut Assembler, command: u8, computer: u16, expansion: u32, length: u16) {
    let registers =
        [&computer.to_le_bytes()[..], &expansion.to_le_bytes()[..3], &length.to_le_bytes()].concat();
    asm!(a,
        for (register, value) in (REU + 2..).zip(registers) { lda #{value}; sta {register} }
        lda #{command}; sta REU+1
    );
}

pub fn reu(a: &mut Assembler) {
    const STASH: u8 = 0x90;
    const FETCH: u8 = 0x91;
    const SWAP: u8 = 0x92;
    const VERIFY: u8 = 0x93;
    const AUTOLOAD: u8 = 0x20;
    const FETCH_ON_TRIGGER: u8 = 0x81;
    const NOTHING: u8 = 0x10;
    /// What the stopwatch reads with no transfer.
    const IDLE_COUNT: u16 = 0xc0ff;
    const FROM: u16 = 0xc000;
    const TO: u16 = 0xc100;
    let dump = |a: &mut Assembler, start: u16, count: u16| {
        asm!(a, for address in start..start + count { lda {address}; jsr show_byte }; lda #' '; jsr show);
    };
    let time = |a: &mut Assembler, command| {
        asm!(a,
            lda #0xff; sta TIMER; sta TIMER+1
            lda #0x11; sta TIMER_CONTROL
            @transfer(command, 0xc200, 0x1000, 0x100)
            lda #0; sta TIMER_CONTROL
        );
    };
    asm!(a,
            for at in 0..8 { lda #{0x11 * (at + 1)}; sta {FROM + at}; lda #0; sta {TO + at} }
            @dump(REU, 12)
            @transfer(STASH, FROM, 0, 8); @dump(REU, 12)
            @transfer(FETCH | AUTOLOAD, TO, 2, 4); @dump(REU, 9); @dump(TO, 4)
            @transfer(VERIFY, FROM, 0, 8); @dump(REU, 9)
            inc FROM+2; @transfer(VERIFY, FROM, 0, 8); @dump(REU, 9)
            @transfer(SWAP, TO, 0, 2); @transfer(FETCH, TO + 2, 0, 2); @dump(TO, 4)
            @transfer(FETCH_ON_TRIGGER, TO, 4, 4); @dump(REU, 2); @dump(TO, 4)
            sta 0xff00; @dump(REU, 2); @dump(TO, 4)
            for control in [0x40, 0x80] {
                lda #{control}; sta REU+10; @transfer(FETCH, TO, 2, 3); @dump(REU, 11); @dump(TO, 4)
            }
            lda #0; sta REU+10
            // Where the address goes after the end of each size, and which addresses are the same.
            for (start, from) in [(0x1ffff, FROM), (0x7ffff, FROM + 2), (0xfffff, FROM + 4), (0x200000, FROM + 6)] {
                @transfer(STASH, from, start, 2); @dump(REU + 4, 3)
                @transfer(FETCH, TO, 0, 1); @dump(TO, 1)
            }
            sei
        .border:
            lda 0xd012; cmp #0xfb; bne .border
            @time(NOTHING); lda TIMER; sta IDLE_COUNT
            for command in [STASH, SWAP] { @time(command); lda TIMER; sec; sbc IDLE_COUNT; jsr show_byte; @dump(TIMER + 1, 1) }
            cli
    );
}
