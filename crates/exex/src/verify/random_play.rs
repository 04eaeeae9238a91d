//! A careless player, who follows a session's commands in part, types others out of turn, and keeps saving,
//! restoring, undoing and restarting.

use std::collections::BTreeMap;

use anyhow::Result;
use compiler::explore::{self, Input, Session};
use fastrand::Rng;
use zmachine::text::zscii;
use zmachine::{Config, Machine, Stop, Version};

use super::Subject;
use super::trial::{Trial, try_keys};
use super::twins::{DISMISSING_KEYS, Twins};

/// So many of a session's first inputs are given as they are, to get past the story's opening.
const OPENING: usize = 8;
/// After so many inputs in a row that were not fit to give, a sitting ends.
const MAX_MISSES: u32 = 100;
const MENU_KEYS: &[u8] = b"nyp123";
/// Yes, in the languages that have a library.
const CONSENT: [&str; 4] = ["yes", "ja", "oui", "si"];

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Chore {
    Save,
    Restore,
    Undo,
    Restart,
}

pub struct RandomPlay<'a> {
    dice: Rng,
    sessions: &'a [&'a Session],
    /// What is left of the session that is being followed.
    route: &'a [Input],
    words: Vec<String>,
    /// The lines that do each.
    chores: BTreeMap<Chore, Vec<String>>,
}

impl<'a> RandomPlay<'a> {
    pub fn new(Subject { story, build, .. }: &Subject, config: &Config, sessions: &'a [&'a Session]) -> Self {
        let opening = sessions.last().map_or(&[][..], |session| &session.inputs);
        let opening = Session { inputs: opening.iter().take(2 * OPENING).cloned().collect() };
        let mut prompt = Machine::new(story, config.clone());
        explore::replay(story, config, &opening, &mut (), |(), host| {
            if let Stop::Line { .. } = host.run(0, &mut ()) {
                prompt = host.clone();
            }
        });
        let has_key = |character: char| {
            let zscii = story.char_to_zscii(character);
            character.is_ascii() || build.lettering.keys.iter().any(|key| Some(key.zscii) == zscii)
        };
        let words = prompt.memory().dictionary_entries().into_iter().map(|word| word.text);
        let words: Vec<String> = words.filter(|word| word.chars().all(has_key)).collect();
        Self { dice: Rng::with_seed(0), sessions, route: &[], chores: find_chores(&prompt, &words), words }
    }

    /// Plays until the tally has so many turns, or the story ends.
    pub fn until(&mut self, twins: &mut Twins, turns: u32) -> Result<()> {
        let (mut restarts, mut misses) = (None, 0);
        while twins.is_waiting() && twins.tally.turns < turns && misses < MAX_MISSES {
            let before = twins.tally.turns;
            if restarts == Some(twins.tally.restarts) {
                self.take_turn(twins)?;
            } else {
                let inputs = self.any_session();
                let (opening, rest) =
                    inputs.split_at(OPENING.min(inputs.len()).min((turns - before) as usize));
                self.route = rest;
                twins.play(&Session { inputs: opening.to_vec() })?;
                restarts = Some(twins.tally.restarts);
            }
            misses = if twins.tally.turns == before { misses + 1 } else { 0 };
        }
        Ok(())
    }

    fn take_turn(&mut self, twins: &mut Twins) -> Result<()> {
        let input = match self.dice.u8(..200) {
            _ if matches!(twins.stop, Stop::Key { .. }) => {
                let keys = [&DISMISSING_KEYS, MENU_KEYS].concat();
                self.pick(&keys).copied().map(Input::Key)
            }
            0..4 => return self.chore(twins, Chore::Save),
            4..8 => return self.chore(twins, Chore::Restore),
            8..14 if twins.undo_key().is_some() => return twins.undo(),
            8..14 => return self.chore(twins, Chore::Undo),
            14 => return self.chore(twins, Chore::Restart),
            15..19 => self.pick(&["yes", "no", "y", "n", "", "again"]).map(|&line| Input::Line(line.into())),
            19..50 => Some(Input::Line(self.babble())),
            50..90 => {
                let inputs = self.any_session();
                self.pick(inputs).cloned()
            }
            _ => {
                if self.route.is_empty() {
                    self.route = self.any_session();
                }
                self.route.split_off_first().cloned()
            }
        };
        input.map_or(Ok(()), |input| twins.give(&input, false).map(drop))
    }

    fn chore(&self, twins: &mut Twins, chore: Chore) -> Result<()> {
        let lines = self.chores.get(&chore).into_iter().flatten();
        lines.cloned().try_for_each(|line| twins.give(&Input::Line(line), false).map(drop))
    }

    /// A few words of the dictionary, perhaps after the verb of a real command.
    fn babble(&mut self) -> String {
        let inputs = self.any_session();
        let verb = match self.pick(inputs) {
            Some(Input::Line(line)) if self.dice.bool() => line.split(' ').next(),
            _ => None,
        };
        let picks: Vec<usize> = (0..self.dice.u8(1..4)).map(|_| self.index(self.words.len())).collect();
        let words = picks.into_iter().filter_map(|index| Some(self.words.get(index)?.as_str()));
        verb.into_iter().chain(words).collect::<Vec<_>>().join(" ")
    }

    fn any_session(&mut self) -> &'a [Input] {
        self.pick(self.sessions).map_or(&[], |session| &session.inputs)
    }

    fn pick<'c, T>(&mut self, choices: &'c [T]) -> Option<&'c T> {
        choices.get(self.index(choices.len()))
    }

    fn index(&mut self, length: usize) -> usize {
        self.dice.u32(..length.max(1) as u32) as usize
    }
}

/// Types the English words at a prompt, and then the story's own, until it knows what does each chore.
fn find_chores(prompt: &Machine, words: &[String]) -> BTreeMap<Chore, Vec<String>> {
    let can_undo = prompt.story().version() >= Version::V5 && prompt.config().undo_levels > 0;
    let wanted = 1 + usize::from(can_undo) + if prompt.config().saves { 2 } else { 0 };
    let mut chores = BTreeMap::new();
    for word in ["save", "restore", "undo", "restart"].into_iter().chain(words.iter().map(String::as_str)) {
        let mut trial = try_line(prompt, word);
        if let Some(chore) = chore_done(&trial) {
            chores.entry(chore).or_insert_with(|| vec![word.to_owned()]);
        } else if !chores.contains_key(&Chore::Restart)
            && trial.host.take_text().contains('?')
            && let Some(consent) = CONSENT.into_iter().find(|line| try_line(&trial.host, line).restarts > 0)
        {
            chores.insert(Chore::Restart, vec![word.to_owned(), consent.to_owned()]);
        }
        if chores.len() == wanted {
            break;
        }
    }
    chores
}

fn try_line(host: &Machine, line: &str) -> Trial {
    let keys = line.chars().filter_map(|character| host.story().char_to_zscii(character));
    try_keys(host, &keys.chain([zscii::NEWLINE]).collect::<Vec<_>>())
}

fn chore_done(trial: &Trial) -> Option<Chore> {
    match trial.stop {
        Stop::Save(_) => Some(Chore::Save),
        Stop::Restore(_) => Some(Chore::Restore),
        _ if trial.undos > 0 => Some(Chore::Undo),
        _ => (trial.restarts > 0).then_some(Chore::Restart),
    }
}
