//! Uses of instructions whose outcomes are known.

use zmachine::{OPCODES, Opcode};

use crate::asm::lexer;

const LISTED: &str = include_str!("../../stories/probes.zas");
const EDGES: [i16; 7] = [0, 1, -1, 255, 256, i16::MAX, i16::MIN];
/// Pairs with no edge about them, for the middle of the long multiplications and divisions.
const ORDINARY: [(i16, i16); 8] =
    [(12345, 7), (-12345, 10), (77, -13), (-31000, -300), (200, 100), (-7, 2), (0x5a3c, 0x0ff0), (-129, 128)];

pub struct Probe {
    pub opcode: &'static Opcode,
    pub before: String,
    pub operands: Vec<String>,
    pub result: Option<String>,
    /// Whether its condition holds.
    pub holds: Option<bool>,
    /// What it returns from its routine.
    pub returns: Option<String>,
    pub after: String,
}

pub fn all(version: u8) -> Vec<Probe> {
    let computed = computed();
    let lines = computed.iter().map(String::as_str).chain(LISTED.lines());
    lines.filter_map(|line| Probe::parse(line, version)).collect()
}

impl Probe {
    /// `None` if the line holds no probe for `version`.
    fn parse(line: &str, version: u8) -> Option<Self> {
        if lexer::statements(line, version).expect("a probe can be read").concat().is_empty() {
            return None;
        }
        let line = line.strip_prefix('[').and_then(|rest| rest.split_once(']')).map_or(line, |parts| parts.1);
        let (before, instruction, after) = match line.split('|').map(str::trim).collect::<Vec<_>>()[..] {
            [before, instruction, after] => (before, instruction, after),
            _ => ("", line, ""),
        };
        let mut tokens = instruction.split_whitespace();
        let name = tokens.next()?;
        let opcode =
            OPCODES.iter().find(|opcode| opcode.name == name && opcode.versions.contains(&version))?;
        let (before, after) = (before.to_owned(), after.to_owned());
        let mut probe =
            Self { opcode, before, operands: Vec::new(), result: None, holds: None, returns: None, after };
        while let Some(token) = tokens.next() {
            match token {
                "->" => probe.result = tokens.next().map(str::to_owned),
                "=>" => probe.returns = tokens.next().map(str::to_owned),
                "?yes" | "?no" => probe.holds = Some(token == "?yes"),
                _ => probe.operands.push(token.to_owned()),
            }
        }
        Some(probe)
    }

    /// Whether an operand can be a small constant. Only the fixture's names that begin `far` cannot.
    pub fn is_small(&self, position: usize) -> bool {
        let operand = &self.operands[position];
        operand.parse::<i32>().map_or(!operand.starts_with("far"), |value| (0..=255).contains(&value))
    }
}

/// The probes whose outcome is arithmetic.
fn computed() -> Vec<String> {
    let answer = |holds| if holds { "?yes" } else { "?no" };
    let variables = ["l7", "g50", "g200", "sp"];
    let set = |variable, value| match variable {
        "sp" => format!("push {value}"),
        _ => format!("store &{variable} {value}"),
    };
    let mut lines = Vec::new();
    let pairs = EDGES.into_iter().flat_map(|a| EDGES.map(|b| (a, b))).chain(ORDINARY);
    for ((a, b), variable) in pairs.zip(variables.into_iter().cycle()) {
        let mut results = vec![
            ("add", a.wrapping_add(b)),
            ("sub", a.wrapping_sub(b)),
            ("mul", a.wrapping_mul(b)),
            ("and", a & b),
            ("or", a | b),
        ];
        if b != 0 {
            results.extend([("div", a.wrapping_div(b)), ("mod", a.wrapping_rem(b))]);
        }
        lines.extend(results.iter().map(|(name, result)| format!("{name} {a} {b} -> {result}")));
        for (name, holds) in [("je", a == b), ("jl", a < b), ("jg", a > b), ("test", a & b == b)] {
            lines.push(format!("{name} {a} {b} {}", answer(holds)));
        }
        // These count to `a`, so that the edges are what they compare.
        for (name, from, holds) in
            [("inc_chk", a.wrapping_sub(1), a > b), ("dec_chk", a.wrapping_add(1), a < b)]
        {
            let (before, answer) = (set(variable, from), answer(holds));
            lines.push(format!("{before} | {name} &{variable} {b} {answer} | expect {variable} {a}"));
        }
    }
    for a in EDGES {
        lines.push(format!("jz {a} {}", answer(a == 0)));
        lines.push(format!("not {a} -> {}", !a));
        lines.push(format!("ret {a} => {a}"));
        lines.push(format!("| push {a} | expect sp {a}"));
        lines.push(format!("| print_num {a} | < \"{a}\""));
        for variable in variables {
            let (before, spoil) = (set(variable, a), set(variable, 0x5a5a));
            lines.extend([
                format!("{before} | inc &{variable} | expect {variable} {}", a.wrapping_add(1)),
                format!("{before} | dec &{variable} | expect {variable} {}", a.wrapping_sub(1)),
                format!("{before} | load &{variable} -> {a} | expect {variable} {a}"),
                format!("{spoil} | store &{variable} {a} | expect {variable} {a}"),
                format!("{spoil}; push {a} | pull &{variable} | expect {variable} {a}"),
            ]);
        }
    }
    for a in [1, 255, -1, i16::MAX, i16::MIN, -0x5a3d] {
        for places in [0, 1, 7, 8, 9, 15, 16, -1, -7, -8, -9, -15, -16_i32] {
            let shift = |wide: i64| (if places < 0 { wide >> -places } else { wide << places }) as i16;
            lines.push(format!("log_shift {a} {places} -> {}", shift((a as u16).into())));
            lines.push(format!("art_shift {a} {places} -> {}", shift(a.into())));
        }
    }
    lines
}
