//! Comparisons that cannot all hold.

use super::Facts;
use crate::prove::rewrite::Comparison;
use crate::prove::terms::{Class, Term};

/// The standard order is total, so `X $< Y` excludes `X $>= Y` whatever they are.
pub fn exclude_each_other(facts: &[Term]) -> bool {
    let exclude = |first: &Term, second: &Term| {
        let (ours, theirs) = (Comparison::of(first)?, Comparison::of(second)?);
        // A call of a rule's own symbol may have several results.
        let is_fixed = first.symbols().all(|it| !matches!(it.class(), Class::Free | Class::Ac));
        let (less, greater) = match (first.arguments(), second.arguments()) {
            (a, b) if a == b => (theirs.less, theirs.greater),
            (a, b) if a.iter().eq(b.iter().rev()) => (theirs.greater, theirs.less),
            _ => return None,
        };
        Some(is_fixed && !(ours.less && less || ours.greater && greater || ours.equal && theirs.equal))
    };
    facts.iter().any(|first| facts.iter().any(|second| exclude(first, second) == Some(true)))
        || !facts.is_empty() && Facts::new(facts).are_contradictory()
}
