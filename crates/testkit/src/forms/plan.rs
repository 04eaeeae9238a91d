//! Which probe is tried in which form.

use std::collections::BTreeMap;

use zmachine::Class;

use super::probe::Probe;
use super::trial::{Form, Reach, Target, Trial};

/// These get every pairing of operand forms; the others get every form in every position.
const THOROUGH_VERSIONS: [u8; 2] = [3, 5];
/// In this one each probe also meets the pairings that a compiler treats differently.
const COMPILER_VERSION: u8 = 5;

pub fn trials(version: u8, probes: &[Probe]) -> Vec<Trial<'_>> {
    let mut families = BTreeMap::<_, Vec<&Probe>>::new();
    for probe in probes {
        families.entry((probe.opcode.op, probe.operands.len())).or_default().push(probe);
    }
    let mut trials = Vec::new();
    for family in families.values() {
        let mut plan = Plan { family, trials: Vec::new() };
        plan.every_form(THOROUGH_VERSIONS.contains(&version));
        plan.every_probe(version == COMPILER_VERSION);
        plan.every_branch();
        trials.extend(plan.trials);
    }
    trials
}

/// The trials of the probes that share an instruction and a number of operands.
struct Plan<'a, 'b> {
    family: &'b [&'a Probe],
    trials: Vec<Trial<'a>>,
}

impl<'a> Plan<'a, '_> {
    fn every_form(&mut self, thorough: bool) {
        let count = self.family[0].operands.len();
        for first in 0..Form::ALL.len() {
            let steps = if thorough && count == 2 { Form::ALL.len() } else { count.clamp(1, 2) };
            for step in 0..steps {
                self.try_forms(self.forms(first, step), false);
            }
            if self.family[0].opcode.class == Class::Op2 && count == 2 {
                self.try_forms(self.forms(first, 0), true);
            }
        }
    }

    fn every_probe(&mut self, for_compiler: bool) {
        for (index, &probe) in self.family.iter().enumerate() {
            if for_compiler && probe.operands.len() == 2 && self.family.len() > Form::ALL.len() {
                let variable = |offset| Form::VARIABLES[(index + offset) % Form::VARIABLES.len()];
                self.add(probe, vec![variable(0), Form::Small]);
                self.add(probe, vec![Form::Small, variable(1)]);
                self.add(probe, vec![variable(0), variable(index / 4)]);
            } else if !self.trials.iter().any(|trial| std::ptr::eq(trial.probe, probe)) {
                self.add(probe, self.forms(index, index / Form::ALL.len()));
            }
        }
    }

    fn every_branch(&mut self) {
        for holds in [true, false] {
            let mut probes = self.family.iter().filter(|probe| probe.holds == Some(holds)).cycle();
            for (reach, sense) in Reach::ALL.into_iter().flat_map(|reach| [(reach, true), (reach, false)]) {
                if let Some(probe) = probes.next() {
                    let forms = self.forms(self.trials.len(), 1);
                    let trial = self.add(probe, forms);
                    (trial.reach, trial.sense) = (reach, sense);
                }
            }
        }
    }

    /// A form for each operand, taken round the list from `first` in strides of `step`.
    fn forms(&self, first: usize, step: usize) -> Vec<Form> {
        let positions = 0..self.family[0].operands.len();
        positions.map(|position| Form::ALL[(first + position * step) % Form::ALL.len()]).collect()
    }

    /// Tries `forms` on a probe whose operands fit them, if there is one.
    fn try_forms(&mut self, forms: Vec<Form>, variable_form: bool) {
        let fits = |probe: &&Probe| (0..forms.len()).all(|at| forms[at] != Form::Small || probe.is_small(at));
        let in_turn = self.family.iter().copied().cycle().skip(self.trials.len() * 11 % self.family.len());
        let probe = in_turn.take(self.family.len()).find(fits).unwrap_or(self.family[0]);
        self.add(probe, forms).variable_form = variable_form;
    }

    fn add(&mut self, probe: &'a Probe, forms: Vec<Form>) -> &mut Trial<'a> {
        let turn = self.trials.len();
        self.trials.push(Trial {
            probe,
            forms,
            variable_form: false,
            target: Target::ALL[turn % Target::ALL.len()],
            reach: if turn.is_multiple_of(3) { Reach::Long } else { Reach::Short },
            sense: turn % 4 < 2,
        });
        &mut self.trials[turn]
    }
}
