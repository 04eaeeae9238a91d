//! Small C64 programs, which run in VICE as they do in the built-in emulator.

pub mod chores;
pub mod parrot;
pub mod stopwatch;
pub mod tours;

use asm6502::{Area, Assembler, Segment, asm};
use media::{Block, D64, FileType};

pub const PORT: u16 = 0x01;
pub const STATUS: u16 = 0x90;
/// Open ROMs' CIOUT holds a byte back in $95, and later sends it from here.
const OPEN_ROMS_OUTGOING: u16 = 0xa4;
pub const DEVICE: u16 = 0xba;
pub const SCREEN: u16 = 0x0400;
pub const IRQ_VECTOR: u16 = 0xfffe;

pub const SECOND: u16 = 0xff93;
pub const TKSA: u16 = 0xff96;
pub const ACPTR: u16 = 0xffa5;
pub const CIOUT: u16 = 0xffa8;
pub const UNTLK: u16 = 0xffab;
pub const UNLSN: u16 = 0xffae;
pub const LISTEN: u16 = 0xffb1;
pub const TALK: u16 = 0xffb4;
pub const READST: u16 = 0xffb7;
pub const SETLFS: u16 = 0xffba;
pub const SETNAM: u16 = 0xffbd;
pub const OPEN: u16 = 0xffc0;
pub const CLOSE: u16 = 0xffc3;
pub const CHKIN: u16 = 0xffc6;
pub const CHKOUT: u16 = 0xffc9;
pub const CLRCHN: u16 = 0xffcc;
pub const CHRIN: u16 = 0xffcf;
pub const CHROUT: u16 = 0xffd2;
pub const GETIN: u16 = 0xffe4;

/// A block on every disk, whose bytes count down from 255.
pub const COUNTDOWN: Block = Block { track: 1, sector: 5 };

/// A disk that boots into the program at $080D, and has [`COUNTDOWN`] and a file "notes" too.
pub fn disk(write: impl FnOnce(&mut Assembler)) -> D64 {
    const SYS: u8 = 0x9e;
    let a = &mut Assembler::new();
    asm!(a,
        file:
            .word 0x0801, 0x080b, 10
            .byte SYS
            .bytes b"2061\0\0\0"
    );
    write(a);
    let image = a.link(&[Area::new(0x07ff..0xd000, [Segment::CODE])], &["file"]).unwrap();

    let mut disk = D64::format("test", "01");
    disk.allocate(COUNTDOWN).unwrap();
    disk.write_block(COUNTDOWN, &std::array::from_fn(|at| !at as u8)).unwrap();
    disk.add_file("boot", FileType::Prg, image.bytes(Segment::CODE)).unwrap();
    disk.add_file("notes", FileType::Seq, b"ABC").unwrap();
    disk
}

/// Calls SETLFS and SETNAM for a file whose number is also its channel.
pub fn name_file(a: &mut Assembler, file: u8, name: &str) {
    let (text, after) = (a.label(), a.label());
    asm!(a, jmp {after.clone()});
    a.place(text.clone());
    a.bytes(name);
    a.place(after);
    asm!(a,
        lda #{file}; ldx DEVICE; tay; jsr SETLFS
        lda #{name.len()}; ldx #<{text.clone()}; ldy #>{text}; jsr SETNAM
    );
}

pub fn open(a: &mut Assembler, file: u8, name: &str) {
    asm!(a, @name_file(file, name); jsr OPEN);
}

/// Sends a DOS command with the serial bus calls.
pub fn command(a: &mut Assembler, text: impl AsRef<[u8]>) {
    asm!(a,
        lda DEVICE; jsr LISTEN
        lda #0x6f; jsr SECOND
        for &byte in text.as_ref() { lda #{byte}; jsr CIOUT; sta OPEN_ROMS_OUTGOING }
        jsr UNLSN
    );
}

pub fn talk(a: &mut Assembler, channel: u8) {
    asm!(a,
        lda #0; sta STATUS
        lda DEVICE; jsr TALK
        lda #{0x60 | channel}; jsr TKSA
    );
}

/// Runs the KERNAL's interrupt handler as a subroutine. Interrupts must be masked.
pub fn call_handler(a: &mut Assembler, vector: u16) {
    const INTERRUPTS_MASKED: u8 = 0x24;
    let back = a.label();
    asm!(a,
        lda #>{back.clone()}; pha
        lda #<{back.clone()}; pha
        lda #INTERRUPTS_MASKED; pha
        jmp ({vector})
    );
    a.place(back);
}
