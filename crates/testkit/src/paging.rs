//! Stories whose point is where things lie: across pages, far up the file, or in all of memory.

use crate::Case;

/// The most dynamic memory that a stock C64 is promised to hold.
const C64_DYNAMIC_LIMIT: usize = 37 * 1024;
const KB: usize = 1024;
const PAGE: usize = 256;

/// Code to cut with a page boundary at each of its first so many bytes. `%` makes a label unique.
const STRADDLERS: [(&str, usize); 8] = [
    ("expect add 0x1234 0x4321 -> 0x5555", 7),
    ("je 300 301 300 ??taken%; print \"missed\"; taken%:", 10),
    ("je 300 301 ??taken%; inc &g0; taken%: expect g0 1; store &g0 0", 8),
    ("expect call weigh 0x100 0x200 0x300 -> 0x1100", 11),
    ("print \"Cut {62}{a1}\"; < \"Cut >in two. \"", 9),
    ("jump ?over%; print \"missed\"; over%:", 3),
    ("[5-8] expect log_shift 0x0100 -4 -> 16", 8),
    ("[4-8] expect call_vs2 weigh 0x100 0x200 0x300 0x400 0x500 -> 0x1100", 16),
];

pub fn cases(version: u8) -> Vec<Case> {
    let mut cases = vec![straddling_code(version), straddling_data(version), beyond(version, 64 * KB)];
    cases.push(beyond(version, if version <= 3 { 127 * KB } else { 128 * KB }));
    if version == 8 {
        cases.push(beyond(version, 256 * KB));
    }
    if matches!(version, 3 | 5 | 8) {
        cases.push(with_dynamic_memory(version, C64_DYNAMIC_LIMIT));
    }
    cases
}

fn straddling_code(version: u8) -> Case {
    let mut source = String::from(
        r#"
        [2-8] .static; .page_offset 252; .abbreviation 1 "in two. "; .high
        .routine weigh a b c; mul a 10 -> sp; add sp b -> sp; add sp b -> sp; add sp c -> sp; ret_popped
        .routine main
        "#,
    );
    for (index, (code, length)) in STRADDLERS.into_iter().enumerate() {
        let code = if version == 1 { code.replace("{a1}", "in two. ") } else { code.to_owned() };
        let (versions, code) = code.split_at(code.find(']').map_or(0, |end| end + 1));
        for cut in 1..=length {
            let (label, offset) = (format!("cut{index}.{cut}"), PAGE - cut);
            let code = code.replace('%', &label);
            source += &format!("{versions} jump ?{label}; .page_offset {offset}; {label}: {code}\n");
        }
    }
    source += r#"
        expect call cut_header -> 0x0a0c
        jump ?loop; .page_offset 250
        loop: add g1 0x101 -> g1; inc_chk &g2 9 ?~loop
        expect g1 0x0a0a
        finish
        .page_offset 248
        [1-4] .routine cut_header a=0x102 b=0x304 c=0x506 d=0x708 e=0x90a
        [5-8] .routine cut_header a b c d e; store &a 0x102; store &e 0x90a
        add a e -> sp; ret_popped
    "#;
    Case::built_in("paging/straddling-code", version, &source)
}

fn straddling_data(version: u8) -> Case {
    let mut source = String::from(
        r#"
        .object first "first"
        .dynamic; text: .bytes 20 21*0; parse: .bytes 4 17*0; copy: .bytes 8*0
        .page_offset 255; written: .words 0
        .page_offset 100; last_dynamic: .bytes 0xab
        .static; .bytes 0xcd
        .page_offset 251; table: .words 0x0102 0x0304 0x0506 0x0708
        .page_offset 240; .dictionary dictionary "" "apple" "banana" "cherry" "damson"
        .high; .routine main
        storew written 0 0x1234; expect loadw written 0 -> 0x1234; expect loadb written 1 -> 0x34
        expect loadw last_dynamic 0 -> 0xabcd
        expect loadw table 2 -> 0x0506
        [4-8] expect scan_table 0x0506 table 4 -> table+4 ?yes
        [5-8] copy_table table copy 8; expect loadw copy 2 -> 0x0506; expect loadw copy 3 -> 0x0708
        [1-4] read text parse
        [5-8] read text parse -> g0
        > line "banana cherry"; < "banana cherry^"
        expect loadw parse 1 -> dictionary.banana; expect loadw parse 3 -> dictionary.cherry
        "#,
    );
    for cut in 1..=12 {
        let offset = PAGE - cut;
        source += &format!(
            r#".static; .page_offset {offset}; text{cut}: .text "A{{62}}b {cut} "
            .page_offset {offset}; .object o{cut} "cut" words 9 1 2 words 5 {cut}00 here
            .high; print_addr text{cut}; print_obj o{cut}; < "A>b {cut} cut"
            expect get_prop o{cut} 5 -> {cut}00; expect get_next_prop o{cut} 9 -> 5
            "#
        );
    }
    Case::built_in("paging/straddling-data", version, &(source + "finish"))
}

