//! The programs for which confluence can be proved at all.
//!
//! A built-in applies to normal arguments, and a guard's term is normalised. Each is like a set of rules for normal
//! forms, inside which nothing can overlap.

use std::collections::BTreeSet;

use crate::prove::system::Gap;
use crate::prove::terms::{Class, Symbol, Term};
use crate::prove::theory::{Guard, Rule, Theory, sort_of};

/// The rules that stand in the way of a proof.
pub fn gaps(theory: &Theory) -> Vec<Gap> {
    let operators: BTreeSet<&Symbol> = theory.symbols().filter(|symbol| symbol.is_ac()).collect();
    let gap = |(index, rule)| Some(Gap { rule: index, feature: feature(theory, &operators, rule)? });
    theory.rules.iter().enumerate().filter_map(gap).collect()
}

fn feature(theory: &Theory, operators: &BTreeSet<&Symbol>, rule: &Rule) -> Option<&'static str> {
    let is_computed = |symbol: &Symbol| matches!(symbol.class(), Class::BuiltIn | Class::Foreign);
    let has_effect = |symbol: &Symbol| match symbol.class() {
        Class::BuiltIn => matches!(symbol.name(), "$top_level" | "call" | "construct"),
        class => class == Class::Foreign && !theory.harmless.contains(symbol),
    };
    let is_unstable = |guard: &Guard| match guard {
        Guard::Is(kind, _) => sort_of(*kind).is_none(),
        Guard::Match(..) => true,
        Guard::Holds(_) => false,
    };
    let may_vanish = |term: &Term| {
        let names_atom = term.class() == Some(Class::BuiltIn)
            && term.symbol().is_some_and(|top| matches!(top.name(), "functor" | "deconstruct"));
        !operators.is_empty() && names_atom
            || term.arguments().is_empty() && operators.iter().any(|it| term.is_atom(it.name()))
    };
    let features = [
        (!rule.context.is_empty(), "a context"),
        (rule.is_loose, "a name for a variable, or an operand that is left of an optional one"),
        (rule.propagates, "propagation"),
        (rule.head.is_var(), "a variable for its head"),
        (!rule.fresh.is_empty(), "a fresh variable"),
        (rule.head.symbols().any(is_computed), "a built-in in its head"),
        (rule.symbols().any(has_effect), "a `call`, `construct`, '$top_level' or foreign function"),
        (rule.guards.iter().any(is_unstable), "a guard `:=`, `term`, `nonvar` or `is_functor`"),
        (rule.terms().flat_map(Term::subterms).any(may_vanish), "what may be the bare atom of an AC operator"),
    ];
    rule.unmodelled.or_else(|| features.into_iter().find(|(has, _)| *has).map(|(_, feature)| feature))
}
