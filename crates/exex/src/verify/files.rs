//! Answers the machine's dialogue for saves. Each side writes files of its own, and restores from those.

use anyhow::{Result, bail, ensure};
use emulator::Wait;
use zmachine::{FileKind, Stop};

use super::trial;
use super::twins::Twins;

/// The end of the question that asks for a slot.
const SLOT_PROMPT: &str = "(a-p): ";
const SAVE_NAME: &str = "verify";
/// Refusals that are no fault of the build's.
const NO_ROOM: [&str; 2] = ["disk is full", "That is a game disk"];

impl Twins<'_> {
    pub(super) fn save(&mut self, kind: FileKind) -> Result<()> {
        let slot = self.choose_slot(kind);
        self.answer(&slot.to_string())?;
        self.answer(SAVE_NAME)?;
        match self.refusal()? {
            None => {
                self.files.insert(slot, self.host.save_data().to_vec());
                self.host.finish_save(true);
                self.tally.saves += 1;
            }
            Some(refusal) if !NO_ROOM.iter().any(|reason| refusal.contains(reason)) => {
                bail!("the machine could not save: {}", refusal.trim().lines().next().unwrap_or_default())
            }
            Some(_) if let Some(drive) = self.spare_drive.take() => {
                self.answer(&drive)?;
                self.files.clear();
                return self.save(kind);
            }
            Some(_) => {
                self.answer("")?;
                self.host.finish_save(false);
                self.tally.refused_saves += 1;
            }
        }
        Ok(())
    }

    pub(super) fn restore(&mut self, kind: FileKind) -> Result<()> {
        let slot = self.choose_slot(kind);
        let Some(file) = self.files.get(&slot).cloned() else {
            self.answer("")?;
            self.host.cancel_restore();
            return Ok(());
        };
        self.answer(&slot.to_string())?;
        self.host.restore(&file)?;
        self.tally.restores += 1;
        Ok(())
    }

    /// Games take turns in two slots, so that saves are replaced and older ones restored.
    fn choose_slot(&self, kind: FileKind) -> char {
        if kind == FileKind::Table { 'c' } else { ['a', 'b'][self.tally.turns as usize % 2] }
    }

    /// Types a line at the machine's next question, and puts both on the host's screen.
    fn answer(&mut self, line: &str) -> Result<()> {
        let wait = self.run_past_more()?;
        if wait != Wait::Line {
            return Err(self.astray(&Wait::Line, &wait).context("the story asks for a file"));
        }
        let (question, typed) = (self.gather_text().beyond_the_story()?.to_owned(), format!("{line}\n"));
        let refusal = question.trim().lines().next().unwrap_or_default();
        ensure!(question.ends_with(": "), "the story asks for a file, but the machine says {refusal:?}");
        self.host.interject(&question, &typed);
        self.host.take_more_screens();
        self.text.host += &(question + &typed);
        typed.chars().try_for_each(|character| self.type_key(character))
    }

    /// What the machine says, if it could not save and asks for a slot again.
    fn refusal(&mut self) -> Result<Option<String>> {
        let mut saved = self.host.clone();
        saved.finish_save(true);
        // The machine must not run past a seed, and another file's question would look the same.
        if matches!(
            saved.run(trial::TURN_LIMIT, &mut ()),
            Stop::OutOfBudget | Stop::Save(_) | Stop::Restore(_)
        ) {
            return Ok(None);
        }
        let asks = self.run()? == Wait::Line;
        let said = self.gather_text().beyond_the_story()?;
        Ok((asks && said.ends_with(SLOT_PROMPT)).then(|| said.to_owned()))
    }
}
