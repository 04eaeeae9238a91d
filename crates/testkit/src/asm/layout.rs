//! Gives every item its address, and writes the file with its header.

use std::collections::HashMap;

use super::expr::Expr;
use super::program::{Addressing, Item, Program};
use super::{Assembly, Error, Parsed};

const HEADER_SIZE: usize = 0x40;
const RELEASE: usize = 0x02;
const SERIAL: usize = 0x12;
const LENGTH: usize = 0x1a;
const CHECKSUM: usize = 0x1c;
const ROUTINES_OFFSET: usize = 0x28;
const STRINGS_OFFSET: usize = 0x2a;
/// The header's words that hold the address of a label, if there is one (11.1).
const POINTERS: [(usize, &str); 10] = [
    (0x04, "high_base"),
    (0x06, "start"),
    (0x08, "dictionary"),
    (0x0a, "defaults"),
    (0x0c, "globals"),
    (0x0e, "static_base"),
    (0x18, "abbreviations"),
    (0x2e, "terminators"),
    (0x34, "alphabet"),
    (0x36, "extension"),
];
const LARGEST_STORY: usize = 512 * 1024;
const PAGE: usize = 256;
const SHORT_BRANCH: std::ops::Range<i64> = 2..64;
const LONG_BRANCH: std::ops::Range<i64> = -0x2000..0x2000;

/// Where everything lies, for the present sizes of the branches.
struct Layout<'a> {
    program: &'a Program,
    labels: HashMap<String, (usize, Addressing)>,
    /// The address after each item.
    ends: Vec<usize>,
}

pub fn link(mut program: Program) -> Result<Assembly, Error> {
    let mut items: Vec<_> = std::mem::take(&mut program.sections).into_values().flatten().collect();
    loop {
        let layout = Layout::new(&program, &items)?;
        let mut settled = true;
        for ((line, item), &end) in items.iter_mut().zip(&layout.ends) {
            if let Item::Branch { target, long: long @ false, .. } = item {
                let offset = layout.offset(target, end).map_err(|message| Error { line: *line, message })?;
                *long = !SHORT_BRANCH.contains(&offset) && returning(target).is_none();
                settled &= !*long;
            }
        }
        if settled {
            return layout.write(&items);
        }
    }
}

/// The branch offsets that stand for a return (4.7.1).
fn returning(target: &str) -> Option<i64> {
    (0..).zip(["rfalse", "rtrue"]).find_map(|(offset, name)| (name == target).then_some(offset))
}

fn word(value: i64) -> Parsed<[u8; 2]> {
    match value {
        -0x8000..=0xffff => Ok((value as u16).to_be_bytes()),
        _ => Err(format!("{value} does not fit a word")),
    }
}

impl<'a> Layout<'a> {
    fn new(program: &'a Program, items: &[(usize, Item)]) -> Result<Self, Error> {
        let mut layout = Self { program, labels: HashMap::new(), ends: Vec::new() };
        let mut address = HEADER_SIZE;
        for &(line, ref item) in items {
            let fail = |message| Err(Error { line, message });
            address = match *item {
                Item::Label(ref name, addressing) => {
                    match layout.labels.insert(name.clone(), (address, addressing)) {
                        Some(_) => return fail(format!("{name} is defined twice")),
                        None => address,
                    }
                }
                Item::Bytes(ref bytes) => address + bytes.len(),
                Item::Byte(_) | Item::Branch { long: false, .. } => address + 1,
                Item::Word(_) | Item::Branch { long: true, .. } | Item::Jump(_) => address + 2,
                Item::Align(unit) => address.next_multiple_of(unit),
                Item::PadTo(target) if (address..=LARGEST_STORY).contains(&target) => target,
                Item::PadTo(target) => return fail(format!("cannot pad from {address:#x} to {target:#x}")),
                Item::PageOffset(offset) => address + usize::from(offset).wrapping_sub(address) % PAGE,
            };
            layout.ends.push(address);
        }
        Ok(layout)
    }

    fn label(&self, name: &str) -> Parsed<(usize, Addressing)> {
        self.labels.get(name).copied().ok_or_else(|| format!("{name} is not defined"))
    }