/// Code and text that cross `address`, and lie beyond it.
fn beyond(version: u8, address: usize) -> Case {
    let source = format!(
        r#"
        .string near_text "Near. "
        .routine near a; add a 1 -> sp; ret_popped
        .routine main
            expect call across -> 0x0303; < 3 "Across the line. "
            expect call far 40 -> 42; < "Near. "
            push far; expect call sp 1 -> 3; < "Near. "
            print_paddr far_text; push far_text; print_paddr sp; < 2 "Far. "
            finish
        .pad_to {}
        .routine across sum count
            again: add sum 0x101 -> sum; print "Across the line. "; inc_chk &count 2 ?~again
            ret sum
        .routine far a; print_paddr near_text; call near a -> sp; add sp 1 -> sp; ret_popped
        .string far_text "Far. "
        "#,
        address - 16
    );
    Case::built_in(&format!("paging/beyond-{}k", address / KB), version, &source)
}

/// A story with exactly `bytes` of dynamic memory. It fills all that its tables leave free, runs twice
/// through 60 KB of code and text, and then checks what it wrote.
///
/// # Panics
/// If `version` is not one of [`crate::VERSIONS`], or `bytes` is not from 1,024 to 63,000.
pub fn with_dynamic_memory(version: u8, bytes: usize) -> Case {
    const CHAPTERS: usize = 120;
    /// Coprime to `CHAPTERS`, so that the second pass visits each once, out of order.
    const STRIDE: usize = 49;
    let routines: Vec<String> = (0..CHAPTERS).map(|number| format!("chapter{number}")).collect();
    let order = (0..CHAPTERS).chain((0..CHAPTERS).map(|step| step * STRIDE % CHAPTERS));
    let text: String = order.map(|number| format!("c{number}s{number} ")).collect();
    let sum = (0..CHAPTERS).sum::<usize>();
    let mut source = format!(
        r#"
        .dynamic; .bytes 0; area: .pad_to {bytes}
        .static; chapters: .words {routines}
        .high
        .routine main at value wrong
            expect loadw 0 7 -> {bytes}
            store &at static_base
            fill: sub at 2 -> at; add value 0x9e37 -> value; storew at 0 value; je at area area-1 ?~fill
            expect call read_chapters 1 -> {sum}
            expect call read_chapters {STRIDE} -> {sum}
            < "{text}"
            store &at static_base; store &value 0
            compare: sub at 2 -> at; add value 0x9e37 -> value; loadw at 0 -> sp; je sp value ?same
            inc &wrong
            same: je at area area-1 ?~compare
            expect wrong 0
            finish
        .routine read_chapters stride step sum
            next: mul step stride -> sp; mod sp {CHAPTERS} -> sp; loadw chapters sp -> sp
            call sp sum -> sum; inc_chk &step {CHAPTERS}-1 ?~next
            ret sum
        "#,
        routines = routines.join(" ")
    );
    for number in 0..CHAPTERS {
        source += &format!(
            r#".page_offset 0; .routine chapter{number} sum
            print "c{number}"; print_paddr string{number}; add sum {number} -> sp; ret_popped
            .page_offset 0; .string string{number} "s{number} "
            "#
        );
    }
    Case::built_in(&format!("paging/dynamic-{bytes}"), version, &source)
}
