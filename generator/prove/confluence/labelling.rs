//! Decreasing diagrams, with a number for each rule (van Oostrom, 2008; Zankl, Felgenhauer and Middeldorp, 2015).
//!
//! Each side of a peak may take steps below its own number, then one step up to the other side's, then steps below
//! either. Where a rule copies a variable, that one step and the peak's inner one are of redexes side by side.

use rustc_hash::FxHashMap;

use super::peaks::Peak;
use super::reducts::{Reduct, one_step};
use crate::prove::deadline::Deadline;
use crate::prove::solver::{Algebra, Effort, Key, Puzzle, solve};
use crate::prove::system::System;
use crate::prove::terms::Term;

const LABEL_BITS: usize = 3;
const LONGEST_WALK: usize = 5;
const MOST_WALKS: usize = 400;
const MOST_VALLEYS: usize = 60;

/// The rules must be left-linear, and unless they are linear the peaks must be the parallel ones.
pub fn is_decreasing(system: &System, peaks: &[Peak], is_linear: bool, deadline: Deadline) -> bool {
    let diagram =
        |peak| Some((peak, valleys(system, peak))).filter(|(_, all)| !all.is_empty() && !deadline.has_passed());
    let Some(diagrams) = peaks.iter().map(diagram).collect() else { return false };
    solve(&Labelling { diagrams, is_linear }, Effort { conflicts: 5000, width: LABEL_BITS, deadline }).is_some()
}

type Walk = Vec<Reduct>;

/// Pairs of walks, from the inner and the outer side, that end in the same term. The shortest come first.
fn valleys(system: &System, peak: &Peak) -> Vec<[Walk; 2]> {
    let mut by_end: FxHashMap<Term, Vec<Walk>> = FxHashMap::default();
    for (end, walk) in walks(system, &peak.outer) {
        by_end.entry(end).or_default().push(walk);
    }
    let ours = walks(system, &peak.inner);
    let pairs =
        ours.iter().flat_map(|(end, ours)| by_end.get(end).into_iter().flatten().map(move |theirs| [ours, theirs]));
    let mut pairs: Vec<[&Walk; 2]> = pairs.collect();
    pairs.sort_by_key(|[ours, theirs]| ours.len() + theirs.len());
    pairs.into_iter().take(MOST_VALLEYS).map(|pair| pair.map(Walk::clone)).collect()
}

fn walks(system: &System, start: &Term) -> Vec<(Term, Walk)> {
    let (mut walks, mut next) = (vec![(start.clone(), Walk::new())], 0);
    let mut arrivals: FxHashMap<Term, usize> = FxHashMap::default();
    while let Some((end, walk)) = walks.get(next).filter(|(_, walk)| walk.len() < LONGEST_WALK).cloned() {
        next += 1;
        for reduct in one_step(system, &end) {
            let count = arrivals.entry(reduct.term.clone()).or_default();
            *count += 1;
            if *count <= 4 && reduct.term != *start && walk.iter().all(|earlier| earlier.term != reduct.term) {
                walks.push((reduct.term.clone(), [&walk[..], &[reduct]].concat()));
            }
        }
        if walks.len() > MOST_WALKS {
            break;
        }
    }
    walks
}

struct Labelling<'a> {
    diagrams: Vec<(&'a Peak, Vec<[Walk; 2]>)>,
    is_linear: bool,
}

impl Puzzle for Labelling<'_> {
    fn state<A: Algebra>(&self, algebra: &A) -> Vec<A::Bit> {
        for (peak, valleys) in &self.diagrams {
            let inner: Vec<usize> = peak.inner_rewrites.iter().map(|(_, rewrite)| *rewrite).collect();
            let outer = [peak.outer_rewrite];
            let below_inner: Vec<usize> =
                peak.inner_rewrites.iter().flat_map(|(path, _)| peak.source.at(path).variables()).collect();
            algebra.require(algebra.any(valleys.iter().map(|[from_inner, from_outer]| {
                algebra.all([
                    self.decreases(algebra, from_inner, [&inner, &outer], None),
                    self.decreases(algebra, from_outer, [&outer, &inner], Some(&below_inner)),
                ])
            })));
        }
        Vec::new()
    }
}

impl Labelling<'_> {
    /// If the step in the middle answers redexes side by side, it may touch only the variables that those held.
    fn decreases<A: Algebra>(
        &self,
        algebra: &A,
        walk: &Walk,
        [own, other]: [&[usize]; 2],
        held: Option<&[usize]>,
    ) -> A::Bit {
        let label = |rewrite: usize| algebra.unknown(Key::OfRule(rewrite), LABEL_BITS);
        let below = |rules: &[usize], step: &Reduct| {
            algebra.any(rules.iter().map(|&it| algebra.greater(&label(it), &label(step.rewrite))))
        };
        let up_to =
            |step: &Reduct| algebra.any(other.iter().map(|&it| algebra.at_least(&label(it), &label(step.rewrite))));
        let is_one_step = |steps: &[Reduct]| {
            let apart = |a: &Reduct, b: &Reduct| !a.path.starts_with(&b.path) && !b.path.starts_with(&a.path);
            let is_held = |step: &Reduct| {
                held.is_none_or(|held| step.term.at(&step.path).variables().all(|it| held.contains(&it)))
            };
            match self.is_linear {
                true => steps.len() < 2,
                false => steps
                    .iter()
                    .enumerate()
                    .all(|(at, step)| is_held(step) && steps[..at].iter().all(|it| apart(it, step))),
            }
        };
        let cuts = (0..=walk.len()).flat_map(|start| (start..=walk.len()).map(move |end| (start, end)));
        algebra.any(cuts.filter(|&(start, end)| is_one_step(&walk[start..end])).map(|(start, end)| {
            let before = walk[..start].iter().map(|step| below(own, step));
            let after = walk[end..].iter().map(|step| algebra.any([below(own, step), below(other, step)]));
            algebra.all(before.chain(walk[start..end].iter().map(up_to)).chain(after))
        }))
    }
}
