//! The propagation history: a rule fires only finitely often in a conjunction that gains no conjuncts for its head.

use rustc_hash::FxHashSet;

use super::pairs::Pair;
use super::progress::Progress;
use crate::prove::system::System;
use crate::prove::terms::{Symbol, Term};

pub fn apply(system: &System, pairs: &[Pair]) -> Option<Progress> {
    let conjunction = Symbol::conjunction();
    let call = conjunction.marked();
    if !pairs.iter().any(|pair| pair.propagates) || pairs.iter().any(|pair| pair.left.symbol() != Some(&call)) {
        return None;
    }
    let conjuncts = |side: &Term| side.arguments()[0].operands(&conjunction).to_vec();
    let mut waiting = Vec::new();
    for pair in pairs {
        let mut added = conjuncts(&pair.right);
        // A simplification that writes a conjunct of its head again makes a new occurrence.
        for kept in conjuncts(&pair.left).iter().filter(|conjunct| pair.propagates || conjunct.is_var()) {
            added.iter().position(|conjunct| conjunct == kept).map(|position| added.swap_remove(position));
        }
        waiting.append(&mut added);
    }
    // The tops that a new conjunct can have in the course of its evaluation.
    let mut supplied = FxHashSet::default();
    while let Some(conjunct) = waiting.pop() {
        let top = conjunct.symbol().filter(|top| !top.is_ac())?;
        if supplied.insert(top.clone()) {
            let bodies = system.rewrites_for(&conjunct).map(|(_, rewrite)| &rewrite.right);
            waiting.extend(bodies.flat_map(|body| body.operands(&conjunction)).cloned());
        }
    }
    let starves = |pair: &Pair| {
        // A variable of the head's own may take anything. One that is only the rest beside it is not matched.
        let head =
            system.rewrites.iter().filter(|rewrite| rewrite.origin == pair.origin).flat_map(|it| it.left.arguments());
        pair.propagates && head.map(Term::symbol).all(|top| top.is_some_and(|top| !supplied.contains(top)))
    };
    let removed: Vec<bool> = pairs.iter().map(starves).collect();
    removed.contains(&true).then(|| Progress::removing(removed, "the matches that have not propagated yet".to_owned()))
}
