//! Rules that delay, copy, edit and substitute, to bring the others into awkward situations. None spoils confluence.

use fastrand::Rng;

use super::draft::Draft;
use super::{Symbol, chance, operator, pick};
use crate::rule::{Features, Guard, Rule};
use crate::term::Term::Var;
use crate::term::{AND, ANNOTATED, ANNOTATIONS, Name, Term};

pub const NAMES: [Name; 16] = [
    "done", "pair", "later", "after", "signal", "copy", "take", "item", "holds", "true", "=", "$cc", "note", "m",
    "old", "unwrap",
];

/// Those of the rules that a program can bear.
pub struct Allowed {
    pub copying: bool,
    pub substitution: bool,
    /// Of equal annotations.
    pub merging: bool,
}

/// Adds some of them, anywhere among the rules. `context` has the facts that guards may ask for.
pub fn add(rng: &mut Rng, rules: &mut Vec<Rule>, features: Features, context: &[Symbol], allowed: Allowed) {
    let mut added = vec![Rule::new(Term::new("later", [Var(0)]), Var(0))];
    if chance(rng, 60) {
        let signal = Term::new("signal", [Var(0)]);
        added.push(Rule { context: vec![signal], ..Rule::new(Term::new("after", [Var(0), Var(1)]), Var(1)) });
    }
    if allowed.copying && chance(rng, 70) {
        let operator = operator(rng);
        let items = Term::pattern(operator, [Term::new("item", [Var(0)]), Var(1)]);
        added.push(Rule::new(Term::new("take", [Var(0), items]), Var(1)));
        added.push(copy(rng, operator, context));
    }
    if allowed.substitution && chance(rng, 30) {
        let guards = vec![Guard::Is("var", 0), Guard::Is("is_int", 1)];
        added.push(Rule { context: vec![Term::new("=", [Var(0), Var(1)])], guards, ..Rule::new(Var(0), Var(1)) });
    }
    if rules.iter().flat_map(|rule| &rule.guards).any(|guard| matches!(guard, Guard::Holds(_))) {
        added.extend((0..rng.usize(1..3)).map(|_| proof(rng, context)));
    }
    if rules.iter().flat_map(|rule| &rule.guards).any(|guard| matches!(guard, Guard::Asks(..))) {
        added.push(lookup(rng, context));
    }
    if features.annotations {
        let mark = || Term::new("m", [Var(0)]);
        added.push(Rule::new(Term::new("old", [Var(0)]), mark()));
        let merges = chance(rng, 40) && allowed.merging;
        added.extend(merges.then(|| Rule::new(Term::pattern(ANNOTATIONS, [mark(), mark()]), mark())));
    }
    for rule in added {
        rules.insert(rng.usize(..=rules.len()), rule);
    }
}

/// Copies a formula, and changes the copies in different ways.
fn copy(rng: &mut Rng, operator: Name, facts: &[Symbol]) -> Rule {
    let mut changed = || match rng.u32(..5) {
        0 => Var(0),
        1 => Term::new(operator, [Var(0), Var(0)]),
        2 => Term::new("take", [Term::Int(rng.i64(0..2)), Var(0)]),
        _ => Term::new(pick(rng, &[operator, AND]), [Var(0), Draft::new(rng, Features::default()).fact_value(facts)]),
    };
    Rule::new(Term::new("copy", [Var(0)]), Term::new("pair", [changed(), changed()]))
}

/// A rule by which the guard `holds(X)` reads the context.
fn proof(rng: &mut Rng, facts: &[Symbol]) -> Rule {
    let mut draft = Draft::new(rng, Features::default());
    let head = Term::new("holds", [draft.new_data()]);
    let context = (0..pick(draft.rng, &[1, 1, 2])).map(|_| draft.joined_pattern(facts)).collect();
    draft.finish(context, head, Term::atom("true"))
}

/// A rule by which the guard `found(Y) := lookup(X)` takes a value from the context.
fn lookup(rng: &mut Rng, facts: &[Symbol]) -> Rule {
    let mut draft = Draft::new(rng, Features::default());
    let head = Term::new("lookup", [draft.new_data()]);
    let context = vec![draft.joined_pattern(facts)];
    let body = Term::new("found", [Var(draft.data[draft.data.len() - 1])]);
    draft.finish(context, head, body)
}

/// A rule that hands the annotations of `unwrap(X)` on to `X`, which must never be an AC term.
pub fn unwrap() -> Rule {
    Rule::new(
        Term::pattern(ANNOTATED, [Term::new("unwrap", [Var(0)]), Var(1)]),
        Term::pattern(ANNOTATED, [Var(0), Var(1)]),
    )
}
