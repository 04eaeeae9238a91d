//! The Plus/4 against the host.

mod disks;

use compiler::Build;
use emulator::{Computer, Player, Plus4, Wait};
use media::Disk;
use runtime::Features;
use runtime::plus4::PLUS_4;
use testkit::Case;
use zmachine::{Colour, Config, Story};

use crate::cases::{check_cases, engine_for};
use crate::files::{commands, outside_file, project_file, read};
use crate::letters::{assemble, story_in};
use crate::twins::{Engine, Twin, petscii};

type Twins = crate::twins::Twins<Plus4>;

const SECOND: u64 = 1_773_447;
const PATIENCE: u64 = 1000 * SECOND;

static WITHOUT_SAVES: runtime::Machine = PLUS_4.with_config(|| Config { saves: false, ..(PLUS_4.config)() });

impl Twin for Plus4 {
    fn cell(&self, character: char) -> u8 {
        runtime::c64::cell(character)
    }

    fn colour(&self, colour: Colour) -> u8 {
        PLUS_4.display.palette.value(colour)
    }

    fn key(&self, zscii: u8) -> u8 {
        petscii(zscii)
    }

    fn dynamic_memory(&self, address: usize, length: usize) -> Vec<u8> {
        self.ram()[address..][..length].to_vec()
    }
}

fn disk(build: &Build, index: usize) -> Disk {
    Disk::from_bytes(build.disks[index].bytes.clone()).unwrap()
}

fn switch_on(build: &Build, options: emulator::Options) -> Player<Plus4> {
    Player::new(Plus4::boot(disk(build, 0), options).unwrap())
}

fn start(name: &str, story: &Story, engine: Engine) -> Twins {
    let build = engine.build_for(&WITHOUT_SAVES, story);
    Twins::join(&format!("{name}, {engine:?}"), story, &build, switch_on(&build, Default::default()))
}

fn load(path: &std::path::Path) -> Story {
    Story::parse(std::fs::read(path).unwrap()).unwrap()
}

fn demo() -> Story {
    load(&project_file("examples/tuesday.z5"))
}

#[track_caller]
fn expect(player: &mut Player<impl Computer>, lines: &[&str], wanted: &str) {
    player.play(lines, PATIENCE).unwrap();
    let text = player.take_text();
    assert!(text.contains(wanted), "{lines:?} gave {text:?}");
}

/// The sample has more of those about the screen.
#[test]
fn the_test_stories() {
    let is_in_sample =
        |number, case: &Case| number % if case.name.starts_with("screen") { 5 } else { 19 } == 0;
    check_cases(is_in_sample, |number, case| {
        let mut twins = start(&case.name, &Story::parse(case.story.clone()).unwrap(), engine_for(number));
        case.inputs.iter().for_each(|input| twins.give(input));
    });
}

fn plays(story: &Story, walkthrough: &str, ending: &str) {
    let mut twins = start(walkthrough, story, Engine::Hot);
    twins.play(commands(&read(walkthrough)));
    let text = twins.text.split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(text.contains(ending), "{text}");
}

#[test]
fn the_demo_is_won() {
    plays(&demo(), "examples/tuesday.txt", "You have saved the day");
}

#[test]
fn beeps_end_by_themselves_and_quitting_resets() {
    let story = assemble(".routine main; sound_effect 1; sound_effect 2; sound_effect 1; quit");
    let mut player = switch_on(&Engine::Interpreted.build_for(&PLUS_4, &story), Default::default());
    assert_eq!(player.run(PATIENCE), Ok(Wait::Quit));
    assert!(matches!(*player.machine().tones(), [high, low, again] if low < high && again == high));
    player.type_text(" ");
    assert_eq!(player.run(PATIENCE), Ok(Wait::Reset));
}

#[test]
fn accented_letters_are_typed_and_drawn_from_a_font_in_ram() {
    let mut twins = start("letters", &story_in("german"), Engine::Interpreted);
    twins.play(["ÖFFNE"]);
    assert!(twins.player.screen().text().contains("öffne"), "{}", twins.player.screen().text());
}

