//! Saves, undo and the streams that lead to files.

use exex_zmachine::{Config, FileKind, Machine, QuetzalError, Stop, Stream};

use crate::{expect, start, story};

/// Saves from inside a routine, with arguments, locals and values on two frames.
const SAVER: &str = r#"
    .routine main; push 7; store &g0 5; call inner 3 4 -> sp; print_num sp; print_num sp; quit
    .routine inner a
        push 9
    [1-3] save ?saved; print "failed"; saved:
    [4-8] save -> sp; print_num sp
        print ":"; print_num a; print_num sp; print_num g0; ret 1"#;

fn saved_game(version: u8) -> Vec<u8> {
    let mut machine = start(version, SAVER);
    expect(&mut machine, "", Stop::Save(FileKind::Game));
    machine.save_data().to_vec()
}

/// The file with the chunk `old` replaced.
fn replace_chunk(file: &[u8], old: &[u8], new: &[u8], data: &[u8]) -> Vec<u8> {
    let chunk = |id: &[u8], data: &[u8]| {
        [id, &(data.len() as u32).to_be_bytes(), data, &[0][..data.len() % 2]].concat()
    };
    let at = file.windows(4).position(|id| id == old).unwrap();
    let size = u32::from_be_bytes(file[at + 4..at + 8].try_into().unwrap()) as usize;
    chunk(b"FORM", &[&file[8..at], &chunk(new, data), &file[at + 8 + size.next_multiple_of(2)..]].concat())
}

#[test]
fn a_game_resumes_where_it_was_saved() {
    for (version, text) in [(1, ":39517"), (3, ":39517"), (4, "2:39517"), (5, "2:39517"), (8, "2:39517")] {
        let mut machine = start(version, SAVER);
        machine.restore(&saved_game(version)).unwrap();
        expect(&mut machine, text, Stop::Quit);
    }
}

#[test]
fn the_story_learns_whether_it_was_saved() {
    for (version, written, text) in [(3, true, ":39517"), (3, false, "failed:39517"), (5, true, "1:39517")] {
        let mut machine = start(version, SAVER);
        expect(&mut machine, "", Stop::Save(FileKind::Game));
        machine.finish_save(written);
        expect(&mut machine, text, Stop::Quit);
    }
    let config = Config { saves: false, ..Config::default() };
    expect(&mut Machine::new(&story(5, SAVER), config), "0:39517", Stop::Quit);
}

#[test]
fn uncompressed_memory_is_read() {
    let mut machine = start(5, SAVER);
    expect(&mut machine, "", Stop::Save(FileKind::Game));
    let file = replace_chunk(machine.save_data(), b"CMem", b"UMem", machine.dynamic_memory());
    let mut machine = start(5, SAVER);
    machine.restore(&file).unwrap();
    expect(&mut machine, "2:39517", Stop::Quit);
}

#[test]
fn a_bad_file_is_refused_and_changes_nothing() {
    let file = saved_game(5);
    let mut machine = start(5, SAVER);
    assert_eq!(machine.restore(b"look\nnorth\nsouth\n"), Err(QuetzalError::NotASave));
    for length in 0..file.len() {
        assert!(machine.restore(&file[..length]).is_err());
    }
    let too_long = [[0, 255].repeat(256), vec![1]].concat();
    for (old, new, data) in
        [(b"CMem", b"UMem", &[0][..]), (b"CMem", b"CMem", &too_long), (b"Stks", b"Stks", &[])]
    {
        assert!(matches!(
            machine.restore(&replace_chunk(&file, old, new, data)),
            Err(QuetzalError::Damaged(_))
        ));
    }
    expect(&mut machine, "", Stop::Save(FileKind::Game));

    let mut cramped = Machine::new(&story(5, SAVER), Config { stack_words: 6, ..Config::default() });
    assert_eq!(cramped.restore(&file), Err(QuetzalError::StackTooLarge));
    let error = start(5, ".header 2 77; start: quit").restore(&file).unwrap_err().to_string();
    assert!(error.contains("another story") && error.contains("this is release 77"), "{error}");
}

#[test]
fn a_table_is_saved_and_restored_up_to_its_size() {
    let source = r#".dynamic; table: .bytes "abcd"; .high
        start: save table 3 -> sp; print_num sp; restore table 3 -> sp; print_num sp; print_table table 4; quit"#;
    let mut machine = start(5, source);
    expect(&mut machine, "", Stop::Save(FileKind::Table));
    assert_eq!(machine.save_data(), b"abc");
    machine.finish_save(true);
    expect(&mut machine, "1", Stop::Restore(FileKind::Table));
    machine.restore(b"vwxyz").unwrap();
    expect(&mut machine, "3vwxd", Stop::Quit);
}

#[test]
fn undo_goes_back_several_levels() {
    let source = r#"start: inc &g0; save_undo -> sp; je sp 2 ?back; jl g0 3 ?start
        back: print_num g0; restore_undo -> sp; print_num sp; quit"#;
    expect(&mut start(5, source), "33210", Stop::Quit);
}

#[test]
fn streams_are_announced_and_collected() {
    let source = r#".dynamic; text: .bytes 30 31*0; .high
        start: storeb 0 0x11 1; output_stream 4; print ">"; input_stream 1; read text 0 -> sp
        output_stream -1; print "secret"; output_stream -2; print "lost"; quit"#;
    let mut machine = start(5, source);
    expect(&mut machine, "", Stop::Opened(Stream::Transcript));
    expect(&mut machine, "", Stop::Opened(Stream::Record));
    expect(&mut machine, ">", Stop::Opened(Stream::Playback));
    expect(&mut machine, "", Stop::Line { timed: None });
    machine.type_line("Look");
    expect(&mut machine, "Look\n", Stop::Quit);
    assert_eq!(machine.take_stream(Stream::Transcript), ">Look\nsecret");
    assert_eq!(machine.take_stream(Stream::Record), "Look\n");
}
