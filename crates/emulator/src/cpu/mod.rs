//! The NMOS 6502, an instruction at a time, with exact cycle counts.
//!
//! Not emulated: undocumented opcodes, which stop the CPU; the dummy reads of indexed addressing;
//! the cycle within an instruction at which each access falls, except that the operand's is last.

mod alu;
mod execute;

/// Where the CPU finds its non-maskable interrupt handler.
pub const NMI_VECTOR: u16 = 0xfffa;
/// Where the CPU finds its first instruction.
pub const RESET_VECTOR: u16 = 0xfffc;
/// Where the CPU finds its handler for interrupt requests and `BRK`.
pub const IRQ_VECTOR: u16 = 0xfffe;

pub(crate) const STACK_PAGE: u16 = 0x0100;
/// Set in the status byte that `BRK` and `PHP` push.
pub(crate) const BREAK_FLAG: u8 = 0x10;
const UNUSED_FLAG: u8 = 0x20;
const INTERRUPT_CYCLES: u8 = 7;

/// What a CPU is wired to.
pub trait Bus {
    /// The CPU reads a byte.
    fn read(&mut self, address: u16) -> u8;

    /// The CPU writes a byte.
    fn write(&mut self, address: u16, value: u8);

    /// Cycles pass. An instruction reports them all before it touches its operand.
    fn tick(&mut self, cycles: u8);

    /// A read-modify-write instruction writes back what it read, a cycle before its result.
    /// Only a device can tell.
    fn rewrite(&mut self, _address: u16, _value: u8) {}

    /// Reads two bytes, the low one first.
    #[inline(always)]
    fn read_word(&mut self, address: u16) -> u16 {
        u16::from_le_bytes([self.read(address), self.read(address.wrapping_add(1))])
    }
}

/// An opcode that the data sheet does not list. The CPU stays at it, and no time passes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Undocumented(pub u8);

/// The status register.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Flags {
    pub carry: bool,
    pub zero: bool,
    pub interrupt_disable: bool,
    pub decimal: bool,
    pub overflow: bool,
    pub negative: bool,
}

impl From<u8> for Flags {
    fn from(byte: u8) -> Self {
        let bit = |number: u8| byte >> number & 1 != 0;
        Self {
            carry: bit(0),
            zero: bit(1),
            interrupt_disable: bit(2),
            decimal: bit(3),
            overflow: bit(6),
            negative: bit(7),
        }
    }
}

impl From<Flags> for u8 {
    fn from(flags: Flags) -> Self {
        u8::from(flags.carry)
            | u8::from(flags.zero) << 1
            | u8::from(flags.interrupt_disable) << 2
            | u8::from(flags.decimal) << 3
            | UNUSED_FLAG
            | u8::from(flags.overflow) << 6
            | u8::from(flags.negative) << 7
    }
}

/// The registers of a 6502.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Cpu {
    pub a: u8,
    pub x: u8,
    pub y: u8,
    pub sp: u8,
    pub pc: u16,
    pub flags: Flags,
    /// The I flag when the IRQ line was last polled, which `CLI`, `SEI` and `PLP` change too late for.
    masked: bool,
}

impl Cpu {
    /// Whether an interrupt request would be taken before the next instruction.
    pub fn accepts_irq(&self) -> bool {
        !self.masked
    }

    /// Enters the handler at [`IRQ_VECTOR`] or [`NMI_VECTOR`].
    pub fn interrupt(&mut self, bus: &mut impl Bus, vector: u16) {
        bus.tick(INTERRUPT_CYCLES);
        self.enter_handler(bus, vector, 0);
    }

    /// Changes the I flag with effect from the next instruction.
    pub(crate) fn set_interrupt_disable(&mut self, disabled: bool) {
        self.flags.interrupt_disable = disabled;
        self.masked = disabled;
    }

    /// Loads A, setting N and Z.
    #[inline(always)]
    pub(crate) fn load_a(&mut self, value: u8) {
        self.a = self.test(value);
    }

    #[inline(always)]
    pub(crate) fn push(&mut self, bus: &mut impl Bus, value: u8) {
        bus.write(STACK_PAGE | u16::from(self.sp), value);
        self.sp = self.sp.wrapping_sub(1);
    }

    #[inline(always)]
    pub(crate) fn pull(&mut self, bus: &mut impl Bus) -> u8 {
        self.sp = self.sp.wrapping_add(1);
        bus.read(STACK_PAGE | u16::from(self.sp))
    }

    #[inline(always)]
    pub(crate) fn push_word(&mut self, bus: &mut impl Bus, word: u16) {
        let [low, high] = word.to_le_bytes();
        self.push(bus, high);
        self.push(bus, low);
    }

    #[inline(always)]
    pub(crate) fn return_from_subroutine(&mut self, bus: &mut impl Bus) {
        self.pc = self.pull_word(bus).wrapping_add(1);
    }

    #[inline(always)]
    pub(crate) fn return_from_interrupt(&mut self, bus: &mut impl Bus) {
        self.flags = self.pull(bus).into();
        self.masked = self.flags.interrupt_disable;
        self.pc = self.pull_word(bus);
    }

    #[inline(always)]
    fn pull_word(&mut self, bus: &mut impl Bus) -> u16 {
        u16::from_le_bytes([self.pull(bus), self.pull(bus)])
    }

    #[inline(always)]
    fn enter_handler(&mut self, bus: &mut impl Bus, vector: u16, break_flag: u8) {
        self.push_word(bus, self.pc);
        self.push(bus, u8::from(self.flags) | break_flag);
        self.set_interrupt_disable(true);
        self.pc = bus.read_word(vector);
    }
}
