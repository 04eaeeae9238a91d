//! Whole stories on the C64 against the host: the demo, one built with the Inform library, and the
//! public conformance tests and games in `STORIES`.

use std::path::Path;

use zmachine::Story;

use crate::files::{commands, compile, outside_file, project_file, read};
use crate::twins::{Engine, Twins};

fn squeezed(text: &str) -> String {
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

fn play(story: &Path, walkthrough: &str, engine: Engine) -> String {
    let mut twins = Twins::start(&story.display().to_string(), &std::fs::read(story).unwrap(), engine);
    twins.play(commands(&read(walkthrough)));
    squeezed(&twins.text)
}

#[test]
fn the_demo_is_won() {
    for engine in [Engine::Interpreted, Engine::Hot, Engine::Subset { seed: 1, percent: 90 }] {
        let text = play(&project_file("examples/tuesday.z5"), "examples/tuesday.txt", engine);
        assert!(text.contains("You have saved the day"));
    }
}

#[test]
#[cfg_attr(not(inform6), ignore = "needs inform6 and its library")]
fn the_inform_library() {
    let folder = tempfile::TempDir::new().unwrap();
    let story = compile("crates/exex/tests/data/library.inf", &folder);
    for engine in [Engine::Interpreted, Engine::Hot, Engine::Subset { seed: 2, percent: 95 }] {
        assert!(
            play(&story, "crates/exex/tests/data/library.txt", engine)
                .contains("scored 30 out of a possible 30")
        );
    }
}

/// Runs a conformance story interpreted, with random subsets compiled, and with all of it compiled: in
/// several builds, if one cannot hold it all.
fn conforms(name: &str, commands: &[&str], passed: &str) {
    let bytes = std::fs::read(outside_file(name)).unwrap();
    let first = Story::parse(bytes.clone()).unwrap().static_base().0;
    let subsets = (0..6).map(|seed| Engine::Subset { seed, percent: 70 + 5 * seed });
    let portions = (first..bytes.len() as u32).step_by(4096).map(Engine::From);
    for engine in [Engine::Interpreted, Engine::Hot].into_iter().chain(subsets).chain(portions) {
        let mut twins = Twins::start(name, &bytes, engine);
        twins.play(commands.iter().copied());
        assert!(twins.text.contains(passed), "{name}, {engine:?}:\n{}", twins.text);
        assert!(!twins.text.contains("(incorrect"), "{name}, {engine:?}:\n{}", twins.text);
    }
}

#[test]
#[cfg_attr(not(stories), ignore = "needs STORIES")]
fn czech() {
    for name in ["czech.z3", "czech.z4", "czech.z5", "czech.z8"] {
        conforms(name, &[], "Failed: 0,");
    }
}

#[test]
#[cfg_attr(not(stories), ignore = "needs STORIES")]
fn praxix() {
    conforms("praxix.z5", &["all"], "All tests passed.");
}

#[test]
#[cfg_attr(not(stories), ignore = "needs STORIES")]
fn strictz() {
    conforms("strictz.z5", &["n"; 8], "Test completed!");
}

/// Plays a long walkthrough, whose comments name the rooms that it visits and the words that it ends with.
fn plays(name: &str) {
    let walkthrough = format!("crates/exex/tests/data/walkthroughs/{name}.txt");
    let notes = read(&walkthrough);
    let note = |key| notes.lines().find_map(|line| line.strip_prefix(key)).unwrap();
    let rooms: std::collections::BTreeSet<&str> = note("# rooms: ").split(" | ").collect();
    assert!(commands(&notes).len() >= 300 && rooms.len() >= 20);
    for engine in [Engine::Hot, Engine::Interpreted] {
        let text = play(&outside_file(name), &walkthrough, engine);
        for words in rooms.iter().chain([&note("# ends: ")]) {
            assert!(text.contains(words), "{name} never printed {words:?}");
        }
    }
}

macro_rules! games {
    ($($test:ident: $name:literal,)*) => {$(
        #[test]
        #[cfg_attr(not(stories), ignore = "needs STORIES")]
        fn $test() {
            plays($name);
        }
    )*};
}

games! {
    zork_1: "zork1.z3",
    zork_1_in_version_1: "zork1.z1",
    zork_1_in_version_2: "zork1.z2",
    zork_2: "zork2.z3",
    zork_3: "zork3.z3",
    adventure_in_inform_6: "advent.z5",
    adventure_in_punyinform: "advent_punyinform.z5",
}
