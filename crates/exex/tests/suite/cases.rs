//! Runs `testkit`'s stories, or a sample of them.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::LazyLock;

use testkit::{Case, Ending};
use zmachine::Stop;

use crate::twins::{Engine, Twin, Twins};

pub static CASES: LazyLock<Vec<Case>> = LazyLock::new(testkit::cases);

/// Tries those in the sample, unless `CASE` selects some by name. Each closure gets a story's number too. It goes
/// on after a failure, so that all of them are seen.
pub fn check_cases(is_in_sample: impl Fn(u64, &Case) -> bool, check: impl Fn(u64, &Case)) {
    let only = std::env::var("CASE").ok();
    let is_tried = |&(number, case): &(u64, &Case)| {
        only.as_ref().map_or_else(|| is_in_sample(number, case), |name| case.name.contains(name))
    };
    let fails =
        |&(number, case): &(u64, &Case)| catch_unwind(AssertUnwindSafe(|| check(number, case))).is_err();
    let failed: Vec<&str> =
        (0..).zip(CASES.iter()).filter(is_tried).filter(fails).map(|(_, case)| case.name.as_str()).collect();
    assert!(failed.is_empty(), "{} failed: {failed:?}", failed.len());
}

/// The C64's tests try each story on every engine. Elsewhere the engines take turns.
pub fn engine_for(number: u64) -> Engine {
    [Engine::Interpreted, Engine::ALL, Engine::Subset { seed: number, percent: 85 }][number as usize % 3]
}

/// Plays a story, whose own text and ending are for the screen of a C64.
pub fn play_to_the_end(mut twins: Twins<impl Twin>, case: &Case) {
    case.inputs.iter().for_each(|input| twins.give(input));
    assert_eq!(twins.text, case.text, "{}", case.name);
    let ending = match twins.stop {
        Stop::Quit => Ending::Quit,
        Stop::Fault(fault) => Ending::Fault(fault),
        _ => Ending::Waiting,
    };
    assert_eq!(ending, case.ending, "{}", case.name);
}
