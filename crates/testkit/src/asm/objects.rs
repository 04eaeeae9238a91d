//! The object table and property tables (Standard, section 12).

use std::cmp::Reverse;

use super::program::{Item, Program, Section};
use super::{Parsed, lexer};

const KEYWORDS: [&str; 5] = ["in", "has", "bytes", "words", "here"];

pub struct Object {
    name: String,
    /// 0 for none.
    parent: usize,
    /// Attribute 0 is the top bit.
    attributes: u64,
}

struct Property {
    number: u8,
    length: usize,
    data: Vec<Item>,
}

/// The sizes that differ between versions 3 and 4.
struct Format {
    attribute_bytes: usize,
    link_bytes: usize,
    properties: usize,
    longest_property: usize,
}

impl Program {
    fn format(&self) -> Format {
        match self.version {
            ..=3 => Format { attribute_bytes: 4, link_bytes: 1, properties: 31, longest_property: 8 },
            _ => Format { attribute_bytes: 6, link_bytes: 2, properties: 63, longest_property: 64 },
        }
    }

    pub fn object(&mut self, name: &str, short_name: &str, clauses: &[&str]) -> Parsed<()> {
        let mut object = Object { name: name.to_owned(), parent: 0, attributes: 0 };
        let mut properties = Vec::new();
        let mut home = Section::Properties;
        for clause in clauses.chunk_by(|_, next| !KEYWORDS.contains(next)) {
            match *clause {
                ["in", parent] => object.parent = self.constant(parent)?,
                ["has", ref attributes @ ..] => {
                    for attribute in attributes {
                        match self.constant::<usize>(attribute)? {
                            bit if bit < 8 * self.format().attribute_bytes => {
                                object.attributes |= 1 << (63 - bit)
                            }
                            bit => return Err(format!("there is no attribute {bit}")),
                        }
                    }
                }
                [unit @ ("bytes" | "words"), number, ref values @ ..] => {
                    let values = self.values(values)?.into_iter();
                    let (length, data) = match unit {
                        "bytes" => (values.len(), values.map(Item::Byte).collect()),
                        _ => (2 * values.len(), values.map(Item::Word).collect()),
                    };
                    properties.push(Property { number: self.constant(number)?, length, data });
                }
                ["here"] => home = self.section,
                _ => return Err(format!("cannot read {}", clause.join(" "))),
            }
        }
        self.objects.push(object);
        if self.objects.len() >> (8 * self.format().link_bytes) != 0 {
            return Err("there are too many objects".into());
        }
        self.constants.insert(name.to_owned(), self.objects.len() as i64);
        let outer = std::mem::replace(&mut self.section, home);
        self.label(&format!("{name}.properties"));
        self.property_table(lexer::string(short_name)?, properties)?;
        self.section = outer;
        Ok(())
    }

    fn property_table(&mut self, short_name: &str, mut properties: Vec<Property>) -> Parsed<()> {
        let name = if short_name.is_empty() { Vec::new() } else { self.encoder.string(short_name)? };
        self.emit_byte(u8::try_from(name.len() / 2).map_err(|_| "the short name is too long")?);
        self.emit(Item::Bytes(name));
        properties.sort_by_key(|property| Reverse(property.number));
        let format = self.format();
        for Property { number, length, data } in properties {
            if !(1..=format.properties).contains(&number.into())
                || !(1..=format.longest_property).contains(&length)
            {
                return Err(format!("there can be no property {number} of {length} bytes"));
            }
            self.emit(Item::Bytes(match (self.version, length as u8) {
                (..=3, length) => vec![(length - 1) << 5 | number],
                (_, length @ ..=2) => vec![(length - 1) << 6 | number],
                (_, length) => vec![0x80 | number, 0x80 | (length % 64)],
            }));
            data.into_iter().for_each(|item| self.emit(item));
        }
        self.emit_byte(0);
        Ok(())
    }

    /// Children are linked in the order they were declared.
    pub fn object_table(&mut self) {
        let format = self.format();
        self.label("defaults");
        for number in 1..=format.properties {
            self.emit(Item::Word(self.defaults.get(&number).cloned().unwrap_or_default()));
        }
        self.label("objects");
        let objects = std::mem::take(&mut self.objects);
        let child_after = |parent: usize, after: usize| {
            let found =
                (1..).zip(&objects).skip(after).find(|(_, object)| parent != 0 && object.parent == parent);
            found.map_or(0, |(number, _)| number)
        };
        for (number, object) in (1..).zip(&objects) {
            let mut entry = object.attributes.to_be_bytes()[..format.attribute_bytes].to_vec();
            for link in [object.parent, child_after(object.parent, number), child_after(number, 0)] {
                entry.extend(&(link as u16).to_be_bytes()[2 - format.link_bytes..]);
            }
            self.label(&format!("{}.entry", object.name));
            self.emit(Item::Bytes(entry));
            self.emit(Item::Word(self.expr(&format!("{}.properties", object.name))));
        }
    }
}
