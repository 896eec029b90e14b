//! Programs in which every goal has one normal form.
//!
//! A fact is either lasting, or consumed by just one rule. Contexts and propagations read only lasting facts, so a
//! rule that applies goes on applying, and a body depends on nothing that the matcher could choose.

use fastrand::Rng;

use super::draft::{Draft, propagation};
use super::plumbing::Allowed;
use super::{Symbol, below, chance, facts, operator, pick, plumbing};
use crate::rule::{Features, Rule};
use crate::term::Term::Var;
use crate::term::{AND, ANNOTATED, TOP_LEVEL, Term};

pub fn rules(rng: &mut Rng, features: Features) -> Vec<Rule> {
    let mut consumed = facts();
    rng.shuffle(&mut consumed);
    let lasting = consumed.split_off(rng.usize(4..7));
    let propagations = pick(rng, &[0, 0, 1, 2, 3]);
    // A fact that propagates might do so before or after it is moved to the top.
    let lifted = if propagations == 0 { &lasting[..] } else { &[] };
    let mut rules = Vec::new();
    while let Some(symbol) = consumed.pop() {
        let partner = match consumed.iter().position(|other| other.data == symbol.data) {
            Some(position) if chance(rng, 40) => Some(consumed.remove(position)),
            _ => chance(rng, 20).then_some(symbol),
        };
        rules.push(consumption(Draft::new(rng, features), symbol, partner, &lasting, lifted));
    }
    rules.extend((0..propagations).map(|_| propagation(rng, features, &lasting, &facts())));
    if chance(rng, 60) {
        let wrap = |formula| Term::new("w", [formula]);
        rules.push(Rule::new(Term::pattern(AND, [wrap(Var(0)), wrap(Var(1))]), wrap(Term::new(AND, [Var(0), Var(1)]))));
    }
    rng.shuffle(&mut rules);
    // A fact whose unknown is replaced propagates again, if it has done so already.
    let substitution = propagations == 0;
    // A firing before a copy has its effect once, and one after it twice.
    let copying = !features.fresh_variables && !features.top_level;
    // A context that needs two annotations may find them before they are merged, and not after.
    let needs_two = |pattern: &Term| {
        pattern.name() == ANNOTATED && matches!(pattern.arguments(), [_, Term::Apply(..), Term::Apply(..), ..])
    };
    let merging = !rules.iter().flat_map(|rule| &rule.context).any(needs_two);
    plumbing::add(rng, &mut rules, features, &lasting, Allowed { copying, substitution, merging });
    rules
}

/// Rewrites a fact, or two that have the same arguments.
fn consumption(
    mut draft: Draft,
    symbol: Symbol,
    partner: Option<Symbol>,
    lasting: &[Symbol],
    lifted: &[Symbol],
) -> Rule {
    let mut head = draft.fact_pattern(&[symbol]);
    if let Some(partner) = partner {
        let other = Term::new(partner.name, head.arguments().iter().cloned());
        head = Term::pattern(operator(draft.rng), [head, other]);
    }
    let (lower, count) = (below(&head, &facts()), draft.rng.usize(1..4));
    let part = |_| {
        let fact = draft.fact_value(&lower);
        let is_lasting = lasting.iter().any(|symbol| symbol.name == fact.name());
        if is_lasting { draft.maybe_annotated_value(fact) } else { fact }
    };
    let mut parts: Vec<Term> = (0..count).map(part).collect();
    if draft.features.top_level && chance(draft.rng, 60) {
        parts[0] = Term::new(TOP_LEVEL, [parts[0].clone(), draft.fact_value(lifted)]);
    }
    let mut body = Term::new(operator(draft.rng), parts);
    if chance(draft.rng, 15) {
        body = Term::new("w", [body]);
    }
    let context = (0..pick(draft.rng, &[0, 1, 1, 2])).map(|_| {
        let pattern = draft.joined_pattern(lasting);
        draft.maybe_annotated_pattern(pattern)
    });
    let context = context.collect();
    draft.maybe_compare();
    draft.maybe_read_context();
    draft.finish(context, head, body)
}
