//! A program with the habits of an exex runtime, which repeats each line typed.
//!
//! It works with all 64 KB of RAM banked in, passes interrupts on to the KERNAL, uses the tap, and
//! in every turn reads a block and scrolls the screen. A line's first key may ask for more:
//! `m` for `[MORE]`, `k` for a key wait, `u` for Unicode, `q` to quit, `f` to die, `z` to print for ever.

use asm6502::{Assembler, asm};
use media::D64;

use super::*;

const ALL_RAM: u8 = 0x34;
const KERNAL_IN: u8 = 0x36;
const RESET_VECTOR: u16 = 0xfffc;

const TAP_ASCII: u16 = 0xfb;
const TAP_HIGH: u16 = 0xfc;
const TAP_LOW: u16 = 0xfd;
const TAP_STATE: u16 = 0xfe;

const LENGTH: u16 = 0x02;
const LINE: u16 = 0xd000;
const PAGE: u16 = 0xe000;
const LAST_ROW: u16 = SCREEN + 24 * 40;
const RETURN: u8 = 13;

pub fn disk() -> D64 {
    super::disk(|a| {
        asm!(a,
                @open(15, "")
                @open(2, "#")
                lda #<interrupt; sta IRQ_VECTOR
                lda #>interrupt; sta IRQ_VECTOR+1
                lda #ALL_RAM; sta PORT
                @print("ready\r")
            turn:
                jsr read_block
                for _ in 0..4 { jsr scroll }
                jsr read_line
                cmp #'M'; beq more
                cmp #'K'; beq key
                cmp #'U'; beq unicode
                cmp #'Q'; beq quit
                cmp #'F'; beq die
                cmp #'Z'; beq babble
            repeat:
                ldx #0
            .next:
                lda LINE,x; sta TAP_ASCII; inx
                cmp #RETURN; bne .next
                jmp turn
            more:
                lda #3; jsr wait
                jmp repeat
            key:
                lda #2; jsr wait; sta LINE
                jmp repeat
            unicode:
                for unit in "é→\u{9b}".encode_utf16() {
                    lda #{unit >> 8}; sta TAP_HIGH
                    lda #{unit & 0xff}; sta TAP_LOW
                }
                @print("\x1b\x07\r")
                jmp turn
            quit:
                lda #4; jsr wait
                lda #KERNAL_IN; sta PORT
                jmp (RESET_VECTOR)
            die:
                lda #6; sta TAP_STATE
                @print("\rstack overflow\r")
            .dead:
                lda #5; jsr wait
                jmp .dead
            babble:
                lda #3; jsr wait
                jmp babble

            // Waits in state A, and returns the key.
            wait:
                sta TAP_STATE
                lda #KERNAL_IN; sta PORT
            .poll:
                jsr GETIN; beq .poll
                ldx #ALL_RAM; stx PORT
                ldx #0; stx TAP_STATE
                rts

            // Returns the line's first key.
            read_line:
                lda #0; sta LENGTH
            .next:
                lda #1; jsr wait
                ldx LENGTH; sta LINE,x; inc LENGTH
                cmp #RETURN; beq .done
                and #0x3f; sta LAST_ROW,x
                jmp .next
            .done:
                lda LINE
                rts

            scroll:
                ldx #39
            .column:
                for row in 0..24 { lda {SCREEN + 40 * row + 40},x; sta {SCREEN + 40 * row},x }
                lda #' '; sta LAST_ROW,x
                dex; bpl .column
                rts

            read_block:
                lda #KERNAL_IN; sta PORT
                @command("U1 2 0 1 5")
                @talk(15)
                jsr ACPTR; pha; jsr UNTLK; pla
                cmp #'0'; beq .fetch
                lda #7; jsr wait
                jmp read_block
            .fetch:
                @talk(2)
                ldy #0
            .next:
                jsr ACPTR; sta PAGE,y
                iny; bne .next
                jsr UNTLK
                lda #ALL_RAM; sta PORT
                rts

            interrupt:
                pha
                lda PORT; pha
                lda #KERNAL_IN; sta PORT
                @call_handler(IRQ_VECTOR)
                pla; sta PORT
                pla
                rti
        );
    })
}

fn print(a: &mut Assembler, text: &str) {
    asm!(a, for byte in text.bytes() { lda #{byte}; sta TAP_ASCII });
}
