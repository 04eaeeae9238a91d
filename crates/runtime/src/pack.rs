//! Compression in Einar Saukas's ZX0 format (its first version), and the 6502 code that undoes it.
//!
//! A stream is a run of literals, and then by turns a copy from the last offset or a new one, and more
//! literals or another copy. Counts are interlaced Elias gamma codes, whose bits are gathered into bytes
//! of their own.

use asm6502::{Assembler, Label, asm};

/// The furthest that the format can reach back.
pub const MAX_OFFSET: usize = 32_640;
/// As the high part of an offset, ends the stream.
const END: usize = 256;
/// How many earlier places with the same two bytes are tried for each match.
const PATIENCE: usize = 48;
/// A match this long is taken whole, without weighing its shorter forms.
const LONG_MATCH: usize = 64;

fn gamma_bits(value: usize) -> u32 {
    2 * value.ilog2() + 1
}

/// The cheapest way found to end a run of literals, or a copy, at some position.
#[derive(Clone, Copy)]
struct Arrival {
    bits: u32,
    length: usize,
    /// Of this copy, or of the last one before these literals.
    offset: usize,
    after_literals: bool,
}

const UNREACHED: Arrival = Arrival { bits: u32::MAX / 2, length: 0, offset: 0, after_literals: false };

/// Compresses at least one byte, reaching back no more than `window` bytes.
pub fn pack(data: &[u8], window: usize) -> Vec<u8> {
    let mut literals = vec![UNREACHED; data.len() + 1];
    let mut copies = literals.clone();
    copies[0] = Arrival { bits: 0, offset: 1, ..UNREACHED };
    let common = |at: usize, offset: usize| {
        data[at..].iter().zip(&data[at - offset..]).take_while(|(a, b)| a == b).count()
    };
    let (mut latest, mut earlier) = (vec![None; 1 << 16], vec![None; data.len()]);
    let mut covered = 0;

    for at in 0..data.len() {
        let (run, copy) = (literals[at], copies[at]);
        let started = Arrival { bits: copy.bits + 1 + gamma_bits(1) + 8, length: 1, ..copy };
        let growth = gamma_bits(run.length + 1) - gamma_bits(run.length.max(1));
        let extended = Arrival { bits: run.bits + growth + 8, length: run.length + 1, ..run };
        literals[at + 1] = if started.bits < extended.bits { started } else { extended };

        let Some(&[first, second]) = data.get(at..at + 2) else { continue };
        let key = usize::from(u16::from_le_bytes([first, second]));
        earlier[at] = latest[key].replace(at);
        if at < covered {
            continue;
        }
        let mut offer = |length: usize, bits, offset, after_literals| {
            if bits < copies[at + length].bits {
                copies[at + length] = Arrival { bits, length, offset, after_literals };
            }
        };
        let lengths = |from: usize, most: usize| {
            (from..=most.min(LONG_MATCH)).chain((most > LONG_MATCH).then_some(most))
        };
        if run.length > 0 {
            for length in lengths(1, common(at, run.offset)) {
                offer(length, run.bits + 1 + gamma_bits(length), run.offset, true);
            }
        }
        let mut longest = 1;
        let offsets = std::iter::successors(earlier[at], |&from| earlier[from]).map(|from| at - from);
        for offset in offsets.take(PATIENCE).take_while(|&offset| offset <= window) {
            let most = common(at, offset);
            let bits = run.bits.min(copy.bits) + 1 + gamma_bits((offset - 1) / 128 + 1) + 7;
            for length in lengths(longest + 1, most).filter(|&length| length > longest) {
                offer(length, bits + gamma_bits(length - 1), offset, run.bits < copy.bits);
            }
            longest = longest.max(most);
            if longest > LONG_MATCH {
                covered = at + longest;
                break;
            }
        }
    }

    let (mut steps, mut at) = (Vec::new(), data.len());
    let mut is_literals = literals[at].bits < copies[at].bits;
    while at > 0 {
        let step = if is_literals { literals[at] } else { copies[at] };
        at -= step.length;
        steps.push((at, step, is_literals));
        is_literals = !is_literals && step.after_literals;
    }
    let (mut out, mut last_offset) = (Writer::default(), 1);
    for (at, Arrival { length, offset, after_literals, .. }, is_literals) in steps.into_iter().rev() {
        if is_literals {
            if at > 0 {
                out.bit(false);
            }
            out.gamma(length);
            out.bytes.extend(&data[at..at + length]);
        } else if after_literals && offset == last_offset {
            out.bit(false);
            out.gamma(length);
        } else {
            out.bit(true);
            out.gamma((offset - 1) / 128 + 1);
            out.bytes.push((127 - (offset - 1) % 128) as u8 * 2);
            out.in_last_byte = true;
            out.gamma(length - 1);
            last_offset = offset;
        }
    }
    out.bit(true);
    out.gamma(END);
    out.bytes
}

