//! What the words in objects' properties may point at: dictionary words, routines and strings.
//!
//! Properties have no types, so these are guesses. A wrong one costs a needless read at worst.

use crate::flow;
use runtime::layout::PAGE;
use std::collections::{BTreeMap, BTreeSet, VecDeque};
use zmachine::{ByteAddr, Instruction, Memory, Op, Operand, PackedAddr, Routine, Story, Target, Variable};

/// A routine is followed for this many instructions.
const MAX_INSTRUCTIONS: usize = 400;
/// A string is followed for this many bytes.
const MAX_STRING: u32 = 1024;
/// The chance that a routine which is called gets as far as one more test.
const PAST_A_TEST: f32 = 0.85;
/// How many calls deep routines are followed.
const MAX_DEPTH: u32 = 2;

/// Pages, each with a chance of being used.
pub type Chances = BTreeMap<u16, f32>;

/// Something outside dynamic memory that a property names.
pub struct Lead {
    pub property: u16,
    /// The address that a trace has when the story follows this lead.
    pub first: ByteAddr,
    /// What it then uses.
    pub pages: Chances,
}

/// The leads of each object, by its number.
pub fn leads(memory: &Memory) -> Vec<Vec<Lead>> {
    let story = memory.story();
    let words: BTreeSet<u16> = memory.dictionary_entries().iter().map(|entry| entry.addr).collect();
    let mut known = BTreeMap::new();
    let follow = |value: u16| {
        let mut pages = Chances::new();
        let first = if words.contains(&value) {
            let data = ByteAddr(u32::from(value) + story.version().dictionary_word_size() as u32 - 1);
            note(&mut pages, data, data, 1.0);
            data
        } else {
            routine(story, story.routine_address(PackedAddr(value)), 1.0, MAX_DEPTH, &mut pages)
                .or_else(|| string(story, PackedAddr(value), 1.0, &mut pages))?
        };
        Some((first, pages))
    };
    let of_object = |object: u16| {
        let mut leads = Vec::new();
        for property in memory.properties(object).filter(|_| object > 0) {
            // A word of an odd-sized property may come before or after its lone byte.
            let stride = if property.length % 2 == 0 { 2 } else { 1 };
            for offset in (0..property.length.saturating_sub(1)).step_by(stride) {
                let value = memory.word(property.addr.wrapping_add(offset));
                if let Some((first, pages)) = known.entry(value).or_insert_with(|| follow(value)).clone() {
                    leads.push(Lead { property: property.number, first, pages });
                }
            }
        }
        leads
    };
    (0..=story.object_count()).map(of_object).collect()
}

fn note(pages: &mut Chances, first: ByteAddr, last: ByteAddr, chance: f32) {
    for page in first.0 / PAGE..=last.0 / PAGE {
        let known = pages.entry(page as u16).or_default();
        *known = known.max(chance);
    }
}

fn is_high(story: &Story, addr: ByteAddr) -> bool {
    addr >= story.high_base().max(story.static_base()) && addr.index() + 1 < story.bytes().len()
}

/// Notes the pages of a string, and gives its address.
fn string(story: &Story, packed: PackedAddr, chance: f32, pages: &mut Chances) -> Option<ByteAddr> {
    let first = story.string_address(packed);
    let words = (0..MAX_STRING).step_by(2).map(|offset| first + offset);
    let last = words.take_while(|&addr| is_high(story, addr)).find(|&addr| (story.word(addr) as i16) < 0)?;
    note(pages, first, last, chance);
    Some(first)
}

/// Notes the pages of a routine and of what it calls and prints, and gives its first instruction.
fn routine(story: &Story, addr: ByteAddr, chance: f32, depth: u32, pages: &mut Chances) -> Option<ByteAddr> {
    let header =
        Routine::decode(story.bytes(), story.version(), addr).ok().filter(|_| is_high(story, addr))?;
    let code = instructions(story, &header)?;
    for (instruction, reached) in code {
        let chance = chance * reached;
        note(pages, instruction.addr, ByteAddr(instruction.next.0 - 1), chance);
        if let Some(callee) = flow::callee(story, &instruction).filter(|_| depth > 1) {
            routine(story, callee, chance, depth - 1, pages);
        } else if let (Op::PrintPaddr, Some(&Operand::Const(packed))) =
            (instruction.opcode.op, instruction.operands.first())
        {
            string(story, PackedAddr(packed), chance, pages);
        }
    }
    Some(header.first_instruction)
}

/// A routine's instructions, each with a chance of running; `None` if they make no sense as code.
fn instructions(story: &Story, header: &Routine) -> Option<Vec<(Instruction, f32)>> {
    let (mut code, mut seen) = (Vec::new(), BTreeSet::new());
    let mut wanted = VecDeque::from([(header.first_instruction, 1.0)]);
    while let Some((addr, chance)) = wanted.pop_front().filter(|_| code.len() < MAX_INSTRUCTIONS) {
        if !seen.insert(addr) {
            continue;
        }
        let instruction = Instruction::decode(story.bytes(), story.version(), addr).ok()?;
        let is_stray = |operand: &Operand| matches!(operand, Operand::Var(Variable::Local(local)) if usize::from(*local) > header.locals.len());
        if addr < header.first_instruction || instruction.operands.iter().any(is_stray) {
            return None;
        }
        let next = instruction.opcode.op.falls_through().then_some(instruction.next);
        match instruction.branch.map(|branch| branch.target) {
            Some(Target::Address(target)) => {
                wanted.extend(next.into_iter().chain([target]).map(|to| (to, chance * PAST_A_TEST)));
            }
            _ => {
                next.or(instruction.jump_target()).into_iter().for_each(|to| wanted.push_front((to, chance)))
            }
        }
        code.push((instruction, chance));
    }
    Some(code)
}
