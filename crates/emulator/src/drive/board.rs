//! A 1541's memory map and clock: everything that its CPU is wired to.

use super::bus::Lines;
use super::controller::Controller;
use super::deck::Deck;
use super::gcr::Density;
use super::mechanism::Mechanism;
use super::rom;
use crate::DriveFault;
use crate::chips::via::{self, Via};
use crate::cpu::Bus;

pub const RAM_SIZE: usize = 0x800;
pub const ROM_START: u16 = 0x8000;
/// Below the ROM, the address decoder sees only this much.
const DECODED: u16 = 0x2000;

// Port B of the serial VIA. A line that is low on the bus reads as 1, and a 1 pulls it low.
const DATA_IN: u8 = 0x01;
const DATA_OUT: u8 = 0x02;
const CLOCK_IN: u8 = 0x04;
const CLOCK_OUT: u8 = 0x08;
const ATN_ACKNOWLEDGE: u8 = 0x10;
const JUMPERS_SHIFT: u8 = 5;
const ATN_IN: u8 = 0x80;

// Port B of the disk VIA.
const STEPPER: u8 = 0x03;
const MOTOR: u8 = 0x04;
const LED: u8 = 0x08;
const WRITABLE: u8 = 0x10;
const DENSITY_SHIFT: u8 = 5;
const DENSITY: u8 = 0x60;
const NO_SYNC: u8 = 0x80;

// The disk VIA's control outputs. CA2 high lets byte-ready set V, and CB2 low makes the head write.
const CA2: u8 = 0x0e;
const CA2_LOW: u8 = 0x0c;
const CB2: u8 = 0xe0;
const CB2_LOW: u8 = 0xc0;
const LATCH_PORT_A: u8 = 0x01;

/// The microseconds between the DOS's interrupts.
pub const TICK: u16 = 0x3a00;

#[derive(Clone)]
pub struct Board {
    pub ram: Box<[u8; RAM_SIZE]>,
    pub serial_via: Via,
    pub disk_via: Via,
    pub mechanism: Mechanism,
    pub controller: Controller,
    pub deck: Deck,
    pub device: u8,
    /// Microseconds. While the DOS works, this is the time at which it will have finished.
    pub clock: u64,
    /// The lines that the rest of the bus pulls low.
    outside: Lines,
    /// A byte has come since the CPU last looked at its SO pin.
    byte_ready: bool,
    pub fault: Option<DriveFault>,
}

impl Board {
    pub fn new(device: u8, deck: Deck) -> Self {
        let mut board = Self {
            ram: Box::new([0; RAM_SIZE]),
            serial_via: Via::default(),
            disk_via: Via::default(),
            mechanism: Mechanism::new(),
            controller: Controller::default(),
            deck,
            device,
            clock: 0,
            outside: Lines::default(),
            byte_ready: false,
            fault: None,
        };
        board.reset();
        board
    }

    /// Leaves RAM and the chips as the DOS's reset routine does.
    pub fn reset(&mut self) {
        self.ram.fill(0);
        rom::set_variables(&mut self.ram, self.device);
        self.controller = Controller::default();
        let [tick_low, tick_high] = TICK.to_le_bytes();
        let serial = [
            (via::DIRECTION_B, DATA_OUT | CLOCK_OUT | ATN_ACKNOWLEDGE),
            (via::PERIPHERAL, via::CA1_RISING),
            (via::ENABLE, via::ANY | via::CA1),
        ];
        let disk = [
            (via::PORT_B, DENSITY | self.mechanism.phase()),
            (via::DIRECTION_B, STEPPER | MOTOR | LED | DENSITY),
            (via::PERIPHERAL, CB2 | CA2_LOW),
            (via::AUXILIARY, via::FREE_RUNNING | LATCH_PORT_A),
            (via::TIMER_1_LOW, tick_low),
            (via::TIMER_1_HIGH, tick_high),
            (via::ENABLE, via::ANY | via::TIMER_1),
        ];
        for (chip, settings) in [(&mut self.serial_via, &serial[..]), (&mut self.disk_via, &disk)] {
            *chip = Via::default();
            chip.run_to(self.clock);
            settings.iter().for_each(|&(register, value)| chip.write(register, value));
        }
        self.drive_mechanism();
    }

    /// The lines that this drive pulls low. It pulls DATA until it has acknowledged a change of ATN.
    pub fn pulled(&self, atn: bool) -> Lines {
        let set = |bit| self.serial_via.pins(via::PORT_B) & bit != 0;
        Lines { atn: false, clock: set(CLOCK_OUT), data: set(DATA_OUT) || set(ATN_ACKNOWLEDGE) != atn }
    }

    pub fn set_outside(&mut self, lines: Lines) {
        if lines.atn != std::mem::replace(&mut self.outside, lines).atn {
            self.serial_via.set_ca1(lines.atn);
        }
    }

