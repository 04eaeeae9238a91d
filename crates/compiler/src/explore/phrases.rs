//! The kinds of command that players type, how often, and in what words.
//!
//! A phrase is a command with slots for nouns: `NEAR` for a thing in the room, `HELD` for one that is
//! carried, and `ANY` for either. Mistakes have `ELSEWHERE` for a word met in another room, and
//! `UNKNOWN` for one that the story lacks.

use std::collections::BTreeMap;

use zmachine::Memory;

/// What a command is for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Intent {
    Go,
    Look,
    Inventory,
    Examine,
    Take,
    TakeSeveral,
    Drop,
    /// Changes the state of a thing, as opening it does.
    Alter,
    /// Names two things.
    Combine,
    /// Any verb of the dictionary.
    Experiment,
    Mistake,
}

/// Each intent's share of a hundred commands. Some find nothing to do, so play has more of the first four.
pub const MIX: [(Intent, usize); 11] = [
    (Intent::Go, 34),
    (Intent::Look, 4),
    (Intent::Inventory, 4),
    (Intent::Examine, 11),
    (Intent::Take, 16),
    (Intent::TakeSeveral, 3),
    (Intent::Drop, 4),
    (Intent::Alter, 12),
    (Intent::Combine, 5),
    (Intent::Experiment, 4),
    (Intent::Mistake, 3),
];

/// Phrases that are known from the start if the dictionary has their words. In another language, they
/// are learnt from experiments.
const ENGLISH: [(Intent, &str); 9] = [
    (Intent::Go, "n, s, e, w, ne, nw, se, sw, u, d, in, out"),
    (Intent::Look, "look, l"),
    (Intent::Inventory, "inventory, i"),
    (
        Intent::Examine,
        "examine ANY, examine NEAR, x ANY, x NEAR, look at NEAR, read ANY, look in ANY, search NEAR",
    ),
    (Intent::Take, "take NEAR, get NEAR"),
    (Intent::TakeSeveral, "take all, get all, take NEAR and NEAR"),
    (Intent::Drop, "drop HELD"),
    (
        Intent::Alter,
        "open NEAR, open ANY, open NEAR, turn on HELD, light HELD, move NEAR, push NEAR, close ANY, wear HELD, \
         enter NEAR, climb NEAR, eat HELD, stand up",
    ),
    (
        Intent::Combine,
        "put HELD in ANY, put HELD on NEAR, unlock NEAR with HELD, attack NEAR with HELD, give HELD to NEAR, \
         throw HELD at NEAR, drop HELD and HELD",
    ),
];

/// "All" in the languages that have a library, since an experiment would seldom hit on it.
const ALL: [&str; 7] = ["all", "allt", "alles", "tout", "todo", "tutto", "alt"];

/// The phrases known for each intent.
pub struct Phrases {
    known: BTreeMap<Intent, Vec<String>>,
    all: Option<&'static str>,
}

impl Phrases {
    pub fn new(memory: &Memory) -> Self {
        let is_known = |word: &str| word.starts_with(char::is_uppercase) || memory.look_up(word).is_some();
        let usable = |list: &str| {
            list.split(", ").filter(|phrase| phrase.split(' ').all(is_known)).map(str::to_owned).collect()
        };
        let mut known: BTreeMap<_, Vec<_>> =
            ENGLISH.into_iter().map(|(intent, list)| (intent, usable(list))).collect();
        let mut mistakes: Vec<String> = usable("take UNKNOWN, examine UNKNOWN, open ELSEWHERE");
        mistakes.push("UNKNOWN".to_owned());
        known.insert(Intent::Mistake, mistakes);
        Self { known, all: ALL.into_iter().find(|word| is_known(word)) }
    }

    pub fn get(&self, intent: Intent) -> &[String] {
        self.known.get(&intent).map_or(&[], Vec::as_slice)
    }

    /// Whether the dictionary has every English direction, so that there is no need to look for others.
    pub fn has_compass(&self) -> bool {
        const POINTS: usize = 10;
        self.get(Intent::Go).len() >= POINTS
    }

    /// Notes a phrase that has been seen to serve `intent`.
    pub fn learn(&mut self, intent: Intent, phrase: &str) {
        let phrases = self.known.entry(intent).or_default();
        if phrases.iter().any(|known| known == phrase) {
            return;
        }
        phrases.push(phrase.to_owned());
        if intent == Intent::Take {
            self.learn(Intent::Mistake, &phrase.replace("NEAR", "ELSEWHERE"));
            if let Some(all) = self.all {
                self.learn(Intent::TakeSeveral, &phrase.replace("NEAR", all));
            }
        }
    }
}
