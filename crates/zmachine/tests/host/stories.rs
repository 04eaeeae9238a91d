//! Files that are not good stories.

use exex_zmachine::{Config, Machine, Random, Story, StoryError, header};

fn good() -> Vec<u8> {
    testkit::assemble(5, r#".object lamp "lamp"; .routine main; print_obj lamp; quit"#).unwrap().bytes
}

fn with_field(field: u8, value: u16) -> Vec<u8> {
    let mut bytes = good();
    bytes[field.into()..][..2].copy_from_slice(&value.to_be_bytes());
    bytes
}

#[track_caller]
fn check(bytes: &[u8], message: &str) {
    let error = Story::parse(bytes.to_vec()).unwrap_err().to_string();
    assert!(error.contains(message), "{error}");
}

#[test]
fn other_files_are_named_for_what_they_are() {
    check(b"", "empty");
    check(b"Once upon a time", "first byte is 79");
    check(b"Glul\0\x03\x01\x02", "Glulx");
    check(b"FORM\0\0\0\x04IFRS", "Blorb");
    check(b"FORM\0\0\0\x04IFZS", "saved game");
    check(&[6; 100], "version 6");
}

#[test]
fn wrong_sizes_come_with_their_figures() {
    check(&good()[..10], "has 10 bytes");
    let expected = Story::parse(good()).unwrap().bytes().len();
    assert_eq!(Story::parse(good()[..100].to_vec()), Err(StoryError::CutShort { size: 100, expected }));

    let mut unmeasured = with_field(header::LENGTH, 0);
    unmeasured.resize(300_000, 0);
    check(&unmeasured, "300000 bytes, and version 5 allows 262144");
}

#[test]
fn padding_is_dropped() {
    let padded = Story::parse([good(), vec![0x1a; 999]].concat()).unwrap();
    assert_eq!(padded, Story::parse(good()).unwrap());
    assert!(padded.checksum_ok());
}

#[test]
fn misplaced_tables_are_named() {
    check(&with_field(header::LENGTH, 1), "the end of the story at $00004");
    check(&with_field(header::STATIC_BASE, 8), "static memory at $00008");
    check(&with_field(header::INITIAL_PC, 0xffff), "the first instruction at $0ffff");
    check(&with_field(header::GLOBALS, 0xffff), "the global variables");
    check(&with_field(header::OBJECTS, 0xffff), "the object table");
    check(&with_field(header::DICTIONARY, 0xffff), "the dictionary");
    check(&with_field(header::ABBREVIATIONS, 0xffff), "the abbreviations");
    check(&with_field(header::ALPHABET, 0xffff), "the alphabet");
}

#[test]
fn a_damaged_story_is_refused_or_runs_within_its_budget() {
    let original = include_bytes!("../../../../examples/tuesday.z5");
    let mut random = Random::from_seed(1);
    let mut played = 0;
    for _ in 0..400 {
        let mut bytes = original.to_vec();
        for limit in [header::SIZE as u16].into_iter().chain([bytes.len() as u16; 60]) {
            bytes[usize::from(random.roll(limit) - 1)] = random.roll(256) as u8;
        }
        let Ok(story) = Story::parse(bytes) else { continue };
        let size = |random: &mut Random| random.roll(50) as u8 - 1;
        let config = Config {
            width: size(&mut random),
            height: size(&mut random),
            seed: Some(1),
            ..Config::default()
        };
        let mut machine = Machine::new(&story, config);
        for command in ["look", "take all", "north", "inventory"] {
            machine.run(10_000, &mut ());
            machine.type_line(command);
        }
        assert!(machine.spent() < 1_000_000);
        played += 1;
    }
    assert!(played > 200);
}
