//! Plain arithmetic, with a value for each unknown.

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::{Algebra, Key};

pub struct Solution {
    values: FxHashMap<Key, u64>,
    holds: Cell<bool>,
}

impl Solution {
    pub fn new(values: FxHashMap<Key, u64>) -> Solution {
        Solution { values, holds: Cell::new(true) }
    }

    /// Whether all that was required is true, and nothing overflowed.
    pub fn holds(&self) -> bool {
        self.holds.get()
    }

    fn checked(&self, result: Option<u64>) -> u64 {
        self.require(result.is_some());
        result.unwrap_or(0)
    }
}

impl Algebra for Solution {
    type Bit = bool;
    type Number = u64;

    fn truth(&self, value: bool) -> bool {
        value
    }

    fn not(&self, bit: bool) -> bool {
        !bit
    }

    fn all(&self, bits: impl IntoIterator<Item = bool>) -> bool {
        // To the end, since making a bit may require another.
        bits.into_iter().filter(|bit| !bit).count() == 0
    }

    fn require(&self, bit: bool) {
        self.holds.set(self.holds.get() && bit);
    }

    fn is_hopeless(&self) -> bool {
        false
    }

    fn number(&self, value: u64) -> u64 {
        value
    }

    fn unknown(&self, key: Key, _bits: usize) -> u64 {
        self.values.get(&key).copied().unwrap_or(0)
    }

    fn add(&self, left: &u64, right: &u64) -> u64 {
        self.checked(left.checked_add(*right))
    }

    fn multiply(&self, left: &u64, right: &u64) -> u64 {
        self.checked(left.checked_mul(*right))
    }

    fn monus(&self, left: &u64, right: &u64) -> u64 {
        left.saturating_sub(*right)
    }

    fn select(&self, condition: bool, then: &u64, otherwise: &u64) -> u64 {
        if condition { *then } else { *otherwise }
    }

    fn greater(&self, left: &u64, right: &u64) -> bool {
        left > right
    }
}
