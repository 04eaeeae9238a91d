//! The keyboard buffer. Keys enter it directly, as they do under `tools/referee`.

use super::{C64, CLOBBERED, KEY_BUFFER_SIZE, KEYBOARD_DEVICE, cost, var};
use crate::Error;

const NO_KEY: u8 = 0x40;

impl C64 {
    /// Refills an empty buffer with queued keys, and returns whether it holds any.
    pub(super) fn fill_key_buffer(&mut self) -> bool {
        if self.peek(var::KEYS_WAITING) == 0 {
            let count = self.keys.len().min(KEY_BUFFER_SIZE.into());
            for (cell, key) in
                self.board.ram[var::KEY_BUFFER.into()..].iter_mut().zip(self.keys.drain(..count))
            {
                *cell = key;
            }
            self.poke(var::KEYS_WAITING, count as u8);
        }
        self.peek(var::KEYS_WAITING) != 0
    }

    pub(super) fn getin(&mut self) -> Result<(), Error> {
        if self.peek(var::INPUT_DEVICE) != KEYBOARD_DEVICE {
            return self.chrin();
        }
        self.cpu.flags.carry = false;
        let waiting = self.peek(var::KEYS_WAITING);
        if waiting == 0 {
            self.cpu.load_a(0);
            self.spend(cost::GETIN_EMPTY);
            return Ok(());
        }
        let key = self.peek(var::KEY_BUFFER);
        self.board.ram[var::KEY_BUFFER.into()..].copy_within(1..=waiting.into(), 0);
        self.poke(var::KEYS_WAITING, waiting - 1);
        (self.cpu.x, self.cpu.y) = (waiting, key);
        self.cpu.load_a(key);
        self.cpu.set_interrupt_disable(false);
        self.spend(cost::GETIN_KEY + cost::GETIN_SHIFT * u64::from(waiting));
        Ok(())
    }

    /// Finds no key down, but overwrites what the scan would if one were.
    pub(super) fn scan_keyboard(&mut self) {
        for (variable, value) in [
            (var::STOP_KEY_ROW, 0xff),
            (var::LAST_KEY, NO_KEY),
            (var::CURRENT_KEY, NO_KEY),
            (var::SHIFT_KEYS, 0),
            (var::LAST_SHIFT_KEYS, 0),
            (var::KEY_TABLE, CLOBBERED),
            (var::KEY_TABLE + 1, CLOBBERED),
            (var::REPEAT_DELAY, CLOBBERED),
        ] {
            self.poke(variable, value);
        }
    }
}
