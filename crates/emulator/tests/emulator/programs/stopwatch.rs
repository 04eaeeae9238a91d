//! A program that times KERNAL calls with a CIA, the screen and interrupts being off, and shows the
//! cycles in hexadecimal.

use asm6502::{Assembler, asm};
use media::D64;

use super::*;

const VIC_CONTROL: u16 = 0xd011;
const RASTER: u16 = 0xd012;
const CIA1_INTERRUPTS: u16 = 0xdc0d;
const TIMER: u16 = 0xdd04;
const TIMER_CONTROL: u16 = 0xdd0e;
const LOAD_AND_START: u8 = 0x11;
const KEYS_WAITING: u16 = 0xc6;
const GETIN_VECTOR: u16 = 0x032a;
const NMI_VECTOR: u16 = 0xfffa;
const LAST_ROW: u16 = SCREEN + 24 * 40;

type Step = fn(&mut Assembler);

/// Each step's name, its untimed preparation, and the code that is timed.
pub const STEPS: &[(&str, Step, Step)] = &[
    ("nothing", |_| {}, |_| {}),
    ("IRQ", |_| {}, |a| call_handler(a, IRQ_VECTOR)),
    ("NMI", |_| {}, |a| call_handler(a, NMI_VECTOR)),
    ("GETIN, 1 key", |a| asm!(a, lda #1; sta KEYS_WAITING), |a| asm!(a, jsr GETIN)),
    ("GETIN, 10 keys", |a| asm!(a, lda #10; sta KEYS_WAITING), |a| asm!(a, jsr GETIN)),
    ("GETIN, no key", |a| asm!(a, lda #0; sta KEYS_WAITING), |a| asm!(a, jsr poll_unseen)),
    ("SETLFS", |a| asm!(a, ldx DEVICE), |a| asm!(a, jsr SETLFS)),
    ("SETNAM", |_| {}, |a| asm!(a, jsr SETNAM)),
    ("READST", |_| {}, |a| asm!(a, jsr READST)),
    ("OPEN, no name", |a| name_file(a, 15, ""), |a| asm!(a, jsr OPEN)),
    ("OPEN \"#\"", |a| name_file(a, 2, "#"), |a| asm!(a, jsr OPEN)),
    ("OPEN \"NOTES\"", |a| name_file(a, 3, "NOTES"), |a| asm!(a, jsr OPEN)),
    ("LISTEN", |a| asm!(a, lda DEVICE), |a| asm!(a, jsr LISTEN)),
    ("SECOND", |a| asm!(a, lda #0x6f), |a| asm!(a, jsr SECOND)),
    ("CIOUT, first", |a| asm!(a, lda #'U'), |a| asm!(a, jsr CIOUT)),
    ("CIOUT, next", |a| asm!(a, lda #'1'), |a| asm!(a, jsr CIOUT)),
    ("UNLSN after CIOUT", |a| send(a, CIOUT, " 2 0 1 5"), |a| asm!(a, jsr UNLSN)),
    ("UNLSN", |a| asm!(a, lda DEVICE; jsr LISTEN; lda #0x6f; jsr SECOND), |a| asm!(a, jsr UNLSN)),
    ("TALK", |a| asm!(a, lda DEVICE), |a| asm!(a, jsr TALK)),
    ("TKSA", |a| asm!(a, lda #0x62), |a| asm!(a, jsr TKSA)),
    ("ACPTR", |_| {}, |a| asm!(a, jsr ACPTR)),
    ("UNTLK", |_| {}, |a| asm!(a, jsr UNTLK)),
    ("CHKOUT", |a| asm!(a, ldx #15), |a| asm!(a, jsr CHKOUT)),
    ("CHROUT", |a| asm!(a, @send(CHROUT, "B-P 2 "); lda #'0'), |a| asm!(a, jsr CHROUT)),
    ("CLRCHN after CHROUT", |_| {}, |a| asm!(a, jsr CLRCHN)),
    ("CHKIN", |a| asm!(a, ldx #2), |a| asm!(a, jsr CHKIN)),
    ("CHRIN", |_| {}, |a| asm!(a, jsr CHRIN)),
    ("CLRCHN after CHRIN", |_| {}, |a| asm!(a, jsr CLRCHN)),
    ("CLRCHN", |_| {}, |a| asm!(a, jsr CLRCHN)),
    ("CLOSE, not the last file", |a| asm!(a, lda #2), |a| asm!(a, jsr CLOSE)),
    ("CLOSE", |a| asm!(a, lda #3), |a| asm!(a, jsr CLOSE)),
];

fn send(a: &mut Assembler, call: u16, text: &str) {
    asm!(a, for byte in text.bytes() { lda #{byte}; jsr {call} });
}

pub fn disk() -> D64 {
    super::disk(|a| {
        asm!(a,
                lda #0x7f; sta CIA1_INTERRUPTS
                lda #0x0b; sta VIC_CONTROL
                lda #0xff; sta TIMER; sta TIMER+1
                ldx #0
            .clear:
                lda #' '
                for page in 0..4 { sta {SCREEN + page * 0x100},x }
                inx; bne .clear
            // The display stays on until the end of the frame.
            .frame:
                lda RASTER; cmp #0xfc; bne .frame
            for (number, (_, prepare, timed)) in STEPS.iter().enumerate() {
                @prepare()
                pha; lda #LOAD_AND_START; sta TIMER_CONTROL; pla
                @timed()
                lda #0; sta TIMER_CONTROL
                ldx #{number * 5}
                lda TIMER+1; jsr show_byte
                lda TIMER; jsr show_byte
            }
                lda #0x1b; sta VIC_CONTROL
                lda #0x81; sta CIA1_INTERRUPTS
            // The referee takes an echo for a prompt.
            echo:
                jsr GETIN; beq echo
                and #0x3f; sta LAST_ROW
                jmp echo

            // GETIN itself would tell the referee that the program is waiting.
            poll_unseen:
                jmp (GETIN_VECTOR)

            // Shows the complement of A at screen offset X, and advances X.
            show_byte:
                eor #0xff
                pha; lsr; lsr; lsr; lsr; jsr .digit
                pla; and #0x0f
            .digit:
                tay; lda digits,y; sta SCREEN,x; inx
                rts
            digits:
                .bytes b"0123456789\x01\x02\x03\x04\x05\x06"
        );
    })
}

/// The cycles of each step but the empty first, from the text of the program's screen.
pub fn readings(screen: &str) -> Vec<(&'static str, u16)> {
    let counts: Vec<u16> =
        screen.split_whitespace().map_while(|word| u16::from_str_radix(word, 16).ok()).collect();
    STEPS.iter().zip(&counts).skip(1).map(|(&(name, ..), count)| (name, count - counts[0])).collect()
}
