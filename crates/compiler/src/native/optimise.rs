//! Tidies a routine's 6502 code, so that instruction selection can be naive.
//!
//! Selection stores every result and loads every operand. Going forwards, a load of what a register
//! already holds is dropped or becomes a transfer. Going backwards, stores and loads that nothing reads
//! are dropped. Between them, a value that is pushed and popped at once never leaves A/X.

use super::code::{Byte, Cell, Line, Set};
use asm6502::Label;
use asm6502::Mnemonic::{self, *};
use std::collections::{HashMap, HashSet};

pub fn optimise(mut lines: Vec<Line>) -> Vec<Line> {
    loop {
        let before = lines.clone();
        lines = tidy_jumps(lines);
        lines = reuse_registers(lines);
        lines = drop_dead(lines);
        if lines == before {
            return shorten_ends(lines);
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Register {
    A,
    X,
    Y,
}

/// What an instruction does, as far as the optimiser cares.
enum Action {
    Load(Register),
    Store(Register),
    Transfer(Register, Register),
    /// Changes a register in a way that depends on it.
    Modify(Register),
    Compare(Register),
    ModifyMemory,
    /// Touches only the carry.
    Nothing,
}

fn action(mnemonic: Mnemonic, has_operand: bool) -> Action {
    use Register::*;
    match mnemonic {
        Lda => Action::Load(A),
        Ldx => Action::Load(X),
        Ldy => Action::Load(Y),
        Sta => Action::Store(A),
        Stx => Action::Store(X),
        Sty => Action::Store(Y),
        Tax => Action::Transfer(A, X),
        Tay => Action::Transfer(A, Y),
        Txa => Action::Transfer(X, A),
        Tya => Action::Transfer(Y, A),
        Cmp => Action::Compare(A),
        Cpx => Action::Compare(X),
        Inc | Dec | Asl | Lsr | Rol | Ror if has_operand => Action::ModifyMemory,
        Adc | Sbc | And | Ora | Eor | Asl | Lsr | Rol | Ror => Action::Modify(A),
        Clc | Sec => Action::Nothing,
        _ => unreachable!("instruction selection does not use {mnemonic}"),
    }
}

impl Register {
    const ALL: [Self; 3] = [Self::A, Self::X, Self::Y];

    fn set(self) -> Set {
        [Set::A, Set::X, Set::Y][self as usize]
    }

    fn store(self) -> Mnemonic {
        [Sta, Stx, Sty][self as usize]
    }

    fn transfer_to(self, to: Self) -> Option<Mnemonic> {
        match (self, to) {
            (Self::A, Self::X) => Some(Tax),
            (Self::A, Self::Y) => Some(Tay),
            (Self::X, Self::A) => Some(Txa),
            (Self::Y, Self::A) => Some(Tya),
            _ => None,
        }
    }
}

fn parts(line: &Line) -> Option<(Action, Option<Byte>)> {
    match *line {
        Line::Implied(mnemonic) => Some((action(mnemonic, false), None)),
        Line::Direct(mnemonic, byte) => Some((action(mnemonic, true), Some(byte))),
        Line::Indexed(mnemonic, _) => Some((action(mnemonic, true), None)),
        _ => None,
    }
}

/// What a line reads, what it writes, and whether those writes are all that it does.
fn effects(line: &Line) -> (Set, Set, bool) {
    let Some((action, byte)) = parts(line) else {
        return match line {
            Line::Branch(Beq | Bne | Bmi | Bpl, _) => (Set::NZ, Set::NONE, false),
            Line::Call(_, reads) => (*reads, Set::VOLATILE, false),
            Line::Leave(_, reads) => (*reads, Set::NONE, false),
            _ => (Set::NONE, Set::NONE, false),
        };
    };
    let operand = if let Line::Indexed(..) = line { Set::Y } else { byte.map_or(Set::NONE, Set::from) };
    match action {
        Action::Load(register) => (operand, register.set() | Set::NZ, true),
        Action::Store(register) => (register.set(), operand, operand != Set::NONE),
        Action::Transfer(from, to) => (from.set(), to.set() | Set::NZ, true),
        Action::Modify(register) => (register.set() | operand, register.set() | Set::NZ, false),
        Action::Compare(register) => (register.set() | operand, Set::NZ, false),
        Action::ModifyMemory => (operand, Set::NZ, false),
        Action::Nothing => (Set::NONE, Set::NONE, false),
    }
}

/// For each line, what may be read after it before it is written.
fn live_after(lines: &[Line]) -> Vec<Set> {
    let mut after = vec![Set::NONE; lines.len()];
    let mut at_label: HashMap<&Label, Set> = HashMap::new();
    let mut changed = true;
    while std::mem::take(&mut changed) {
        let mut live = Set::NONE;
        for (line, after) in lines.iter().zip(&mut after).rev() {
            if !line.runs_on() {
                live = Set::NONE;
            }
            match line {
                Line::Branch(_, to) => live = live | at_label.get(to).copied().unwrap_or_default(),
                Line::Label(label) | Line::Entry(label) => {
                    changed |= at_label.insert(label, live) != Some(live)
                }
                _ => {}
            }
            *after = live;
            let (reads, writes, _) = effects(line);
            live = live.without(writes) | reads;
        }
    }
    after
}

fn drop_dead(lines: Vec<Line>) -> Vec<Line> {
    let live = live_after(&lines);
    let is_wanted = |(line, live): &(Line, Set)| {
        let (_, writes, is_all) = effects(line);
        !is_all || writes.meets(*live)
    };
    lines.into_iter().zip(live).filter(is_wanted).map(|(line, _)| line).collect()
}

/// What is known at a point in the code.
#[derive(Clone, Default)]
struct Facts {
    /// For each register, the bytes that equal it.
    holds: [Vec<Byte>; 3],
    /// The registers that N and Z follow.
    flags: Set,
}

impl Facts {
    fn holds(&self, register: Register, byte: Byte) -> bool {
        self.holds[register as usize].contains(&byte)
    }

    fn forget(&mut self, cell: Cell) {
        self.holds.iter_mut().for_each(|bytes| bytes.retain(|&byte| byte != Byte::In(cell)));
    }

    fn meet(mut self, other: &Self) -> Self {
        for register in Register::ALL {
            self.holds[register as usize].retain(|&byte| other.holds(register, byte));
        }
        self.flags = self.flags.without(Set::AXY.without(other.flags));
        self
    }

    /// The line that does the same for less, or `None` if nothing needs doing.
    fn improve(&self, line: Line, live: Set) -> Option<Line> {
        let Some((action, Some(byte))) = parts(&line) else { return Some(line) };
        match action {
            Action::Load(to)
                if self.holds(to, byte) && (self.flags.meets(to.set()) || !live.meets(Set::NZ)) =>
            {
                None
            }
            Action::Load(to) => {
                let transfer = Register::ALL
                    .into_iter()
                    .filter(|&from| self.holds(from, byte))
                    .find_map(|from| from.transfer_to(to));
                Some(transfer.map_or(line, Line::Implied))
            }
            Action::Store(from) if self.holds(from, byte) => None,
            // The load of this register may die if an earlier one can do the store.
            Action::Store(from) => {
                let has_it =
                    |&other: &Register| self.holds[from as usize].iter().any(|&byte| self.holds(other, byte));
                let other = Register::ALL.into_iter().find(has_it);
                Some(other.map_or(line, |other| Line::Direct(other.store(), byte)))
            }
            _ => Some(line),
        }
    }

    fn follow(&mut self, line: &Line) {
        match (parts(line), line) {
            (Some((Action::Load(to) | Action::Modify(to), byte)), _) => {
                let loaded = byte.filter(|_| matches!(parts(line), Some((Action::Load(_), _))));
                self.holds[to as usize] = loaded.into_iter().collect();
                self.flags = to.set();
            }
            (Some((Action::Transfer(from, to), _)), _) => {
                self.holds[to as usize] = self.holds[from as usize].clone();
                self.flags = from.set() | to.set();
            }
            (Some((Action::Store(from), Some(Byte::In(cell)))), _) => {
                self.forget(cell);
                self.holds[from as usize].push(cell.into());
            }
            (Some((Action::ModifyMemory, Some(Byte::In(cell)))), _) => {
                self.forget(cell);
                self.flags = Set::NONE;
            }
            (Some((Action::Compare(_), _)), _) => self.flags = Set::NONE,
            (_, Line::Call(..)) => *self = Self::default(),
            (_, Line::FlagsFollowA) => self.flags = Set::A,
            _ => {}
        }
    }
}

fn reuse_registers(lines: Vec<Line>) -> Vec<Line> {
    let live = live_after(&lines);
    let mut passed = HashSet::new();
    let mut loop_heads = HashSet::new();
    for line in &lines {
        match line {
            Line::Label(label) => drop(passed.insert(label)),
            Line::Branch(_, to) if passed.contains(to) => drop(loop_heads.insert(to.clone())),
            _ => {}
        }
    }

    let mut arriving: HashMap<Label, Facts> = HashMap::new();
    let mut facts = Some(Facts::default());
    let mut improved = Vec::new();
    for (line, live) in lines.into_iter().zip(live) {
        let mut here = match (&line, facts.take()) {
            (Line::Entry(_), _) => Facts::default(),
            (Line::Label(label), _) if loop_heads.contains(label) => Facts::default(),
            (Line::Label(label), running_in) => running_in
                .into_iter()
                .chain(arriving.remove(label))
                .reduce(|a, b| a.meet(&b))
                .unwrap_or_default(),
            (_, running_in) => running_in.unwrap_or_default(),
        };
        let line = here.improve(line, live);
        if let Some(line) = &line {
            here.follow(line);
        }
        if let Some(Line::Branch(_, to)) = &line {
            let merged = arriving.remove(to).map_or_else(|| here.clone(), |earlier| earlier.meet(&here));
            arriving.insert(to.clone(), merged);
        }
        facts = line.as_ref().is_none_or(Line::runs_on).then_some(here);
        improved.extend(line);
    }
    improved
}

/// A jump to the end of a path might as well be that end.
fn shorten_ends(mut lines: Vec<Line>) -> Vec<Line> {
    let end = |pair: &[Line; 2]| match pair {
        [Line::Label(label), end @ Line::Leave(..)] => Some((label.clone(), end.clone())),
        _ => None,
    };
    let ends: HashMap<Label, Line> = lines.array_windows().filter_map(end).collect();
    for line in &mut lines {
        if let Line::Branch(Jmp, to) = line
            && let Some(end) = ends.get(to)
        {
            *line = end.clone();
        }
    }
    lines
}

/// Drops unused labels, code that nothing reaches and jumps to the next line, and turns a branch over a
/// jump into the opposite branch.
fn tidy_jumps(lines: Vec<Line>) -> Vec<Line> {
    let used: HashSet<Label> = lines
        .iter()
        .filter_map(|line| if let Line::Branch(_, to) = line { Some(to.clone()) } else { None })
        .collect();
    let leads_to = |rest: &[Line], to: &Label| {
        let mut marks =
            rest.iter().take_while(|line| matches!(line, Line::Label(_) | Line::Entry(_) | Line::Source(_)));
        marks.any(|line| matches!(line, Line::Label(label) | Line::Entry(label) if label == to))
    };
    let (mut tidy, mut reached, mut rest) = (Vec::new(), false, &lines[..]);
    while let [line, following @ ..] = rest {
        rest = following;
        match (line, following) {
            (Line::Label(label), _) if !used.contains(label) => continue,
            (Line::Label(_) | Line::Entry(_), _) => {}
            (Line::Source(_), _) => {
                tidy.push(line.clone());
                continue;
            }
            _ if !reached => continue,
            (Line::Branch(_, to), _) if leads_to(following, to) => continue,
            (Line::Branch(condition, over), [Line::Branch(Jmp, to), beyond @ ..])
                if leads_to(beyond, over) =>
            {
                if let Some(opposite) = condition.opposite() {
                    tidy.push(Line::Branch(opposite, to.clone()));
                    rest = beyond;
                    continue;
                }
            }
            _ => {}
        }
        reached = line.runs_on();
        tidy.push(line.clone());
    }
    tidy
}
