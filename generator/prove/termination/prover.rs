//! Applies the techniques to a component, the cheap ones first, until no cycle is left.

use super::graph::Graph;
use super::pairs::Pair;
use super::polynomial::{self, Shape};
use super::progress::Progress;
use super::usable::Constraints;
use super::{counters, depth, history, path_order, refine, subterm, swaps};
use crate::prove::deadline::Deadline;
use crate::prove::system::System;

const SUMS: Shape = Shape {
    dimension: 1,
    coefficient_bits: 1,
    constant_bits: 2,
    subtracts: false,
    multiplies: false,
    width: 4,
    conflicts: 3000,
};
const MULTIPLES: Shape = Shape { coefficient_bits: 2, subtracts: true, width: 5, conflicts: 6000, ..SUMS };
const PRODUCTS: Shape = Shape { coefficient_bits: 2, multiplies: true, width: 6, conflicts: 6000, ..SUMS };
const SMALL_MATRICES: Shape = Shape { dimension: 2, constant_bits: 1, width: 3, conflicts: 10_000, ..SUMS };
const MATRICES: Shape = Shape { dimension: 2, coefficient_bits: 2, width: 4, conflicts: 10_000, ..SUMS };
const LARGE_MATRICES: Shape = Shape { dimension: 3, ..SMALL_MATRICES };

const MOST_PAIRS: usize = 5000;
const MOST_ROUNDS: usize = 6;
const MOST_REFINED_PAIRS: usize = 150;

/// How far to go. Each level includes those before it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    Structure,
    Orders,
    Cases,
    Matrices,
}

pub struct Prover<'a> {
    pub system: &'a System,
    pub deadline: Deadline,
}

/// How far a proof has come.
#[derive(Default)]
pub struct Attempt {
    /// What gets smaller, in the order in which it was found.
    pub measures: Vec<String>,
    pub left: Vec<Graph>,
}

impl Prover<'_> {
    /// Goes on with the components that are left, for which the lower levels have failed.
    pub fn advance(&self, attempt: &mut Attempt, level: Level) {
        for component in std::mem::take(&mut attempt.left) {
            self.solve(component, level, level, attempt);
        }
    }

    fn solve(&self, component: Graph, lowest: Level, highest: Level, attempt: &mut Attempt) {
        let levels = [Level::Structure, Level::Orders, Level::Cases, Level::Matrices];
        for level in levels.into_iter().filter(|level| (lowest..=highest).contains(level)) {
            if self.deadline.has_passed() || component.pairs.len() > MOST_PAIRS {
                break;
            }
            if level == Level::Cases {
                if let Some(measures) = self.by_cases(&component) {
                    return attempt.measures.extend(measures);
                }
            } else if let Some(Progress { removals, measure }) = self.technique(&component.pairs, level) {
                attempt.measures.push(measure);
                let parts = removals.iter().flat_map(|removed| component.cycles_without(removed));
                return parts.for_each(|part| self.solve(part, Level::Structure, highest, attempt));
            }
        }
        attempt.left.push(component);
    }

    fn technique(&self, pairs: &[Pair], level: Level) -> Option<Progress> {
        let (system, deadline) = (self.system, self.deadline);
        if level == Level::Structure {
            return subterm::apply(system, pairs, deadline)
                .or_else(|| counters::apply(system, pairs, deadline.share(0.5)))
                .or_else(|| history::apply(system, pairs))
                .or_else(|| swaps::apply(system, pairs));
        }
        let constraints = Constraints::new(system, pairs, deadline)?;
        let weigh = |shape| polynomial::apply(&constraints, shape, deadline.share(0.5));
        if level == Level::Orders {
            return weigh(SUMS)
                .or_else(|| path_order::apply(&constraints, 3000, deadline.share(0.5)))
                .or_else(|| depth::apply(&constraints, deadline.share(0.5)));
        }
        let has_ac = constraints.terms().any(|term| term.has_ac());
        let shapes = match has_ac {
            true => [PRODUCTS, MULTIPLES, SMALL_MATRICES, MATRICES, LARGE_MATRICES],
            false => [MULTIPLES, SMALL_MATRICES, PRODUCTS, LARGE_MATRICES, MATRICES],
        };
        shapes.into_iter().find_map(weigh)
    }

    /// A whole proof, by refining the pairs round after round. Half a proof is of no use, since it has more pairs.
    fn by_cases(&self, component: &Graph) -> Option<Vec<String>> {
        let prover = Prover { deadline: self.deadline.share(0.4), ..*self };
        let mut attempt = Attempt::default();
        let mut waiting = vec![(component.clone(), 0)];
        while let Some((component, round)) = waiting.pop() {
            if !self.system.is_by_value || round == MOST_ROUNDS || component.pairs.len() > MOST_REFINED_PAIRS {
                return None;
            }
            let pairs = refine::refine(self.system, &component, prover.deadline)
                .filter(|pairs| pairs.len() <= MOST_REFINED_PAIRS * 2)?;
            for part in Graph::new(self.system, pairs, prover.deadline)?.cycles() {
                prover.solve(part, Level::Structure, Level::Orders, &mut attempt);
            }
            waiting.extend(attempt.left.drain(..).map(|part| (part, round + 1)));
        }
        Some(attempt.measures)
    }
}
