//! What the compiler makes of small routines, and that its code is what runs.

use emulator::{Player, Wait};
use media::Disk;
use zmachine::Story;

use crate::twins::Engine;

/// The code of routine `f`, from the entry that compiled callers use, without its labels.
#[track_caller]
fn check(version: u8, routine: &str, expected: &str) {
    let source = format!(".routine main a; call_vs f a a -> a; quit\n.routine f x y; {routine}");
    let story = Story::parse(testkit::assemble(version, &source).unwrap().bytes).unwrap();
    let listing = Engine::ALL.build(&story).image.listing();
    let lines = listing.lines().filter_map(|line| Some(line.split_once(' ')?.1.trim()));
    let code = lines.skip_while(|line| !line.ends_with("_with_2:")).filter(|line| !line.ends_with(':'));
    // Anonymous labels and the story's addresses are beside the point.
    let plain = |line: &str| line.split(['.', '$']).next().unwrap().trim_end_matches([' ', '+']).to_owned();
    let code: Vec<String> = code.take(expected.split("; ").count()).map(plain).collect();
    assert_eq!(code.join("; "), expected);
}

#[test]
fn a_value_that_is_pushed_and_popped_stays_in_registers() {
    check(5, "loadb 0 1 -> sp; ret_popped", "lda dynamic+1; ldx #0; rts");
}

#[test]
fn a_value_that_fits_a_byte_needs_one_compare() {
    check(5, "and x 7 -> sp; je sp 3 ?rtrue; rfalse", "and #7; cmp #3; beq");
}

#[test]
fn an_attribute_is_a_constant_mask() {
    check(3, "test_attr x 30 ?rtrue; rfalse", "ldy #3; jsr object_byte; and #2; bne");
}

/// The cycles spent in the interpreter's dispatch, over a whole story.
fn interpreting(story: &[u8], engine: Engine) -> u64 {
    let build = engine.build(&Story::parse(story.to_vec()).unwrap());
    let disk = Disk::from_bytes(build.disks[0].bytes.clone()).unwrap();
    let mut c64 = Player::boot(disk, emulator::Options::default()).unwrap();
    c64.machine_mut().start_histogram();
    assert_eq!(c64.play([""; 0], 1 << 32).unwrap(), Wait::Quit);
    c64.machine().histogram().unwrap()[build.image.address("dispatch").unwrap() as usize]
}

/// Otherwise the comparisons with the host would say nothing about compiled code.
#[test]
fn compiled_code_takes_over_from_the_interpreter() {
    let total =
        |engine| (0..10).map(|seed| interpreting(&testkit::random_story(seed, 5), engine)).sum::<u64>();
    let (all, some, none) =
        (total(Engine::ALL), total(Engine::Subset { seed: 1, percent: 90 }), total(Engine::Interpreted));
    assert!(all < none / 3 && all < some && some < none, "{all} {some} {none}");
}
