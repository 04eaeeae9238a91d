//! Arithmetic, and the flags that it sets.

use super::Cpu;

const SIGN: u8 = 0x80;

impl Cpu {
    /// Sets N and Z from a value, and passes it on.
    #[inline(always)]
    pub(super) fn test(&mut self, value: u8) -> u8 {
        self.flags.zero = value == 0;
        self.flags.negative = value & SIGN != 0;
        value
    }

    /// In decimal mode Z comes from the binary sum, and N and V from the half-adjusted one.
    #[inline(always)]
    pub(super) fn add(&mut self, value: u8) {
        let (a, carry) = (self.a, u8::from(self.flags.carry));
        self.add_binary(value);
        if self.flags.decimal {
            let low = (a & 0x0f) + (value & 0x0f) + carry;
            let low = if low > 9 { ((low + 6) & 0x0f) + 0x10 } else { low };
            let sum = u16::from(a & 0xf0) + u16::from(value & 0xf0) + u16::from(low);
            self.flags.negative = sum as u8 & SIGN != 0;
            self.flags.overflow = overflows(a, value, sum as u8);
            self.flags.carry = sum >= 0xa0;
            self.a = if self.flags.carry { sum + 0x60 } else { sum } as u8;
        }
    }

    /// In decimal mode every flag comes from the binary difference.
    #[inline(always)]
    pub(super) fn subtract(&mut self, value: u8) {
        let (a, borrow) = (self.a, i16::from(!self.flags.carry));
        self.add_binary(!value);
        if self.flags.decimal {
            let low = i16::from(a & 0x0f) - i16::from(value & 0x0f) - borrow;
            let low = if low < 0 { ((low - 6) & 0x0f) - 0x10 } else { low };
            let difference = i16::from(a & 0xf0) - i16::from(value & 0xf0) + low;
            self.a = if difference < 0 { difference - 0x60 } else { difference } as u8;
        }
    }

    #[inline(always)]
    pub(super) fn compare(&mut self, register: u8, value: u8) {
        self.flags.carry = register >= value;
        self.test(register.wrapping_sub(value));
    }

    #[inline(always)]
    pub(super) fn test_bits(&mut self, value: u8) {
        self.flags.zero = self.a & value == 0;
        self.flags.negative = value & SIGN != 0;
        self.flags.overflow = value << 1 & SIGN != 0;
    }

    #[inline(always)]
    pub(super) fn shift_left(&mut self, value: u8, incoming: bool) -> u8 {
        self.flags.carry = value & SIGN != 0;
        self.test(value << 1 | u8::from(incoming))
    }

    #[inline(always)]
    pub(super) fn shift_right(&mut self, value: u8, incoming: bool) -> u8 {
        self.flags.carry = value & 1 != 0;
        self.test(value >> 1 | u8::from(incoming) << 7)
    }

    #[inline(always)]
    fn add_binary(&mut self, value: u8) {
        let sum = u16::from(self.a) + u16::from(value) + u16::from(self.flags.carry);
        self.flags.carry = sum > 0xff;
        self.flags.overflow = overflows(self.a, value, sum as u8);
        self.load_a(sum as u8);
    }
}

/// Whether two numbers of one sign gave a sum of the other.
fn overflows(left: u8, right: u8, sum: u8) -> bool {
    (left ^ sum) & (right ^ sum) & SIGN != 0
}
