use exex_testkit::assemble;

/// The first `length` bytes that `source` makes.
fn bytes(version: u8, source: &str, length: usize) -> Vec<u8> {
    let story = assemble(version, &format!("start: {source}")).unwrap();
    story.bytes[story.addresses["start"] as usize..][..length].to_vec()
}

#[test]
fn instructions_take_the_form_asked_for() {
    let samples: [(u8, &str, &[u8]); 14] = [
        (3, "add 1 g0 -> sp", &[0x34, 1, 0x10, 0]),
        (3, "add.var 1 g0 -> l1", &[0xd4, 0x6f, 1, 0x10, 1]),
        (3, "add w:1 -2 -> g239", &[0xd4, 0x0f, 0, 1, 0xff, 0xfe, 0xff]),
        (3, "inc &g1", &[0x95, 0x11]),
        (3, "jz sp ?~rtrue", &[0xa0, 0, 0x41]),
        (3, "jz sp ?on; nop; on:", &[0xa0, 0, 0xc3]),
        (3, "jz sp ??on; nop; on:", &[0xa0, 0, 0x80, 3]),
        (3, "jz sp ?on; .bytes 62*0; on:", &[0xa0, 0, 0x80, 64]),
        (3, "jz sp ?start", &[0xa0, 0, 0xbf, 0xfe]),
        (3, "jump ?start", &[0x8c, 0xff, 0xff]),
        (4, "not 1 -> sp", &[0x9f, 1, 0]),
        (5, "not 1 -> sp", &[0xf8, 0x7f, 1, 0]),
        (5, "log_shift sp 1 -> sp", &[0xbe, 2, 0x9f, 0, 1, 0]),
        (5, "call_vn2 0 1", &[0xfa, 0x5f, 0xff, 0, 1]),
    ];
    for (version, source, expected) in samples {
        assert_eq!(bytes(version, source, expected.len()), expected, "{source}");
    }
}

#[test]
fn a_dictionary_word_is_encoded_as_in_section_3_7() {
    assert_eq!(bytes(5, r#".dictionary d "" "i""#, 10), [0, 9, 0, 1, 0x38, 0xa5, 0x14, 0xa5, 0x94, 0xa5]);
}

#[test]
fn version_7_has_two_different_offsets() {
    let source = r#"start: .words r s; .pad_to 0x1000; .routine r; .pad_to 0x2000; .string s "s""#;
    let story = assemble(7, source).unwrap();
    let word = |at: usize| usize::from(story.bytes[at]) << 8 | usize::from(story.bytes[at + 1]);
    let start = story.addresses["start"] as usize;
    assert!(word(0x28) != 0 && word(0x2a) != 0 && word(0x28) != word(0x2a));
    assert_eq!(4 * word(start) + 8 * word(0x28), 0x1000);
    assert_eq!(4 * word(start + 2) + 8 * word(0x2a), 0x2000);
}

#[test]
fn mistakes_name_their_line() {
    for (source, message) in [
        ("call_1n 0", "version 3 has no instruction call_1n"),
        ("add 1 2", "add needs a result"),
        ("add 1 -> sp", "add cannot have 1 operands"),
        ("push nowhere", "nowhere is not defined"),
        ("push b:256", "256 does not fit a byte"),
        ("jz 0 ?far; .bytes 8190*0; far:", "far is too far for a branch"),
        ("start:", "start is defined twice"),
        ("print \"open", "a string has no end"),
    ] {
        let error = assemble(3, &format!("start: nop\n{source}")).unwrap_err();
        assert_eq!(error.to_string(), format!("line 2: {message}"));
    }
}
