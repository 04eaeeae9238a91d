//! Typing the dictionary at the first prompt, a word at a time, to learn what the words are for.

use std::collections::{BTreeMap, BTreeSet};

use zmachine::ByteAddr;

use super::trial::{Bench, Position, Trial};
use super::world;

/// A word that no story knows.
pub const GIBBERISH: &str = "qzxvk";
/// The survey uses at most one part in this many of the budget.
const BUDGET_SHARE: u64 = 5;
/// How many instructions from the end of a turn serve to recognise one.
const MARKERS: usize = 24;
/// Code that fewer words than this reach belongs to one verb or to moving, not to every turn. The lower
/// figures are for small dictionaries.
const COMMON: [usize; 3] = [32, 16, 4];
/// More words than this do not mean the same thing.
const SYNONYMS: usize = 10;
/// Words up to this long are abbreviations, if they are commands, and else often prepositions.
const ABBREVIATION: usize = 3;
const PARTICLE: usize = 4;

/// The dictionary, sorted by what each word does alone. Every list has the shortest words first.
pub struct Survey {
    /// Words that moved something, and abbreviations that took a turn.
    pub directions: Vec<String>,
    /// Words that are whole commands.
    pub commands: Vec<String>,
    /// Words that begin a command.
    pub verbs: Vec<String>,
    /// Short words that do not.
    pub particles: Vec<String>,
    /// The last instructions of a turn, which a command that fails to parse never reaches.
    markers: BTreeSet<ByteAddr>,
}

/// What the survey keeps of a word's trial.
struct Reply {
    word: String,
    /// Without the word itself, which a parser may quote.
    text: String,
    code: Vec<ByteAddr>,
    same_prompt: bool,
    moves_objects: bool,
}

impl Survey {
    pub fn take(bench: &mut Bench, at: &Position) -> Self {
        let refusal = bench.try_line(at, GIBBERISH);
        let replies = ask(bench, at);
        let markers = markers(&replies, &refusal);

        let mut frequency: BTreeMap<&str, usize> = BTreeMap::new();
        for reply in &replies {
            *frequency.entry(&reply.text).or_default() += 1;
        }
        // Most words of any dictionary are not verbs, and draw the same complaint.
        let complaint = frequency.into_iter().max_by_key(|&(_, count)| count).map(|(text, _)| text);

        let mut survey = Self {
            directions: Vec::new(),
            commands: Vec::new(),
            verbs: Vec::new(),
            particles: Vec::new(),
            markers,
        };
        for Reply { word, text, code, same_prompt, moves_objects } in &replies {
            let length = word.chars().count();
            if Some(text.as_str()) == complaint {
                survey.particles.extend((length <= PARTICLE).then(|| word.clone()));
                continue;
            }
            survey.verbs.push(word.clone());
            if *same_prompt && survey.is_turn(code) {
                survey.commands.push(word.clone());
                survey.directions.extend((*moves_objects || length <= ABBREVIATION).then(|| word.clone()));
            }
        }
        survey
    }

    /// Whether a command that ran `code` was understood and took a turn.
    pub fn is_turn(&self, code: &[ByteAddr]) -> bool {
        3 * code.iter().filter(|addr| self.markers.contains(addr)).count() >= 2 * self.markers.len()
    }
}

fn ask(bench: &mut Bench, at: &Position) -> Vec<Reply> {
    let entries = at.machine.memory().dictionary_entries();
    let mut words: Vec<String> = entries.into_iter().map(|entry| entry.text).collect();
    words.retain(|word| !word.is_empty() && word.chars().all(char::is_alphabetic));
    words.sort_by_key(|word| word.chars().count());

    // What moves in the course of any turn says nothing about the word.
    let mut moved: BTreeMap<(u16, u16), usize> = BTreeMap::new();
    let (prompt, reserve) = (at.prompt(), bench.remaining() - bench.remaining() / BUDGET_SHARE);
    let mut replies = Vec::new();
    for word in words {
        if bench.remaining() <= reserve {
            break;
        }
        let trial = bench.try_line(at, &word);
        if trial.continues() {
            let moves: Vec<_> = world::moves(&at.machine, &trial.after.machine).collect();
            moves.iter().for_each(|&step| *moved.entry(step).or_default() += 1);
            let text = world::words(&trial.text).filter(|&other| other != word).collect();
            let same_prompt = trial.after.prompt() == prompt;
            replies.push((Reply { word, text, code: trial.code, same_prompt, moves_objects: false }, moves));
        }
    }
    let is_own = |step: &(u16, u16)| moved[step] <= SYNONYMS;
    replies
        .into_iter()
        .map(|(reply, moves)| Reply { moves_objects: moves.iter().any(is_own), ..reply })
        .collect()
}

/// Takes the word that did most as a model of a whole turn, and picks the last of its instructions that
/// other words share and gibberish does not.
fn markers(replies: &[Reply], refusal: &Trial) -> BTreeSet<ByteAddr> {
    let model = replies
        .iter()
        .filter(|reply| reply.same_prompt)
        .max_by_key(|reply| (reply.moves_objects, reply.code.len()));
    let Some(model) = model else { return BTreeSet::new() };

    let mut shared: BTreeMap<ByteAddr, usize> = model.code.iter().map(|&addr| (addr, 0)).collect();
    for addr in &refusal.code {
        shared.remove(addr);
    }
    for addr in replies.iter().flat_map(|reply| &reply.code) {
        shared.entry(*addr).and_modify(|count| *count += 1);
    }
    let common = |enough: usize| -> BTreeSet<ByteAddr> {
        let is_common = |addr: &ByteAddr| shared.get(addr).is_some_and(|&count| count >= enough);
        model.code.iter().rev().copied().filter(is_common).take(MARKERS).collect()
    };
    COMMON.into_iter().map(common).find(|markers| markers.len() == MARKERS).unwrap_or_default()
}
