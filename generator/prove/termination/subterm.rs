//! The subterm criterion: one argument of each symbol is passed on whole, or a part of it is.

use super::pairs::Pair;
use super::progress::{Progress, listed, tops};
use crate::prove::deadline::Deadline;
use crate::prove::solver::{Algebra, Effort, Key, Puzzle, solve};
use crate::prove::system::System;
use crate::prove::terms::{Class, Symbol, Term};

pub fn apply(system: &System, pairs: &[Pair], deadline: Deadline) -> Option<Progress> {
    // Of an AC call only the operands are known to end, not the whole.
    if tops(pairs).iter().any(|top| matches!(top.class(), Class::Whole | Class::Sort(_))) {
        return None;
    }
    let (solution, shrinks) = solve(&Projection { system, pairs }, Effort { conflicts: 1000, width: 1, deadline })?;
    let arguments = tops(pairs).into_iter().filter_map(|top| {
        let position = (0..top.arity()).find(|&position| is_chosen(&solution, top, position))?;
        Some(format!("argument {} of {top}", position + 1))
    });
    Some(Progress::removing(shrinks, listed(arguments)))
}

struct Projection<'a> {
    system: &'a System,
    pairs: &'a [Pair],
}

fn is_chosen<A: Algebra>(algebra: &A, top: &Symbol, position: usize) -> A::Bit {
    let bits = top.arity().ilog2() as usize + 1;
    algebra.equal(&algebra.unknown(Key::OfSymbol(top.clone(), 0), bits), &algebra.number(position as u64))
}

impl Puzzle for Projection<'_> {
    fn state<A: Algebra>(&self, algebra: &A) -> Vec<A::Bit> {
        let choices = |call: &'_ Term| -> Vec<(A::Bit, Term)> {
            let arguments =
                call.symbol().into_iter().flat_map(|top| call.arguments().iter().enumerate().map(move |it| (top, it)));
            arguments.map(|(top, (position, argument))| (is_chosen(algebra, top, position), argument.clone())).collect()
        };
        let shrinks = |pair: &Pair| {
            let (mut kept, mut smaller, after) = (Vec::new(), Vec::new(), choices(&pair.right));
            for (is_whole, whole) in choices(&pair.left) {
                for (is_part, part) in
                    after.iter().filter(|(_, part)| holds(&whole, part) && self.system.can_rebuild(part))
                {
                    (if *part == whole { &mut kept } else { &mut smaller }).push(algebra.all([is_whole, *is_part]));
                }
            }
            let shrinks = algebra.any(smaller);
            algebra.require(algebra.any([shrinks, algebra.any(kept)]));
            shrinks
        };
        let shrinks: Vec<A::Bit> = self.pairs.iter().map(shrinks).collect();
        algebra.require(algebra.any(shrinks.iter().copied()));
        shrinks
    }
}

/// Some of the operands of an AC term are a part of it too.
fn holds(whole: &Term, part: &Term) -> bool {
    let Some(operator) = part.ac_operator() else { return whole.contains(part) };
    whole.subterms().filter(|term| term.symbol() == Some(operator)).any(|term| {
        let mut sorted = term.arguments().iter();
        part.arguments().iter().all(|operand| sorted.any(|other| other == operand))
    })
}
