//! Programs with segments, optional operands and a commutative symbol, and their goals.
//!
//! A product has at most one integer and one `a(_)`, so no AC pattern has a choice. The order of rules, variants, cuts
//! and swaps then decides every result, unless the program also has contexts and rules for sums.

use fastrand::Rng;

use super::{chance, pick};
use crate::rule::{Guard, Rule};
use crate::term::Term::{Int, Var};
use crate::term::{AND, COMMUTATIVE, LIST, OPTIONAL, POWER, PRODUCT, SEGMENT, Term};

pub fn rules(rng: &mut Rng, chooses: bool) -> Vec<Rule> {
    let mut kinds: Vec<fn(Draft) -> Rule> = vec![window, window, window, function, function, function, propagation];
    if chooses {
        kinds.extend([like_terms, like_terms, simpagation, simpagation] as [fn(Draft) -> Rule; 4]);
    }
    let rule = |number| {
        let kind = pick(rng, &kinds);
        kind(Draft {
            rng,
            number,
            count: 0,
            items: Vec::new(),
            segments: Vec::new(),
            shown: Vec::new(),
            guards: Vec::new(),
        })
    };
    (0..12).map(rule).collect()
}

/// Removes a window, or makes it shorter.
fn window(mut draft: Draft) -> Rule {
    let (before, after) = (draft.new_segment(), draft.new_segment());
    let items = (0..draft.rng.usize(1..3)).map(|_| draft.item(true)).collect::<Vec<_>>();
    let kept = (items.len() > 1).then(|| draft.shown[draft.shown.len() - 1].clone()).filter(|it| it.name() != SEGMENT);
    let head = Term::pattern(LIST, [before.clone()].into_iter().chain(items).chain([after.clone()]));
    // What the rule keeps is wrapped, so that it cannot spoil a product.
    let body = Term::pattern(LIST, [before].into_iter().chain(kept.map(|it| Term::new("u", [it]))).chain([after]));
    draft.finish(Term::new("f", [head]), Term::new("f", [body]))
}

fn function(mut draft: Draft) -> Rule {
    let (name, first) = if draft.rng.bool() { ("g", draft.list(true)) } else { ("e", draft.item(true)) };
    let head = Term::new(name, [first, draft.list(true)]);
    let body = draft.report();
    draft.finish(head, body)
}

/// The model tells matches apart by their bindings, so a rule has optional operands or else cuts and swaps.
fn propagation(mut draft: Draft) -> Rule {
    let is_optional = draft.rng.bool();
    let fact = |draft: &mut Draft| match is_optional {
        true => Term::new("d", [draft.product()]),
        false if draft.rng.bool() => Term::new("d", [draft.item(false)]),
        false => Term::new("h", [draft.list(false)]),
    };
    let head = Term::pattern(AND, (0..draft.rng.usize(1..3)).map(|_| fact(&mut draft)).collect::<Vec<_>>());
    let body = draft.report();
    Rule { propagates: true, ..draft.finish(head, body) }
}

fn like_terms(mut draft: Draft) -> Rule {
    let head = Term::pattern("+", [draft.product(), draft.product()]);
    let body = draft.report();
    draft.finish(head, body)
}

fn simpagation(mut draft: Draft) -> Rule {
    let head = Term::new("w", [draft.item(true)]);
    let conjunct =
        if draft.rng.bool() { Term::new("d", [draft.item(true)]) } else { Term::new("h", [draft.list(true)]) };
    let body = draft.report();
    Rule { context: vec![conjunct], ..draft.finish(head, body) }
}

struct Draft<'r> {
    rng: &'r mut Rng,
    /// Of the rule.
    number: i64,
    count: usize,
    /// The variables that may occur again.
    items: Vec<Term>,
    segments: Vec<Term>,
    /// Every variable, as an item of a list.
    shown: Vec<Term>,
    guards: Vec<Guard>,
}

