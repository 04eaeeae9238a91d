//! Stories that run every instruction in every form.
//!
//! A [`probe`] is one use of an instruction with a known outcome. The [`plan`] crosses probes with the
//! ways to encode them, and each [`trial`] that results becomes a few lines of source.

mod plan;
mod probe;
mod trial;

use crate::Case;
use trial::Trial;

const FIXTURE: &str = include_str!("../../stories/fixture.zas");
/// Keeps a story under 1,500 instructions, few enough to be compiled whole.
const STATEMENTS_IN_A_STORY: usize = 1250;
const TRIALS_IN_A_ROUTINE: usize = 10;

pub fn cases(version: u8) -> Vec<Case> {
    let probes = probe::all(version);
    let trials = plan::trials(version, &probes);
    let runs = trials.chunk_by(|a, b| !a.may_return() && !b.may_return());
    let routines = runs.flat_map(|run| run.chunks(TRIALS_IN_A_ROUTINE));

    let mut stories = Vec::new();
    let mut draft = Draft::default();
    for (number, trials) in routines.enumerate() {
        if draft.statements() >= STATEMENTS_IN_A_STORY {
            stories.push(std::mem::take(&mut draft));
        }
        draft.add(number, trials);
    }
    stories.push(draft);
    let case = |(number, story): (usize, Draft)| {
        let source = format!("{FIXTURE}{}.routine main\n{}finish\n", story.routines, story.calls);
        Case::built_in(&format!("forms/{number:02}-{}", story.first), version, &source)
    };
    (1..).zip(stories).map(case).collect()
}

#[derive(Default)]
struct Draft {
    /// The first instruction that it tests.
    first: &'static str,
    routines: String,
    calls: String,
}

impl Draft {
    fn add(&mut self, number: usize, trials: &[Trial]) {
        if self.first.is_empty() {
            self.first = trials[0].probe.opcode.name;
        }
        let (routine, call) = trial::routine(&format!("trials{number}"), trials);
        self.routines += &routine;
        self.calls += &call;
    }

    fn statements(&self) -> usize {
        let count = |text: &str| self.routines.matches(text).count() + self.calls.matches(text).count();
        // A check of a branch makes four instructions.
        count(";") + count("\n") + self.calls.lines().count() + 3 * (count("?yes") + count("?no"))
    }
}
