//! Tests of what only the host does. What it shares with the 6502 is tested by the cases of `testkit`.

mod files;
mod running;
mod screen;
mod stories;
mod text;

use exex_zmachine::{Config, Machine, Stop, Story};

const BUDGET: u64 = 100_000;

fn story(version: u8, source: &str) -> Story {
    Story::parse(testkit::assemble(version, source).unwrap().bytes).unwrap()
}

fn start(version: u8, source: &str) -> Machine {
    Machine::new(&story(version, source), Config { seed: Some(1), ..Config::default() })
}

/// Runs to the next stop, and checks it and the text on the way.
#[track_caller]
fn expect(machine: &mut Machine, text: &str, stop: Stop) {
    let actual = machine.run(BUDGET, &mut ());
    assert_eq!((machine.take_text().as_str(), actual), (text, stop));
}
