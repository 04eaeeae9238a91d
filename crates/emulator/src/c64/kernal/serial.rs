//! The KERNAL's calls for the serial bus. They keep X and Y, and only CIOUT keeps A.

use media::petscii;

use super::{C64, CLOBBERED, cost, var};
use crate::drive;

// Bits of the status.
const READ_TIMEOUT: u8 = 0x02;
pub const END_OF_FILE: u8 = 0x40;
pub(super) const DEVICE_ABSENT: u8 = 0x80;

const HELD: u8 = 0x80;
const SERIAL_STACK: u8 = 7;

impl C64 {
    pub(super) fn listen(&mut self, device: u8) {
        self.send_command(drive::LISTEN | device, cost::LISTEN);
    }

    pub(super) fn talk(&mut self, device: u8) {
        self.send_command(drive::TALK | device, cost::TALK);
    }

    pub(super) fn unlsn(&mut self) {
        self.send_command(drive::UNLISTEN, cost::UNLSN);
    }

    pub(super) fn untlk(&mut self) {
        self.send_command(drive::UNTALK, cost::UNTLK);
    }

    pub(super) fn second(&mut self, secondary: u8) {
        self.send_attention(secondary, cost::SECOND);
    }

    pub(super) fn tksa(&mut self, secondary: u8) {
        self.send_attention(secondary, cost::TKSA);
    }

    pub(super) fn ciout(&mut self, byte: u8) {
        let cycles = if self.send_held_byte() { cost::CIOUT_NEXT } else { cost::CIOUT_FIRST };
        self.poke(var::SERIAL_HELD, HELD);
        self.poke(var::SERIAL_BYTE, byte);
        self.cpu.load_a(byte);
        self.cpu.flags.carry = false;
        self.spend(cycles);
    }

    pub(super) fn acptr(&mut self) {
        let (byte, status) = match self.drive.talk() {
            Some(sent) => (sent.byte, if sent.last { END_OF_FILE } else { 0 }),
            None => (petscii::RETURN, END_OF_FILE | READ_TIMEOUT),
        };
        self.finish_transfer(status);
        self.poke(var::SERIAL_RECEIVED, byte);
        self.cpu.load_a(byte);
        self.spend(cost::ACPTR);
    }

    pub(super) fn readst(&mut self) {
        self.cpu.load_a(self.peek(var::STATUS));
        self.cpu.flags.carry = true;
        self.spend(cost::READST);
    }

    fn send_command(&mut self, command: u8, cycles: u64) {
        if self.send_held_byte() {
            self.poke(var::SERIAL_LAST, 0);
            self.spend(cost::FLUSH);
        }
        self.send_attention(command, cycles);
    }

    fn send_attention(&mut self, byte: u8, cycles: u64) {
        let answered = self.drive.attention(byte);
        self.poke(var::SERIAL_BYTE, CLOBBERED);
        self.finish_transfer(if answered { 0 } else { DEVICE_ABSENT });
        self.spend(cycles);
    }

    /// Sends the byte that CIOUT held back, and returns whether there was one.
    fn send_held_byte(&mut self) -> bool {
        let held = self.peek(var::SERIAL_HELD) & HELD != 0;
        if held {
            self.poke(var::SERIAL_HELD, 0);
            let heard = self.drive.listen(self.peek(var::SERIAL_BYTE));
            self.finish_transfer(if heard { 0 } else { DEVICE_ABSENT });
        }
        held
    }

    fn finish_transfer(&mut self, status: u8) {
        self.poke(var::STATUS, self.peek(var::STATUS) | status);
        self.poke(var::SERIAL_BIT_COUNT, 0);
        self.use_stack(SERIAL_STACK);
        self.cpu.load_a(CLOBBERED);
        self.cpu.flags.carry = false;
        self.cpu.set_interrupt_disable(false);
    }
}
