//! The tap and the waits, with the parrot standing in for a runtime.

use exex_emulator::{Error, Options, Player, Wait};

use crate::BUDGET;
use crate::programs::{COUNTDOWN, parrot};

fn start() -> Player {
    let mut player = Player::boot(parrot::disk(), Options::default()).unwrap();
    assert_eq!(player.run(BUDGET), Ok(Wait::Line));
    assert_eq!(player.take_text(), "ready\n");
    player
}

#[track_caller]
fn check(commands: &[&str], text: &str, wait: Wait) {
    let mut player = start();
    assert_eq!(player.play(commands, BUDGET), Ok(wait));
    assert_eq!(player.take_text(), text);
}

#[test]
fn play_answers_each_kind_of_wait() {
    check(&[], "", Wait::Line);
    check(&["a line of more than ten keys", ""], "A LINE OF MORE THAN TEN KEYS\n\n", Wait::Line);
    check(&["more", "after"], "MORE\nAFTER\n", Wait::Line);
    check(&["key"], "", Wait::Key);
    check(&["key", "hat", "key", ""], "HEY\n\n", Wait::Line);
    check(&["quit", "unread"], "", Wait::Quit);
    check(&["a", "fail", "unread"], "A\n", Wait::Fatal("stack overflow".into()));
}

#[test]
fn text_is_unicode_with_no_control_characters() {
    check(&["unicode"], "é→\n", Wait::Line);
}

#[test]
fn a_story_that_prints_for_ever_runs_out_of_patience() {
    assert!(matches!(start().play(["z"], 100_000), Err(Error::Busy { cycles: 100_000, .. })));
}

#[test]
fn a_key_after_quitting_resets() {
    let mut player = start();
    player.type_text("q\n ");
    assert_eq!(player.run(BUDGET), Ok(Wait::Reset));
}

#[test]
fn a_run_that_is_out_of_time_can_go_on() {
    let mut player = start();
    player.type_text("go on, in steps\n");
    let steps = (1..).find(|_| player.run(100) == Ok(Wait::Line)).unwrap();
    assert!(steps > 100);
    assert_eq!(player.take_text(), "GO ON, IN STEPS\n");
    assert_eq!(player.screen().lines()[20], "go on, in steps");
}

#[test]
fn a_disk_error_waits_for_a_retry() {
    let mut player = start();
    player.machine_mut().drive_mut().set_unreadable(COUNTDOWN, true);
    assert_eq!(player.play(["a", "unread"], BUDGET), Ok(Wait::DiskError));
    player.machine_mut().drive_mut().set_unreadable(COUNTDOWN, false);
    player.press(b' ');
    assert_eq!(player.run(BUDGET), Ok(Wait::Line));
}

#[test]
fn timing_skips_comments_and_ends_with_the_story() {
    let timing = start().time_walkthrough(["# start", "Look", "", "more", "quit", "unread"], BUDGET).unwrap();
    assert_eq!(timing.turns.len(), 3);
}
