//! Decoding and running one instruction.
//!
//! Every opcode passes its operation and mode as constants to inlined functions, so each
//! becomes straight code of its own.

use super::{BREAK_FLAG, Bus, Cpu, IRQ_VECTOR, Undocumented};

#[derive(Clone, Copy)]
#[rustfmt::skip]
enum Operation {
    Adc, And, Asl, Bcc, Bcs, Beq, Bit, Bmi, Bne, Bpl, Brk, Bvc, Bvs, Clc,
    Cld, Cli, Clv, Cmp, Cpx, Cpy, Dec, Dex, Dey, Eor, Inc, Inx, Iny, Jmp,
    Jsr, Lda, Ldx, Ldy, Lsr, Nop, Ora, Pha, Php, Pla, Plp, Rol, Ror, Rti,
    Rts, Sbc, Sec, Sed, Sei, Sta, Stx, Sty, Tax, Tay, Tsx, Txa, Txs, Tya,
}

#[derive(Clone, Copy, PartialEq, Eq)]
#[rustfmt::skip]
enum Mode {
    Imp, Acc, Imm, Rel, Zp, ZpX, ZpY, Abs, AbsX, AbsY, Ind, IndX, IndY,
}

/// Where an operand is.
#[derive(Clone, Copy)]
struct Operand {
    mode: Mode,
    address: u16,
    /// An index or a branch carried into the high byte, which costs a read or a branch one cycle.
    crossed_page: bool,
}

impl Cpu {
    /// Runs one instruction.
    #[inline(always)]
    pub fn step(&mut self, bus: &mut impl Bus) -> Result<(), Undocumented> {
        let opcode = bus.read(self.pc);
        macro_rules! opcodes {
            ($($operation:ident: $($code:literal $mode:ident $cycles:literal),+;)+) => {
                match opcode {
                    $($($code => self.execute(bus, Operation::$operation, Mode::$mode, $cycles),)+)+
                    _ => return Err(Undocumented(opcode)),
                }
            };
        }
        opcodes! {
            Ora: 0x09 Imm 2, 0x05 Zp 3, 0x15 ZpX 4, 0x0d Abs 4,
                 0x1d AbsX 4, 0x19 AbsY 4, 0x01 IndX 6, 0x11 IndY 5;
            And: 0x29 Imm 2, 0x25 Zp 3, 0x35 ZpX 4, 0x2d Abs 4,
                 0x3d AbsX 4, 0x39 AbsY 4, 0x21 IndX 6, 0x31 IndY 5;
            Eor: 0x49 Imm 2, 0x45 Zp 3, 0x55 ZpX 4, 0x4d Abs 4,
                 0x5d AbsX 4, 0x59 AbsY 4, 0x41 IndX 6, 0x51 IndY 5;
            Adc: 0x69 Imm 2, 0x65 Zp 3, 0x75 ZpX 4, 0x6d Abs 4,
                 0x7d AbsX 4, 0x79 AbsY 4, 0x61 IndX 6, 0x71 IndY 5;
            Lda: 0xa9 Imm 2, 0xa5 Zp 3, 0xb5 ZpX 4, 0xad Abs 4,
                 0xbd AbsX 4, 0xb9 AbsY 4, 0xa1 IndX 6, 0xb1 IndY 5;
            Cmp: 0xc9 Imm 2, 0xc5 Zp 3, 0xd5 ZpX 4, 0xcd Abs 4,
                 0xdd AbsX 4, 0xd9 AbsY 4, 0xc1 IndX 6, 0xd1 IndY 5;
            Sbc: 0xe9 Imm 2, 0xe5 Zp 3, 0xf5 ZpX 4, 0xed Abs 4,
                 0xfd AbsX 4, 0xf9 AbsY 4, 0xe1 IndX 6, 0xf1 IndY 5;
            Sta: 0x85 Zp 3, 0x95 ZpX 4, 0x8d Abs 4, 0x9d AbsX 5, 0x99 AbsY 5, 0x81 IndX 6, 0x91 IndY 6;
            Ldx: 0xa2 Imm 2, 0xa6 Zp 3, 0xb6 ZpY 4, 0xae Abs 4, 0xbe AbsY 4;
            Ldy: 0xa0 Imm 2, 0xa4 Zp 3, 0xb4 ZpX 4, 0xac Abs 4, 0xbc AbsX 4;
            Stx: 0x86 Zp 3, 0x96 ZpY 4, 0x8e Abs 4;
            Sty: 0x84 Zp 3, 0x94 ZpX 4, 0x8c Abs 4;
            Cpx: 0xe0 Imm 2, 0xe4 Zp 3, 0xec Abs 4;
            Cpy: 0xc0 Imm 2, 0xc4 Zp 3, 0xcc Abs 4;
            Bit: 0x24 Zp 3, 0x2c Abs 4;
            Asl: 0x0a Acc 2, 0x06 Zp 5, 0x16 ZpX 6, 0x0e Abs 6, 0x1e AbsX 7;
            Rol: 0x2a Acc 2, 0x26 Zp 5, 0x36 ZpX 6, 0x2e Abs 6, 0x3e AbsX 7;
            Lsr: 0x4a Acc 2, 0x46 Zp 5, 0x56 ZpX 6, 0x4e Abs 6, 0x5e AbsX 7;
            Ror: 0x6a Acc 2, 0x66 Zp 5, 0x76 ZpX 6, 0x6e Abs 6, 0x7e AbsX 7;
            Dec: 0xc6 Zp 5, 0xd6 ZpX 6, 0xce Abs 6, 0xde AbsX 7;
            Inc: 0xe6 Zp 5, 0xf6 ZpX 6, 0xee Abs 6, 0xfe AbsX 7;
            Jmp: 0x4c Abs 3, 0x6c Ind 5;
            Jsr: 0x20 Abs 6; Rts: 0x60 Imp 6; Brk: 0x00 Imp 7; Rti: 0x40 Imp 6;
            Bpl: 0x10 Rel 2; Bmi: 0x30 Rel 2; Bvc: 0x50 Rel 2; Bvs: 0x70 Rel 2;
            Bcc: 0x90 Rel 2; Bcs: 0xb0 Rel 2; Bne: 0xd0 Rel 2; Beq: 0xf0 Rel 2;
            Php: 0x08 Imp 3; Plp: 0x28 Imp 4; Pha: 0x48 Imp 3; Pla: 0x68 Imp 4;
            Clc: 0x18 Imp 2; Sec: 0x38 Imp 2; Cli: 0x58 Imp 2; Sei: 0x78 Imp 2;
            Clv: 0xb8 Imp 2; Cld: 0xd8 Imp 2; Sed: 0xf8 Imp 2; Nop: 0xea Imp 2;
            Tax: 0xaa Imp 2; Txa: 0x8a Imp 2; Tay: 0xa8 Imp 2; Tya: 0x98 Imp 2;
            Tsx: 0xba Imp 2; Txs: 0x9a Imp 2;
            Inx: 0xe8 Imp 2; Dex: 0xca Imp 2; Iny: 0xc8 Imp 2; Dey: 0x88 Imp 2;
        }
        Ok(())
    }

