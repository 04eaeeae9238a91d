//! `exex play` against dfrotz: the same text, and saved games that pass between them.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::path::PathBuf;
use std::process::Command;

use tempfile::TempDir;

use crate::files::{self, commands, outside_file, project_file, read};
use Interpreter::{Exex, Frotz};

/// The two draw different random numbers, so each plays under several seeds to show where chance enters.
const SEEDS: [u32; 8] = [1, 1_541, 4_099, 6_502, 11_213, 19_937, 25_013, 32_003];
/// The seed that the long walkthroughs were worked out for.
const WALKTHROUGH_SEED: u32 = 1;
/// The commands played from each saved game along a long walkthrough.
const STRETCH: usize = 20;

const SAVE_FILE: &str = "game.qzl";
const TRANSCRIPT_FILE: &str = "game.scr";

#[derive(Clone, Copy, Debug)]
enum Interpreter {
    Exex,
    Frotz,
}

/// A story, from its beginning or from a saved game.
struct Game {
    story: PathBuf,
    saved: Option<Vec<u8>>,
}

impl Game {
    fn new(story: impl Into<PathBuf>) -> Self {
        Self { story: story.into(), saved: None }
    }

    fn outside(name: &str) -> Self {
        Self::new(outside_file(name))
    }

    /// Types the lines in an empty folder. Gives what was printed, and the folder.
    fn run(&self, interpreter: Interpreter, seed: u32, lines: &[&str]) -> (String, TempDir) {
        let folder = TempDir::new().unwrap();
        let input = folder.path().join("input");
        fs::write(&input, lines.join("\n") + "\n").unwrap();

        let seed = seed.to_string();
        let (program, options, restore) = match interpreter {
            Exex => (
                env!("CARGO_BIN_EXE_exex"),
                vec!["play", "--plain", "--width", "40", "--seed", &seed],
                "--restore",
            ),
            Frotz => (env!("DFROTZ"), vec!["-m", "-w", "40", "-S", "0", "-Z", "0", "-s", &seed], "-L"),
        };
        let mut command = Command::new(program);
        command.args(options).current_dir(&folder).stdin(File::open(input).unwrap());
        if let Some(saved) = &self.saved {
            fs::write(folder.path().join("start.qzl"), saved).unwrap();
            command.args([restore, "start.qzl"]);
        }
        let output = command.arg(&self.story).output().unwrap();
        // dfrotz counts the end of input as a failure.
        if let Exex = interpreter {
            assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        }
        (String::from_utf8_lossy(&output.stdout).into_owned(), folder)
    }

    /// Each command with its answer.
    ///
    /// The text comes from a transcript, because the screen of dfrotz mixes in the status line and, in
    /// release 2.54, leaves out whatever is bold.
    fn turns(&self, interpreter: Interpreter, seed: u32, commands: &[&str]) -> Vec<String> {
        let (_, folder) = self.run(interpreter, seed, &[&["script", TRANSCRIPT_FILE], commands].concat());
        let transcript = fs::read(folder.path().join(TRANSCRIPT_FILE)).expect("a transcript is written");
        split_turns(&String::from_utf8_lossy(&transcript), commands.len())
    }

    /// For each turn, the texts that it has under the seeds.
    fn outcomes(&self, interpreter: Interpreter, commands: &[&str]) -> Vec<BTreeSet<Option<String>>> {
        let runs = SEEDS.map(|seed| self.turns(interpreter, seed, commands));
        (0..commands.len()).map(|turn| runs.iter().map(|run| run.get(turn).cloned()).collect()).collect()
    }

    /// Asserts that the interpreters agree on every turn that no seed changes. Counts the turns for which
    /// they have a text in common.
    fn compare(&self, commands: &[&str]) -> usize {
        let mut agreed = 0;
        for (ours, theirs) in self.outcomes(Exex, commands).iter().zip(&self.outcomes(Frotz, commands)) {
            if ours.len() == 1 && theirs.len() == 1 {
                assert_eq!(ours, theirs, "exex (left) and dfrotz differ in {}", self.story.display());
            }
            agreed += usize::from(ours.intersection(theirs).any(Option::is_some));
        }
        agreed
    }