#[derive(Default)]
struct Writer {
    bytes: Vec<u8>,
    bits_at: usize,
    mask: u8,
    /// The next bit goes in the spare low bit of the offset just written.
    in_last_byte: bool,
}

impl Writer {
    fn bit(&mut self, bit: bool) {
        if std::mem::take(&mut self.in_last_byte) {
            let last = self.bytes.len() - 1;
            self.bytes[last] |= u8::from(bit);
            return;
        }
        if self.mask == 0 {
            (self.bits_at, self.mask) = (self.bytes.len(), 0x80);
            self.bytes.push(0);
        }
        self.bytes[self.bits_at] |= if bit { self.mask } else { 0 };
        self.mask >>= 1;
    }

    fn gamma(&mut self, value: usize) {
        for place in (0..value.ilog2()).rev() {
            self.bit(false);
            self.bit(value >> place & 1 != 0);
        }
        self.bit(true);
    }
}

/// Undoes [`pack`]. `None` if the stream is damaged, or would give more than 64 KB.
pub fn unpack(packed: &[u8]) -> Option<Vec<u8>> {
    unpack_noting(packed, &mut 0)
}

/// The most by which the bytes written get ahead of the bytes read, as a stream is unpacked.
pub fn lead(packed: &[u8]) -> usize {
    let mut lead = 0;
    unpack_noting(packed, &mut lead);
    lead
}

fn unpack_noting(packed: &[u8], lead: &mut usize) -> Option<Vec<u8>> {
    struct Reader<'a>(std::slice::Iter<'a, u8>, u16);
    impl Reader<'_> {
        fn bit(&mut self) -> Option<bool> {
            if self.1 << 1 == 0 {
                self.1 = u16::from(*self.0.next()?) << 8 | 0x80;
            }
            let bit = self.1 & 0x8000 != 0;
            self.1 <<= 1;
            Some(bit)
        }

        fn gamma(&mut self, first: Option<bool>) -> Option<usize> {
            let (mut value, mut done) = (1u16, first.or_else(|| self.bit())?);
            while !done {
                value = value.checked_mul(2)? | u16::from(self.bit()?);
                done = self.bit()?;
            }
            Some(value.into())
        }
    }
    let mut copy = |out: &mut Vec<u8>, offset: usize, length: usize, reader: &Reader| {
        *lead = (out.len() + length).saturating_sub(packed.len() - reader.0.len()).max(*lead);
        let from = out.len().checked_sub(offset).filter(|_| out.len() + length <= 1 << 16)?;
        (from..from + length).for_each(|at| out.push(out[at]));
        Some(())
    };
    let (mut reader, mut out, mut offset) = (Reader(packed.iter(), 0), Vec::new(), 1);
    loop {
        for _ in 0..reader.gamma(None)? {
            out.push(*reader.0.next()?);
        }
        let mut is_new_offset = reader.bit()?;
        if !is_new_offset {
            copy(&mut out, offset, reader.gamma(None)?, &reader)?;
            is_new_offset = reader.bit()?;
        }
        while is_new_offset {
            let high = reader.gamma(None)?;
            if high >= END {
                return Some(out);
            }
            let low = *reader.0.next()?;
            offset = high * 128 - usize::from(low >> 1);
            copy(&mut out, offset, reader.gamma(Some(low & 1 != 0))? + 1, &reader)?;
            is_new_offset = reader.bit()?;
        }
    }
}