    #[inline(always)]
    fn execute(&mut self, bus: &mut impl Bus, operation: Operation, mode: Mode, cycles: u8) {
        use Operation::*;

        self.masked = self.flags.interrupt_disable;
        self.advance();
        let operand = self.locate(bus, mode);
        bus.tick(cycles);
        let flags = self.flags;
        match operation {
            Lda => self.a = self.test(operand.read(bus)),
            Ldx => self.x = self.test(operand.read(bus)),
            Ldy => self.y = self.test(operand.read(bus)),
            Sta => bus.write(operand.address, self.a),
            Stx => bus.write(operand.address, self.x),
            Sty => bus.write(operand.address, self.y),

            Ora => self.load_a(self.a | operand.read(bus)),
            And => self.load_a(self.a & operand.read(bus)),
            Eor => self.load_a(self.a ^ operand.read(bus)),
            Adc => self.add(operand.read(bus)),
            Sbc => self.subtract(operand.read(bus)),
            Cmp => self.compare(self.a, operand.read(bus)),
            Cpx => self.compare(self.x, operand.read(bus)),
            Cpy => self.compare(self.y, operand.read(bus)),
            Bit => self.test_bits(operand.read(bus)),

            Asl => self.modify(bus, operand, |cpu, value| cpu.shift_left(value, false)),
            Rol => self.modify(bus, operand, |cpu, value| cpu.shift_left(value, flags.carry)),
            Lsr => self.modify(bus, operand, |cpu, value| cpu.shift_right(value, false)),
            Ror => self.modify(bus, operand, |cpu, value| cpu.shift_right(value, flags.carry)),
            Inc => self.modify(bus, operand, |cpu, value| cpu.test(value.wrapping_add(1))),
            Dec => self.modify(bus, operand, |cpu, value| cpu.test(value.wrapping_sub(1))),

            Inx => self.x = self.test(self.x.wrapping_add(1)),
            Dex => self.x = self.test(self.x.wrapping_sub(1)),
            Iny => self.y = self.test(self.y.wrapping_add(1)),
            Dey => self.y = self.test(self.y.wrapping_sub(1)),
            Tax => self.x = self.test(self.a),
            Tay => self.y = self.test(self.a),
            Txa => self.load_a(self.x),
            Tya => self.load_a(self.y),
            Tsx => self.x = self.test(self.sp),
            Txs => self.sp = self.x,

            Pha => self.push(bus, self.a),
            Php => self.push(bus, u8::from(flags) | BREAK_FLAG),
            Pla => {
                let value = self.pull(bus);
                self.load_a(value);
            }
            Plp => self.flags = self.pull(bus).into(),

            Bpl => self.branch(bus, operand, !flags.negative),
            Bmi => self.branch(bus, operand, flags.negative),
            Bvc => self.branch(bus, operand, !flags.overflow),
            Bvs => self.branch(bus, operand, flags.overflow),
            Bcc => self.branch(bus, operand, !flags.carry),
            Bcs => self.branch(bus, operand, flags.carry),
            Bne => self.branch(bus, operand, !flags.zero),
            Beq => self.branch(bus, operand, flags.zero),

            Jmp => self.pc = operand.address,
            Jsr => {
                self.push_word(bus, self.pc.wrapping_sub(1));
                self.pc = operand.address;
            }
            Rts => self.return_from_subroutine(bus),
            Brk => {
                self.advance();
                self.enter_handler(bus, IRQ_VECTOR, BREAK_FLAG);
            }
            Rti => self.return_from_interrupt(bus),

            Clc => self.flags.carry = false,
            Sec => self.flags.carry = true,
            Cli => self.flags.interrupt_disable = false,
            Sei => self.flags.interrupt_disable = true,
            Cld => self.flags.decimal = false,
            Sed => self.flags.decimal = true,
            Clv => self.flags.overflow = false,
            Nop => {}
        }
    }

