//! What every story has, whether or not its source mentions it.

use super::program::{Addressing, FIRST_GLOBAL, Item, Program, Section};
use super::{Error, Parsed};

const ABBREVIATIONS: usize = 96;

impl Program {
    pub fn complete(&mut self) -> Result<(), Error> {
        self.add_missing_parts().map_err(|message| Error { line: 0, message })
    }

    fn add_missing_parts(&mut self) -> Parsed<()> {
        self.section = Section::High;
        self.check_routines()?;
        if !self.has_label("start") {
            // The first instruction has to lie in the first 64 KB, however long the rest is.
            let rest = self.sections.remove(&Section::High).unwrap_or_default();
            self.include("start: call main -> sp; quit")?;
            self.sections.entry(Section::High).or_default().extend(rest);
        }
        if !self.has_label("dictionary") {
            self.include(r#".static; .dictionary dictionary "" "look""#)?;
        }
        if self.objects.is_empty() {
            self.include(".objects 1")?;
        }

        self.section = Section::Tables;
        self.label("abbreviations");
        for number in 0..ABBREVIATIONS {
            let name = format!("abbreviation.{number}");
            self.emit(Item::Word(self.expr(if self.has_label(&name) { &name } else { "0" })));
        }
        self.label("globals");
        for number in FIRST_GLOBAL..=u8::MAX {
            self.emit(Item::Word(self.global_values.get(&number).cloned().unwrap_or_default()));
        }
        self.object_table();

        for (section, name) in [(Section::Static, "static_base"), (Section::High, "high_base")] {
            let label = Item::Label(name.to_owned(), Addressing::Byte);
            self.sections.entry(section).or_default().insert(0, (0, label));
        }
        self.section = Section::High;
        self.emit(Item::Align(self.length_unit()));
        self.label("story_end");
        Ok(())
    }

    /// The unit of the length in the header (11.1.6).
    pub fn length_unit(&self) -> usize {
        if self.version == 7 { 8 } else { self.packing() }
    }
}