    /// The game as the interpreter saves it after the commands.
    fn saved_after(&self, interpreter: Interpreter, commands: &[&str]) -> Self {
        let (printed, folder) =
            self.run(interpreter, WALKTHROUGH_SEED, &[commands, &["save", SAVE_FILE]].concat());
        let saved = fs::read(folder.path().join(SAVE_FILE))
            .unwrap_or_else(|error| panic!("{interpreter:?} saved nothing: {error}\n{printed}"));
        Self { story: self.story.clone(), saved: Some(saved) }
    }
}

/// Cuts text at its prompts, and evens out the spacing.
fn split_turns(text: &str, count: usize) -> Vec<String> {
    let turns = text.split("\n>").skip(1).take(count);
    turns.map(|turn| turn.split_whitespace().collect::<Vec<_>>().join(" ")).collect()
}

fn demo() -> Game {
    Game::new(project_file("examples/tuesday.z5"))
}

/// Plays a story that draws no random numbers, so that every turn counts.
fn check_every_turn(game: &Game, walkthrough: &str, ending: &str) {
    let walkthrough = read(walkthrough);
    let commands = commands(&walkthrough);
    assert_eq!(game.compare(&commands), commands.len());
    check_ending(game, &commands, ending);
}

fn check_ending(game: &Game, commands: &[&str], ending: &str) {
    let turns = game.turns(Exex, WALKTHROUGH_SEED, commands);
    assert_eq!(turns.len(), commands.len());
    let last = turns.last().unwrap();
    assert!(last.contains(ending), "{last}");
}

fn assert_most(agreed: usize, played: usize) {
    assert!(agreed * 10 >= played * 9, "only {agreed} of {played} turns agree");
}

/// Chance soon leads a long walkthrough astray, so both interpreters are set back on its path every
/// few commands, by a game that exex saved there.
fn check_long_walkthrough(story: &str) {
    let game = Game::outside(story);
    let walkthrough = read(&format!("crates/exex/tests/data/walkthroughs/{story}.txt"));
    let commands = commands(&walkthrough);
    let agreed = commands
        .chunks(STRETCH)
        .enumerate()
        .map(|(index, stretch)| game.saved_after(Exex, &commands[..index * STRETCH]).compare(stretch))
        .sum();
    assert_most(agreed, commands.len());
}

fn check_benchmark(story: &str, walkthrough: &str) {
    let walkthrough = read(&format!("tools/walkthroughs/{walkthrough}"));
    let commands = commands(&walkthrough);
    assert_most(Game::outside(story).compare(&commands), commands.len());
}

/// Whichever interpreter saves after `before`, the other answers `after` as if it had played it all.
fn check_saves(game: &Game, before: &[&str], after: &[&str]) {
    let unbroken = game.turns(Exex, WALKTHROUGH_SEED, &[before, after].concat());
    for (writer, reader) in [(Exex, Frotz), (Frotz, Exex)] {
        let resumed = game.saved_after(writer, before).turns(reader, WALKTHROUGH_SEED, after);
        assert_eq!(resumed, unbroken[before.len()..], "saved by {writer:?}, restored by {reader:?}");
    }
}

const DEMO_WALKTHROUGH: &str = "examples/tuesday.txt";
const DEMO_ENDING: &str = "You have saved the day";

#[test]
fn demo_is_won_by_its_walkthrough() {
    check_ending(&demo(), &commands(&read(DEMO_WALKTHROUGH)), DEMO_ENDING);
}

#[test]
fn printed_text_is_that_of_the_transcript() {
    let walkthrough = read(DEMO_WALKTHROUGH);
    let commands = commands(&walkthrough);
    let (printed, _) = demo().run(Exex, WALKTHROUGH_SEED, &commands);
    assert_eq!(split_turns(&printed, commands.len()), demo().turns(Exex, WALKTHROUGH_SEED, &commands));
}

