//! The RAM Expansion Unit: its controller (8726), and its memory.
//!
//! Not emulated: what the empty banks of a 256 KB unit read as, which here is always $FF; the
//! length and status that a verify leaves when only one of the last two bytes differs.

const STATUS: u8 = 0x0;
const COMMAND: u8 = 0x1;
const FIRST_COUNTER: u8 = 0x2;
const BANK: u8 = 0x6;
const LAST_COUNTER: u8 = 0x8;
const INTERRUPT_MASK: u8 = 0x9;
const ADDRESS_CONTROL: u8 = 0xa;
const REGISTERS: u8 = 0x20;

// Bits of STATUS. The top three are those of INTERRUPT_MASK too.
const INTERRUPT: u8 = 0x80;
const END_OF_BLOCK: u8 = 0x40;
const MISMATCH: u8 = 0x20;
const LARGE_CHIPS: u8 = 0x10;

// Bits of COMMAND.
const EXECUTE: u8 = 0x80;
const AUTOLOAD: u8 = 0x20;
const NO_TRIGGER: u8 = 0x10;
const KIND: u8 = 0x03;
const STASH: u8 = 0;
const FETCH: u8 = 1;
const SWAP: u8 = 2;

// Bits of ADDRESS_CONTROL.
const FIX_COMPUTER: u8 = 0x80;
const FIX_EXPANSION: u8 = 0x40;

const SMALLEST: usize = 128 << 10;
const LARGEST: usize = 16 << 20;
/// The controller counts within this much. A larger unit holds the rest of the address in a latch.
const COUNTED: usize = 512 << 10;

/// The computer's memory, as a transfer reaches it. Each access takes a cycle.
pub trait Memory {
    fn load(&mut self, address: u16) -> u8;
    fn store(&mut self, address: u16, value: u8);
}

/// The computer's address, the expansion's address and the length, each with its low byte first.
type Counters = [u8; (LAST_COUNTER - FIRST_COUNTER + 1) as usize];

#[derive(Clone)]
pub struct Reu {
    pub ram: Vec<u8>,
    status: u8,
    command: u8,
    counters: Counters,
    /// The counters as they were written.
    shadows: Counters,
    interrupt_mask: u8,
    address_control: u8,
}

impl Reu {
    /// A unit full of noise, if such a size exists.
    pub fn new(kilobytes: u32, random: &mut fastrand::Rng) -> Option<Self> {
        let size = usize::try_from(kilobytes).ok()?.checked_mul(1024)?;
        (size.is_power_of_two() && (SMALLEST..=LARGEST).contains(&size)).then(|| {
            let mut ram = vec![0; size];
            random.fill(&mut ram);
            let counters = [0, 0, 0, 0, 0, 0xff, 0xff];
            Self {
                ram,
                status: 0,
                command: NO_TRIGGER,
                counters,
                shadows: counters,
                interrupt_mask: 0,
                address_control: 0,
            }
        })
    }

    pub fn irq(&self) -> bool {
        self.interrupt_mask & INTERRUPT != 0 && self.interrupt_mask & self.status != 0
    }

    /// Whether a transfer is to start now.
    pub fn is_due(&self) -> bool {
        self.command & (EXECUTE | NO_TRIGGER) == EXECUTE | NO_TRIGGER
    }

    /// Whether a transfer is to start when the CPU writes to $FF00.
    pub fn is_armed(&self) -> bool {
        self.command & (EXECUTE | NO_TRIGGER) == EXECUTE
    }

    /// Bits that are not wired read as 1.
    pub fn read(&mut self, register: u8) -> u8 {
        match register % REGISTERS {
            STATUS => {
                let interrupt = if self.irq() { INTERRUPT } else { 0 };
                let chips = if self.ram.len() > SMALLEST { LARGE_CHIPS } else { 0 };
                std::mem::take(&mut self.status) | interrupt | chips
            }
            COMMAND => self.command,
            BANK => self.counters[usize::from(BANK - FIRST_COUNTER)] | 0xf8,
            counter @ FIRST_COUNTER..=LAST_COUNTER => self.counters[usize::from(counter - FIRST_COUNTER)],
            INTERRUPT_MASK => self.interrupt_mask | 0x1f,
            ADDRESS_CONTROL => self.address_control | 0x3f,
            _ => 0xff,
        }
    }

    pub fn write(&mut self, register: u8, value: u8) {
        match register % REGISTERS {
            COMMAND => self.command = value,
            counter @ FIRST_COUNTER..=LAST_COUNTER => {
                let at = usize::from(counter - FIRST_COUNTER);
                self.shadows[at] = value;
                // Writing half of a word reloads the other half.
                let word = [0..2, 0..2, 2..4, 2..4, 4..5, 5..7, 5..7][at].clone();
                self.counters[word.clone()].copy_from_slice(&self.shadows[word]);
            }
            INTERRUPT_MASK => self.interrupt_mask = value,
            ADDRESS_CONTROL => self.address_control = value,
            _ => {}
        }
    }

    /// Carries out the command.
    pub fn transfer(&mut self, memory: &mut impl Memory) {
        let [c0, c1, e0, e1, bank, l0, l1] = self.counters;
        let mut computer = u16::from_le_bytes([c0, c1]);
        let mut expansion = u32::from_le_bytes([e0, e1, bank, 0]) as usize;
        let mut length = u16::from_le_bytes([l0, l1]);
        loop {
            let same = self.move_byte(memory, computer, expansion);
            if self.address_control & FIX_COMPUTER == 0 {
                computer = computer.wrapping_add(1);
            }
            if self.address_control & FIX_EXPANSION == 0 {
                expansion = self.address_after(expansion);
            }
            self.status |= if same { 0 } else { MISMATCH };
            if length == 1 {
                self.status |= END_OF_BLOCK;
                break;
            }
            length = length.wrapping_sub(1);
            if !same {
                break;
            }
        }
        let ([c0, c1], [l0, l1]) = (computer.to_le_bytes(), length.to_le_bytes());
        let [e0, e1, bank, ..] = expansion.to_le_bytes();
        self.counters =
            if self.command & AUTOLOAD == 0 { [c0, c1, e0, e1, bank, l0, l1] } else { self.shadows };
        self.command = self.command & !EXECUTE | NO_TRIGGER;
    }

    /// Returns false for a byte that fails to verify.
    fn move_byte(&mut self, memory: &mut impl Memory, computer: u16, expansion: usize) -> bool {
        let decoded = if self.ram.len() == SMALLEST { SMALLEST } else { self.ram.len().max(COUNTED) };
        let mut nothing = 0xff;
        let cell = self.ram.get_mut(expansion % decoded).unwrap_or(&mut nothing);
        match self.command & KIND {
            STASH => *cell = memory.load(computer),
            FETCH => memory.store(computer, *cell),
            SWAP => {
                let old = std::mem::replace(cell, memory.load(computer));
                memory.store(computer, old);
            }
            _ => return *cell == memory.load(computer),
        }
        true
    }

    fn address_after(&self, address: usize) -> usize {
        let wraps_at = if self.ram.len() == SMALLEST { SMALLEST } else { COUNTED };
        let next = address % COUNTED + 1;
        address / COUNTED * COUNTED + if next == wraps_at { 0 } else { next % COUNTED }
    }
}
