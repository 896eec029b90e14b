//! A rule that makes matching cut one list for each cut of another.

use std::collections::BTreeSet;

use super::Written;
use crate::diagnostics::Diagnostic;
use crate::rules::{Guard, Term, Var};

pub fn warning(Written { rule, places }: Written) -> Option<Diagnostic> {
    let (mut known, mut searched) = (BTreeSet::new(), Vec::new());
    let guards = rule.guards.iter().filter_map(Guard::pattern).map(|pattern| vec![pattern]);
    for patterns in [rule.context.iter().chain([&rule.head]).collect()].into_iter().chain(guards) {
        patterns.iter().for_each(|pattern| bind_outside_segments(pattern, &mut known));
        for part in patterns.into_iter().flat_map(Term::subterms) {
            let is_new = part.variable().filter(|&var| known.insert(var));
            searched.extend(is_new.filter(|_| matches!(part, Term::Segment(..))));
        }
    }
    let place = |var: &Var| places.variables[var.0][0];
    let [outer, inner, ..] = &searched[..] else { return None };
    let power = if searched.len() == 2 {
        "quadratic in the length of the list".to_owned()
    } else {
        format!("that grows as the length of the list to the power {}", searched.len())
    };
    Some(
        Diagnostic::warning(place(inner), "matching tries every length of this segment for every length of another")
            .label(place(outer), "the other")
            .note(format!("that takes time {power}"))
            .help("if the first place that fits is enough, pass the rest of the list to a second function"),
    )
}

/// A segment that is bound in this way is only compared.
fn bind_outside_segments(pattern: &Term, known: &mut BTreeSet<Var>) {
    if !matches!(pattern, Term::Segment(..)) {
        known.extend(pattern.variable());
        pattern.children().for_each(|child| bind_outside_segments(child, known));
    }
}
