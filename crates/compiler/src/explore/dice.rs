//! The explorer's own chance, which is the same in every build.

use zmachine::Random;

pub struct Dice(Random);

impl Dice {
    pub fn new() -> Self {
        Self(Random::from_seed(0))
    }

    /// A number below `limit`, or 0.
    pub fn below(&mut self, limit: usize) -> usize {
        usize::from(self.0.roll(limit.try_into().unwrap_or(u16::MAX))) - 1
    }

    pub fn one_in(&mut self, times: usize) -> bool {
        self.below(times) == 0
    }

    pub fn pick<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        items.get(self.below(items.len()))
    }

    /// Picks an item, favouring those near the start.
    pub fn pick_early<'a, T>(&mut self, items: &'a [T]) -> Option<&'a T> {
        let limit = self.below(items.len()) + 1;
        items.get(self.below(limit))
    }

    /// Picks an item with a chance in proportion to its weight.
    pub fn pick_weighted<T: Copy>(&mut self, items: &[(T, usize)]) -> Option<T> {
        let mut roll = self.below(items.iter().map(|(_, weight)| weight).sum());
        items.iter().find_map(|&(item, weight)| match roll.checked_sub(weight) {
            Some(rest) => {
                roll = rest;
                None
            }
            None => Some(item),
        })
    }
}
