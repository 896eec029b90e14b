//! Sets and lists, as FlatZinc writes them.

use std::fmt::{self, Display};

use cadmium_runtime::{Term, View};

use crate::reading::{Read, integer, list, parts};

/// A set of integers. It displays as a FlatZinc literal, which must be finite.
pub struct Ranges(pub Vec<(i64, i64)>);

/// As `is_huge` in the rules: a bound beyond this is no bound.
const HUGE: i64 = 1 << 50;

impl Ranges {
    pub fn read(term: &Term) -> Read<Ranges> {
        let bound = |term: &Term| match term.view() {
            View::BigInt(value) => Ok(if *value < 0.into() { -2 * HUGE } else { 2 * HUGE }),
            _ => integer(term).map(|value| value.clamp(-2 * HUGE, 2 * HUGE)),
        };
        let range = |term| parts(&term).and_then(|[low, high]| Ok((bound(&low)?, bound(&high)?)));
        list(term)?.map(range).collect::<Read<_>>().map(Ranges)
    }

    pub fn bounds(&self) -> (Option<i64>, Option<i64>) {
        let finite = |bound: &i64| bound.abs() <= HUGE;
        (self.0.first().map(|first| first.0).filter(finite), self.0.last().map(|last| last.1).filter(finite))
    }

    pub fn gaps(&self) -> impl Iterator<Item = (i64, i64)> {
        self.0.windows(2).map(|pair| (pair[0].1 + 1, pair[1].0 - 1))
    }

    /// Whether listing the members is not much longer than listing the gaps.
    pub fn is_brief(&self) -> bool {
        self.0.iter().map(|(low, high)| high - low + 1).sum::<i64>() <= 1000 * self.0.len() as i64
    }

    pub fn between(&self, low: i64, high: i64) -> Ranges {
        Ranges(self.0.iter().map(|&(from, to)| (from.max(low), to.min(high))).filter(|(from, to)| from <= to).collect())
    }
}

impl Display for Ranges {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0[..] {
            [(low, high)] => write!(f, "{low}..{high}"),
            _ => write!(f, "{{{}}}", Commas(self.0.iter().flat_map(|&(low, high)| low..=high))),
        }
    }
}

/// Displays items with commas between them.
pub struct Commas<I>(pub I);

impl<I: Iterator<Item: Display> + Clone> Display for Commas<I> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.clone().enumerate().try_for_each(|(index, item)| {
            if index > 0 {
                f.write_str(",")?;
            }
            item.fmt(f)
        })
    }
}
