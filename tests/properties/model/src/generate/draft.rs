//! The parts of a rule that all families make alike.

use fastrand::Rng;

use super::{Symbol, below, chance, pick};
use crate::rule::{Guard, Rule};
use crate::term::{AND, Term};

pub struct Draft<'r> {
    pub rng: &'r mut Rng,
    /// The variables for data that have been bound.
    pub data: Vec<usize>,
    pub guards: Vec<Guard>,
    variable_count: usize,
}

impl Draft<'_> {
    pub fn new(rng: &mut Rng) -> Draft<'_> {
        Draft { rng, data: Vec::new(), guards: Vec::new(), variable_count: 0 }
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
            0..10 => Term::Int(self.rng.i64(0..3)),
            10..40 if !self.data.is_empty() => self.data_value(),
            _ => self.new_data(),
        }
    }

    pub fn data_value(&mut self) -> Term {
        if self.data.is_empty() || chance(self.rng, 10) {
            Term::Int(self.rng.i64(0..3))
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

    pub fn fact_value(&mut self, symbols: &[Symbol]) -> Term {
        match self.rng.choice(symbols) {
            Some(symbol) => Term::new(symbol.name, (0..symbol.data).map(|_| self.data_value())),
            None => Term::new("done", [self.data_value()]),
        }
    }

    /// A value that a guard may compute with, because no rule rewrites it.
    fn integer(&mut self) -> Term {
        let value = self.data_value();
        if let Term::Var(var) = value {
            self.guards.push(Guard::Is("is_int", var));
        }
        value
    }

    pub fn maybe_compare(&mut self) {
        if self.data.len() > 1 && chance(self.rng, 30) {
            let (left, right) = (self.integer(), self.integer());
            let right = if left == right { Term::Int(2) } else { right };
            self.guards.push(Guard::Compare(pick(self.rng, &["$<", "$!="]), left, right));
        }
    }

    pub fn maybe_read_context(&mut self) {
        if chance(self.rng, 20) {
            let question = Term::new("holds", [self.integer()]);
            self.guards.push(Guard::Holds(question));
        }
    }

    pub fn finish(self, context: Vec<Term>, head: Term, body: Term) -> Rule {
        Rule { context, head, propagates: false, guards: self.guards, body }
    }
}

/// A propagation from some of the `heads` to lower facts.
pub fn propagation(rng: &mut Rng, heads: &[Symbol], bodies: &[Symbol]) -> Rule {
    let mut draft = Draft::new(rng);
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
