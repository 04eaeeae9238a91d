//! Outside stories from five compilers, played at random by `exex build --verify` on every target that they fit.
//!
//! `RANDOM_TURNS` gives the number of turns, and `TARGETS` a list to keep to.

use std::collections::BTreeSet;
use std::process::Command;

use serde_json::Value;

use crate::files::outside_file;

/// With this many, each kind of interruption is bound to come.
const ENOUGH_TURNS: u64 = 2000;

fn exex(words: &[&str], story: &str) -> Result<Value, String> {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_exex"));
    let output =
        command.args(words).arg("--json").arg(outside_file(story)).current_dir(&folder).output().unwrap();
    serde_json::from_slice(&output.stdout).map_err(|_| String::from_utf8_lossy(&output.stderr).into_owned())
}

fn plays(story: &str) {
    let turns: u64 = std::env::var("RANDOM_TURNS").map_or(200, |turns| turns.parse().unwrap());
    let is_wanted = |target: &&str| std::env::var("TARGETS").map_or(true, |list| list.contains(target));
    let media = exex(&["check"], story).unwrap();
    let fitting = media["media"].as_array().unwrap().iter().filter(|medium| medium["fits"] == true);
    let targets: BTreeSet<&str> = fitting.map(|medium| medium["target"].as_str().unwrap()).collect();
    assert!(!targets.is_empty(), "{story} fits nothing");

    let mut failures = Vec::new();
    for target in targets.into_iter().filter(is_wanted) {
        match exex(&["build", "-t", target, "--verify", "--verify-turns", &turns.to_string()], story) {
            Ok(summary) => {
                let tally = &summary["builds"][0]["verified"];
                println!("{story} on the {target}: {tally}");
                // The Swedish for restart has a letter that an Apple II lacks.
                let restarts = tally["restarts"] != 0 || (story, target) == ("Aventyr.z5", "apple2");
                let is_thorough = restarts && tally["saves"] != 0 && tally["restores"] != 0;
                if tally["random_turns"] != turns || turns >= ENOUGH_TURNS && !is_thorough {
                    failures.push(format!("{target}: too little was played: {tally}"));
                }
            }
            Err(account) => failures.push(format!("{target}: {account}")),
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

macro_rules! stories {
    ($($test:ident: $name:literal,)*) => {$(
        #[test]
        #[cfg_attr(not(stories), ignore = "needs STORIES")]
        fn $test() {
            plays($name);
        }
    )*};
}

stories! {
    zil_zork_1: "zork1.z3",
    zil_zork_2: "zork2.z3",
    zil_zork_3: "zork3.z3",
    zil_mini_zork: "minizork.z3",
    punyinform_adventure: "advent_punyinform.z5",
    inform_6_adventure: "advent.z5",
    inform_6_swedish_adventure: "Aventyr.z5",
    inform_6_curses: "curses.z5",
    inform_7_adventure: "advent_crowther.z8",
    dialog_cloak: "cloak_dialog.z5",
}
