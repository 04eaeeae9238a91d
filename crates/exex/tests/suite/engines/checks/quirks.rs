//! Faults that other interpreters have shipped, in their instructions: a test for each kind, which names
//! the stories that show it. Each runs on the host and the C64, interpreted and compiled.

use emulator::Wait;
use runtime::c64::C64;
use zmachine::Stop;

use super::{PATIENCE, boot, story};
use crate::cases::CASES;
use crate::engines::check;
use crate::files::{commands, outside_file, read};
use crate::twins::{Engine, Twins};

const ENGINES: [Engine; 2] = [Engine::Interpreted, Engine::ALL];

/// Runs the first version of each story. `engines` runs them all.
fn pass(names: &[&str]) {
    for name in names {
        let case = CASES.iter().find(|case| format!("{}/", case.name).starts_with(&format!("{name}/")));
        ENGINES.into_iter().for_each(|engine| check(case.expect(name), engine));
    }
}

#[test]
fn versions_1_and_2_have_no_length_and_their_own_shifts_alphabet_and_abbreviations() {
    pass(&[
        "quirks/no-file-length/v1",
        "quirks/no-file-length/v2",
        "text/shift-locks/v1",
        "text/shift-locks/v2",
    ]);
    pass(&["quirks/first-alphabet", "quirks/one-bank-of-abbreviations"]);
}

#[test]
fn an_unknown_opcode_fails_only_when_run_and_an_extended_one_from_29_never() {
    pass(&[
        "control/unexecuted-illegal-opcodes",
        "faults/unknown-2op",
        "faults/extended-opcode-of-version-6",
    ]);
    pass(&["quirks/extended-opcode-29", "control/unknown-extended-opcodes"]);
}

#[test]
fn show_status_does_nothing_in_version_5() {
    pass(&["quirks/show-status-later/v5"]);
}

/// `strict` has the other half: a strict build reports each of them.
#[test]
fn long_properties_attribute_48_and_bad_objects_leave_memory_intact() {
    pass(&[
        "quirks/long-property-as-a-value/v3",
        "quirks/long-property-as-a-value/v5",
        "objects/attributes/v5",
    ]);
    pass(&["objects/invalid-objects/v3", "objects/invalid-objects/v5"]);
}

#[test]
fn catch_throw_scan_table_copy_table_set_font_and_get_cursor() {
    pass(&[
        "tricks/throw-through-frames",
        "memory/scan-table",
        "memory/copy-table",
        "quirks/fonts-and-the-cursor",
    ]);
}

#[test]
fn more_arguments_than_locals_also_across_a_save() {
    pass(&["control/arguments/v5", "control/argument-count"]);
    let source = r#"
        .routine saver a; save -> g1; je g1 2 ?back; restore -> g1; print "lost"; quit
            back: check_arg_count 5 ?~rfalse; check_arg_count 6 ?rfalse; ret a
        .routine main keep; store &keep 9; push 8
            call_vs2 saver 1 2 3 4 5 -> sp; print "<"; print_num sp; print_num sp; print_num keep; print ">"; quit"#;
    let story = story(5, source);
    let mut host = zmachine::Machine::new(&story, zmachine::Config::default());
    host.run(1000, &mut ());
    let file = host.save_data().to_vec();
    host.finish_save(true);
    host.run(1000, &mut ());
    host.restore(&file).unwrap();
    assert_eq!((host.run(1000, &mut ()), host.take_text().as_str()), (Stop::Quit, "<189>"));
    for engine in ENGINES {
        let mut player = boot(&engine.build_for(&C64, &story));
        assert_eq!(player.play(["a", "name", "a"], PATIENCE).unwrap(), Wait::Quit);
        let text = player.take_text();
        assert!(text.ends_with("<189>"), "{engine:?}: {text}");
    }
}

#[test]
fn character_7_of_a2_is_a_newline_in_a_custom_alphabet() {
    pass(&["text/custom-alphabet"]);
}

#[test]
fn dictionaries_with_escapes_or_unsorted_and_the_flag_of_tokenise() {
    pass(&["quirks/escapes-in-the-dictionary/v3", "quirks/escapes-in-the-dictionary/v5", "text/tokenise"]);
}

#[test]
fn a_header_extension_in_static_memory() {
    pass(&["quirks/header-extension-in-static-memory"]);
}

#[test]
fn a_game_that_prints_garbage_neither_hangs_nor_corrupts() {
    pass(&["quirks/garbage-as-text/v3", "quirks/garbage-as-text/v5"]);
}

#[test]
#[cfg_attr(not(stories), ignore = "needs STORIES")]
fn zork_swims_at_the_end_of_the_rainbow() {
    let walkthrough = read("crates/exex/tests/data/walkthroughs/zork1.z3.txt");
    for engine in [Engine::Interpreted, Engine::Hot] {
        let mut twins = Twins::start("zork", &std::fs::read(outside_file("zork1.z3")).unwrap(), engine);
        let mut commands = commands(&walkthrough).into_iter();
        while !twins.text.contains("End of Rainbow") {
            twins.play([commands.next().unwrap()]);
        }
        twins.text.clear();
        twins.play(["swim", "look"]);
        assert!(twins.text.contains("Swimming") && twins.text.contains("End of Rainbow"), "{}", twins.text);
    }
}