    /// Brings the chips and the disk up to the clock.
    #[inline]
    pub fn run_chips(&mut self) {
        self.serial_via.run_to(self.clock);
        self.disk_via.run_to(self.clock);
        if self.mechanism.spin_to(self.clock, &self.deck)
            && self.disk_via.stored(via::PERIPHERAL) & CA2 != CA2_LOW
        {
            self.byte_ready = true;
            self.disk_via.set_ca1(false);
        }
    }

    pub fn take_byte_ready(&mut self) -> bool {
        std::mem::take(&mut self.byte_ready)
    }

    pub fn irq(&self) -> bool {
        self.serial_via.requests() | self.disk_via.requests() != 0
    }

    /// Switches the motor as the DOS does, which leaves byte-ready off whenever it is not reading.
    pub fn set_motor(&mut self, on: bool) {
        self.disk_via.write(via::PERIPHERAL, CB2 | CA2_LOW);
        self.change_disk_port(MOTOR, if on { MOTOR } else { 0 });
    }

    /// Puts the head over a track, and sets the stepper and the bit rate to suit, as the DOS does.
    pub fn place_head(&mut self, track: u8) {
        self.mechanism.move_to(track.saturating_mul(2));
        self.change_disk_port(
            STEPPER | DENSITY,
            self.mechanism.phase() | Density::of(track).0 << DENSITY_SHIFT,
        );
    }

    /// The RAM at an address, if there is any.
    pub fn ram_at(&self, address: u16) -> Option<u8> {
        self.ram.get(usize::from(address % DECODED)).copied().filter(|_| address < ROM_START)
    }

    fn change_disk_port(&mut self, mask: u8, bits: u8) {
        self.disk_via.write(via::PORT_B, self.disk_via.stored(via::PORT_B) & !mask | bits);
        self.drive_mechanism();
    }

    fn drive_mechanism(&mut self) {
        let pins = self.disk_via.pins(via::PORT_B);
        let density = Density((pins & DENSITY) >> DENSITY_SHIFT);
        self.mechanism.control(self.clock, pins & MOTOR != 0, pins & STEPPER, density);
    }

    fn read_device(&mut self, address: u16) -> u8 {
        let bit = |set, bit| if set { bit } else { 0 };
        self.run_chips();
        match Chip::at(address) {
            Chip::SerialVia => {
                let lines = self.outside | self.pulled(self.outside.atn);
                let port = bit(lines.data, DATA_IN) | bit(lines.clock, CLOCK_IN) | bit(lines.atn, ATN_IN);
                let jumpers = (self.device % 4) << JUMPERS_SHIFT;
                self.serial_via.read(address as u8, [port | jumpers, u8::MAX])
            }
            Chip::DiskVia => {
                let port = bit(self.mechanism.sensor_lit(self.clock, &self.deck), WRITABLE)
                    | bit(!self.mechanism.in_sync(), NO_SYNC);
                self.disk_via.read(address as u8, [port | !(WRITABLE | NO_SYNC), self.mechanism.latch])
            }
            Chip::Rom => rom::byte(address).unwrap_or_else(|| {
                self.fault.get_or_insert(DriveFault::RomRead { address });
                0
            }),
            Chip::Ram | Chip::None => (address >> 8) as u8,
        }
    }

    fn write_device(&mut self, address: u16, value: u8) {
        self.run_chips();
        match Chip::at(address) {
            Chip::SerialVia => self.serial_via.write(address as u8, value),
            Chip::DiskVia => {
                self.disk_via.write(address as u8, value);
                self.drive_mechanism();
                if self.disk_via.stored(via::PERIPHERAL) & CB2 == CB2_LOW {
                    self.fault.get_or_insert(DriveFault::HeadWrites);
                }
            }
            Chip::Ram | Chip::Rom | Chip::None => {}
        }
    }
}

enum Chip {
    Ram,
    SerialVia,
    DiskVia,
    Rom,
    None,
}

impl Chip {
    #[inline]
    fn at(address: u16) -> Self {
        match address % DECODED {
            _ if address >= ROM_START => Self::Rom,
            ..0x0800 => Self::Ram,
            0x0800..0x1800 => Self::None,
            0x1800..0x1c00 => Self::SerialVia,
            0x1c00.. => Self::DiskVia,
        }
    }
}

impl Bus for Board {
    #[inline]
    fn read(&mut self, address: u16) -> u8 {
        self.ram_at(address).unwrap_or_else(|| self.read_device(address))
    }

    #[inline]
    fn write(&mut self, address: u16, value: u8) {
        match Chip::at(address) {
            Chip::Ram => self.ram[usize::from(address) % RAM_SIZE] = value,
            _ => self.write_device(address, value),
        }
    }

    #[inline]
    fn tick(&mut self, cycles: u8) {
        self.clock += u64::from(cycles);
    }
}
