//! Other rules with the same conversions, whose confluence implies that of the given ones (Nagele, Felgenhauer and
//! Middeldorp, 2015). All rewrites must be certain.

use super::peaks::Peak;
use super::reducts::{meet, within};
use crate::prove::system::{Rewrite, System};
use crate::prove::terms::{Term, is_instance};

const MOST_REWRITES: usize = 60;

/// Without each rule whose sides the others can join, taken in this order or backwards.
pub fn without_joinable(system: &System, backwards: bool) -> Option<System> {
    let mut kept = system.rewrites.clone();
    if backwards {
        kept.reverse();
    }
    for index in (0..kept.len().min(MOST_REWRITES)).rev() {
        let Rewrite { left, right, .. } = &kept[index];
        let others = System::of([&kept[..index], &kept[index + 1..]].concat());
        if meet(&within(&others, left, 5), &within(&others, right, 5)).is_some() {
            kept = others.rewrites;
        }
    }
    (kept.len() < system.rewrites.len()).then(|| System::of(kept))
}

/// With a rule for each way in which the sides of a peak are joined.
pub fn with_joins(system: &System, peaks: &[Peak]) -> Option<System> {
    let mut added = Vec::new();
    for peak in peaks.iter().take(MOST_REWRITES) {
        let end = meet(&within(system, &peak.inner, 5), &within(system, &peak.outer, 5))?;
        added.extend([(peak.inner.clone(), end.clone()), (peak.outer.clone(), end)]);
    }
    with(system, added)
}

/// With a rule for each two or three steps that start with a rule.
pub fn with_shortcuts(system: &System, steps: usize) -> Option<System> {
    let shortcuts = system
        .rewrites
        .iter()
        .flat_map(|rewrite| within(system, &rewrite.right, steps).into_iter().map(|end| (rewrite.left.clone(), end)));
    with(system, shortcuts.collect())
}

/// With the reverse of each rule that the rules can undo.
pub fn with_reversals(system: &System) -> Option<System> {
    let undone = system.rewrites.iter().filter(|rewrite| within(system, &rewrite.right, 6).contains(&rewrite.left));
    with(system, undone.map(|rewrite| (rewrite.right.clone(), rewrite.left.clone())).collect())
}

fn with(system: &System, added: Vec<(Term, Term)>) -> Option<System> {
    let mut rewrites = system.rewrites.clone();
    for (left, right) in added.into_iter().filter(|(left, right)| left != right && left.is_linear()) {
        let both = Term::tuple(vec![left.clone(), right.clone()]);
        let covers = |known: &Rewrite| is_instance(&both, &Term::tuple(vec![known.left.clone(), known.right.clone()]));
        if !rewrites.iter().any(covers) {
            rewrites.push(Rewrite::plain(left, right, system.rewrites[0].origin));
        }
        if rewrites.len() > MOST_REWRITES {
            return None;
        }
    }
    (rewrites.len() > system.rewrites.len()).then(|| System::of(rewrites))
}