impl Draft<'_> {
    fn variable(&mut self) -> Term {
        self.count += 1;
        self.shown.push(Var(self.count - 1));
        Var(self.count - 1)
    }

    fn new_segment(&mut self) -> Term {
        let segment = Term::pattern(SEGMENT, [self.variable()]);
        self.shown[self.count - 1] = segment.clone();
        self.segments.push(segment.clone());
        segment
    }

    fn shared(&mut self) -> Term {
        self.rng.choice(self.items.clone()).filter(|_| chance(self.rng, 45)).unwrap_or_else(|| {
            let variable = self.variable();
            self.items.push(variable.clone());
            variable
        })
    }

    fn leaf(&mut self) -> Term {
        if chance(self.rng, 65) { self.shared() } else { leaf(self.rng) }
    }

    fn item(&mut self, has_optional: bool) -> Term {
        match self.rng.u32(..10) {
            0..3 => Term::pattern(COMMUTATIVE, [self.leaf(), self.leaf()]),
            3..5 if has_optional && self.guards.len() < 3 => self.product(),
            5 => Term::new("a", [self.leaf()]),
            _ => self.leaf(),
        }
    }

    fn list(&mut self, has_optional: bool) -> Term {
        let part = |_| match self.rng.u32(..10) {
            0 if !self.segments.is_empty() => pick(self.rng, &self.segments),
            0..6 if self.segments.len() < 4 => self.new_segment(),
            _ => self.item(has_optional),
        };
        Term::pattern(LIST, (0..3).map(part).collect::<Vec<_>>())
    }

    fn optional(&mut self) -> Term {
        Term::pattern(OPTIONAL, [self.variable()])
    }

    fn product(&mut self) -> Term {
        let coefficient = self.optional();
        self.guards.push(Guard::Is("is_int", self.count - 1));
        let factors = match self.rng.u32(..4) {
            0 => vec![Term::pattern(POWER, [self.shared(), self.optional()])],
            1 => vec![Term::new("a", [self.leaf()]), self.optional()],
            _ => vec![self.shared()],
        };
        Term::pattern(PRODUCT, [coefficient].into_iter().chain(factors))
    }

    /// A body that shows which rule fired, and what it bound.
    fn report(&self) -> Term {
        let lists = self.segments.iter().map(|segment| segment.arguments()[0].clone());
        Term::new("pair", [Int(self.number), Term::pattern(LIST, self.shown.iter().cloned().chain(lists))])
    }

    fn finish(mut self, head: Term, body: Term) -> Rule {
        if let [left, .., right] = &self.items[..]
            && chance(self.rng, 30)
        {
            self.guards.push(Guard::Compare("$!=", left.clone(), right.clone()));
        }
        Rule { guards: self.guards, ..Rule::new(head, body) }
    }
}

fn leaf(rng: &mut Rng) -> Term {
    pick(rng, &[Int(2), Int(3), Term::atom("c"), Term::atom("c"), Term::atom("true")])
}

fn product(rng: &mut Rng) -> Term {
    let power = Term::new(POWER, [Term::atom("c"), Int(rng.i64(1..3))]);
    let factors = [Int(rng.i64(1..4)), Term::new("a", [leaf(rng)]), power, Term::atom("true")];
    Term::new(PRODUCT, factors.into_iter().filter(|_| rng.bool()).chain([Int(1)]))
}

fn item(rng: &mut Rng) -> Term {
    match rng.u32(..10) {
        0..3 => Term::new(COMMUTATIVE, [leaf(rng), leaf(rng)]),
        3..6 => product(rng),
        _ => leaf(rng),
    }
}

/// Of few different items, so that runs repeat.
fn list(rng: &mut Rng) -> Term {
    let items = [item(rng), item(rng), item(rng)];
    Term::new(LIST, (0..rng.usize(..7)).map(|_| pick(rng, &items)))
}

pub fn goal(rng: &mut Rng) -> Term {
    let conjunct = |_| match rng.u32(..12) {
        0..3 => Term::new("f", [list(rng)]),
        3 | 4 => Term::new("g", [list(rng), list(rng)]),
        5 => Term::new("e", [item(rng), list(rng)]),
        6 | 7 => Term::new("d", [item(rng)]),
        8 => Term::new("h", [list(rng)]),
        9 => Term::new("w", [item(rng)]),
        _ => Term::new("u", [Term::new("+", (0..rng.usize(2..5)).map(|_| product(rng)))]),
    };
    Term::new(AND, (0..4).map(conjunct))
}
