//! The cells of the screen.

use exex_zmachine::{Colour, Config, Cursor, Machine, Style};

use crate::{BUDGET, story};

fn play(version: u8, source: &str) -> Machine {
    let mut machine =
        Machine::new(&story(version, source), Config { width: 10, height: 4, ..Config::default() });
    machine.record_more_screens();
    machine.run(BUDGET, &mut ());
    machine
}

#[test]
fn a_wrapped_word_keeps_its_style_and_colours() {
    let machine = play(
        5,
        r#"start: print "one two "; set_text_style 1; set_colour 3 6; print "th"; set_text_style 0; print "ree"; quit"#,
    );
    let screen = machine.screen();
    assert_eq!(screen.to_string(), "one two\nthree\n\n\n");
    let [first, _, third, ..] = screen.rows().nth(1).unwrap() else { panic!("the row is short") };
    assert_eq!(
        (first.style, first.foreground, first.background),
        (Style::REVERSE, Colour::Red, Colour::Blue)
    );
    assert_eq!((third.style, screen.cells()[8].style), (Style::ROMAN, Style::ROMAN));
    assert_eq!(screen.cursor(), Cursor { row: 1, column: 5 });
}

#[test]
fn the_screen_is_kept_at_each_more() {
    let mut machine = play(5, r#"start: print "1^2^3^4^5^6^7"; quit"#);
    let pages: Vec<String> = machine.take_more_screens().iter().map(ToString::to_string).collect();
    assert_eq!(pages, ["1\n2\n3\n[MORE]\n", "4\n5\n6\n[MORE]\n"]);
    assert_eq!(machine.screen().to_string(), "4\n5\n6\n7\n");
    assert_eq!(machine.take_text(), "1\n2\n3\n4\n5\n6\n7");
}

#[test]
fn the_upper_window_does_not_scroll_and_is_not_main_text() {
    let mut machine = play(
        5,
        r#"start: split_window 1; set_window 1; print "the top of it all"; set_window 0; print "a^b^c^d"; quit"#,
    );
    assert_eq!(machine.screen().to_string(), "the top of\nb\nc\nd\n");
    assert_eq!(machine.take_text(), "a\nb\nc\nd");
}

#[test]
fn delete_crosses_the_end_of_a_row() {
    let mut machine =
        play(5, r#".dynamic; text: .bytes 30 31*0; .high; start: print ">"; read text 0 -> sp; quit"#);
    b"0123456789\x08\x08x".iter().for_each(|&key| machine.press(key));
    assert_eq!(machine.screen().to_string(), ">01234567x\n\n\n\n");
    assert_eq!(machine.take_text(), ">01234567x");
}
