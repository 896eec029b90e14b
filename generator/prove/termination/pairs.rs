//! Dependency pairs: a call, and a call that evaluating it leads to.
//!
//! An evaluation that never ends has an endless chain of them, in which the arguments of every call end. For an AC
//! operator, a chain may also drop operands between two pairs, so no measure may grow when operands go.

use crate::prove::deadline::Deadline;
use crate::prove::system::{Rewrite, System, exclude_each_other};
use crate::prove::terms::{Symbol, Term};

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Pair {
    /// Both have a marked symbol at the top.
    pub left: Term,
    pub right: Term,
    pub facts: Vec<Term>,
    /// Only if the system is by value.
    pub known: Vec<Known>,
    pub origin: Option<usize>,
    /// It is a propagation within one conjunction.
    pub propagates: bool,
}

/// A term whose arguments are normal, and to which none of the rewrites before `limit` applies.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Known {
    pub term: Term,
    pub limit: usize,
}

impl Known {
    pub const NORMAL: usize = usize::MAX;

    pub fn is_possible(&self, system: &System) -> bool {
        let mut parts = self.term.subterms().skip(1);
        !system.surely_rewrites(&self.term, self.limit)
            && !parts.any(|part| system.surely_rewrites(part, Known::NORMAL))
    }

    pub fn has_normal(&self, term: &Term) -> bool {
        self.term.contains(term) && (self.limit == Known::NORMAL || self.term != *term)
    }
}

pub fn pairs(system: &System, deadline: Deadline) -> Option<Vec<Pair>> {
    // A test may run although a later rewrite is the first that applies.
    let rewrites = system.rewrites.iter().enumerate().map(|(index, rewrite)| (index, rewrite, false));
    let mut pairs = Vec::new();
    for (index, rewrite, is_test) in rewrites.chain(system.tests.iter().map(|test| (0, test, true))) {
        if deadline.has_passed() {
            return None;
        }
        let known = Vec::from_iter(system.is_by_value.then(|| Known { term: rewrite.left.clone(), limit: index }));
        let pair = |rewrite: &Rewrite, call: &Term| Pair {
            left: marked(&rewrite.left),
            right: marked(call),
            facts: rewrite.facts.clone(),
            known: known.clone(),
            origin: rewrite.origin,
            propagates: rewrite.propagates && rewrite.left.ac_operator().is_some() && *call == rewrite.right,
        };
        // What the head holds is known to end.
        let is_new =
            |call: &&Term| **call == rewrite.left || !(rewrite.left.contains(call) && system.can_rebuild(call));
        let is_call = |term: &&Term| term.symbol().is_some_and(|top| system.defines(top));
        let mut own: Vec<Pair> = Vec::new();
        let calls = built(rewrite).into_iter().filter(is_call).filter(is_new).map(|call| pair(rewrite, call));
        let extension = rewrite.extended().filter(|_| !is_test).map(|extended| pair(&extended, &extended.right));
        for pair in calls.chain(extension).filter(|pair| pair.is_possible(system)) {
            if !own.contains(&pair) {
                own.push(pair);
            }
        }
        pairs.append(&mut own);
    }
    Some(pairs)
}

/// The terms of the right side, but for the head that a propagation keeps: that does not propagate again.
fn built(rewrite: &Rewrite) -> Vec<&Term> {
    if !rewrite.propagates {
        return rewrite.right.subterms().collect();
    }
    let conjunction = Symbol::conjunction();
    let mut added: Vec<&Term> = rewrite.right.operands(&conjunction).iter().collect();
    for kept in rewrite.left.operands(&conjunction) {
        added.iter().position(|conjunct| *conjunct == kept).map(|position| added.remove(position));
    }
    [&rewrite.right].into_iter().chain(added.into_iter().flat_map(Term::subterms)).collect()
}

fn marked(term: &Term) -> Term {
    let Some(top) = term.symbol() else { return term.clone() };
    let arguments = if top.is_ac() { vec![term.clone()] } else { term.arguments().to_vec() };
    Term::new(&top.marked(), arguments)
}

impl Pair {
    pub fn variable_limit(&self) -> usize {
        let terms = [&self.left, &self.right].into_iter().chain(&self.facts);
        terms.chain(self.known.iter().map(|known| &known.term)).map(Term::variable_limit).max().unwrap_or(0)
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Pair {
        Pair {
            left: change(&self.left),
            right: change(&self.right),
            facts: self.facts.iter().map(&mut change).collect(),
            known: self.known.iter().map(|known| Known { term: change(&known.term), limit: known.limit }).collect(),
            ..*self
        }
    }

    /// False if no evaluation has an instance of it.
    pub fn is_possible(&self, system: &System) -> bool {
        self.known.iter().all(|known| known.is_possible(system)) && !exclude_each_other(&self.facts)
    }
}
