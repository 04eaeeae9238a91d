//! The VIA interface chip (6522): two ports, two timers, the CA1 input, and their interrupts.
//!
//! Not emulated: the shift register, pulse counting, timer output on port B, and handshaking. The
//! board does the latching of port A.

pub const PORT_B: u8 = 0x0;
pub const PORT_A: u8 = 0x1;
pub const DIRECTION_B: u8 = 0x2;
pub const TIMER_1_LOW: u8 = 0x4;
pub const TIMER_1_HIGH: u8 = 0x5;
const LATCH_1_LOW: u8 = 0x6;
const LATCH_1_HIGH: u8 = 0x7;
const TIMER_2_LOW: u8 = 0x8;
const TIMER_2_HIGH: u8 = 0x9;
pub const AUXILIARY: u8 = 0xb;
pub const PERIPHERAL: u8 = 0xc;
pub const FLAGS: u8 = 0xd;
pub const ENABLE: u8 = 0xe;
const QUIET_PORT_A: u8 = 0xf;
const REGISTERS: u8 = 0x10;

// Bits of FLAGS and ENABLE.
pub const CA1: u8 = 0x02;
const TIMER_2: u8 = 0x20;
pub const TIMER_1: u8 = 0x40;
/// Written to ENABLE, it turns the named interrupts on and not off. In FLAGS, the chip interrupts.
pub const ANY: u8 = 0x80;

/// In AUXILIARY: timer 1 interrupts each time it runs out.
pub const FREE_RUNNING: u8 = 0x40;
/// In PERIPHERAL: CA1 responds to a rising edge, and not to a falling one.
pub const CA1_RISING: u8 = 0x01;

#[derive(Clone, Default)]
struct Timer {
    latch: u16,
    /// When the counter next passes from 0 to $FFFF.
    runs_out: u64,
    /// When it last did.
    ran_out: u64,
    armed: bool,
}

impl Timer {
    fn start(&mut self, now: u64) {
        self.runs_out = now + u64::from(self.latch) + 2;
        self.armed = true;
    }

    /// Returns whether the counter has run out since the last call.
    #[inline]
    fn run_to(&mut self, now: u64, period: u64) -> bool {
        let Some(late) = now.checked_sub(self.runs_out) else { return false };
        self.ran_out = now - late % period;
        self.runs_out = self.ran_out + period;
        true
    }

    fn counter(&self, now: u64) -> [u8; 2] {
        let left = if now == self.ran_out { 0 } else { self.runs_out - now };
        (left as u16).wrapping_sub(1).to_le_bytes()
    }

    fn set_latch(&mut self, byte: usize, value: u8) {
        let mut bytes = self.latch.to_le_bytes();
        bytes[byte] = value;
        self.latch = u16::from_le_bytes(bytes);
    }
}

#[derive(Clone, Default)]
pub struct Via {
    registers: [u8; REGISTERS as usize],
    timer_1: Timer,
    timer_2: Timer,
    raised: u8,
    enabled: u8,
    now: u64,
}

impl Via {
    #[inline]
    pub fn run_to(&mut self, now: u64) {
        self.now = now;
        if self.timer_1.run_to(now, u64::from(self.timer_1.latch) + 2) && self.timer_1.armed {
            self.raised |= TIMER_1;
            self.timer_1.armed = self.stored(AUXILIARY) & FREE_RUNNING != 0;
        }
        if self.timer_2.run_to(now, 1 << u16::BITS) && std::mem::take(&mut self.timer_2.armed) {
            self.raised |= TIMER_2;
        }
    }

    /// The interrupts that are raised and enabled.
    pub fn requests(&self) -> u8 {
        self.raised & self.enabled
    }

    /// The level on the CA1 pin has changed.
    pub fn set_ca1(&mut self, high: bool) {
        if high == (self.stored(PERIPHERAL) & CA1_RISING != 0) {
            self.raised |= CA1;
        }
    }

    /// What the chip puts on a port's pins: an input floats high.
    pub fn pins(&self, port: u8) -> u8 {
        self.stored(port) | !self.stored(port + DIRECTION_B)
    }

    pub fn stored(&self, register: u8) -> u8 {
        self.registers[usize::from(register)]
    }

    /// Reads a register, given the levels that the outside puts on ports B and A.
    pub fn read(&mut self, register: u8, [port_b, port_a]: [u8; 2]) -> u8 {
        let register = register % REGISTERS;
        self.raised &= !match register {
            PORT_A => CA1,
            TIMER_1_LOW => TIMER_1,
            TIMER_2_LOW => TIMER_2,
            _ => 0,
        };
        match register {
            PORT_B => self.pins(PORT_B) & (port_b | self.stored(DIRECTION_B)),
            PORT_A | QUIET_PORT_A => self.pins(PORT_A) & port_a,
            TIMER_1_LOW | TIMER_1_HIGH => self.timer_1.counter(self.now)[usize::from(register % 2)],
            LATCH_1_LOW | LATCH_1_HIGH => self.timer_1.latch.to_le_bytes()[usize::from(register % 2)],
            TIMER_2_LOW | TIMER_2_HIGH => self.timer_2.counter(self.now)[usize::from(register % 2)],
            FLAGS => self.raised | if self.requests() == 0 { 0 } else { ANY },
            ENABLE => self.enabled | ANY,
            _ => self.stored(register),
        }
    }

    pub fn write(&mut self, register: u8, value: u8) {
        let register = register % REGISTERS;
        self.raised &= !match register {
            PORT_A => CA1,
            TIMER_1_HIGH | LATCH_1_HIGH => TIMER_1,
            TIMER_2_HIGH => TIMER_2,
            FLAGS => value,
            _ => 0,
        };
        match register {
            TIMER_1_LOW..=LATCH_1_HIGH => self.timer_1.set_latch(usize::from(register % 2), value),
            TIMER_2_LOW | TIMER_2_HIGH => self.timer_2.set_latch(usize::from(register % 2), value),
            ENABLE if value & ANY != 0 => self.enabled |= value & !ANY,
            ENABLE => self.enabled &= !value,
            QUIET_PORT_A => self.registers[usize::from(PORT_A)] = value,
            _ => self.registers[usize::from(register)] = value,
        }
        match register {
            TIMER_1_HIGH => self.timer_1.start(self.now),
            TIMER_2_HIGH => self.timer_2.start(self.now),
            _ => {}
        }
    }
}