#[test]
#[cfg_attr(not(inform6), ignore = "needs inform6")]
fn demo_plays_like_its_source() {
    let folder = TempDir::new().unwrap();
    let walkthrough = read(DEMO_WALKTHROUGH);
    let commands: Vec<_> = commands(&walkthrough)
        .into_iter()
        .flat_map(|command| ["hint", "examine all", command])
        .chain(["undo", "help"])
        .collect();
    let play = |game: Game| game.run(Exex, WALKTHROUGH_SEED, &commands).0;
    assert_eq!(play(Game::new(files::compile("examples/tuesday.inf", &folder))), play(demo()));
}

#[test]
#[cfg_attr(not(dfrotz), ignore = "needs dfrotz")]
fn demo_text_agrees() {
    check_every_turn(&demo(), DEMO_WALKTHROUGH, DEMO_ENDING);
}

#[test]
#[cfg_attr(not(all(dfrotz, inform6)), ignore = "needs dfrotz and inform6")]
fn library_text_agrees() {
    let folder = TempDir::new().unwrap();
    let game = Game::new(files::compile("crates/exex/tests/data/library.inf", &folder));
    check_every_turn(&game, "crates/exex/tests/data/library.txt", "scored 30 out of a possible 30");
}

#[test]
#[cfg_attr(not(dfrotz), ignore = "needs dfrotz")]
fn demo_saves_pass_both_ways() {
    let walkthrough = read(DEMO_WALKTHROUGH);
    let commands = commands(&walkthrough);
    let (before, after) = commands.split_at(commands.len() / 2);
    check_saves(&demo(), before, after);
}

/// Declares tests that need both dfrotz and the outside stories.
macro_rules! with_stories {
    ($($name:ident: $check:expr;)*) => {$(
        #[test]
        #[cfg_attr(not(all(dfrotz, stories)), ignore = "needs dfrotz and STORIES")]
        fn $name() {
            $check
        }
    )*};
}

with_stories! {
    zork1_benchmark_agrees: check_benchmark("zork1.z3", "zork1.txt");
    advent_benchmark_agrees: check_benchmark("advent.z5", "advent.txt");
    advent_punyinform_benchmark_agrees: check_benchmark("advent_punyinform.z5", "advent.txt");

    zork1_text_agrees: check_long_walkthrough("zork1.z3");
    zork1_version_1_text_agrees: check_long_walkthrough("zork1.z1");
    zork1_version_2_text_agrees: check_long_walkthrough("zork1.z2");
    zork2_text_agrees: check_long_walkthrough("zork2.z3");
    zork3_text_agrees: check_long_walkthrough("zork3.z3");
    advent_text_agrees: check_long_walkthrough("advent.z5");
    advent_punyinform_text_agrees: check_long_walkthrough("advent_punyinform.z5");

    zork1_saves_pass_both_ways: check_zork1_saves("zork1.z3");
    zork1_version_1_saves_pass_both_ways: check_zork1_saves("zork1.z1");
    advent_saves_pass_both_ways:
        check_saves(&Game::outside("advent.z5"), &["in", "take lamp"], &["inventory", "look", "xyzzy"]);

    curses_restores_from_a_published_save: check_curses_save();
    zork1_version_1_survives_its_own_stack_underflow: check_implicit_take();
}

fn check_zork1_saves(story: &str) {
    check_saves(&Game::outside(story), &["open mailbox", "take leaflet", "north"], &["inventory", "look"]);
}

fn check_curses_save() {
    let saved = fs::read(outside_file("curses.save1")).unwrap();
    let game = Game { saved: Some(saved), ..Game::outside("curses.z5") };
    let commands = ["inventory", "score", "look"];
    assert_most(game.compare(&commands), commands.len());
    check_ending(&game, &commands, "Over the East Wing");
}

/// When its parser picks something up unasked, release 2 pulls a value that it never pushed.
fn check_implicit_take() {
    let commands = ["open mailbox", "read leaflet", "inventory"];
    assert_eq!(Game::outside("zork1.z1").compare(&commands), commands.len());
}
