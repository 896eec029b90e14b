//! Orders on terms as a proof: no pair grows, some shrink, and no rewrite grows that the evaluation between two pairs
//! can use in an argument that the order looks at.

use std::collections::BTreeMap;

use super::cap::{Cap, Uses};
use super::pairs::{Known, Pair};
use crate::prove::deadline::Deadline;
use crate::prove::solver::{Algebra, Key};
use crate::prove::system::System;
use crate::prove::terms::{Symbol, Term};

/// How the left of two terms compares with the right, for all values of their variables.
#[derive(Clone, Copy)]
pub struct Verdict<Bit> {
    pub at_least: Bit,
    pub greater: Bit,
}

/// A well-founded order with unknown parameters. It must be weakly monotone, and not tell apart terms that are equal
/// modulo AC, and an AC term must be at least each part of it.
pub trait Order<A: Algebra> {
    fn compare(&mut self, left: &Term, right: &Term) -> Verdict<A::Bit>;
    /// False only if that argument plays no part.
    fn regards(&mut self, symbol: &Symbol, position: usize) -> A::Bit;
}

pub struct Constraints<'a> {
    system: &'a System,
    pub pairs: &'a [Pair],
    of_pairs: Vec<Uses>,
    of_rewrites: BTreeMap<usize, Uses>,
}

impl<'a> Constraints<'a> {
    pub fn new(system: &'a System, pairs: &'a [Pair], deadline: Deadline) -> Option<Self> {
        let uses = |term: &Term, known: &[Known], fresh| Cap { system, known, fresh }.cap(term).1;
        let of_pair =
            |pair: &Pair| (!deadline.has_passed()).then(|| uses(&pair.right, &pair.known, pair.variable_limit()));
        let of_pairs: Vec<Uses> = pairs.iter().map(of_pair).collect::<Option<_>>()?;
        let mut waiting: Vec<usize> = of_pairs.iter().flat_map(Uses::all).collect();
        let mut of_rewrites = BTreeMap::new();
        while let Some(index) = waiting.pop() {
            if deadline.has_passed() {
                return None;
            }
            of_rewrites.entry(index).or_insert_with(|| {
                let rewrite = &system.rewrites[index];
                let known =
                    Vec::from_iter(system.is_by_value.then(|| Known { term: rewrite.left.clone(), limit: index }));
                let uses = uses(&rewrite.right, &known, rewrite.variable_limit());
                waiting.extend(uses.all());
                uses
            });
        }
        Some(Constraints { system, pairs, of_pairs, of_rewrites })
    }

    /// Both sides of each pair, and of each rewrite that may be usable.
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let rewrites = self.of_rewrites.keys().map(|&index| &self.system.rewrites[index]);
        self.pairs
            .iter()
            .flat_map(|pair| [&pair.left, &pair.right])
            .chain(rewrites.flat_map(|it| [&it.left, &it.right]))
    }

    /// Gives whether each pair shrinks.
    pub fn state<A: Algebra>(&self, algebra: &A, order: &mut impl Order<A>) -> Vec<A::Bit> {
        let mut shrinks = Vec::new();
        for (pair, uses) in self.pairs.iter().zip(&self.of_pairs) {
            let verdict = order.compare(&pair.left, &pair.right);
            algebra.require(algebra.all([verdict.at_least, are_usable(algebra, order, uses)]));
            shrinks.push(verdict.greater);
        }
        algebra.require(algebra.any(shrinks.iter().copied()));
        for (&index, uses) in self.of_rewrites.iter().take_while(|_| !algebra.is_hopeless()) {
            let rewrite = &self.system.rewrites[index];
            let holds = [order.compare(&rewrite.left, &rewrite.right).at_least, are_usable(algebra, order, uses)];
            algebra.require(algebra.implies(algebra.flag(Key::OfRule(index)), algebra.all(holds)));
        }
        shrinks
    }
}

fn are_usable<A: Algebra>(algebra: &A, order: &mut impl Order<A>, uses: &Uses) -> A::Bit {
    let inside = uses.inside.iter().map(|(symbol, position, inner)| {
        algebra.implies(order.regards(symbol, *position), are_usable(algebra, order, inner))
    });
    algebra.all(inside.chain(uses.rewrites.iter().map(|&index| algebra.flag(Key::OfRule(index)))))
}
