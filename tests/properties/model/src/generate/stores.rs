//! Confluent programs of the kinds for which the generator chooses a store or a join, and their near misses.
//!
//! Each rule is drawn in a form that meets an inference's preconditions, or in one that lacks just one of them.

use fastrand::Rng;

use super::{chance, pick};
use crate::rule::{Guard, Rule};
use crate::term::Term::{Int, Var};
use crate::term::{AND, Name, Term};

fn fact<const N: usize>(name: Name, arguments: [Term; N]) -> Term {
    Term::new(name, arguments)
}

fn plus(left: Term, right: Term) -> Term {
    Term::new("$+", [left, right])
}

fn propagation(conjuncts: [Term; 2], guards: Vec<Guard>, body: Term) -> Rule {
    Rule { propagates: true, guards, ..Rule::new(Term::pattern(AND, conjuncts), body) }
}

/// A comparison of two variables that is a key, a bound or neither, perhaps after a guard that hides it.
fn comparison(rng: &mut Rng) -> Vec<Guard> {
    let (x, y) = if rng.bool() { (Var(0), Var(1)) } else { (Var(1), Var(0)) };
    let guard = match rng.u32(..6) {
        0 => Guard::Compare("$=", x, y),
        1 => Guard::Compare("$=", x, plus(y, Int(1))),
        2 => Guard::Compare("$=", plus(x, y), Int(rng.i64(2..9))),
        3 => Guard::Compare("$=", plus(x, Int(2)), plus(y.clone(), y)),
        _ => Guard::Compare(pick(rng, &["$<", "$<="]), plus(x, Int(30)), y),
    };
    let hiding = chance(rng, 25).then(|| Guard::Holds(fact("holds", [Var(0)])));
    hiding.into_iter().chain([guard]).collect()
}

pub fn rules(rng: &mut Rng) -> Vec<Rule> {
    let truth = || Term::atom("true");
    let mut rules = vec![Rule::new(fact("holds", [Var(0)]), truth())];

    // Duplicates and worse facts go, and propagations derive them.
    let set = fact("d", [Var(0)]);
    rules.push(Rule { context: vec![set.clone()], ..Rule::new(set.clone(), truth()) });
    if chance(rng, 25) {
        rules.push(Rule { guards: vec![Guard::Compare("$<", Var(0), Int(0))], ..Rule::new(set, truth()) });
    }
    let (better, worse) = if rng.bool() { (Var(1), Var(2)) } else { (Var(2), Var(1)) };
    rules.push(Rule {
        context: vec![fact("b", [Var(0), Var(1)])],
        guards: vec![Guard::Compare(pick(rng, &["$<=", "$<=", "$<"]), better, worse)],
        ..Rule::new(fact("b", [Var(0), Var(2)]), truth())
    });
    let edge = || fact("e", [Var(0), Var(1)]);
    let mut joins = vec![
        propagation([edge(), fact("a", [Var(0)])], Vec::new(), fact("d", [Var(1)])),
        propagation([edge(), fact("f", [Var(1)])], Vec::new(), fact("b", [Var(0), plus(Var(1), Int(1))])),
        // Each firing leaves a trace, so one too many or too few shows.
        propagation([fact("a", [Var(0)]), fact("f", [Var(1)])], comparison(rng), fact("k", [Var(0), Var(1)])),
    ];
    rng.shuffle(&mut joins);
    let neutral = Rule::new(Term::pattern(AND, [Var(0), truth()]), Var(0));
    joins.insert(if chance(rng, 80) { 0 } else { 1 }, neutral);
    rules.extend(joins);
    let probe = Rule::new(fact("h", [Var(1)]), Term::atom("c"));
    rules.push(Rule { context: vec![fact("a", [Var(0)])], guards: comparison(rng), ..probe });

    // Conjunctions that have propagated join others. One that a rule takes apart needs a history.
    if chance(rng, 30) {
        let apart = Term::pattern(AND, [Var(0), Var(1)]);
        rules.push(Rule::new(fact("u", [apart.clone()]), apart));
    }
    rules.push(Rule::new(fact("u", [Var(0)]), Var(0)));
    rules.push(Rule::new(fact("w", [Var(0)]), Term::pattern(AND, [Var(0), Var(0)])));

    // Like terms are collected, in place unless a rule looks at the coefficient.
    let term = |coefficient| fact("g", [Var(0), coefficient]);
    let guards = match rng.u32(..3) {
        0 => Vec::new(),
        1 => vec![Guard::Is("is_int", 1), Guard::Is("is_int", 2)],
        _ => vec![Guard::Compare("$!=", Var(1), Int(1000))],
    };
    let like_terms = Term::pattern("+", [term(Var(1)), term(Var(2))]);
    let mut sums = vec![Rule { guards, ..Rule::new(like_terms, term(plus(Var(1), Var(2)))) }];
    if rng.bool() {
        sums.push(Rule::new(Term::pattern("+", [term(Int(0)), Var(1)]), Var(1)));
        rng.shuffle(&mut sums);
    } else {
        let [before, after] = [Var(1), plus(Var(1), Int(1))].map(|count| Term::pattern("+", [term(count), Var(2)]));
        sums.push(Rule::new(fact("v", [Var(0), before]), fact("pair", [Var(0), after])));
    }
    rules.extend(sums);
    // Normal sums are joined, and one is mapped by a recursion that may go first.
    rules.push(Rule::new(fact("s", [Var(0), Var(1)]), Term::pattern("+", [Var(0), Var(1)])));
    let mapped = Term::pattern("+", [fact("g", [Int(rng.i64(0..3)), Var(1)]), fact("t", [Var(2)])]);
    rules.push(Rule::new(fact("t", [Term::pattern("+", [term(Var(1)), Var(2)])]), mapped));
    rules
}

/// About `width` facts with integers below `range`, some in conjunctions of their own, and a sum.
pub fn goal(rng: &mut Rng, width: usize, range: i64) -> Term {
    let facts = |rng: &mut Rng, count: usize| {
        let one = |_| {
            let (name, arity) = pick(rng, &[("a", 1), ("b", 2), ("d", 1), ("e", 2), ("f", 1), ("h", 1)]);
            Term::new(name, (0..arity).map(|_| Int(rng.i64(0..range))))
        };
        (0..count).map(one).collect::<Vec<_>>()
    };
    let mut conjuncts = facts(rng, width / 2 + 1);
    for (wrapper, count) in [("u", width / 3 + 2), ("u", 3), ("w", 3)] {
        conjuncts.push(fact(wrapper, [Term::new(AND, facts(rng, count))]));
    }
    let term = |rng: &mut Rng| fact("g", [Int(rng.i64(0..range)), Int(rng.i64(-2..3))]);
    let sum = |rng: &mut Rng, count: usize| Term::new("+", (0..count).map(|_| term(rng)).chain([Term::atom("c")]));
    conjuncts.push(fact("v", [Int(rng.i64(0..range)), sum(rng, width + 1)]));
    let joined = fact("s", [sum(rng, width / 2 + 1), fact("s", [term(rng), sum(rng, width + 1)])]);
    conjuncts.push(fact("pair", [joined, fact("t", [sum(rng, 4)])]));
    Term::new(AND, conjuncts)
}
