//! Moving about: finding a room's exits, and choosing the one that leads somewhere fresh.

use std::collections::BTreeMap;

use super::phrases::Intent;
use super::player::Player;
use super::trial::{Position, Trial};
use super::world;

/// One move in this many is in any direction, open or not.
const BLUNDER: usize = 25;
/// The most words that are tried as directions in a room.
const MAX_DIRECTIONS: usize = 28;

#[derive(Default)]
pub struct Map {
    /// For each room, the directions that lead out of it, and where to.
    exits: BTreeMap<u16, Vec<(String, u16)>>,
    visits: BTreeMap<u16, usize>,
    /// The rooms of a maze share a name, and so grow stale together.
    visits_by_name: BTreeMap<String, usize>,
    /// Whether the story has been seen to name a room on arrival.
    names_rooms: bool,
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
        if room == 0 || self.dice.one_in(BLUNDER) {
            let directions = self.directions();
            let direction = self.dice.pick(&directions)?;
            let trial = self.attempt(here, direction)?;
            return (self.world.room(&trial.after) == room && self.survey.is_turn(&trial.code))
                .then_some(trial);
        }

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
            if !self.map.names_rooms || self.world.names_room(&trial) {
                return Some(trial);
            }
            in_the_dark.get_or_insert(trial);
        }
        if in_the_dark.is_none() {
            self.map.reconsider(room);
        }
        in_the_dark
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
        let directions =
            if self.phrases.has_compass() { self.phrases.get(Intent::Go) } else { &self.survey.directions };
        directions.iter().take(MAX_DIRECTIONS).cloned().collect()
    }
}