/// Writes a subroutine that unpacks a stream to the page in A. It needs the zero-page pointers
/// `unpack_to` and `unpack_from`. `next_byte` gives A, and `page_done` moves both pointers on to the next
/// page or empties this one; they must keep X and Y.
pub(crate) fn unpacker(a: &mut Assembler, next_byte: &str, page_done: &str) {
    let bit = |a: &mut Assembler, bits: &Label, refill: &Label| {
        asm!(a,
                asl {*bits}
                bne .taken
                jsr {*refill}
            .taken:
        );
    };
    let run = |a: &mut Assembler, high_count: &Label, fetch: &dyn Fn(&mut Assembler)| {
        asm!(a,
                txa
                beq .borrow
            .next:
                @fetch()
                sta (unpack_to),y
                iny
                bne .same_page
                jsr {page_done}
            .same_page:
                dex
                bne .next
            .borrow:
                lda {*high_count}
                beq .moved
                dec {*high_count}
                jmp .next
            .moved:
        );
    };
    let (bits, refill, high_count) = (a.label(), a.label(), a.label());
    asm!(a,
            sta unpack_to+1; sec; sbc #1; sta unpack_from+1
            ldy #0xff; sty unpack_from
            iny; sty unpack_to
            lda #0x80; sta {bits}
        .literals:
            jsr .count
            @run(&high_count, &|a| asm!(a, jsr {next_byte}))
            @bit(&bits, &refill)
            bcs .new_offset
            jsr .count
        .copy:
            @run(&high_count, &|a| asm!(a, lda (unpack_from),y))
            @bit(&bits, &refill)
            bcc .literals
        .new_offset:
            jsr .count
            lda {high_count}
            bne .done
            // `unpack_from` = `unpack_to` - 128 X + the next byte's top seven bits.
            txa; eor #0xff; clc; adc #1; sta unpack_from+1
            jsr {next_byte}
            sec; ror unpack_from+1; ror; sta unpack_from
            php
            lda unpack_from+1; clc; adc unpack_to+1; sta unpack_from+1
            plp
            jsr .count_from_carry
            inx
            bne .copy
            inc {high_count}
            jmp .copy

        // Out: X and `high_count`.
        .count:
            @bit(&bits, &refill)
        .count_from_carry:
            ldx #1
            lda #0; sta {high_count}
            bcs .done
        .longer:
            @bit(&bits, &refill)
            txa; rol; tax; rol {high_count}
            @bit(&bits, &refill)
            bcc .longer
        .done:
            rts

        {refill}:
            jsr {next_byte}
            sec; rol; sta {bits}
            rts
        {bits}: .byte 0
        {high_count}: .byte 0
    );
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn streams_come_back_whole() {
        let mut random = zmachine::Random::from_seed(1);
        for (length, alphabet) in [(1, 1), (2, 1), (300, 1), (40_000, 1), (5000, 2), (5000, 7), (9000, 256)] {
            let data: Vec<u8> = (0..length).map(|_| random.roll(alphabet) as u8).collect();
            for window in [256, MAX_OFFSET] {
                let packed = pack(&data, window);
                assert_eq!(unpack(&packed).as_ref(), Some(&data));
                assert!(
                    packed.len() < length / if alphabet < 3 { 2 } else { 1 } + 16 + length / 100,
                    "{length} {alphabet}"
                );
                assert_eq!(unpack(&packed[..packed.len() - 1]), None);
            }
        }
    }
}
