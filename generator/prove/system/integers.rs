//! What comparisons say about integers, decided by Fourier-Motzkin elimination.

use std::collections::BTreeMap;

use crate::prove::rewrite::Comparison;
use crate::prove::terms::{Class, Sort, Term};

const MOST_ROWS: usize = 300;

/// A sum of multiples of integer variables. The key `None` has the constant.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Linear(BTreeMap<Option<usize>, i128>);

impl Linear {
    pub fn constant(value: i128) -> Linear {
        Linear((value != 0).then_some((None, value)).into_iter().collect())
    }

    pub fn variable(variable: usize) -> Linear {
        Linear([(Some(variable), 1)].into())
    }

    /// `self + factor * other`, unless that overflows.
    pub fn plus(&self, factor: i128, other: &Linear) -> Option<Linear> {
        let mut sum = self.0.clone();
        for (&key, &coefficient) in &other.0 {
            let entry = sum.entry(key).or_insert(0);
            *entry = entry.checked_add(coefficient.checked_mul(factor)?).filter(|sum| *sum != i128::MIN)?;
        }
        sum.retain(|_, coefficient| *coefficient != 0);
        Some(Linear(sum))
    }

    fn times(&self, factor: i128) -> Option<Linear> {
        Linear::default().plus(factor, self)
    }

    fn coefficient(&self, key: Option<usize>) -> i128 {
        self.0.get(&key).copied().unwrap_or(0)
    }

    fn as_constant(&self) -> Option<i128> {
        self.0.keys().all(Option::is_none).then(|| self.coefficient(None))
    }
}

/// Sums that are known not to be negative. To forget one is always sound.
#[derive(Debug, Clone)]
pub struct Facts {
    rows: Vec<Linear>,
    /// The next variable for a result that is not linear. They count down from the top.
    unnamed: usize,
}

impl Facts {
    /// Comparisons of anything but integers say nothing.
    pub fn new(comparisons: &[Term]) -> Facts {
        let mut facts = Facts { rows: Vec::new(), unnamed: usize::MAX };
        // Inequality helps only beside a bound.
        let is_inequality = |term: &&Term| Comparison::of(term).is_some_and(|it| it.less && it.greater);
        let (last, first): (Vec<&Term>, Vec<&Term>) = comparisons.iter().partition(is_inequality);
        for comparison in first.into_iter().chain(last) {
            facts.assume(comparison);
        }
        facts
    }

    fn assume(&mut self, term: &Term) -> Option<()> {
        let (comparison, [left, right]) = (Comparison::of(term)?, term.arguments()) else { return None };
        let difference = self.value(left)?.plus(-1, &self.value(right)?)?;
        for (sign, allows_opposite) in [(1, comparison.less), (-1, comparison.greater)] {
            let signed = difference.times(sign)?;
            if !allows_opposite || self.at_least(&signed, 0) {
                self.rows.push(signed.plus(-i128::from(!comparison.equal), &Linear::constant(1))?);
            }
        }
        Some(())
    }

    /// The integer that the term is, or is evaluated to.
    pub fn value(&mut self, term: &Term) -> Option<Linear> {
        let symbol = term.symbol()?;
        match (symbol.class(), symbol.name(), term.arguments()) {
            (Class::Sort(Sort::Int), _, [Term::Var(variable)]) => Some(Linear::variable(*variable)),
            (Class::Sort(Sort::Int), _, [leaf]) => match leaf.class()? {
                Class::Int(value) => value.exact().map(Linear::constant),
                _ => None,
            },
            (Class::BuiltIn, "$-", [only]) => self.value(only)?.times(-1),
            (Class::BuiltIn, name @ ("$+" | "$-" | "$*" | "$/" | "$mod"), [left, right]) => {
                let (left, right) = (self.value(left)?, self.value(right)?);
                match (name, left.as_constant(), right.as_constant()) {
                    ("$+", ..) => left.plus(1, &right),
                    ("$-", ..) => left.plus(-1, &right),
                    ("$*", Some(factor), _) => right.times(factor),
                    ("$*", _, Some(factor)) => left.times(factor),
                    _ => self.unnamed_result(name, &left, &right),
                }
            }
            _ => None,
        }
    }

    fn unnamed_result(&mut self, operation: &str, left: &Linear, right: &Linear) -> Option<Linear> {
        self.unnamed -= 1;
        let result = Linear::variable(self.unnamed);
        let (is_natural, is_by_positive) = (self.at_least(left, 0), self.at_least(right, 1));
        let remainder = match (operation, right.as_constant()) {
            ("$mod", _) => Some(result.clone()),
            ("$/", Some(divisor)) => left.plus(-divisor, &result),
            _ => None,
        };
        if let Some(remainder) = remainder.filter(|_| is_by_positive) {
            let most = right.plus(-1, &Linear::constant(1))?;
            self.rows.push(most.plus(-1, &remainder)?);
            self.rows.push(if is_natural { remainder } else { most.plus(1, &remainder)? });
        }
        if is_natural && is_by_positive {
            self.rows.push(result.clone());
            self.rows.push(if operation == "$*" { result.plus(-1, left)? } else { left.plus(-1, &result)? });
        }
        Some(result)
    }

    pub fn at_least(&self, sum: &Linear, bound: i128) -> bool {
        let below = Linear::constant(bound - 1).plus(-1, sum);
        below.is_some_and(|below| has_no_solution([&self.rows[..], &[below]].concat()))
    }

    pub fn are_contradictory(&self) -> bool {
        has_no_solution(self.rows.clone())
    }
}

fn has_no_solution(mut rows: Vec<Linear>) -> bool {
    loop {
        if rows.iter().any(|row| row.as_constant().is_some_and(|value| value < 0)) {
            return true;
        }
        let Some(key) = rows.iter().flat_map(|row| row.0.keys()).copied().find(Option::is_some) else { return false };
        let (with, mut without): (Vec<Linear>, Vec<Linear>) =
            rows.into_iter().partition(|row| row.coefficient(key) != 0);
        for lower in with.iter().filter(|row| row.coefficient(key) > 0) {
            for upper in with.iter().filter(|row| row.coefficient(key) < 0) {
                without
                    .extend(lower.times(-upper.coefficient(key)).and_then(|it| it.plus(lower.coefficient(key), upper)));
            }
        }
        without.truncate(MOST_ROWS);
        rows = without;
    }
}