    /// Version 7's offset for routines or strings, in units of 8 bytes: just under the first of them,
    /// so that no packed address is 0 and the two offsets differ.
    fn packed_offset(&self, kind: Addressing) -> usize {
        let addresses = self.labels.values().filter(|label| label.1 == kind).map(|label| label.0);
        let margin = if kind == Addressing::Routine { 1 } else { 3 };
        if self.program.version == 7 { addresses.min().unwrap_or(HEADER_SIZE) / 8 - margin } else { 0 }
    }

    fn value(&self, name: &str) -> Parsed<i64> {
        if let Some(&constant) = self.program.constants.get(name) {
            return Ok(constant);
        }
        let (address, addressing) = self.label(name.trim_start_matches('@'))?;
        Ok(match addressing {
            _ if name.starts_with('@') => address,
            Addressing::Byte => address,
            Addressing::Word => address / 2,
            packed => (address - 8 * self.packed_offset(packed)) / self.program.packing(),
        } as i64)
    }

    fn evaluate(&self, expr: &Expr) -> Parsed<i64> {
        expr.evaluate(|name| self.value(name))
    }

    /// The offset for a branch or jump that ends at `end` (4.7.2).
    fn offset(&self, target: &str, end: usize) -> Parsed<i64> {
        returning(target).map_or_else(|| Ok(self.label(target)?.0 as i64 - end as i64 + 2), Ok)
    }

    /// Nothing for labels and padding.
    fn encode(&self, item: &Item, end: usize) -> Parsed<Vec<u8>> {
        Ok(match item {
            Item::Bytes(bytes) => bytes.clone(),
            Item::Byte(expr) => match self.evaluate(expr)? {
                value @ 0..=255 => vec![value as u8],
                value => return Err(format!("{value} does not fit a byte")),
            },
            Item::Word(expr) => word(self.evaluate(expr)?)?.to_vec(),
            Item::Jump(target) => match i16::try_from(self.offset(target, end)?) {
                Ok(offset) => offset.to_be_bytes().to_vec(),
                Err(_) => return Err(format!("{target} is too far for a jump")),
            },
            Item::Branch { on_true, target, long } => {
                let (sense, offset) = (u8::from(*on_true) << 7, self.offset(target, end)?);
                match long {
                    false => vec![sense | 0x40 | offset as u8],
                    true if LONG_BRANCH.contains(&offset) => {
                        vec![sense | (offset >> 8) as u8 & 0x3f, offset as u8]
                    }
                    true => return Err(format!("{target} is too far for a branch")),
                }
            }
            Item::Label(..) | Item::Align(_) | Item::PadTo(_) | Item::PageOffset(_) => Vec::new(),
        })
    }

    fn write(&self, items: &[(usize, Item)]) -> Result<Assembly, Error> {
        let mut bytes = vec![0; HEADER_SIZE];
        for (&(line, ref item), &end) in items.iter().zip(&self.ends) {
            bytes.extend(self.encode(item, end).map_err(|message| Error { line, message })?);
            bytes.resize(end, 0);
        }
        self.write_header(&mut bytes).map_err(|message| Error { line: 0, message })?;
        let addresses = self.labels.iter().map(|(name, label)| (name.clone(), label.0 as u32)).collect();
        let Program { instructions, checks, ref notes, .. } = *self.program;
        Ok(Assembly { bytes, addresses, instructions, checks, notes: notes.clone() })
    }

    fn write_header(&self, bytes: &mut [u8]) -> Parsed<()> {
        let version = self.program.version;
        let mut words = vec![
            (RELEASE, 1),
            (ROUTINES_OFFSET, self.packed_offset(Addressing::Routine) as i64),
            (STRINGS_OFFSET, self.packed_offset(Addressing::String) as i64),
        ];
        words.extend(POINTERS.iter().filter_map(|&(offset, name)| Some((offset, self.value(name).ok()?))));
        let sum = bytes[HEADER_SIZE..].iter().fold(0, |sum: u16, &byte| sum.wrapping_add(byte.into()));
        words.push((CHECKSUM, sum.into()));
        if version >= 3 {
            words.push((LENGTH, (bytes.len() / self.program.length_unit()) as i64));
        }
        for (offset, expr) in &self.program.header_words {
            words.push((*offset, self.evaluate(expr)?));
        }
        let header = &mut bytes[..HEADER_SIZE];
        header[0] = version;
        header[SERIAL..][..6].copy_from_slice(b"000000");
        for (offset, value) in words {
            let field = header.get_mut(offset..offset + 2).ok_or("that word is not in the header")?;
            field.copy_from_slice(&word(value)?);
        }
        Ok(())
    }
}
