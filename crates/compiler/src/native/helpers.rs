//! Subroutines cut to the constants of their call sites. Each is written once, however many call it.

use super::code::{Cell, Value};
use asm6502::Mnemonic::Adc;
use asm6502::{Assembler, Label, asm};
use runtime::abi;
use std::collections::{BTreeMap, HashMap};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    LoadByte,
    LoadWord,
    StoreByte,
    StoreWord,
}

impl Access {
    /// The runtime's subroutine for an address in Y/X. Stores take their value in `op2`.
    pub fn routine(self) -> &'static str {
        match self {
            Self::LoadByte => "byte_at",
            Self::LoadWord => "word_at",
            Self::StoreByte => "put_byte",
            Self::StoreWord => "put_word",
        }
    }

    pub fn size(self) -> u16 {
        if matches!(self, Self::LoadWord | Self::StoreWord) { 2 } else { 1 }
    }

    pub fn is_store(self) -> bool {
        matches!(self, Self::StoreByte | Self::StoreWord)
    }
}

/// The locals of a routine with no frame: so many words of the workspace, from this byte.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Window {
    pub base: u8,
    pub locals: u8,
}

impl Window {
    /// A = its address, X = its size.
    fn describe(self, a: &mut Assembler) {
        asm!(a, lda #work+{self.base}; ldx #{2 * self.locals});
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Helper {
    /// An access at A/X plus a value.
    Offset(Access, Value),
    /// An access to element A/X of the table at a value.
    Element(Access, Value),
    /// The same for a table whose first 256 bytes are in dynamic memory, and flat.
    DynamicElement(Access, u16),
    /// Divides A/X by 2 to this power.
    Halve(u8),
    /// Jumped to: returns 0 or 1 from a frame with so many locals.
    Return(bool, u8),
    /// Takes the arguments of an ordinary call into a window, but for the first local's, which it gives in A/X.
    Arguments(Window),
    /// `interpret_at` with this third byte of address. A routine with a window is given its frame first.
    Interpret(Option<Window>, u8),
}

impl Helper {
    pub fn emit(self, a: &mut Assembler) {
        match self {
            Self::Offset(access, addend) => offset(a, access, addend),
            Self::Element(access, table) => element(a, access, table),
            Self::DynamicElement(access, table) => dynamic_element(a, access, table),
            Self::Halve(times) => halve(a, times),
            Self::Return(value, locals) => asm!(a, lda #{value}; ldx #0; jmp {abi::leave(locals)}),
            Self::Arguments(window) => {
                asm!(a, sta op1; stx op1+1; @window.describe(); jmp arguments_to_window)
            }
            Self::Interpret(None, high) => asm!(a, ldy #{high}; jmp interpret_high),
            Self::Interpret(Some(window), high) => {
                asm!(a, ldy #{high}; @window.describe(); jmp interpret_from_window)
            }
        }
    }

    /// Its code takes no more than this.
    pub fn most_bytes(self) -> u32 {
        match self {
            Self::Return(..) => 7,
            Self::Offset(..) => 13,
            Self::Element(..) => 19,
            Self::Halve(times) => 19 + 5 * u32::from(times),
            Self::Arguments(_) | Self::Interpret(..) => 11,
            Self::DynamicElement(..) => 40,
        }
    }
}

#[derive(Default)]
pub struct Helpers {
    labels: BTreeMap<Helper, Label>,
    by_label: HashMap<Label, Helper>,
}

impl Helpers {
    pub fn label(&mut self, helper: Helper) -> Label {
        let number = self.labels.len();
        let kind = format!("{helper:?}");
        let name = || format!("{}_{number}", kind.split('(').next().unwrap_or_default().to_lowercase());
        let label = self.labels.entry(helper).or_insert_with(|| Label::from(&name())).clone();
        self.by_label.insert(label.clone(), helper);
        label
    }

    pub fn find(&self, label: &Label) -> Option<Helper> {
        self.by_label.get(label).copied()
    }

    pub fn emit(&self, a: &mut Assembler) {
        for (helper, label) in &self.labels {
            a.place(label);
            helper.emit(a);
        }
        windows(a);
    }
}

fn offset(a: &mut Assembler, access: Access, addend: Value) {
    asm!(a, clc);
    a.emit(Adc, addend.low.operand());
    if addend.is_narrow() {
        asm!(a,
                tay
                bcc .same_page
                inx
            .same_page:
        );
    } else {
        asm!(a, tay; txa);
        a.emit(Adc, addend.high.operand());
        asm!(a, tax);
    }
    asm!(a, jmp {access.routine()});
}

fn element(a: &mut Assembler, access: Access, table: Value) {
    if access.size() == 2 {
        asm!(a, asl; tay; txa; rol; tax; tya);
    }
    offset(a, access, table);
}

fn dynamic_element(a: &mut Assembler, access: Access, table: u16) {
    let first = Cell::Story(table.into());
    asm!(a,
            cpx #0
            bne .far
            if access.size() == 2 {
                asl
                bcs .halve_again
            }
            tay
            if access == Access::LoadByte {
                lda {first},y
            } else if access == Access::LoadWord {
                ldx {first},y; lda {first}+1,y
            } else if access == Access::StoreByte {
                lda op2; sta {first},y
            } else {
                lda op2+1; sta {first},y
                lda op2; sta {first}+1,y
            }
            rts
            if access.size() == 2 {
            .halve_again:
                ror
            }
        .far:
            @element(access, Value::from(table))
    );
}

/// Division rounds towards zero, so a negative number is first moved up by the divisor less one.
fn halve(a: &mut Assembler, times: u8) {
    let bias = (1u16 << times) - 1;
    asm!(a,
            cpx #0x80
            bcc .shift
            clc; adc #<{bias}; tay
            txa; adc #>{bias}; tax
            tya
        .shift:
            sta op0; txa
            for _ in 0..times { cmp #0x80; ror; ror op0 }
            tax; lda op0
            rts
    );
}

/// What the helpers for all windows share. Each takes a window as [`Window::describe`] gives it.
fn windows(a: &mut Assembler) {
    asm!(a,
        // In: Y = twice the number of arguments, which is kept for the routine's initial values.
        arguments_to_window:
            sty argument_bytes; sta .store+1
            jmp .more
        .byte:
            lda #0; cpx argument_bytes
            bcs .store
            lda op1,x
        .store:
            sta work,x
        .more:
            dex; cpx #2
            bcs .byte
            tya
            beq .none
            lda op1; ldx op1+1
            rts
        .none:
            tax
            rts

        interpret_from_window:
            sty pc_page+1; stx types; sta .load+1
            pla; sta op0
            pla; sta op0+1
            lda #0; sta argument_bytes
            jsr enter_any
            ldx types
            bpl .next
        .load:
            lda work,x; sta locals,x
        .next:
            dex
            bpl .load
            jmp interpret_at_op0
    );
}
