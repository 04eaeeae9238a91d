//! The imitation of a player: it picks an intent, tries commands for it, and keeps one that works.

use std::collections::{BTreeMap, BTreeSet};

use zmachine::{ByteAddr, Stop};

use super::dice::Dice;
use super::phrases::{Intent, MIX, Phrases};
use super::session::{DISMISSING_KEYS, Input};
use super::survey::Survey;
use super::travel::Map;
use super::trial::{Bench, Position, Trial};
use super::world::World;

/// A session ends after this many turns, before lamps burn out and the player starves.
const SESSION_TURNS: usize = 300;
/// It also ends, and loses its last turns, after this many intents in a row that found nothing to do.
const PATIENCE: usize = 40;
/// The bounds on the commands tried for one intent, between which the budget decides.
const MIN_TRIES: u64 = 2;
const MAX_TRIES: u64 = 12;
/// How many keys are pressed to get back from a page or menu that a command opened.
const MAX_KEYS: usize = 8;

pub struct Player {
    pub(super) bench: Bench,
    pub(super) dice: Dice,
    pub(super) survey: Survey,
    pub(super) phrases: Phrases,
    pub(super) world: World,
    pub(super) map: Map,
    /// For each room, the words of the dictionary that the story has used there.
    pub(super) mentioned: BTreeMap<u16, Vec<String>>,
    /// For each such word, the commands with it that were not understood, less those that were.
    pub(super) doubts: BTreeMap<String, i32>,
    /// Commands that are not worth another try in a room.
    pub(super) exhausted: BTreeSet<(u16, String)>,
    /// Experiments take the dictionary's verbs in turn.
    pub(super) experiments: usize,
    /// The ordinary prompt.
    prompt: Vec<ByteAddr>,
    /// The turns still wanted.
    turns_left: usize,
}

impl Player {
    /// A player who will make `turns` moves in all, in sessions that begin at `start`.
    pub fn new(mut bench: Bench, start: &Position, turns: usize) -> Self {
        let memory = start.machine.memory();
        Self {
            survey: Survey::take(&mut bench, start),
            bench,
            dice: Dice::new(),
            phrases: Phrases::new(memory),
            world: World::new(memory),
            map: Map::default(),
            mentioned: BTreeMap::new(),
            doubts: BTreeMap::new(),
            exhausted: BTreeSet::new(),
            experiments: 0,
            prompt: start.prompt(),
            turns_left: turns,
        }
    }

    pub fn is_done(&self) -> bool {
        self.turns_left == 0 || self.bench.remaining() == 0
    }

    /// Plays one session on from `opening`, and gives its further input.
    pub fn play(&mut self, opening: &Trial) -> Vec<Input> {
        let mut here = opening.after.clone();
        self.exhausted.clear();
        self.map.forget_exits();
        self.scout(&here);
        self.note_words(opening);

        let (mut inputs, mut fruitful) = (Vec::new(), 0);
        let (mut turns, mut idle) = (0, 0);
        while turns < SESSION_TURNS && idle < PATIENCE && !self.is_done() {
            let intent = self.dice.pick_weighted(&MIX).unwrap_or(Intent::Go);
            idle += 1;
            let trial = if intent == Intent::Go { self.go(&here) } else { self.act(&here, intent) };
            let Some(trial) = trial else { continue };
            self.bench.keep(&trial);
            self.note_words(&trial);
            inputs.extend(trial.inputs);
            if intent != Intent::Mistake {
                (idle, fruitful) = (0, inputs.len());
            }
            here = trial.after;
            turns += 1;
            self.turns_left -= 1;
        }
        inputs.truncate(fruitful);
        inputs
    }

    /// Tries `command`, and gives the trial if it leads back to the ordinary prompt. That rules out
    /// death, the end of the story, and questions such as whether to quit.
    pub(super) fn attempt(&mut self, from: &Position, command: &str) -> Option<Trial> {
        let mut trial = self.bench.try_line(from, command);
        for &key in DISMISSING_KEYS.iter().cycle().take(MAX_KEYS) {
            if let Stop::Key { .. } = trial.after.stop {
                let next = self.bench.try_input(&trial.after, Input::Key(key));
                trial.extend(next);
            }
        }
        (trial.continues() && trial.after.prompt() == self.prompt).then_some(trial)
    }

    /// How many commands the budget allows for the next intent.
    pub(super) fn tries(&self) -> u64 {
        let allowance = self.bench.remaining() / self.turns_left.max(1) as u64;
        (allowance / self.bench.mean_cost().max(1)).clamp(MIN_TRIES, MAX_TRIES)
    }
}
