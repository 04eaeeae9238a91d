//! Moving about: finding a room's exits, and choosing the one that leads somewhere fresh.

use std::collections::{BTreeMap, BTreeSet};

use super::phrases::Intent;
use super::player::Player;
use super::trial::{Position, Trial};
use super::wording::Command;
use super::world;

/// One move in this many is in any direction, open or not.
const BLUNDER: usize = 25;
/// With no lit way out, one move in this many braves the dark.
const DARING: usize = 6;
/// The most verbs that are tried on a thing to see if it is a lamp.
const MAX_LIGHTERS: usize = 160;
/// The most words that are tried as directions in a room.
const MAX_DIRECTIONS: usize = 32;

#[derive(Default)]
pub struct Map {
    /// For each room, the directions that lead out of it, and where to.
    exits: BTreeMap<u16, Vec<(String, u16)>>,
    visits: BTreeMap<u16, usize>,
    /// The rooms of a maze share a name, and so grow stale together.
    visits_by_name: BTreeMap<String, usize>,
    /// Whether the story has been seen to name a room on arrival.
    names_rooms: bool,
    /// The objects that have given light.
    pub lamps: BTreeSet<u16>,
    /// Those that were tried and gave none.
    duds: BTreeSet<u16>,
    /// Those that have been carried out of a room.
    carried: BTreeSet<u16>,
}

impl Map {
    pub fn forget_exits(&mut self) {
        self.exits.clear();
    }

    /// Something has changed in `room`, which may have opened a way out.
    pub fn reconsider(&mut self, room: u16) {
        self.exits.remove(&room);
    }

    fn staleness(&self, room: u16, name: &str) -> usize {
        self.visits.get(&room).unwrap_or(&0) + self.visits_by_name.get(name).unwrap_or(&0)
    }

    fn visit(&mut self, room: u16, name: String) {
        *self.visits.entry(room).or_default() += 1;
        if !name.is_empty() {
            *self.visits_by_name.entry(name).or_default() += 1;
        }
    }
}

impl Player {
    /// Leaves by the exit to the least visited room that is lit, or failing that to a dark one.
    pub(super) fn go(&mut self, here: &Position) -> Option<Trial> {
        if !self.map.exits.contains_key(&self.world.room(here)) {
            self.scout(here);
        }
        let room = self.world.room(here);
        if room == 0 {
            return self.wander(here);
        }
        if self.dice.one_in(BLUNDER) {
            let directions = self.directions();
            let direction = self.dice.pick(&directions)?;
            return self.attempt(here, direction).filter(|trial| self.world.room(&trial.after) == room);
        }

        self.map.carried.extend(self.world.held(here));
        let name = |room| world::name(here.machine.memory(), room);
        let mut exits = self.map.exits.get(&room).cloned().unwrap_or_default();
        exits.sort_by_cached_key(|&(_, to)| {
            (self.map.staleness(to, &name(to)), self.dice.below(MAX_DIRECTIONS))
        });
        let mut in_the_dark = None;
        for (direction, to) in exits {
            // A way that fails grows stale too, so that it is tried again only now and then.
            self.map.visit(to, name(to));
            let Some(trial) = self.attempt(here, &direction) else { continue };
            if self.world.room(&trial.after) == room || self.loses_things(here, &trial) {
                continue;
            }
            if !self.is_dark(&trial) {
                return Some(trial);
            }
            if let Some(lit) = self.light_the_way(here, &direction) {
                return Some(lit);
            }
            // Something left lying here may have been the light, so it is worth picking up again.
            for object in self.world.near(here).into_iter().filter(|object| self.map.carried.remove(object)) {
                self.seen.remove(&object);
            }
            in_the_dark.get_or_insert(trial);
        }
        if in_the_dark.is_none() {
            self.map.reconsider(room);
        }
        in_the_dark.filter(|_| self.dice.one_in(DARING))
    }

    /// Whether a move has ended in a room that the player cannot see.
    pub(super) fn is_dark(&self, arrival: &Trial) -> bool {
        self.map.names_rooms && !self.world.names_room(arrival)
    }

    /// Moves in a story that keeps no player in its object tree, by the direction whose reply is least
    /// familiar.
    fn wander(&mut self, here: &Position) -> Option<Trial> {
        let directions = self.directions();
        let first = self.dice.below(directions.len());
        let directions = directions.iter().cycle().skip(first).take(self.tries() as usize);
        let mut trials: Vec<Trial> =
            directions.filter_map(|direction| self.attempt(here, direction)).collect();
        // Every closed way draws the same reply.
        let alike = |trial: &Trial| trials.iter().filter(|other| other.text == trial.text).count();
        let best = (0..trials.len()).min_by_key(|&i| (alike(&trials[i]), self.familiarity(&trials[i])))?;
        let trial = trials.swap_remove(best);
        self.exhausted.clear();
        self.hearsay.forget(0);
        // Each scouting is another chance to find the player, but a dear one.
        if self.dice.one_in(BLUNDER) {
            self.map.reconsider(0);
        }
        Some(trial)
    }

    /// Looks for something to do to a held thing after which `direction` is no longer dark, and gives
    /// both commands.
    fn light_the_way(&mut self, here: &Position, direction: &str) -> Option<Trial> {
        let mut phrases = self.phrases.lighters().to_vec();
        if phrases.is_empty() {
            phrases.extend(self.survey.verbs.iter().take(MAX_LIGHTERS).map(|verb| format!("{verb} HELD")));
        }
        for object in self.world.held(here) {
            let Some(noun) = self.world.nouns(here.machine.memory(), object).first().cloned() else {
                continue;
            };
            if !self.map.lamps.contains(&object) && !self.map.duds.insert(object) {
                continue;
            }
            for phrase in &phrases {
                let line = Command::about(phrase, &noun).line;
                if let Some(mut trial) = self.attempt(here, &line)
                    && self.world.is_affected(here, &trial.after, &line)
                    && let Some(onward) = self.attempt(&trial.after, direction)
                    && self.world.room(&onward.after) != self.world.room(here)
                    && self.world.names_room(&onward)
                {
                    self.map.lamps.insert(object);
                    self.phrases.learn_lighter(phrase.clone());
                    trial.extend(onward);
                    return Some(trial);
                }
            }
        }
        None
    }

    /// Tries every direction from `here`, and notes the exits.
    pub(super) fn scout(&mut self, here: &Position) {
        let directions = self.directions();
        let attempt = |direction: String| Some((self.attempt(here, &direction)?, direction));
        let tried: Vec<(Trial, String)> = directions.into_iter().filter_map(attempt).collect();
        self.world.find_player(here, &tried.iter().map(|(trial, _)| trial).collect::<Vec<_>>());

        let room = self.world.room(here);
        let mut exits: Vec<(String, u16)> = Vec::new();
        for (trial, direction) in tried {
            let to = self.world.room(&trial.after);
            if to != room && exits.iter().all(|&(_, known)| known != to) {
                self.map.names_rooms |= self.world.names_room(&trial);
                exits.push((direction, to));
            }
        }
        self.map.exits.insert(room, exits);
    }

    /// A story that revives a dead player usually scatters what the player carried.
    pub(super) fn loses_things(&self, before: &Position, trial: &Trial) -> bool {
        self.world.room(before) != self.world.room(&trial.after)
            && self.world.held(&trial.after).len() + 1 < self.world.held(before).len()
    }

    fn directions(&self) -> Vec<String> {
        let known = self.phrases.get(Intent::Go);
        let directions = if known.is_empty() { &self.survey.directions } else { known };
        directions.iter().take(MAX_DIRECTIONS).cloned().collect()
    }
}
