//! A 1541's CPU, which runs only while uploaded code owns the drive.

use super::board::Board;
use super::rom;
use crate::DriveFault;
use crate::chips::via;
use crate::cpu::{Bus, Cpu, Undocumented};

const LONGEST_INSTRUCTION: u64 = 7;
const BRK: u8 = 0x00;

/// How uploaded code gives up the drive.
pub enum Exit {
    Returned,
    Reset,
    Fault(DriveFault),
}

/// The CPU as the DOS leaves it when it calls an address.
pub fn call(board: &mut Board, address: u16) -> Cpu {
    let mut cpu = Cpu::default();
    cpu.sp = rom::STACK;
    cpu.push_word(board, rom::AFTER_EXECUTE - 1);
    cpu.pc = address;
    // The DOS has been serving its interrupts and reading the head until now.
    board.run_chips();
    board.take_byte_ready();
    board.serial_via.write(via::FLAGS, u8::MAX);
    board.disk_via.write(via::FLAGS, u8::MAX);
    cpu
}

/// Runs the instructions that end by a time. An instruction touches a port in its last cycle, so
/// one that would end later must wait until the rest of the bus has got that far.
pub fn run_until(cpu: &mut Cpu, board: &mut Board, time: u64) -> Result<(), Exit> {
    while board.clock < time {
        board.run_chips();
        cpu.flags.overflow |= board.take_byte_ready();
        let address = cpu.pc;
        match board.ram_at(address) {
            None if address == rom::AFTER_EXECUTE => return Err(Exit::Returned),
            None if address == rom::RESET => return Err(Exit::Reset),
            None => return Err(Exit::Fault(DriveFault::RomCall { address })),
            Some(_) if board.irq() && cpu.accepts_irq() => board.service_interrupt(),
            Some(BRK) => return Err(Exit::Fault(DriveFault::Opcode { opcode: BRK, address })),
            Some(_) if time - board.clock < LONGEST_INSTRUCTION && end_of_next(*cpu, board) > time => break,
            Some(_) => cpu
                .step(board)
                .map_err(|Undocumented(opcode)| Exit::Fault(DriveFault::Opcode { opcode, address }))?,
        }
        if let Some(fault) = board.fault.take() {
            return Err(Exit::Fault(fault));
        }
    }
    Ok(())
}

fn end_of_next(mut cpu: Cpu, board: &Board) -> u64 {
    let mut rehearsal = Rehearsal { board, clock: board.clock };
    cpu.step(&mut rehearsal).map_or(board.clock, |()| rehearsal.clock)
}

/// A bus on which an instruction takes its time and has no effect.
struct Rehearsal<'a> {
    board: &'a Board,
    clock: u64,
}

impl Bus for Rehearsal<'_> {
    fn read(&mut self, address: u16) -> u8 {
        self.board.ram_at(address).unwrap_or(0)
    }

    fn write(&mut self, _address: u16, _value: u8) {}

    fn tick(&mut self, cycles: u8) {
        self.clock += u64::from(cycles);
    }
}
