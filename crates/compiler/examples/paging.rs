//! Prints the pages read in a turn under our cache and two others, for play that the build has not seen.
//!
//! `cargo run -p exex-compiler --example paging -- STORY WALKTHROUGH [STORY WALKTHROUGH]...`

use exex_compiler::explore::Session;
use exex_compiler::{Cache, Options, Replay, replay_paging};
use runtime::layout::PAGE;
use runtime::{Labelling, c64::C64};
use std::error::Error;
use std::path::Path;
use std::{env, fs};
use zmachine::Story;

/// The walkthroughs of the tests are written for this seed.
const SEED: u32 = 1;
/// What a 1541 can read while the player thinks for five seconds.
const FREE_READS: u32 = 20;
/// About the code that our policy, prefetch and index take beyond a simple cache's.
const OUR_CODE: usize = 384;

/// The pages read in each turn.
type Reads = Vec<u32>;

fn ours(replay: &Replay, free_reads: u32) -> Reads {
    let mut cache = Cache::new(&replay.advice, &replay.pages, replay.frames);
    let turns = replay.turns.iter().map(|turn| {
        cache.age();
        cache.prefetch(turn.room, free_reads);
        turn.pages.iter().filter(|&&page| cache.misses(page)).count() as u32
    });
    turns.collect()
}

#[derive(Clone, Copy, PartialEq)]
enum Baseline {
    /// Blocks of two pages, stamped with a clock that ticks at each read.
    Timestamps,
    /// Pages, in the exact order of their last use.
    LruList,
}

/// A baseline starts with the same popular pages, and has the RAM of our tables and code as well.
fn baseline(replay: &Replay, kind: Baseline) -> Reads {
    let size = if kind == Baseline::Timestamps { 2 } else { 1 };
    let ours = OUR_CODE + replay.advice.usual_worth.len() + replay.advice.rooms.len();
    let capacity = (replay.frames as usize + ours.div_ceil(PAGE as usize)) / usize::from(size);
    // Each block with its stamp, the least popular first.
    let mut blocks: Vec<(u16, u64)> = Vec::new();
    for block in replay.pages.warm.iter().map(|page| page / size) {
        if blocks.len() < capacity && !blocks.contains(&(block, 0)) {
            blocks.insert(0, (block, 0));
        }
    }
    let mut now = 1;
    let mut misses = |block: u16| {
        let found = blocks.iter().position(|&(other, _)| other == block);
        now += u64::from(found.is_none() || kind == Baseline::LruList);
        let oldest =
            || (0..blocks.len()).min_by_key(|&index| blocks[index].1).filter(|_| blocks.len() == capacity);
        match found.or_else(oldest) {
            Some(index) => blocks[index] = (block, now),
            None => blocks.push((block, now)),
        }
        found.is_none()
    };
    let turns = replay
        .turns
        .iter()
        .map(|turn| turn.pages_unindexed.iter().filter(|&page| misses(page / size)).count());
    turns.map(|blocks| blocks as u32 * u32::from(size)).collect()
}

/// The mean and the worst, leaving out the story's start.
fn summary(reads: Reads) -> String {
    let turns = reads.get(1..).unwrap_or_default();
    let mean = f64::from(turns.iter().sum::<u32>()) / turns.len().max(1) as f64;
    format!("{mean:.2} ({})", turns.iter().max().unwrap_or(&0))
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("| story | frames | timestamps | LRU list | ours | ours, with prefetch |");
    println!("| --- | --- | --- | --- | --- | --- |");
    let args: Vec<String> = env::args().skip(1).collect();
    for pair in args.chunks(2) {
        let [path, walkthrough] = pair else { return Err("give each story a walkthrough".into()) };
        let story = Story::parse(fs::read(path)?)?;
        let text = fs::read_to_string(walkthrough)?;
        let commands = text.lines().filter(|line| !line.is_empty() && !line.starts_with('#'));
        let session = Session::from_commands(&commands.map(String::from).collect::<Vec<_>>());
        let labelling =
            Labelling { title: "story".into(), boot_file: "story".into(), ..Labelling::default() };
        let options = Options { seed: Some(SEED), ..Options::new(&C64, &labelling) };
        let replay = replay_paging(&story, &options, &session)?;
        let columns = [
            baseline(&replay, Baseline::Timestamps),
            baseline(&replay, Baseline::LruList),
            ours(&replay, 0),
            ours(&replay, FREE_READS),
        ];
        let name = Path::new(path).file_name().unwrap_or_default().display();
        println!("| `{name}` | {} | {} |", replay.frames, columns.map(summary).join(" | "));
    }
    Ok(())
}
