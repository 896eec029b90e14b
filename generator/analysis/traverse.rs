//! Walks over the terms of a rule.

use crate::rules::{Guard, Rule, Term, Var};
use std::collections::BTreeSet;

pub fn children(term: &Term) -> impl Iterator<Item = &Term> {
    let (first, items, last): (Option<&Term>, &[Term], Option<&Term>) = match term {
        Term::Var(_) | Term::Literal(_) => (None, &[], None),
        Term::Apply(_, arguments) => (None, arguments, None),
        Term::List(items, tail) => (None, items, Some(tail)),
        Term::Named(_, inner) => (Some(inner), &[], None),
        Term::Annotated(inner, notes) => (Some(inner), notes, None),
    };
    first.into_iter().chain(items).chain(last)
}

/// The term and everything in it.
pub fn subterms(term: &Term) -> impl Iterator<Item = &Term> {
    let mut stack = vec![term];
    std::iter::from_fn(move || stack.pop().inspect(|term| stack.extend(children(term))))
}

/// Every occurrence of a variable.
pub fn variables_of(term: &Term) -> impl Iterator<Item = Var> {
    subterms(term).filter_map(|term| match term {
        Term::Var(variable) | Term::Named(variable, _) => Some(*variable),
        _ => None,
    })
}

/// The terms that a rule's guards normalise.
pub fn guard_terms(rule: &Rule) -> impl Iterator<Item = &Term> {
    rule.guards.iter().map(|(Guard::Is(_, term) | Guard::Match(_, term) | Guard::Holds(term))| term)
}

/// By variable, whether it occurs only once in the rule.
pub fn singletons(rule: &Rule) -> Vec<bool> {
    let mut counts = vec![0_usize; rule.variables.len()];
    let terms = patterns(rule).chain(guard_terms(rule)).chain([&rule.body]);
    terms.flat_map(variables_of).for_each(|variable| counts[variable.0] += 1);
    counts.into_iter().map(|count| count == 1).collect()
}

pub fn bound_variables(rule: &Rule) -> BTreeSet<Var> {
    patterns(rule).flat_map(variables_of).collect()
}

fn patterns(rule: &Rule) -> impl Iterator<Item = &Term> {
    let matched = rule.guards.iter().filter_map(|guard| match guard {
        Guard::Match(pattern, _) => Some(pattern),
        _ => None,
    });
    rule.context.iter().chain([&rule.head]).chain(matched)
}
