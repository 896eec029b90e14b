//! Programs in which every goal has one normal form.
//!
//! A fact is either lasting, or consumed by just one rule. Contexts and propagations read only lasting facts, so a
//! rule that applies goes on applying, and a body depends on nothing that the matcher could choose.

use fastrand::Rng;

use super::draft::{Draft, propagation};
use super::{Symbol, below, chance, facts, operator, pick, plumbing};
use crate::rule::Rule;
use crate::term::Term::Var;
use crate::term::{AND, Term};

pub fn rules(rng: &mut Rng) -> Vec<Rule> {
    let mut consumed = facts();
    rng.shuffle(&mut consumed);
    let lasting = consumed.split_off(rng.usize(4..7));
    let mut rules = Vec::new();
    while let Some(symbol) = consumed.pop() {
        let partner = match consumed.iter().position(|other| other.data == symbol.data) {
            Some(position) if chance(rng, 40) => Some(consumed.remove(position)),
            _ => chance(rng, 20).then_some(symbol),
        };
        rules.push(consumption(rng, symbol, partner, &lasting));
    }
    let propagations = pick(rng, &[0, 0, 1, 2, 3]);
    rules.extend((0..propagations).map(|_| propagation(rng, &lasting, &facts())));
    if chance(rng, 60) {
        let wrap = |formula| Term::new("w", [formula]);
        rules.push(Rule::new(Term::pattern(AND, [wrap(Var(0)), wrap(Var(1))]), wrap(Term::new(AND, [Var(0), Var(1)]))));
    }
    rng.shuffle(&mut rules);
    // A fact whose unknown is replaced propagates again, if it has done so already.
    plumbing::add(rng, &mut rules, &lasting, propagations == 0);
    rules
}

/// Rewrites a fact, or two that have the same arguments.
fn consumption(rng: &mut Rng, symbol: Symbol, partner: Option<Symbol>, lasting: &[Symbol]) -> Rule {
    let mut draft = Draft::new(rng);
    let mut head = draft.fact_pattern(&[symbol]);
    if let Some(partner) = partner {
        let other = Term::new(partner.name, head.arguments().iter().cloned());
        head = Term::pattern(operator(draft.rng), [head, other]);
    }
    let lower = below(&head, &facts());
    let parts: Vec<Term> = (0..draft.rng.usize(1..4)).map(|_| draft.fact_value(&lower)).collect();
    let mut body = Term::new(operator(draft.rng), parts);
    if chance(draft.rng, 15) {
        body = Term::new("w", [body]);
    }
    let context = (0..pick(draft.rng, &[0, 1, 1, 2])).map(|_| draft.joined_pattern(lasting)).collect();
    draft.maybe_compare();
    draft.maybe_read_context();
    draft.finish(context, head, body)
}