    /// Reads the rest of the instruction, and any pointer that it names.
    #[inline(always)]
    fn locate(&mut self, bus: &mut impl Bus, mode: Mode) -> Operand {
        let (base, offset) = match mode {
            Mode::Imp | Mode::Acc => (0, 0),
            Mode::Imm => (self.advance(), 0),
            Mode::Rel => {
                let offset = self.fetch(bus) as i8;
                (self.pc, offset.into())
            }
            Mode::Zp => (self.fetch(bus).into(), 0),
            Mode::ZpX => (self.fetch(bus).wrapping_add(self.x).into(), 0),
            Mode::ZpY => (self.fetch(bus).wrapping_add(self.y).into(), 0),
            Mode::Abs => (self.fetch_word(bus), 0),
            Mode::AbsX => (self.fetch_word(bus), self.x.into()),
            Mode::AbsY => (self.fetch_word(bus), self.y.into()),
            Mode::Ind => (read_pointer(self.fetch_word(bus), bus), 0),
            Mode::IndX => (read_pointer(self.fetch(bus).wrapping_add(self.x).into(), bus), 0),
            Mode::IndY => (read_pointer(self.fetch(bus).into(), bus), self.y.into()),
        };
        let address = base.wrapping_add_signed(offset);
        Operand { mode, address, crossed_page: address >> 8 != base >> 8 }
    }

    /// Steps past a byte of the instruction, and returns its address.
    #[inline(always)]
    fn advance(&mut self) -> u16 {
        let address = self.pc;
        self.pc = address.wrapping_add(1);
        address
    }

    #[inline(always)]
    fn fetch(&mut self, bus: &mut impl Bus) -> u8 {
        bus.read(self.advance())
    }

    #[inline(always)]
    fn fetch_word(&mut self, bus: &mut impl Bus) -> u16 {
        u16::from_le_bytes([self.fetch(bus), self.fetch(bus)])
    }

    #[inline(always)]
    fn modify(&mut self, bus: &mut impl Bus, operand: Operand, change: impl FnOnce(&mut Self, u8) -> u8) {
        if operand.mode == Mode::Acc {
            self.a = change(self, self.a);
        } else {
            let value = bus.read(operand.address);
            bus.rewrite(operand.address, value);
            bus.write(operand.address, change(self, value));
        }
    }

    #[inline(always)]
    fn branch(&mut self, bus: &mut impl Bus, target: Operand, taken: bool) {
        if taken {
            bus.tick(1 + u8::from(target.crossed_page));
            self.pc = target.address;
        }
    }
}

impl Operand {
    #[inline(always)]
    fn read(self, bus: &mut impl Bus) -> u8 {
        bus.tick(self.crossed_page.into());
        bus.read(self.address)
    }
}

/// A pointer never spans two pages: after $xxFF its high byte comes from $xx00.
#[inline(always)]
fn read_pointer(address: u16, bus: &mut impl Bus) -> u16 {
    let next = address & 0xff00 | address.wrapping_add(1) & 0x00ff;
    u16::from_le_bytes([bus.read(address), bus.read(next)])
}
