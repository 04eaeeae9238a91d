//! The encoding of one instruction (Standard, section 4).

use zmachine::{Class, OPCODES, Op, Opcode};

use super::Parsed;
use super::expr::Expr;
use super::program::{Item, Program};

const SHORT_FORM: u8 = 0x80;
const VARIABLE_FORM_2OP: u8 = 0xc0;
const VARIABLE_FORM: u8 = 0xe0;
const OMITTED: u8 = 3;

enum Operand {
    Large(Expr),
    Small(Expr),
    Variable(u8),
    Jump(String),
}

impl Operand {
    /// Section 4.2.
    fn kind(&self) -> u8 {
        match self {
            Self::Large(_) | Self::Jump(_) => 0,
            Self::Small(_) => 1,
            Self::Variable(_) => 2,
        }
    }
}

impl Program {
    pub fn instruction(&mut self, name: &str, mut tokens: &[&str]) -> Parsed<()> {
        let (name, variable_form) = name.strip_suffix(".var").map_or((name, false), |name| (name, true));
        let opcode = self.opcode(name)?;
        let mut last = |wanted: bool, what: &str| {
            let missing = || format!("{name} needs {what}");
            wanted.then(|| tokens.split_off_last().copied().ok_or_else(missing)).transpose()
        };
        let text = last(opcode.text, "a string")?;
        let branch = last(opcode.branches, "a branch")?;
        let store = last(opcode.stores, "a result")?;
        if last(opcode.stores, "a result")?.is_some_and(|arrow| arrow != "->") {
            return Err(format!("{name} needs a result"));
        }
        let operands: Parsed<Vec<_>> = tokens.iter().map(|token| self.operand(opcode.op, token)).collect();
        let operands = operands?;
        let kinds: Vec<u8> = operands.iter().map(Operand::kind).collect();
        let head = head(opcode, &kinds, variable_form).filter(|_| kinds.len() >= opcode.min_operands.into());

        self.instructions += 1;
        self.emit(Item::Bytes(head.ok_or_else(|| format!("{name} cannot have {} operands", kinds.len()))?));
        for operand in operands {
            self.emit(match operand {
                Operand::Large(expr) => Item::Word(expr),
                Operand::Small(expr) => Item::Byte(expr),
                Operand::Variable(number) => Item::Bytes(vec![number]),
                Operand::Jump(target) => Item::Jump(target),
            });
        }
        if let Some(store) = store {
            self.emit_byte(self.known_variable(store)?);
        }
        if let Some(branch) = branch {
            let rest = branch.strip_prefix('?').ok_or_else(|| format!("{name} needs a branch"))?;
            let target = rest.trim_start_matches(['?', '~']).to_owned();
            self.emit(Item::Branch { on_true: !rest.contains('~'), target, long: rest.starts_with('?') });
        }
        text.map_or(Ok(()), |text| self.text(text))
    }

    fn opcode(&self, name: &str) -> Parsed<&'static Opcode> {
        let name = if name == "call" { "call_vs" } else { name };
        let found =
            OPCODES.iter().find(|opcode| opcode.name == name && opcode.versions.contains(&self.version));
        found.ok_or_else(|| format!("version {} has no instruction {name}", self.version))
    }

    fn known_variable(&self, name: &str) -> Parsed<u8> {
        self.variable(name).ok_or_else(|| format!("{name} is not a variable"))
    }

    fn operand(&self, op: Op, token: &str) -> Parsed<Operand> {
        let value = |text: &str| -> Parsed<Expr> {
            match text.strip_prefix('&') {
                Some(name) => Ok(self.expr(&self.known_variable(name)?.to_string())),
                None => Ok(self.expr(text)),
            }
        };
        if let (Op::Jump, Some(label)) = (op, token.strip_prefix('?')) {
            return Ok(Operand::Jump(label.to_owned()));
        }
        Ok(match (self.variable(token), token.split_once(':')) {
            (Some(number), _) => Operand::Variable(number),
            (_, Some(("w", text))) => Operand::Large(value(text)?),
            (_, Some(("b", text))) => Operand::Small(value(text)?),
            _ => match value(token)? {
                expr if matches!(expr.constant(), Some(0..=255)) => Operand::Small(expr),
                expr => Operand::Large(expr),
            },
        })
    }
}

/// The opcode and the operands' types, or `None` if the operands are too many.
fn head(opcode: &Opcode, kinds: &[u8], variable_form: bool) -> Option<Vec<u8>> {
    let with_types = |start: &[u8]| {
        let room = if opcode.op.has_two_type_bytes() { 8 } else { 4 };
        let mut all = kinds.to_vec();
        all.resize(room, OMITTED);
        let types = all.chunks(4).map(|four| four.iter().fold(0, |byte, kind| byte << 2 | kind));
        (kinds.len() <= room).then(|| start.iter().copied().chain(types).collect())
    };
    let number = opcode.number;
    match (opcode.class, kinds) {
        (Class::Op0, []) => Some(vec![SHORT_FORM | OMITTED << 4 | number]),
        (Class::Op1, [kind]) => Some(vec![SHORT_FORM | kind << 4 | number]),
        (Class::Op0 | Class::Op1, _) => None,
        (Class::Op2, &[first @ 1..=2, second @ 1..=2]) if !variable_form => {
            Some(vec![(first - 1) << 6 | (second - 1) << 5 | number])
        }
        (Class::Op2, _) => with_types(&[VARIABLE_FORM_2OP | number]),
        (Class::Var, _) => with_types(&[VARIABLE_FORM | number]),
        (Class::Ext, _) => with_types(&[Opcode::EXTENDED_PREFIX, number]),
    }
}
