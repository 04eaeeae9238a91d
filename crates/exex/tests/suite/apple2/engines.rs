//! Stories on each model against the host.

use emulator::apple2::Auxiliary;
use testkit::{Case, Input};

use super::*;
use crate::cases::{check_cases, engine_for};
use crate::files::{commands, outside_file, read};
use crate::twins::Engine;

const MODELS: [Model; 5] =
    [Model::PLUS_48K, Model::E_128K, Model::PLUS_64K, Model::E_64K, Model::E(Auxiliary::Columns)];

/// Whether the hardware can do what a story asks: it has one colour, and no function keys.
fn suits(case: &Case) -> bool {
    let is_pressable = |key: u8| key < zscii::F1;
    case.inputs.iter().flat_map(Input::keys).all(is_pressable)
        && !case.name.contains("colours")
        && Story::parse(case.story.clone()).unwrap().static_base().0 < 0x4000
}

/// The models take turns. The sample has more of those that use the drivers most.
#[test]
fn the_test_stories() {
    let uses_drivers = |case: &Case| case.name.starts_with("screen") || case.name.starts_with("input");
    let is_in_sample =
        |number, case: &Case| number % if uses_drivers(case) { 2 } else { 19 } == 0 && suits(case);
    check_cases(is_in_sample, |number, case| {
        let story = Story::parse(case.story.clone()).unwrap();
        let build = engine_for(number).build_for(&WITHOUT_SAVES, &story);
        let has_capitals = case.inputs.iter().flat_map(Input::keys).any(|key| key.is_ascii_uppercase());
        let model = if has_capitals { Model::E_128K } else { MODELS[number as usize % MODELS.len()] };
        let mut twins = twins(&case.name, &story, &build, model);
        case.inputs.iter().for_each(|input| twins.give(input));
    });
}

#[test]
fn the_demo_is_won_on_every_model() {
    let story = story(project_file("examples/tuesday.z5"));
    let build = Engine::Hot.build_for(&WITHOUT_SAVES, &story);
    for (model, columns) in MODELS.into_iter().zip([40, 80, 40, 40, 80]) {
        let mut twins = twins("the demo", &story, &build, model);
        twins.play(commands(&read("examples/tuesday.txt")));
        assert!(twins.text.contains("You have saved the day"));
        assert_eq!(twins.player.screen().columns, columns);
    }
}

fn plays(name: &str, commands: &[&str], ending: &str) {
    let story = story(outside_file(name));
    let build = Engine::Hot.build_for(&WITHOUT_SAVES, &story);
    for model in [Model::PLUS_48K, Model::E_128K] {
        let mut twins = twins(name, &story, &build, model);
        twins.play(commands.iter().copied());
        assert!(twins.text.contains(ending), "{name}, {model:?}:\n{}", twins.text);
    }
}

#[test]
#[cfg_attr(not(stories), ignore = "needs STORIES")]
fn the_conformance_stories() {
    for name in ["czech.z3", "czech.z4", "czech.z5", "czech.z8"] {
        plays(name, &[], "Failed: 0,");
    }
    plays("praxix.z5", &["all"], "All tests passed.");
    plays("strictz.z5", &["n"; 8], "Test completed!");
}

#[test]
#[cfg_attr(not(stories), ignore = "needs STORIES")]
fn the_benchmarks() {
    let [zork, advent] = ["zork1", "advent"].map(|name| read(&format!("tools/walkthroughs/{name}.txt")));
    plays("zork1.z3", &commands(&zork), "jewel-encrusted egg");
    plays("advent_punyinform.z5", &commands(&advent), "little bird");
    plays("advent.z5", &commands(&advent), "little bird");
}
