//! The parts of a rule that all families make alike.

use fastrand::Rng;

use super::{Symbol, annotation, below, chance, number, pick};
use crate::rule::{Features, Guard, Rule};
use crate::term::{AND, ANNOTATED, Name, Term};

pub struct Draft<'r> {
    pub rng: &'r mut Rng,
    pub features: Features,
    /// The variables for data that have been bound.
    pub data: Vec<usize>,
    pub guards: Vec<Guard>,
    /// The variables for annotations that have been bound.
    captured: Vec<usize>,
    variable_count: usize,
}

/// The number of the first variable that stands only in bodies.
const FRESH: usize = 100;

impl Draft<'_> {
    pub fn new(rng: &mut Rng, features: Features) -> Draft<'_> {
        Draft { rng, features, data: Vec::new(), guards: Vec::new(), captured: Vec::new(), variable_count: 0 }
    }

    pub fn variable(&mut self) -> usize {
        self.variable_count += 1;
        self.variable_count - 1
    }

    pub fn new_data(&mut self) -> Term {
        let var = self.variable();
        self.data.push(var);
        Term::Var(var)
    }

    pub fn data_pattern(&mut self) -> Term {
        match self.rng.u32(..100) {
            0..10 => number(self.rng, self.features, 3),
            10..40 if !self.data.is_empty() => self.data_value(),
            _ => self.new_data(),
        }
    }

    pub fn data_value(&mut self) -> Term {
        if self.data.is_empty() || chance(self.rng, 10) {
            number(self.rng, self.features, 3)
        } else {
            Term::Var(pick(self.rng, &self.data))
        }
    }

    pub fn fact_pattern(&mut self, symbols: &[Symbol]) -> Term {
        let symbol = pick(self.rng, symbols);
        Term::new(symbol.name, (0..symbol.data).map(|_| self.data_pattern()))
    }

    /// One that shares a variable with those before it, which keeps the number of matches down.
    pub fn joined_pattern(&mut self, symbols: &[Symbol]) -> Term {
        let symbol = pick(self.rng, symbols);
        let (joined, key) = (self.rng.usize(..symbol.data.max(1)), self.data_value());
        let argument = |position| match position == joined {
            true => key.clone(),
            false if chance(self.rng, 50) => self.new_data(),
            false => self.data_pattern(),
        };
        Term::new(symbol.name, (0..symbol.data).map(argument))
    }

    /// Now and then with patterns for its annotations.
    pub fn maybe_annotated_pattern(&mut self, pattern: Term) -> Term {
        if !self.features.annotations || chance(self.rng, 60) {
            return pattern;
        }
        let (named, captures) = pick(self.rng, &[(1, false), (1, false), (1, true), (0, true), (2, false)]);
        let mut parts = vec![pattern];
        parts.extend((0..named).map(|_| Term::new("m", [self.data_pattern()])));
        if captures {
            let var = self.variable();
            self.captured.push(var);
            parts.push(Term::Var(var));
        }
        Term::pattern(ANNOTATED, parts)
    }

    /// Now and then with annotations, new or captured.
    pub fn maybe_annotated_value(&mut self, value: Term) -> Term {
        if !self.features.annotations || chance(self.rng, 60) {
            return value;
        }
        let number = self.known("is_int").unwrap_or_else(|| Term::Int(self.rng.i64(0..3)));
        let new = annotation(self.rng, number);
        Term::pattern(ANNOTATED, [value, self.captured.pop().map_or(new, Term::Var)])
    }

    pub fn fact_value(&mut self, symbols: &[Symbol]) -> Term {
        match self.rng.choice(symbols) {
            Some(symbol) => Term::new(symbol.name, (0..symbol.data).map(|_| self.body_data())),
            None => Term::new("done", [self.body_data()]),
        }
    }

    fn body_data(&mut self) -> Term {
        if self.features.fresh_variables && chance(self.rng, 25) {
            return Term::Var(FRESH + self.rng.usize(..2));
        }
        // Each of these can give a negative zero.
        match (self.known("is_float"), self.rng.u32(..6)) {
            (Some(float), 0 | 1) => Term::new("$-", [float]),
            (Some(float), 2) => Term::new("$*", [float, Term::Float(pick(self.rng, &[0, -2]))]),
            _ => self.data_value(),
        }
    }

    /// A variable that has passed this test.
    fn known(&mut self, kind: Name) -> Option<Term> {
        let tested = self.guards.iter().filter_map(|guard| match guard {
            Guard::Is(test, var) if *test == kind => Some(Term::Var(*var)),
            _ => None,
        });
        self.rng.choice(Vec::from_iter(tested))
    }

    /// A number that a guard may compute with, because no rule rewrites it.
    fn number(&mut self) -> Term {
        let value = self.data_value();
        if let Term::Var(var) = value
            && !self.guards.iter().any(|guard| matches!(guard, Guard::Is(_, tested) if *tested == var))
        {
            self.guards
                .push(Guard::Is(if self.features.floats && self.rng.bool() { "is_float" } else { "is_int" }, var));
        }
        value
    }

    pub fn maybe_compare(&mut self) {
        if self.data.len() > usize::from(!self.features.floats) && chance(self.rng, 35) {
            let (left, right) = (self.number(), self.number());
            let right = if left == right { number(self.rng, self.features, 3) } else { right };
            self.guards.push(Guard::Compare(pick(self.rng, &["$<", "$<", "$!="]), left, right));
        }
    }

    /// Binds a variable to a value from the context. This is the last guard, since any of several values may be found.
    pub fn maybe_ask_context(&mut self) {
        if chance(self.rng, 15) {
            let question = Term::new("lookup", [self.number()]);
            let answer = Term::new("found", [self.new_data()]);
            self.guards.push(Guard::Asks(answer, question));
        }
    }

    pub fn maybe_read_context(&mut self) {
        if chance(self.rng, 20) {
            let question = Term::new("holds", [self.number()]);
            self.guards.push(Guard::Holds(question));
        }
    }

    pub fn finish(self, context: Vec<Term>, head: Term, body: Term) -> Rule {
        Rule { context, head, propagates: false, guards: self.guards, body }
    }
}

/// A propagation from some of the `heads` to lower facts.
pub fn propagation(rng: &mut Rng, features: Features, heads: &[Symbol], bodies: &[Symbol]) -> Rule {
    let mut draft = Draft::new(rng, features);
    let mut conjuncts = vec![draft.fact_pattern(heads)];
    for _ in 0..pick(draft.rng, &[0, 0, 1, 1, 1, 2]) {
        conjuncts.push(draft.joined_pattern(heads));
    }
    let head = Term::pattern(AND, conjuncts);
    draft.maybe_compare();
    draft.maybe_read_context();
    let body = Term::new(AND, (0..pick(draft.rng, &[1, 1, 2])).map(|_| draft.fact_value(&below(&head, bodies))));
    Rule { propagates: true, ..draft.finish(Vec::new(), head, body) }
}
