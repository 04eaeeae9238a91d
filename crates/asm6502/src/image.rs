//! A linked program.

use crate::assembler::Item;
use crate::link::{Layout, evaluate};
use crate::{Label, LinkError, Segment};
use std::collections::HashMap;
use std::fmt::Write;
use std::ops::Range;

/// The bytes of each segment, and the address of each label.
#[derive(Clone, Debug)]
pub struct Image {
    segments: HashMap<Segment, (Range<u32>, Vec<u8>)>,
    labels: HashMap<Label, u32>,
    items: Vec<(u32, Item)>,
}

impl Image {
    pub(crate) fn new(layout: &Layout) -> Result<Self, LinkError> {
        let (mut segments, mut items) = (HashMap::new(), Vec::new());
        for (segment, extent) in &layout.extents {
            let mut bytes = vec![0; extent.len()];
            let sections = layout.sections.iter().filter(|(section, _)| section.segment == *segment);
            for placed in sections.flat_map(|(_, items)| items) {
                let code = placed.encode(evaluate(&layout.labels, placed.item))?;
                bytes[(placed.address - extent.start) as usize..][..code.len()].copy_from_slice(&code);
                items.push((placed.address, placed.item.clone()));
            }
            segments.insert(*segment, (extent.clone(), bytes));
        }
        let labels = layout.labels.clone();
        Ok(Self { segments, labels, items })
    }

    /// The addresses that a segment takes.
    pub fn extent(&self, segment: Segment) -> Range<u32> {
        self.segments.get(&segment).map_or(0..0, |(extent, _)| extent.clone())
    }

    /// A segment's contents. Gaps and reserved space are zeros.
    pub fn bytes(&self, segment: Segment) -> &[u8] {
        self.segments.get(&segment).map_or(&[], |(_, bytes)| bytes)
    }

    /// Where a label is, unless its section was dropped.
    pub fn address(&self, label: impl Into<Label>) -> Option<u32> {
        self.labels.get(&label.into()).copied()
    }

    /// The named labels, by address.
    pub fn symbols(&self) -> Vec<(u32, &str)> {
        let named = self.labels.iter().filter_map(|(label, &address)| match label {
            Label::Named(name) => Some((address, &**name)),
            _ => None,
        });
        let mut symbols: Vec<_> = named.collect();
        symbols.sort_unstable();
        symbols
    }

    /// The program as assembly source, with addresses.
    pub fn listing(&self) -> String {
        self.items.iter().fold(String::new(), |mut listing, (address, item)| {
            let line = match item {
                Item::Label(label) => format!("{label}:"),
                Item::Instruction(mnemonic, operand) => format!("    {mnemonic}{operand}"),
                Item::Byte(value) => format!("    .byte {value}"),
                Item::Word(value) => format!("    .word {value}"),
                Item::Bytes(bytes) => format!("    .bytes {bytes:02x?}"),
                Item::Space(size) => format!("    .space {size}"),
            };
            let _ = writeln!(listing, "{address:04x}  {line}");
            listing
        })
    }
}
