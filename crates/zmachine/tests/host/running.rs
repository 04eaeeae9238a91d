//! Budgets, clones and tracing.

use exex_zmachine::{ByteAddr, Fault, FaultKind, Stop, Tracer};

use crate::{BUDGET, expect, start};

#[derive(Default)]
struct Log(Vec<String>);

impl Tracer for Log {
    fn call(&mut self, _: ByteAddr, args: usize) {
        self.0.push(format!("call {args}"));
    }

    fn leave(&mut self) {
        self.0.push("leave".into());
    }

    fn read(&mut self, addr: ByteAddr) {
        self.0.push(format!("read {addr}"));
    }

    fn branch(&mut self, taken: bool) {
        self.0.push(format!("branch {taken}"));
    }

    fn stack(&mut self, words: usize) {
        self.0.push(format!("stack {words}"));
    }
}

#[test]
fn the_tracer_sees_frames_tests_and_static_reads() {
    let source = ".static; .pad_to 0x1000; table: .bytes 1 2; .high
        start: loadb 0 0 -> sp; loadw table 0 -> sp; call outer 1 -> sp; quit
        .routine outer a b; jz a ?rtrue; catch -> b; call_2n inner b; rtrue
        .routine inner frame; throw 0 frame";
    let mut log = Log::default();
    assert_eq!(start(5, source).run(BUDGET, &mut log), Stop::Quit);
    let expected = "read $01000, read $01001, call 1, stack 8, branch false, call 1, stack 13, leave, leave";
    assert_eq!(log.0.join(", "), expected);
}

#[test]
fn a_budget_counts_instructions() {
    let mut machine = start(5, "start: inc &g0; jump ?start");
    assert_eq!(machine.run(10, &mut ()), Stop::OutOfBudget);
    assert_eq!((machine.memory().global(0), machine.spent()), (5, 10));
}

#[test]
fn long_instructions_use_more_of_the_budget() {
    let mut machine = start(5, "start: inc &g0; scan_table 0x1234 0 0xffff -> g1 ?start; jump ?start");
    assert_eq!(machine.run(BUDGET, &mut ()), Stop::OutOfBudget);
    assert!(machine.memory().global(0) < 100);
}

#[test]
fn no_instruction_prints_for_ever() {
    let stop = start(5, "start: print_table 0 0xffff 0xffff").run(BUDGET, &mut ());
    assert!(matches!(stop, Stop::Fault(Fault { kind: FaultKind::EndlessText, .. })));
}

#[test]
fn a_clone_plays_on_by_itself() {
    let mut first = start(5, "start: read_char 1 -> sp; add g0 sp -> g0; print_num g0; jump ?start");
    let waiting = Stop::Key { timed: None };
    expect(&mut first, "", waiting);
    let mut second = first.clone();
    first.press(b'1');
    expect(&mut first, "49", waiting);
    expect(&mut second, "", waiting);
    second.press(b'2');
    expect(&mut second, "50", waiting);
}
