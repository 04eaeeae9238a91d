//! The CIA interface chip (6526): two timers, their interrupts, and two ports.
//!
//! Not emulated: the time-of-day clock and the shift register, which only hold what is written;
//! the CNT and FLAG pins; timer output on port B; the cycle or two by which a real timer lags.

pub const PORT_A: u8 = 0x0;
pub const PORT_B: u8 = 0x1;
pub const DIRECTION_A: u8 = 0x2;
pub const TIMER_A_LOW: u8 = 0x4;
pub const TIMER_A_HIGH: u8 = 0x5;
const TIMER_B_LOW: u8 = 0x6;
const TIMER_B_HIGH: u8 = 0x7;
pub const INTERRUPTS: u8 = 0xd;
pub const CONTROL_A: u8 = 0xe;
const CONTROL_B: u8 = 0xf;
pub const REGISTERS: usize = 0x10;

// Bits of CONTROL_A and CONTROL_B.
pub const START: u8 = 0x01;
const ONE_SHOT: u8 = 0x08;
pub const FORCE_LOAD: u8 = 0x10;
const COUNT_PULSES: u8 = 0x20;
const COUNT_TIMER_A: u8 = 0x40;

// Bits of INTERRUPTS.
pub const TIMER_A_INTERRUPT: u8 = 0x01;
const TIMER_B_INTERRUPT: u8 = 0x02;
/// Written, it turns the named interrupts on and not off. Read, it says that the chip interrupted.
pub const INTERRUPTS_ON: u8 = 0x80;

#[derive(Clone)]
struct Timer {
    counter: u16,
    latch: u16,
    control: u8,
}

impl Timer {
    const RESET: Self = Self { counter: 0xffff, latch: 0xffff, control: 0 };

    /// Counts down, and returns how many times the counter ran out.
    fn count(&mut self, ticks: u64) -> u64 {
        if self.control & START == 0 {
            return 0;
        }
        let Some(after) = ticks.checked_sub(u64::from(self.counter) + 1) else {
            self.counter -= ticks as u16;
            return 0;
        };
        if self.control & ONE_SHOT != 0 {
            self.control &= !START;
            self.counter = self.latch;
            return 1;
        }
        let period = u64::from(self.latch) + 1;
        self.counter = self.latch - (after % period) as u16;
        1 + after / period
    }

    fn cycles_to_underflow(&self, other_sources: u8) -> Option<u64> {
        (self.control & (START | other_sources) == START).then(|| u64::from(self.counter) + 1)
    }

    fn set_latch_low(&mut self, value: u8) {
        self.latch = self.latch & 0xff00 | u16::from(value);
    }

    fn set_latch_high(&mut self, value: u8) {
        self.latch = self.latch & 0x00ff | u16::from(value) << 8;
        if self.control & START == 0 {
            self.counter = self.latch;
        }
    }

    fn set_control(&mut self, value: u8) {
        self.control = value & !FORCE_LOAD;
        if value & FORCE_LOAD != 0 {
            self.counter = self.latch;
        }
    }
}

#[derive(Clone)]
pub struct Cia {
    registers: [u8; REGISTERS],
    timer_a: Timer,
    timer_b: Timer,
    raised: u8,
    enabled: u8,
    now: u64,
}

impl Cia {
    pub fn new() -> Self {
        Self {
            registers: [0; REGISTERS],
            timer_a: Timer::RESET,
            timer_b: Timer::RESET,
            raised: 0,
            enabled: 0,
            now: 0,
        }
    }

    /// The next time at which an interrupt may be raised.
    pub fn next_event(&self) -> u64 {
        let after = |cycles: Option<u64>| cycles.map_or(u64::MAX, |cycles| self.now + cycles);
        after(self.timer_a.cycles_to_underflow(COUNT_PULSES))
            .min(after(self.timer_b.cycles_to_underflow(COUNT_PULSES | COUNT_TIMER_A)))
    }

    pub fn run_to(&mut self, now: u64) {
        let cycles = now - std::mem::replace(&mut self.now, now);
        let cycles_for = |timer: &Timer| if timer.control & COUNT_PULSES == 0 { cycles } else { 0 };
        let underflows = self.timer_a.count(cycles_for(&self.timer_a));
        if underflows > 0 {
            self.raised |= TIMER_A_INTERRUPT;
        }
        let cascaded = self.timer_b.control & COUNT_TIMER_A != 0;
        if self.timer_b.count(if cascaded { underflows } else { cycles_for(&self.timer_b) }) > 0 {
            self.raised |= TIMER_B_INTERRUPT;
        }
    }

    pub fn irq(&self) -> bool {
        self.raised & self.enabled != 0
    }

    /// The levels on a port's pins: an input is pulled high.
    pub fn pins(&self, port: u8) -> u8 {
        self.registers[usize::from(port)] | !self.registers[usize::from(port + DIRECTION_A)]
    }

    pub fn read(&mut self, register: u8) -> u8 {
        match register % REGISTERS as u8 {
            port @ (PORT_A | PORT_B) => self.pins(port),
            TIMER_A_LOW => self.timer_a.counter as u8,
            TIMER_A_HIGH => (self.timer_a.counter >> 8) as u8,
            TIMER_B_LOW => self.timer_b.counter as u8,
            TIMER_B_HIGH => (self.timer_b.counter >> 8) as u8,
            INTERRUPTS => (if self.irq() { INTERRUPTS_ON } else { 0 }) | std::mem::take(&mut self.raised),
            CONTROL_A => self.timer_a.control,
            CONTROL_B => self.timer_b.control,
            register => self.registers[usize::from(register)],
        }
    }

    pub fn write(&mut self, register: u8, value: u8) {
        match register % REGISTERS as u8 {
            TIMER_A_LOW => self.timer_a.set_latch_low(value),
            TIMER_A_HIGH => self.timer_a.set_latch_high(value),
            TIMER_B_LOW => self.timer_b.set_latch_low(value),
            TIMER_B_HIGH => self.timer_b.set_latch_high(value),
            INTERRUPTS if value & INTERRUPTS_ON != 0 => self.enabled |= value,
            INTERRUPTS => self.enabled &= !value,
            CONTROL_A => self.timer_a.set_control(value),
            CONTROL_B => self.timer_b.set_control(value),
            register => self.registers[usize::from(register)] = value,
        }
    }
}
