//! Searches for numbers that meet some conditions.
//!
//! A puzzle states its conditions once, over any [`Algebra`]. They are first built as a circuit for the SAT solver,
//! and then worked out with the solver's numbers in plain arithmetic. Only what the second pass finds is believed.

mod circuit;
mod solution;

use rustc_hash::FxHashMap;

use super::deadline::Deadline;
use super::terms::Symbol;
use circuit::Circuit;
pub use solution::Solution;

const MOST_LOWERED: usize = 16;

/// Names an unknown.
#[derive(Debug, Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Key {
    OfSymbol(Symbol, usize),
    OfRule(usize),
}

/// Truth values and natural numbers.
pub trait Algebra {
    type Bit: Copy;
    type Number: Clone;

    fn truth(&self, value: bool) -> Self::Bit;
    fn not(&self, bit: Self::Bit) -> Self::Bit;
    fn all(&self, bits: impl IntoIterator<Item = Self::Bit>) -> Self::Bit;
    fn require(&self, bit: Self::Bit);
    /// Whether to stop building: the puzzle is too large, or too late.
    fn is_hopeless(&self) -> bool;

    fn number(&self, value: u64) -> Self::Number;
    /// The same key gives the same unknown.
    fn unknown(&self, key: Key, bits: usize) -> Self::Number;
    fn add(&self, left: &Self::Number, right: &Self::Number) -> Self::Number;
    fn multiply(&self, left: &Self::Number, right: &Self::Number) -> Self::Number;
    /// The difference, or zero if that is negative.
    fn monus(&self, left: &Self::Number, right: &Self::Number) -> Self::Number;
    fn select(&self, condition: Self::Bit, then: &Self::Number, otherwise: &Self::Number) -> Self::Number;
    fn greater(&self, left: &Self::Number, right: &Self::Number) -> Self::Bit;

    fn at_least(&self, left: &Self::Number, right: &Self::Number) -> Self::Bit {
        self.not(self.greater(right, left))
    }

    fn equal(&self, left: &Self::Number, right: &Self::Number) -> Self::Bit {
        self.all([self.at_least(left, right), self.at_least(right, left)])
    }

    fn is_positive(&self, number: &Self::Number) -> Self::Bit {
        self.greater(number, &self.number(0))
    }

    fn flag(&self, key: Key) -> Self::Bit {
        self.is_positive(&self.unknown(key, 1))
    }

    fn any(&self, bits: impl IntoIterator<Item = Self::Bit>) -> Self::Bit {
        self.not(self.all(bits.into_iter().map(|bit| self.not(bit))))
    }

    fn implies(&self, condition: Self::Bit, consequence: Self::Bit) -> Self::Bit {
        self.any([self.not(condition), consequence])
    }

    fn choose(&self, condition: Self::Bit, then: Self::Bit, otherwise: Self::Bit) -> Self::Bit {
        self.any([self.all([condition, then]), self.all([self.not(condition), otherwise])])
    }
}

pub trait Puzzle {
    /// Requires the conditions, and gives the bits whose values the caller wants.
    fn state<A: Algebra>(&self, algebra: &A) -> Vec<A::Bit>;
}

/// How hard to try.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    pub conflicts: u64,
    /// The most bits that a sum or product may have.
    pub width: usize,
    pub deadline: Deadline,
}

pub fn solve(puzzle: &impl Puzzle, effort: Effort) -> Option<(Solution, Vec<bool>)> {
    let circuit = Circuit::new(effort);
    puzzle.state(&circuit);
    let mut values = circuit.solve()?;
    let mut best = checked(puzzle, &values);
    debug_assert!(best.is_some(), "the solver's numbers do not meet the conditions");
    // The solver picks any numbers, and small ones are easier to read.
    let mut positive: Vec<Key> = values.keys().filter(|key| values[key] > 0).cloned().collect();
    positive.sort();
    if positive.len() > MOST_LOWERED {
        return best;
    }
    for key in [positive.clone(), positive].concat() {
        let wanted = &best.as_ref()?.1;
        let value = values[&key];
        let lowered = (0..value.min(3)).find_map(|lower| {
            values.insert(key.clone(), lower);
            checked(puzzle, &values).filter(|(_, bits)| bits.iter().zip(wanted).all(|(now, before)| now >= before))
        });
        match lowered {
            Some(found) => best = Some(found),
            None => _ = values.insert(key, value),
        }
    }
    best
}

fn checked(puzzle: &impl Puzzle, values: &FxHashMap<Key, u64>) -> Option<(Solution, Vec<bool>)> {
    let solution = Solution::new(values.clone());
    let bits = puzzle.state(&solution);
    solution.holds().then_some((solution, bits))
}
