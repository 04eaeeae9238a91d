//! Our own test stories on every engine: the 6502 interpreter, compiled code, and mixtures of the two.

mod checks;
mod random;

use testkit::{Awkward, Case};
use zmachine::{Stop, Story};

use crate::cases::{check_cases, play_to_the_end};
use crate::twins::{Engine, Twins};

fn check(case: &Case, engine: Engine) {
    play_to_the_end(Twins::start(&case.name, &case.story, engine), case);
}

fn check_all(engine: impl Fn(u64) -> Engine) {
    check_cases(|_, _| true, |number, case| check(case, engine(number)));
}

#[test]
fn interpreted() {
    check_all(|_| Engine::Interpreted);
}

#[test]
fn compiled() {
    check_all(|_| Engine::ALL);
}

#[test]
fn partly_compiled() {
    check_all(|seed| Engine::Subset { seed, percent: 85 });
}

#[test]
fn stories_that_defeat_exploration_still_build() {
    for kind in [
        Awkward::LoopsSilently,
        Awkward::LoopsPrinting,
        Awkward::QuitsAtOnce,
        Awkward::FaultsAfterFirstCommand,
    ] {
        let story = Story::parse(testkit::awkward_story(kind, 5)).unwrap();
        let build = Engine::Hot.build(&story);
        match kind {
            Awkward::QuitsAtOnce => assert_eq!(Twins::boot("quits", &story, &build).stop, Stop::Quit),
            Awkward::FaultsAfterFirstCommand => {
                let mut twins = Twins::boot("faults", &story, &build);
                twins.play(["look"]);
                assert!(matches!(twins.stop, Stop::Fault(_)));
            }
            _ => assert!(build.compiled_instructions > 0, "the endless loop is the hottest code"),
        }
    }
}

#[test]
fn text_appears_while_the_story_goes_on_computing() {
    let story =
        testkit::assemble(3, ".routine main; print \"^Please wait.\"; spin: jump ?spin").unwrap().bytes;
    for engine in [Engine::Interpreted, Engine::ALL] {
        let build = engine.build(&Story::parse(story.clone()).unwrap());
        let disk = media::Disk::from_bytes(build.disks[0].bytes.clone()).unwrap();
        let mut c64 = emulator::Player::boot(disk, emulator::Options::default()).unwrap();
        while !c64.take_text().contains('.') {
            c64.idle(10_000).unwrap();
        }
        c64.idle(1_000_000).unwrap();
        assert_eq!(c64.screen().lines()[24], "Please wait.", "{engine:?}");
    }
}

#[test]
fn the_default_build_takes_37_kb_of_dynamic_memory() {
    check(&testkit::with_dynamic_memory(5, 37 * 1024), Engine::Hot);
}

#[test]
fn restart_reloads_the_memory_under_the_chips() {
    let source = ".dynamic; table: .bytes 30000*7; .high
        .routine main at; next: storeb table at at; add at 100 -> at; jl at 30000 ?next
        read_char 1 -> at; copy_table table 0 30000; restart";
    let story = Story::parse(testkit::assemble(5, source).unwrap().bytes).unwrap();
    let build = Engine::Interpreted.build_for(&runtime::c64::C64, &story);
    let dynamic = build.image.address("dynamic").unwrap();
    assert!(dynamic < 0xd000 && dynamic + 30_000 > 0xe000 && build.image.address("read_in_run").is_some());
    let mut twins = Twins::boot("restart", &story, &build);
    twins.give(&testkit::Input::Key(b' '));
    assert!(twins.is_waiting());
}
