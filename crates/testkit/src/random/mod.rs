//! Random programs that are valid, end, and try to catch a compiler out.
//!
//! They end because loops count, recursion counts down, and a routine calls only those written before
//! it. They never fault: the writer knows the height of the stack, and masks whatever becomes an address.

mod control;
mod data;
mod writer;

use fastrand::Rng;

use crate::Case;
use writer::{Callee, GLOBALS, Writer};

const ROUTINES: usize = 7;
const OBJECTS: u16 = 8;
const TABLE_BYTES: usize = 640;
const ROUNDS: u8 = 3;

/// Prints checksums of the globals, and of the tables and objects.
const REPORT: &str = r#"
.routine report at sum
    store &at globals; call sum_words at globals+480 -> sum; print_num sum; print " "
    call sum_words objects heap+640 -> sum; print_num sum; new_line; rtrue
.routine sum_words at end sum
    sum_words.next: loadw at 0 -> sp; add sum sum -> sum; jl sum 0 ?~sum_words.add; inc &sum
    sum_words.add: add sum sp -> sum; add at 2 -> at; jl at end ?sum_words.next
    ret sum
"#;

/// A program of a few hundred instructions that prints running checksums and quits. It reads no input,
/// and nothing that differs between interpreters.
///
/// # Panics
/// If `version` is not one of [`crate::VERSIONS`].
pub fn random_story(seed: u64, version: u8) -> Vec<u8> {
    Case::built_in(&format!("random/{seed}"), version, &random_source(seed, version)).story
}

/// The source of [`random_story`], for reading when a story finds a bug.
pub fn random_source(seed: u64, version: u8) -> String {
    let mut writer = Writer::new(Rng::with_seed(seed), version);
    writer.tables();
    for number in 0..ROUTINES {
        // More than two recursive routines on top of each other could fill the stack.
        writer.routine(&format!("r{number}"), number % 3 == 2);
    }
    writer.main();
    writer.source + REPORT
}

impl Writer {
    fn tables(&mut self) {
        for name in GLOBALS {
            let value = self.number();
            self.emit(format!(".global {name} {value}"));
        }
        self.emit(".global sum; .global frame");
        for (section, name, size) in
            [("low", "page0", 64), ("dynamic", "heap", TABLE_BYTES), ("static", "rom", TABLE_BYTES)]
        {
            let bytes: Vec<String> = (0..size).map(|_| self.rng.u8(..).to_string()).collect();
            self.emit(format!(".{section}; {name}: .bytes {}", bytes.join(" ")));
        }
        let [default, other] = [self.number(), self.number()];
        self.emit(format!(".default 7 {default}; .default 31 {other}"));
        for number in 1..=OBJECTS {
            let parent = self.rng.u16(..number);
            let [a, b, c] = [(); 3].map(|()| self.rng.u8(..32));
            let (byte, word) = (self.rng.u8(..), self.number());
            let extra = self.pick(&["", "words 7 513", "bytes 12 1 2 3 4 5", "bytes 31 200 words 1 -2"]);
            self.emit(format!(
                ".object o{number} \"o{number}\" in {parent} has {a} {b} {c} bytes 5 {byte} words 6 {word} {extra}"
            ));
        }
        self.emit(".high");
    }

    fn routine(&mut self, name: &str, recursive: bool) {
        let locals = if self.chance(3) { self.pick(&[0, 1, 15]) } else { self.rng.u8(..=15) };
        self.begin(name, locals);
        self.may_call = !self.chance(3);
        if recursive && locals > 0 {
            self.repeats = 4;
            self.reserved.push("l1".into());
            self.emit("and l1 3 -> l1");
            self.block(3);
            self.recurse(name);
        }
        let length = self.rng.u32(2..12);
        self.block(length);
        self.fold_locals();
        self.leave();
        if self.version >= 5 {
            self.emit(format!(".routine {name}.guard l1 l2; push l2; catch -> frame"));
            self.emit(format!("call {name} l1 l2 -> sp; add sp sp -> sp; ret_popped"));
        }
        self.callees.push(Callee { name: name.to_owned(), cost: self.cost });
    }

    fn main(&mut self) {
        self.begin("main", 6);
        (self.may_call, self.may_leave) = (true, false);
        self.reserved.push("l6".into());
        let seed = self.rng.i16(1..);
        self.emit(format!("random -{seed} -> l6; store &l6 0; round:"));
        for index in 0..ROUTINES {
            self.block(1);
            self.call_routine(index);
            self.fold_locals();
            self.emit(r#"print_num sum; print " ""#);
            self.settle(0);
        }
        self.emit(format!("call report -> sp; add sp sum -> sum; inc_chk &l6 {} ?~round; quit", ROUNDS - 1));
    }
}
