//! The variables of a rule.

use crate::rules::{Rule, Term, Var};
use std::collections::BTreeSet;

pub fn variables_of(term: &Term) -> impl Iterator<Item = Var> {
    term.variables()
}

/// By variable, whether it occurs only once in the rule.
pub fn singletons(rule: &Rule) -> Vec<bool> {
    let mut counts = vec![0_usize; rule.variables.len()];
    let terms = rule.patterns().chain(rule.evaluated());
    terms.flat_map(variables_of).for_each(|variable| counts[variable.0] += 1);
    counts.into_iter().map(|count| count == 1).collect()
}

pub fn bound_variables(rule: &Rule) -> BTreeSet<Var> {
    rule.patterns().flat_map(variables_of).collect()
}