#[test]
fn the_picture_is_up_while_the_disk_loads_and_then_gives_way_to_text() {
    const VIDEO_CONTROL: u16 = 0xff06;
    const TEXT: [u8; 2] = [0x1b, 0x08];
    const MULTICOLOUR_BITMAP: [u8; 2] = [0x3b, 0x18];
    let picture: Vec<u8> = (0..10_002u32).map(|index| (index * index / 7 % 127) as u8).collect();
    let mut features = Features::default();
    features.opening.picture_file = Some(picture.clone());
    let story = crate::disks::volume(24, 0);
    let build = Engine::Interpreted.build_with(&PLUS_4, &story, &features);
    let mut player = switch_on(&build, Default::default());
    let mode = |plus4: &Plus4| [plus4.ted(VIDEO_CONTROL), plus4.ted(VIDEO_CONTROL + 1)];
    while mode(player.machine()) != MULTICOLOUR_BITMAP {
        assert!(matches!(player.run(SECOND / 10), Err(emulator::Error::Busy { .. })));
    }
    let (screen, plus4) = (player.screen(), player.machine());
    let shared = [screen.background, plus4.ted(0xff16)];
    assert!([&plus4.ram()[0x2000..][..8000], &screen.codes, &screen.colours, &shared].concat() == picture);

    let mut twins = Twins::join("after the picture", &story, &build, player);
    twins.play(["read"]);
    assert_eq!(mode(twins.player.machine()), TEXT);
}

#[test]
fn the_hot_keys_work() {
    const DARK_MODE: u8 = 0x85;
    const CTRL_H: u8 = 0x08;
    const CTRL_U: u8 = 0x15;
    let source = r#".dynamic; text: .bytes 30 31*0; parse: .bytes 4 17*0
        .high; .routine main; again: inc &g5; print "Turn "; print_num g5; print ".^>"; read text parse; jump ?again"#;
    let story = Story::parse(testkit::assemble(4, source).unwrap().bytes).unwrap();
    let mut player = switch_on(&Engine::Interpreted.build_for(&PLUS_4, &story), Default::default());
    expect(&mut player, &["wait"; 2], "Turn 3.");
    let before = player.screen();
    let mut after = |key| {
        player.press(key);
        player.run(PATIENCE).unwrap();
        player.screen()
    };
    assert_eq!(after(DARK_MODE).background, before.colours[999]);
    assert_eq!(after(DARK_MODE), before);
    assert!(after(CTRL_H).text().contains("Ctrl-U"));
    assert_eq!(after(b' '), before);
    after(CTRL_U);
    expect(&mut player, &["wait"], "Turn 3.");
}

#[test]
fn undo_and_scrollback_work_in_ram() {
    const F5: u8 = 0x87;
    let mut features = Features::default();
    (features.recall.scrollback_ram, features.recall.undo_ram) = (Some(2), true);
    let build = Engine::Interpreted.build_with(&PLUS_4, &demo(), &features);
    let mut player = switch_on(&build, Default::default());
    expect(&mut player, &["take memo"], "Taken.");
    expect(&mut player, &["undo", "take memo", "look", "look", "look"], "Taken.");
    let before = player.screen();
    let mut press = |key| {
        player.press(key);
        player.run(PATIENCE).unwrap();
        player.screen()
    };
    assert!(press(F5).text().contains("Return goes back"));
    assert_eq!(press(b'\r'), before);
}

#[test]
#[cfg_attr(not(stories), ignore = "needs STORIES")]
fn the_benchmarks() {
    let zork = load(&outside_file("zork1.z3"));
    plays(&zork, "tools/walkthroughs/zork1.txt", "A painting A jewel-encrusted egg");
    for name in ["advent_punyinform.z5", "advent.z5"] {
        plays(&load(&outside_file(name)), "tools/walkthroughs/advent.txt", "little bird");
    }
}

#[test]
#[cfg_attr(not(stories), ignore = "needs STORIES")]
fn the_conformance_stories() {
    let czech = ["czech.z3", "czech.z4", "czech.z5", "czech.z8"].map(|name| (name, &[][..], "Failed: 0,"));
    let others =
        [("praxix.z5", &["all"][..], "All tests passed."), ("strictz.z5", &["n"; 8], "Test completed!")];
    for (name, commands, passed) in czech.into_iter().chain(others) {
        for engine in [Engine::Interpreted, Engine::ALL] {
            let mut twins = start(name, &load(&outside_file(name)), engine);
            twins.play(commands.iter().copied());
            let text = twins.text;
            assert!(text.contains(passed) && !text.contains("(incorrect"), "{name}:\n{text}");
        }
    }
}
