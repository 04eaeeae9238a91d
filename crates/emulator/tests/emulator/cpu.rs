//! The CPU core against the `mos6502` crate.

use std::collections::BTreeMap;

use asm6502::{Mnemonic, asm};
use exex_emulator::cpu::{Bus, Cpu, Undocumented};
use fastrand::Rng;
use mos6502::instruction::Nmos6502;
use mos6502::registers::{StackPointer, Status};

use crate::{RESULT, results, run};

const BREAK_AND_UNUSED: u8 = 0x30;
const DECIMAL: u8 = 0x08;

/// Read-modify-write with `abs,X`. The oracle adds a cycle for a page crossing; the data sheet does not.
const INDEXED_MODIFIES: [u8; 6] = [0x1e, 0x3e, 0x5e, 0x7e, 0xde, 0xfe];
const INDEXED_MODIFY_CYCLES: u64 = 7;

/// Memory that reads as noise until it is written.
#[derive(Clone, Default)]
struct Memory {
    seed: u64,
    written: BTreeMap<u16, u8>,
    cycles: u64,
}

impl Bus for Memory {
    fn read(&mut self, address: u16) -> u8 {
        let noise = || Rng::with_seed(self.seed << 16 | u64::from(address)).u8(..);
        self.written.get(&address).copied().unwrap_or_else(noise)
    }

    fn write(&mut self, address: u16, value: u8) {
        self.written.insert(address, value);
    }

    fn tick(&mut self, cycles: u8) {
        self.cycles += u64::from(cycles);
    }
}

impl mos6502::memory::Bus for Memory {
    fn get_byte(&mut self, address: u16) -> u8 {
        self.read(address)
    }

    fn set_byte(&mut self, address: u16, value: u8) {
        self.write(address, value);
    }
}

/// Runs an instruction on both cores, and compares registers, writes and cycles.
fn check(mut cpu: Cpu, seed: u64, opcode: u8) -> Result<(), Undocumented> {
    let before = cpu;
    let written = [(cpu.pc, opcode)].into();
    let mut memory = Memory { seed, written, cycles: 0 };
    let mut oracle = mos6502::cpu::CPU::new(memory.clone(), Nmos6502);
    let registers = &mut oracle.registers;
    (registers.accumulator, registers.index_x, registers.index_y) = (cpu.a, cpu.x, cpu.y);
    (registers.stack_pointer, registers.program_counter) = (StackPointer(cpu.sp), cpu.pc);
    registers.status = Status::from_bits_truncate(cpu.flags.into());

    cpu.step(&mut memory)?;
    oracle.single_step();

    let cycles = if INDEXED_MODIFIES.contains(&opcode) { INDEXED_MODIFY_CYCLES } else { oracle.cycles };
    let them = oracle.registers;
    assert_eq!(
        (cpu.a, cpu.x, cpu.y, cpu.sp, cpu.pc),
        (them.accumulator, them.index_x, them.index_y, them.stack_pointer.0, them.program_counter),
        "{opcode:#04x} from {before:x?}"
    );
    assert_eq!(
        (u8::from(cpu.flags) | BREAK_AND_UNUSED, memory.cycles, memory.written),
        (them.status.bits() | BREAK_AND_UNUSED, cycles, oracle.memory.written),
        "{opcode:#04x} from {before:x?}"
    );
    Ok(())
}

#[test]
fn the_151_documented_opcodes_agree_with_the_oracle() {
    let mut random = Rng::with_seed(6502);
    let mut agrees = |opcode| {
        (0..2000).all(|seed| {
            let mut cpu = Cpu::default();
            [cpu.a, cpu.x, cpu.y, cpu.sp] = random.u32(..).to_le_bytes();
            cpu.pc = random.u16(0x200..);
            cpu.flags = (random.u8(..) & !DECIMAL).into();
            check(cpu, seed, opcode).is_ok()
        })
    };
    assert_eq!((0..=255).filter(|&opcode| agrees(opcode)).count(), 151);
}

/// The oracle gets V wrong in decimal mode, so the authority here is VICE 3.7.1, in which this
/// program leaves the same checksum.
#[test]
fn decimal_arithmetic_agrees_with_vice_for_every_input() {
    let (left, right, sum) = (RESULT + 2, RESULT + 3, RESULT);
    let c64 = run(|a| {
        asm!(a,
                sei; lda #0
                for address in RESULT..RESULT + 4 { sta {address} }
            next:
                for operation in [Mnemonic::Adc, Mnemonic::Sbc] {
                    for carry in [Mnemonic::Clc, Mnemonic::Sec] {
                        sed; {carry}; lda {left}; {operation} {right}
                        php; cld; jsr mix
                        pla; jsr mix
                    }
                }
                inc {left}; bne next
                inc {right}; bne next
                jmp finished
            // A shift register with feedback, as in a CRC.
            mix:
                eor {sum}; asl; rol {sum + 1}; bcc .store
                eor #0x2d
            .store:
                sta {sum}
                rts
        );
    });
    assert_eq!(results(&c64, 2), [0x14, 0x02]);
}
