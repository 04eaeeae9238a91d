//! Every command but a move: putting it into words, and judging what it did.

use super::phrases::Intent;
use super::player::Player;
use super::survey::GIBBERISH;
use super::trial::{Position, Trial};
use super::world;

/// A word of the text is given up as a noun once its failures outnumber its successes by this.
const MAX_DOUBT: i32 = 3;
/// Shorter words of the text are seldom nouns.
const MIN_NOUN: usize = 3;
/// How many of a room's latest words are remembered.
const MAX_MENTIONED: usize = 40;
/// Wording a command costs little beside trying it, so so many are drafted for each try.
const DRAFTS: u64 = 4;
/// An intent with no phrase yet gets so many times the tries.
const SEARCH_EFFORT: u64 = 3;

struct Command {
    phrase: String,
    line: String,
    /// Its nouns that came from the text, not from an object.
    guesses: Vec<String>,
}

impl Player {
    /// Tries commands until one serves `intent`.
    pub(super) fn act(&mut self, here: &Position, intent: Intent) -> Option<Trial> {
        let room = self.world.room(here);
        let is_search = self.phrases.get(intent).is_empty();
        let mut tries = self.tries() * if is_search { SEARCH_EFFORT } else { 1 };
        let mut second_best = None;
        for _ in 0..tries * DRAFTS {
            let Some(command) = self.draft(here, intent) else { continue };
            let key = (room, command.line.clone());
            if tries == 0 || self.exhausted.contains(&key) {
                continue;
            }
            tries -= 1;
            let trial = self.attempt(here, &command.line).filter(|trial| !self.loses_things(here, trial));
            if intent == Intent::Mistake {
                return trial;
            }
            let trial = trial.filter(|trial| self.survey.is_turn(&trial.code));
            for guess in &command.guesses {
                *self.doubts.entry(guess.clone()).or_default() += if trial.is_some() { -1 } else { 1 };
            }
            let Some(trial) = trial else {
                self.exhausted.insert(key);
                continue;
            };

            let effect = self.effect(here, &command.phrase, &trial);
            if is_search {
                self.learn(effect, intent, &command.phrase);
            }
            if !matches!(intent, Intent::Look | Intent::Inventory)
                && !matches!(effect, Intent::Take | Intent::Drop)
            {
                self.exhausted.insert(key);
            }
            let works = match intent {
                Intent::TakeSeveral => effect == Intent::Take,
                Intent::Take | Intent::Drop | Intent::Alter => effect == intent,
                Intent::Look | Intent::Inventory if is_search => effect == intent,
                Intent::Combine => effect != Intent::Examine,
                _ => true,
            };
            if works {
                if matches!(intent, Intent::Alter | Intent::Combine | Intent::Experiment)
                    && effect != Intent::Examine
                {
                    self.map.reconsider(room);
                }
                return Some(trial);
            }
            if !is_search && self.bench.novelty(&trial) > 0 {
                second_best = Some(trial);
            }
        }
        second_best
    }

    /// Remembers the words of a reply that could name things which are not among the room's objects.
    pub(super) fn note_words(&mut self, trial: &Trial) {
        let memory = trial.after.machine.memory();
        let mentioned = self.mentioned.entry(self.world.room(&trial.after)).or_default();
        for word in world::words(&trial.text).filter(|word| word.chars().count() >= MIN_NOUN) {
            if !mentioned.iter().any(|known| known == word) && memory.look_up(word).is_some() {
                mentioned.push(word.to_owned());
            }
        }
        mentioned.retain(|word| self.doubts.get(word).is_none_or(|&doubt| doubt < MAX_DOUBT));
        mentioned.drain(..mentioned.len().saturating_sub(MAX_MENTIONED));
    }

    /// Files a phrase under its effect, if that is what was sought or nothing is known for it yet.
    fn learn(&mut self, effect: Intent, sought: Intent, phrase: &str) {
        let names_two = phrase.split(' ').filter(|word| word.starts_with(char::is_uppercase)).count() == 2;
        let intent = if names_two { Intent::Combine } else { effect };
        let fits = match intent {
            Intent::Take => phrase.ends_with("NEAR"),
            Intent::Drop => phrase.ends_with("HELD"),
            _ => true,
        };
        if fits && (intent == sought || self.phrases.get(intent).is_empty()) {
            self.phrases.learn(intent, phrase);
        }
    }

