//! Which pairs can follow which. An endless chain stays within one strongly connected component in the end.

use rustc_hash::FxHashMap;

use super::cap::Cap;
use super::pairs::Pair;
use crate::prove::deadline::Deadline;
use crate::prove::system::{System, exclude_each_other};
use crate::prove::terms::{Term, clash, unify};

/// Pairs, and the pairs that may follow each.
#[derive(Clone)]
pub struct Graph {
    pub pairs: Vec<Pair>,
    pub successors: Vec<Vec<usize>>,
}

/// A pair whose call has had its arguments evaluated.
pub struct Call<'p> {
    pair: &'p Pair,
    capped: Term,
    fresh: usize,
}

impl<'p> Call<'p> {
    pub fn new(system: &System, pair: &'p Pair) -> Self {
        let mut cap = Cap { system, known: &pair.known, fresh: pair.variable_limit() };
        Call { pair, capped: cap.cap(&pair.right).0, fresh: cap.fresh }
    }

    /// The instances of both pairs that let `next` follow this one, unless it cannot.
    pub fn followed_by(&self, system: &System, next: &Pair) -> Option<[Pair; 2]> {
        if clash(&self.capped, &next.left) {
            return None;
        }
        let unifier = unify(&self.capped, &next.left.shifted(self.fresh))?;
        let first = Some(self.pair.map(|term| unifier.apply(term))).filter(|pair| pair.is_possible(system))?;
        let second = next.map(|term| unifier.apply(&term.shifted(self.fresh)));
        let agree = || !exclude_each_other(&[&first.facts[..], &second.facts].concat());
        (second.is_possible(system) && agree()).then_some([first, second])
    }
}

impl Graph {
    pub fn new(system: &System, pairs: Vec<Pair>, deadline: Deadline) -> Option<Graph> {
        let mut by_top: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (index, pair) in pairs.iter().enumerate() {
            by_top.entry(pair.left.symbol()).or_default().push(index);
        }
        let successors = |pair: &Pair| {
            let mut found = by_top.get(&pair.right.symbol()).cloned().unwrap_or_default();
            if !found.is_empty() {
                let call = Call::new(system, pair);
                found.retain(|&next| call.followed_by(system, &pairs[next]).is_some());
            }
            (!deadline.has_passed()).then_some(found)
        };
        Some(Graph { successors: pairs.iter().map(successors).collect::<Option<_>>()?, pairs })
    }

    /// The components that have a cycle, among the pairs that are not removed.
    pub fn cycles_without(&self, removed: &[bool]) -> Vec<Graph> {
        let mut search = Tarjan {
            successors: &self.successors,
            number: removed.iter().map(|&is_removed| is_removed.then_some(usize::MAX)).collect(),
            stack: Vec::new(),
            components: Vec::new(),
        };
        (0..self.pairs.len()).for_each(|pair| _ = search.visit(pair));
        search.components.sort();
        let has_cycle = |members: &&Vec<usize>| members.len() > 1 || self.successors[members[0]].contains(&members[0]);
        search.components.iter().filter(has_cycle).map(|members| self.part(members)).collect()
    }

    pub fn cycles(&self) -> Vec<Graph> {
        self.cycles_without(&vec![false; self.pairs.len()])
    }

    fn part(&self, members: &[usize]) -> Graph {
        let within =
            |pair: &usize| self.successors[*pair].iter().filter_map(|to| members.binary_search(to).ok()).collect();
        Graph {
            pairs: members.iter().map(|&pair| self.pairs[pair].clone()).collect(),
            successors: members.iter().map(within).collect(),
        }
    }
}

struct Tarjan<'g> {
    successors: &'g [Vec<usize>],
    /// A pair's place on the stack, and `usize::MAX` once it is off it.
    number: Vec<Option<usize>>,
    stack: Vec<usize>,
    components: Vec<Vec<usize>>,
}

impl Tarjan<'_> {
    /// The lowest place on the stack that the pair reaches.
    fn visit(&mut self, pair: usize) -> usize {
        if let Some(number) = self.number[pair] {
            return number;
        }
        let (own, successors) = (self.stack.len(), self.successors);
        self.number[pair] = Some(own);
        self.stack.push(pair);
        let lowest = successors[pair].iter().map(|&next| self.visit(next)).fold(own, usize::min);
        if lowest == own {
            let mut members = self.stack.split_off(own);
            members.iter().for_each(|&member| self.number[member] = Some(usize::MAX));
            members.sort_unstable();
            self.components.push(members);
        }
        lowest
    }
}
