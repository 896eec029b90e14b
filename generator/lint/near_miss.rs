//! A functor that is nearly a defined one, in name or arity.
//!
//! Any undefined functor may be meant as data, so one that a pattern matches is never doubted.

use std::collections::BTreeSet;

use super::{Vocabulary, Written};
use crate::check::{Mention, Role, head_functor, is_built_in};
use crate::diagnostics::{Diagnostic, Fix, edit_distance};
use crate::rules::{Arity, Functor, Term, spelled};

pub fn warnings(written: Written, vocabulary: &Vocabulary) -> Vec<Diagnostic> {
    let warning = |Mention { functor, place, name_place, role }: &Mention| {
        let suggest = |warning: Diagnostic, meant: &Functor| {
            let renamed = name_place.filter(|_| meant.name != functor.name);
            warning.did_you_mean(Some(meant)).fixes(renamed.map(|name| Fix::replace(name, spelled(&meant.name))))
        };
        let is_lone = vocabulary.mentions(functor) == 1;
        if *role == Role::Pattern {
            let meant = (is_lone && head_functor(&written.rule.head) == Some(functor))
                .then(|| misspelt(functor, vocabulary))?
                .filter(|meant| has_same_letters(&meant.name, &functor.name) && vocabulary.mentions(meant) > 1)?;
            let warning = Diagnostic::warning(*place, format!("nothing else mentions `{functor}`"));
            return Some(suggest(warning, meant));
        }
        if vocabulary.is_defined(functor) || vocabulary.is_matched(functor) {
            return None;
        }
        let meant = other_arity(functor, vocabulary)
            .filter(|meant| meant.arity < functor.arity || !may_be_closure(functor, written, vocabulary))
            .filter(|_| functor.arity != Arity::Fixed(0))
            .or_else(|| is_lone.then(|| misspelt(functor, vocabulary))?)?;
        let warning = Diagnostic::warning(*place, format!("`{functor}` has no rules, and no pattern matches it"));
        Some(suggest(warning, meant))
    };
    written.places.functors.iter().filter_map(warning).collect()
}

/// The defined functor of this name whose arity is nearest.
pub fn other_arity<'a>(functor: &Functor, vocabulary: &'a Vocabulary) -> Option<&'a Functor> {
    let Arity::Fixed(arity) = functor.arity else { return None };
    let from = Functor { name: functor.name.clone(), arity: Arity::Fixed(1) };
    let namesakes = vocabulary.defined.range(from..).take_while(|other| other.name == functor.name);
    // `arg` and `compare` are natural names for data too.
    namesakes.filter(|other| !is_built_in(other) || other.name.starts_with('$')).min_by_key(|other| match other.arity {
        Arity::Fixed(other) => other.abs_diff(arity),
        Arity::Ac => usize::MAX,
    })
}

/// A defined functor of this arity whose name is one slip of the fingers away.
pub fn misspelt<'a>(functor: &Functor, vocabulary: &'a Vocabulary) -> Option<&'a Functor> {
    // Short names, and atoms most of all, are near each other by chance.
    let long_enough = if functor.arity == Arity::Fixed(0) { 6 } else { 5 };
    let written = functor.name.as_str();
    let near = vocabulary.defined_near(functor).filter(|Functor { name, .. }| {
        name.len().abs_diff(written.len()) <= 2
            && name.len() >= 3
            && !are_relatives(name, written)
            && edit_distance(name, written) == 1
            && (name.len().max(written.len()) >= long_enough || has_same_letters(name, written))
    });
    near.min()
}

/// Whether two names differ as people make them differ: `step1` and `step2`, `item` and `items`, `use` and `used`,
/// `point_x` and `point_y`.
fn are_relatives(a: &str, b: &str) -> bool {
    let is_mark = |c: char| c.is_ascii_digit();
    let extends = |long: &str, short: &str| matches!(long.strip_prefix(short), Some("s" | "d" | "r" | "_"));
    let stem = |name: &'_ str| name.rsplit_once('_').filter(|(_, end)| end.len() == 1).map(|(stem, _)| stem.len());
    a.chars().filter(|&c| !is_mark(c)).eq(b.chars().filter(|&c| !is_mark(c)))
        || extends(a, b)
        || extends(b, a)
        || stem(a).is_some_and(|length| stem(b) == Some(length) && a[..length] == b[..length])
}

/// As after two letters were swapped or one was doubled.
fn has_same_letters(a: &str, b: &str) -> bool {
    a.chars().collect::<BTreeSet<_>>() == b.chars().collect()
}

/// Whether the rule may mean the functor to get more arguments, as `map(add(1), Xs)` does.
fn may_be_closure(functor: &Functor, Written { rule, .. }: Written, vocabulary: &Vocabulary) -> bool {
    let is_it = |term: &Term| matches!(term, Term::Apply(applied, _) if applied == functor);
    let mut terms = rule.evaluated().flat_map(Term::subterms);
    vocabulary.is_higher_order
        && terms.any(|term| match term {
            Term::Apply(outer, arguments) => !outer.name.starts_with('$') && arguments.iter().any(is_it),
            Term::List(items, _) => items.iter().any(is_it),
            _ => false,
        })
}
