//! Objects, attributes and properties, where the object, attribute or property is constant.

use crate::native::code::{Cell, Line, Place, Set, Value};
use crate::native::lower::Lowering;
use asm6502::Mnemonic::*;
use runtime::abi::ObjectLayout;
use zmachine::{ByteAddr, Instruction, Op};

impl Lowering<'_, '_> {
    /// `None` if the operation is left to its service.
    pub(super) fn object_operation(&mut self, instruction: &Instruction, values: &[Value]) -> Option<()> {
        let (op, story) = (instruction.opcode.op, self.program.story);
        let layout = ObjectLayout::of(story);
        let object = *values.first()?;
        let entry = object.known().and_then(|object| layout.entry(object));
        let second = values.get(1).and_then(|value| value.known());
        let attribute = second.filter(|&attribute| attribute < story.version().attribute_count());
        let attribute = attribute.map(|attribute| ((attribute / 8) as u8, 0x80u8 >> (attribute % 8)));
        let property = second.filter(|property| (1..=story.version().max_property()).contains(property));
        match op {
            Op::TestAttr => {
                let (offset, mask) = attribute?;
                self.entry_byte(object, entry, offset);
                self.op(And, mask);
                self.decide(instruction, |s, to| s.on(Bne, to));
            }
            Op::SetAttr | Op::ClearAttr => {
                let (offset, mask) = attribute?;
                let cell = Cell::Story(entry?.0 + u32::from(offset));
                self.op(Lda, cell);
                if op == Op::SetAttr {
                    self.op(Ora, mask)
                } else {
                    self.op(And, !mask)
                }
                self.op(Sta, cell);
            }
            Op::Jin => {
                self.link(object, entry, layout.parent);
                let spare = Place::operand(0);
                self.op(Sta, spare.low);
                if layout.wide {
                    self.op(Stx, spare.high);
                }
                let parent = if layout.wide { spare.into() } else { Value::byte(spare.low) };
                self.decide(instruction, |s, to| s.equals_any(parent, &values[1..2], to));
            }
            Op::GetParent | Op::GetSibling | Op::GetChild => {
                let result = instruction.store?;
                let offset = match op {
                    Op::GetParent => layout.parent,
                    Op::GetSibling => layout.sibling,
                    _ => layout.child,
                };
                self.link(object, entry, offset);
                self.assign_registers(result, !layout.wide);
                let linked = self.value(result);
                self.decide(instruction, |s, to| s.is_zero(linked, to.negated()));
            }
            Op::GetProp | Op::GetPropAddr => {
                let (property, result) = (property?, instruction.store?);
                self.load(object);
                self.op(Ldy, property as u8);
                self.call(if op == Op::GetProp { "property_value" } else { "find_property" }, Set::AXY);
                self.assign_registers(result, false);
            }
            _ => return None,
        }
        Some(())
    }

    /// A = a byte of an object's entry.
    fn entry_byte(&mut self, object: Value, entry: Option<ByteAddr>, offset: u8) {
        if let Some(entry) = entry {
            return self.op(Lda, Cell::Story(entry.0 + u32::from(offset)));
        }
        if object.is_narrow() {
            self.op(Ldy, offset);
            self.op(Ldx, object.low);
            self.call("narrow_object_byte", Set::X | Set::Y | Set::NZ);
        } else {
            self.load(object);
            self.op(Ldy, offset);
            self.call("object_byte", Set::AXY);
        }
        self.put(Line::FlagsFollowA);
    }

    /// A/X = a link of an object, or A alone where links are bytes.
    fn link(&mut self, object: Value, entry: Option<ByteAddr>, offset: u8) {
        match (ObjectLayout::of(self.program.story).wide, entry) {
            (false, _) => self.entry_byte(object, entry, offset),
            (true, Some(entry)) => self.load(Place::story(entry.0 + u32::from(offset)).into()),
            (true, None) => {
                self.load(object);
                self.op(Ldy, offset);
                self.call("object_link", Set::AXY);
            }
        }
    }
}