    /// The intent that an understood command turned out to serve; `Examine` if it changed nothing.
    fn effect(&mut self, before: &Position, phrase: &str, trial: &Trial) -> Intent {
        let (held, now_held) = (self.world.held(before), self.world.held(&trial.after));
        let (room, memory) = (self.world.room(before), trial.after.machine.memory());
        let moves = || world::moves(&before.machine, &trial.after.machine);
        let mut is_listed =
            |&object: &u16| self.world.nouns(memory, object).iter().any(|noun| trial.text.contains(noun));
        let is_bare = !phrase.contains(' ');

        if now_held.len() > held.len() {
            Intent::Take
        } else if moves().any(|(object, to)| to == room && held.contains(&object)) {
            Intent::Drop
        } else if is_bare && held.len() > 1 && held.iter().all(&mut is_listed) {
            Intent::Inventory
        } else if is_bare
            && self.world.room(&trial.after) == room
            && room != 0
            && trial.text.trim_start().starts_with(&world::name(memory, room))
        {
            Intent::Look
        } else if self.alters(before, trial) {
            Intent::Alter
        } else {
            Intent::Examine
        }
    }

    /// Whether a command changed more than any turn would have: clocks tick and thieves roam whatever
    /// is typed.
    fn alters(&mut self, before: &Position, trial: &Trial) -> bool {
        if !world::is_altered(&before.machine, &trial.after.machine) {
            return false;
        }
        let idle = self.idle_turn(before);
        idle.is_none_or(|idle| world::is_altered(&idle.after.machine, &trial.after.machine))
    }

    fn idle_turn(&mut self, from: &Position) -> Option<Trial> {
        let command = self.survey.idle.clone()?;
        self.attempt(from, &command)
    }

    fn draft(&mut self, here: &Position, intent: Intent) -> Option<Command> {
        let phrase = match self.dice.pick(self.phrases.get(intent)) {
            Some(phrase) => phrase.clone(),
            None => self.invent(intent)?,
        };
        let mut guesses = Vec::new();
        let fill = |word: &str| match word {
            "ANY" if self.dice.one_in(2) => self.noun(here, "HELD", &mut guesses),
            "ANY" => self.noun(here, "NEAR", &mut guesses),
            "NEAR" | "HELD" => self.noun(here, word, &mut guesses),
            "ELSEWHERE" => self.dice.pick(&self.doubts.keys().collect::<Vec<_>>()).copied().cloned(),
            "UNKNOWN" => Some(GIBBERISH.to_owned()),
            _ => Some(word.to_owned()),
        };
        let line = phrase.split(' ').map(fill).collect::<Option<Vec<_>>>()?.join(" ");
        Some(Command { phrase, line, guesses })
    }

    /// Makes up a phrase from the dictionary, of a shape that could serve `intent`.
    fn invent(&mut self, intent: Intent) -> Option<String> {
        let mut in_turn = |words: &[String]| {
            self.experiments += 1;
            words.get(self.experiments % words.len().max(1)).cloned()
        };
        let (verbs, commands) = (&self.survey.verbs, &self.survey.commands);
        match intent {
            Intent::Look | Intent::Inventory => in_turn(commands),
            Intent::Experiment if self.dice.one_in(4) => self.dice.pick(commands).cloned(),
            Intent::Take => Some(in_turn(verbs)? + " NEAR"),
            Intent::Drop => Some(in_turn(verbs)? + " HELD"),
            Intent::TakeSeveral => None,
            Intent::Combine => {
                Some(format!("{} HELD {} ANY", in_turn(verbs)?, self.dice.pick(&self.survey.particles)?))
            }
            _ => Some(self.dice.pick(verbs)?.clone() + " ANY"),
        }
    }

    /// A noun for a slot: mostly of an object, else from the text, which also names scenery.
    fn noun(&mut self, here: &Position, slot: &str, guesses: &mut Vec<String>) -> Option<String> {
        let is_held = slot == "HELD";
        let objects = if is_held { self.world.held(here) } else { self.world.near(here) };
        let nouns = match self.dice.pick(&objects) {
            None if is_held => return None,
            Some(&object) if is_held || !self.dice.one_in(3) => {
                self.world.nouns(here.machine.memory(), object)
            }
            _ => &[],
        };
        if !nouns.is_empty() {
            return if self.dice.one_in(5) { self.dice.pick(nouns) } else { nouns.first() }.cloned();
        }
        let guess = self.dice.pick(self.mentioned.get(&self.world.room(here))?)?;
        guesses.push(guess.clone());
        Some(guess.clone())
    }
}
