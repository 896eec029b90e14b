//! An integer, or what is known of one.

use std::cmp::Ordering;

/// The integers from `low` to `high`. An end at [`Interval::FAR`] from zero is no bound.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Interval {
    low: i128,
    high: i128,
}

impl Interval {
    const FAR: i128 = 1 << 100;

    fn new(low: i128, high: i128) -> Interval {
        Interval { low: low.clamp(-Self::FAR, Self::FAR - 1), high: high.clamp(1 - Self::FAR, Self::FAR) }
    }

    /// Exact unless the value is huge.
    pub fn of(value: i128) -> Interval {
        Interval::new(value, value)
    }

    pub fn exact(self) -> Option<i128> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn contains(self, other: Interval) -> bool {
        self.low <= other.low && other.high <= self.high
    }

    /// Drops each bound that `later` has passed.
    pub fn widened(self, later: Interval) -> Interval {
        let low = if later.low < self.low { -Self::FAR } else { self.low };
        Interval::new(low, if later.high > self.high { Self::FAR } else { self.high })
    }

    /// The least and the greatest outcome of comparing a member of each.
    pub fn compare(self, other: Interval) -> [Ordering; 2] {
        [self.low.cmp(&other.high), self.high.cmp(&other.low)]
    }

    pub fn negated(self) -> Interval {
        Interval::new(-self.high, -self.low)
    }

    pub fn plus(self, other: Interval) -> Interval {
        let unbounded = |end: fn(&Interval) -> i128| [self, other].iter().map(end).find(|end| end.abs() == Self::FAR);
        Interval::new(
            unbounded(|interval| interval.low).unwrap_or(self.low + other.low),
            unbounded(|interval| interval.high).unwrap_or(self.high + other.high),
        )
    }

    pub fn times(self, other: Interval) -> Interval {
        let corners = [self.low, self.high].map(|a| [other.low, other.high].map(|b| a.saturating_mul(b)));
        let corners = corners.as_flattened().iter().copied();
        Interval::new(corners.clone().fold(i128::MAX, i128::min), corners.fold(i128::MIN, i128::max))
    }
}
