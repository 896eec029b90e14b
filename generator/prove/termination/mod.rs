//! Whether every goal ends under the eager strategy.

mod cap;
mod counters;
mod depth;
mod graph;
mod history;
mod loops;
mod pairs;
mod path_order;
mod polynomial;
mod progress;
mod prover;
mod refine;
mod subterm;
mod swaps;
mod usable;

use std::collections::BTreeSet;

use super::deadline::Deadline;
use super::system::{Gap, Strategy, System};
use super::terms::Class;
use super::theory::Theory;
use graph::Graph;
pub use loops::Loop;
use loops::LoopSearch;
use prover::{Attempt, Level, Prover};

pub enum Termination {
    Yes(Vec<Group>),
    No(Loop),
    Maybe {
        proved: Vec<Group>,
        /// The rules on the cycles that are left.
        left: Vec<usize>,
        gaps: Vec<Gap>,
    },
}

/// Symbols that call each other, and why they stop.
pub struct Group {
    pub symbols: String,
    /// What gets smaller, the most significant first. There is none if no chain of calls can go round.
    pub measures: Vec<String>,
    /// The first of its rules.
    pub rule: Option<usize>,
}

pub fn decide(theory: &Theory, deadline: Deadline) -> Termination {
    let system = System::new(theory, Strategy::Eager);
    let Some(mut proof) = Proof::new(&system, deadline.share(0.7)) else {
        let all = 0..theory.rules.len();
        let found = LoopSearch::new(theory, all.clone()).likely_goals(10_000, deadline);
        return found.map_or(
            Termination::Maybe { proved: Vec::new(), left: all.collect(), gaps: system.gaps },
            Termination::No,
        );
    };
    proof.advance(Level::Structure, deadline);
    if proof.is_complete() {
        return proof.verdict();
    }
    // Many cycles that are left are loops, and finding those is cheaper than failing to find an order.
    let mut suspects = proof.rules_left();
    suspects.extend(system.gaps.iter().map(|gap| gap.rule));
    let mut search = LoopSearch::new(theory, suspects);
    let mut found = search.likely_goals(10_000, deadline.share(0.2));
    for (level, work) in [(Level::Orders, 20_000), (Level::Cases, 0), (Level::Matrices, 200_000)] {
        if found.is_none() {
            proof.advance(level, deadline.share(0.9));
        }
        if found.is_some() || proof.is_complete() {
            break;
        }
        found = search.random_goals(work, deadline.share(if level == Level::Matrices { 1.0 } else { 0.2 }));
    }
    found.map_or_else(|| proof.verdict(), Termination::No)
}

/// Whether the rewrites end in whatever order they are applied.
pub fn ends_in_any_order(system: &System, deadline: Deadline) -> bool {
    let Some(mut proof) = Proof::new(system, deadline) else { return false };
    [Level::Structure, Level::Orders, Level::Matrices].into_iter().for_each(|level| proof.advance(level, deadline));
    proof.is_complete()
}

struct Proof<'a> {
    system: &'a System,
    groups: Vec<(Group, Attempt)>,
}

impl<'a> Proof<'a> {
    /// `None` if there is no time even for the graph.
    fn new(system: &'a System, deadline: Deadline) -> Option<Self> {
        let start = |component: Graph| {
            let tops = progress::tops(&component.pairs).into_iter().filter(|top| top.class() != Class::Waiting);
            let symbols = progress::listed(tops.map(ToString::to_string));
            let rule = component.pairs.iter().filter_map(|pair| pair.origin).min();
            (Group { symbols, measures: Vec::new(), rule }, Attempt { measures: Vec::new(), left: vec![component] })
        };
        let graph = Graph::new(system, pairs::pairs(system, deadline)?, deadline)?;
        Some(Proof { system, groups: graph.cycles().into_iter().map(start).collect() })
    }

    fn advance(&mut self, level: Level, deadline: Deadline) {
        // Small groups first, so that a large one does not take their time.
        let mut attempts: Vec<&mut Attempt> = self.groups.iter_mut().map(|(_, attempt)| attempt).collect();
        attempts.sort_by_key(|attempt| attempt.left.iter().map(|graph| graph.pairs.len()).sum::<usize>());
        attempts.into_iter().for_each(|attempt| Prover { system: self.system, deadline }.advance(attempt, level));
    }

    fn is_complete(&self) -> bool {
        self.system.gaps.is_empty() && self.groups.iter().all(|(_, attempt)| attempt.left.is_empty())
    }

    fn rules_left(&self) -> BTreeSet<usize> {
        let components = self.groups.iter().flat_map(|(_, attempt)| &attempt.left);
        components.flat_map(|component| &component.pairs).filter_map(|pair| pair.origin).collect()
    }

    fn verdict(self) -> Termination {
        let (is_complete, left) = (self.is_complete(), self.rules_left().into_iter().collect());
        let mut proved: Vec<Group> = Vec::new();
        for (group, attempt) in self.groups.into_iter().filter(|(_, attempt)| attempt.left.is_empty()) {
            // The same symbols may have several cycles that cannot follow each other.
            let index = proved.iter().position(|other| other.symbols == group.symbols).unwrap_or_else(|| {
                proved.push(group);
                proved.len() - 1
            });
            for measure in attempt.measures {
                if !proved[index].measures.contains(&measure) {
                    proved[index].measures.push(measure);
                }
            }
        }
        if is_complete {
            Termination::Yes(proved)
        } else {
            Termination::Maybe { proved, left, gaps: self.system.gaps.clone() }
        }
    }
}
