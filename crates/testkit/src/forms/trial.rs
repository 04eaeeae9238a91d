//! One probe in one encoding, as source.

use super::probe::Probe;

const LOCALS: &str = "l1 l2 l3 l4 l5 l6 l7 l8 l9 l10 l11 l12 l13 l14 l15";
const OPERAND_LOCALS: [u8; 8] = [1, 15, 2, 14, 3, 13, 4, 12];
/// Global 112 is variable 128, and global 128 starts the second 256 bytes of the table.
const LOW_GLOBALS: [u8; 8] = [0, 127, 112, 111, 1, 2, 3, 4];
const HIGH_GLOBALS: [u8; 8] = [239, 128, 238, 237, 236, 235, 234, 233];
/// Lies under the trials' operands, to show that they leave the stack as they found it.
const FLOOR: &str = "0x6b6b";
/// Fills a result's variable beforehand, so that no earlier result can pass for it.
const SPOILT: &str = "0x5a5a";
/// What a routine returns when it reaches its end.
const REACHED_END: &str = "2";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// Large if the value does not fit.
    Small,
    Local,
    Large,
    LowGlobal,
    Stack,
    HighGlobal,
}

impl Form {
    pub const ALL: [Self; 6] =
        [Self::Small, Self::Local, Self::Large, Self::LowGlobal, Self::Stack, Self::HighGlobal];
    pub const VARIABLES: [Self; 4] = [Self::Local, Self::LowGlobal, Self::Stack, Self::HighGlobal];
}

#[derive(Clone, Copy)]
pub enum Target {
    Variable(&'static str),
    /// The first operand that is a variable, or else the stack.
    Operand,
}

impl Target {
    pub const ALL: [Self; 5] = [
        Self::Variable("sp"),
        Self::Variable("l8"),
        Self::Variable("g20"),
        Self::Variable("g230"),
        Self::Operand,
    ];
}

/// Where a branch goes.
#[derive(Clone, Copy)]
pub enum Reach {
    Short,
    Long,
    Backward,
    Return(bool),
}

impl Reach {
    pub const ALL: [Self; 5] =
        [Self::Short, Self::Long, Self::Backward, Self::Return(true), Self::Return(false)];
}

pub struct Trial<'a> {
    pub probe: &'a Probe,
    pub forms: Vec<Form>,
    pub variable_form: bool,
    pub target: Target,
    pub reach: Reach,
    pub sense: bool,
}

/// A routine that makes `trials`, and the checked call of it. A trial that may return must be alone.
pub fn routine(name: &str, trials: &[Trial]) -> (String, String) {
    let mut source = format!(".routine {name} {LOCALS}\n");
    let returned = trials[0].returned();
    let mut call = format!("expect call {name} 0 0 -> {}\n", returned.unwrap_or(REACHED_END));
    if returned.is_some() {
        let trial = &trials[0];
        // What the routine owns is gone by the time that the caller can look.
        source += &format!("{}\nret {REACHED_END}\n", trial.instruction(name, Target::Variable("g20")).0);
        match &trial.probe.result {
            Some(result) => call += &format!("expect g20 {result}\n"),
            None if trial.probe.returns.is_some() => source += &format!("{}\n", trial.probe.after),
            None => {}
        }
    } else {
        source += &format!("push {FLOOR}\n");
        for (index, trial) in trials.iter().enumerate() {
            source += &trial.checked(&format!("{name}.{index}"));
        }
        source += &format!("expect sp {FLOOR}; ret {REACHED_END}\n");
    }
    (source, call)
}

impl Trial<'_> {
    pub fn may_return(&self) -> bool {
        self.probe.returns.is_some() || (self.probe.holds.is_some() && matches!(self.reach, Reach::Return(_)))
    }

    fn branches(&self) -> bool {
        self.probe.holds == Some(self.sense)
    }

    fn returned(&self) -> Option<&str> {
        match self.reach {
            Reach::Return(value) if self.branches() => Some(if value { "1" } else { "0" }),
            _ => self.probe.returns.as_deref(),
        }
    }

    /// The trial and its checks, on one line.
    fn checked(&self, label: &str) -> String {
        let (instruction, target) = self.instruction(label, self.target);
        let mut statements = match (self.probe.holds, self.reach) {
            (None, _) | (_, Reach::Return(_)) => vec![instruction],
            (_, reach) => {
                let way = format!("expect l9 {}", u8::from(!self.branches()));
                vec![match reach {
                    Reach::Backward => format!(
                        "store &l9 0; jump ?{label}.in; {label}: jump ?{label}.out; \
                         {label}.in: {instruction}; inc &l9; {label}.out: {way}"
                    ),
                    _ => format!("store &l9 0; {instruction}; inc &l9; {label}: {way}"),
                }]
            }
        };
        statements.extend(self.probe.result.iter().map(|result| format!("expect {target} {result}")));
        statements.push(self.probe.after.clone());
        statements.retain(|statement| !statement.is_empty());
        statements.join("; ") + "\n"
    }

    /// The instruction after what prepares it, and the variable that gets its result.
    fn instruction(&self, label: &str, target: Target) -> (String, String) {
        let probe = self.probe;
        let mut statements = vec![probe.before.clone()];
        let mut operands = Vec::new();
        let mut first_variable = None;
        // The first operand is popped first, so it is pushed last.
        for (position, value) in probe.operands.iter().enumerate().rev() {
            let variable = match self.forms[position] {
                Form::Small | Form::Large => None,
                Form::Local => Some(format!("l{}", OPERAND_LOCALS[position])),
                Form::LowGlobal => Some(format!("g{}", LOW_GLOBALS[position])),
                Form::HighGlobal => Some(format!("g{}", HIGH_GLOBALS[position])),
                Form::Stack => Some("sp".to_owned()),
            };
            statements.extend(variable.iter().map(|variable| match variable.as_str() {
                "sp" => format!("push {value}"),
                _ => format!("store &{variable} {value}"),
            }));
            let size =
                if self.forms[position] == Form::Small && probe.is_small(position) { 'b' } else { 'w' };
            operands.insert(0, variable.clone().unwrap_or(format!("{size}:{value}")));
            first_variable = variable.or(first_variable);
        }
        let variable = match target {
            Target::Variable(name) => name.to_owned(),
            Target::Operand => first_variable.unwrap_or("sp".to_owned()),
        };
        if probe.result.is_some() {
            if matches!(target, Target::Variable(name) if name != "sp") {
                statements.push(format!("store &{variable} {SPOILT}"));
            }
            operands.push(format!("-> {variable}"));
        }
        if probe.holds.is_some() {
            let not = if self.sense { "" } else { "~" };
            operands.push(match self.reach {
                Reach::Short | Reach::Backward => format!("?{not}{label}"),
                Reach::Long => format!("??{not}{label}"),
                Reach::Return(value) => format!("?{not}r{value}"),
            });
        }
        let suffix = if self.variable_form { ".var" } else { "" };
        let text = if probe.opcode.text { r#" "Text.""# } else { "" };
        statements.push(format!("{}{suffix} {}{text}", probe.opcode.name, operands.join(" ")));
        statements.retain(|statement| !statement.is_empty());
        (statements.join("; "), variable)
    }
}
