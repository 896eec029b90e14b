//! Pairs that only move arguments about, as `X = Y <=> X $< Y | Y = X` does.
//!
//! Those arguments end, so at last they are not rewritten between two pairs, and what a guard said of them stays true.

use super::graph::Graph;
use super::pairs::Pair;
use super::progress::Progress;
use crate::prove::system::{System, exclude_each_other};
use crate::prove::terms::{Class, Term, unify};

const MOST_PAIRS: usize = 50;

pub fn apply(system: &System, pairs: &[Pair]) -> Option<Progress> {
    let only_moves = |pair: &Pair| {
        let [before, after] = [&pair.left, &pair.right].map(|call| {
            let mut arguments = call.arguments().to_vec();
            arguments.sort();
            arguments
        });
        pair.left.class() == Some(Class::Free)
            && before == after
            && !pair.left.has_ac()
            && system.can_rebuild(&pair.left)
    };
    if pairs.len() > MOST_PAIRS || !pairs.iter().all(only_moves) {
        return None;
    }
    let follows = |first: &Pair, second: &Pair| {
        let second = second.map(|term| term.shifted(first.variable_limit()));
        unify(&first.right, &second.left).is_some_and(|unifier| {
            let facts: Vec<Term> = first.facts.iter().chain(&second.facts).map(|fact| unifier.apply(fact)).collect();
            !exclude_each_other(&facts)
        })
    };
    let successors = |first: &Pair| (0..pairs.len()).filter(|&second| follows(first, &pairs[second])).collect();
    let graph = Graph { successors: pairs.iter().map(successors).collect(), pairs: pairs.to_vec() };
    let measure = "the arguments, which cannot change places for ever unless they are rewritten".to_owned();
    graph.cycles().is_empty().then(|| Progress::removing(vec![true; pairs.len()], measure))
}
