//! The lexicographic path order, after each symbol has dropped some arguments or been replaced by one of them.
//!
//! An AC term counts as the greatest of its operands.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashMap;

use super::progress::{Progress, listed};
use super::usable::{Constraints, Order, Verdict};
use crate::prove::deadline::Deadline;
use crate::prove::solver::{Algebra, Effort, Key, Puzzle, solve};
use crate::prove::terms::{Symbol, Term};

const RANK_BITS: usize = 4;

pub fn apply(constraints: &Constraints, conflicts: u64, deadline: Deadline) -> Option<Progress> {
    let (solution, shrinks) = solve(&Search(constraints), Effort { conflicts, width: RANK_BITS, deadline })?;
    let order = PathOrder { algebra: &solution, verdicts: FxHashMap::default() };
    let mut ranks: BTreeMap<u64, Vec<String>> = BTreeMap::new();
    for symbol in constraints.terms().flat_map(Term::symbols).filter(|it| !it.is_ac() && !order.collapses(it)) {
        let (level, name) = (ranks.entry(order.rank(symbol)).or_default(), symbol.to_string());
        if !symbol.is_marked() && !level.contains(&name) {
            level.push(name);
        }
    }
    let levels = ranks.into_values().rev().filter(|level| !level.is_empty()).map(listed);
    let measure = format!("the call, in a path order that ranks {}", levels.collect::<Vec<_>>().join(" > "));
    Some(Progress::removing(shrinks, measure))
}

struct Search<'a>(&'a Constraints<'a>);

impl Puzzle for Search<'_> {
    fn state<A: Algebra>(&self, algebra: &A) -> Vec<A::Bit> {
        let mut order = PathOrder { algebra, verdicts: FxHashMap::default() };
        let symbols: BTreeSet<&Symbol> = self.0.terms().flat_map(Term::symbols).collect();
        for symbol in symbols.into_iter().filter(|symbol| !symbol.is_ac()) {
            let (mut some, mut several) = (algebra.truth(false), algebra.truth(false));
            for kept in (0..symbol.arity()).map(|position| order.keeps(symbol, position)) {
                (some, several) = (algebra.any([some, kept]), algebra.any([several, algebra.all([some, kept])]));
            }
            algebra.require(algebra.implies(order.collapses(symbol), algebra.all([some, algebra.not(several)])));
        }
        self.0.state(algebra, &mut order)
    }
}

struct PathOrder<'a, A: Algebra> {
    algebra: &'a A,
    verdicts: FxHashMap<(Term, Term), Verdict<A::Bit>>,
}

impl<A: Algebra> PathOrder<'_, A> {
    fn rank(&self, symbol: &Symbol) -> A::Number {
        self.algebra.unknown(Key::OfSymbol(symbol.clone(), 0), RANK_BITS)
    }

    /// Whether the symbol is replaced by the one argument that it keeps.
    fn collapses(&self, symbol: &Symbol) -> A::Bit {
        if symbol.arity() == 0 {
            self.algebra.truth(false)
        } else {
            self.algebra.flag(Key::OfSymbol(symbol.clone(), 1))
        }
    }

    fn reads_backwards(&self, symbol: &Symbol) -> A::Bit {
        if symbol.arity() < 2 { self.algebra.truth(false) } else { self.algebra.flag(Key::OfSymbol(symbol.clone(), 2)) }
    }

    fn keeps(&self, symbol: &Symbol, position: usize) -> A::Bit {
        if symbol.is_ac() {
            self.algebra.truth(true)
        } else {
            self.algebra.flag(Key::OfSymbol(symbol.clone(), 3 + position))
        }
    }

    /// How the left term compares with all that the right one keeps.
    fn with_each_part(&mut self, left: &Term, right: &Term, top: &Symbol) -> Verdict<A::Bit> {
        let algebra = self.algebra;
        let parts =
            right.arguments().iter().enumerate().map(|(at, part)| (self.keeps(top, at), self.compare(left, part)));
        let parts: Vec<_> = parts.collect();
        Verdict {
            at_least: algebra.all(parts.iter().map(|(kept, verdict)| algebra.implies(*kept, verdict.at_least))),
            greater: algebra.all(parts.iter().map(|(kept, verdict)| algebra.implies(*kept, verdict.greater))),
        }
    }

    /// How the best part that the left term keeps compares with the right one.
    fn by_some_part(&mut self, left: &Term, top: &Symbol, right: &Term) -> Verdict<A::Bit> {
        let algebra = self.algebra;
        let parts =
            left.arguments().iter().enumerate().map(|(at, part)| (self.keeps(top, at), self.compare(part, right)));
        let parts: Vec<_> = parts.collect();
        Verdict {
            at_least: algebra.any(parts.iter().map(|(kept, verdict)| algebra.all([*kept, verdict.at_least]))),
            greater: algebra.any(parts.iter().map(|(kept, verdict)| algebra.all([*kept, verdict.greater]))),
        }
    }

    /// By the symbols, and then by the arguments. Symbols that agree in every parameter count as one.
    fn by_tops(&mut self, left: &Term, ours: &Symbol, right: &Term, theirs: &Symbol) -> Verdict<A::Bit> {
        let algebra = self.algebra;
        let outranks = algebra.greater(&self.rank(ours), &self.rank(theirs));
        if ours.arity() != theirs.arity() {
            return Verdict { at_least: outranks, greater: outranks };
        }
        let agree = |a, b| algebra.choose(a, b, algebra.not(b));
        let backwards = self.reads_backwards(ours);
        let filters = (0..ours.arity()).map(|at| agree(self.keeps(ours, at), self.keeps(theirs, at)));
        let ties =
            [algebra.equal(&self.rank(ours), &self.rank(theirs)), agree(backwards, self.reads_backwards(theirs))];
        let are_alike = if ours == theirs { algebra.truth(true) } else { algebra.all(filters.chain(ties)) };

        let parts = left.arguments().iter().zip(right.arguments()).enumerate();
        let parts: Vec<_> = parts.map(|(at, (a, b))| (self.keeps(ours, at), self.compare(a, b))).collect();
        let lexicographic = |if_equal: bool| {
            let before = |later, (kept, verdict): &(A::Bit, Verdict<A::Bit>)| {
                algebra.choose(*kept, algebra.any([verdict.greater, algebra.all([verdict.at_least, later])]), later)
            };
            let last = algebra.truth(if_equal);
            let ordered = algebra.choose(backwards, parts.iter().fold(last, before), parts.iter().rfold(last, before));
            algebra.any([outranks, algebra.all([are_alike, ordered])])
        };
        Verdict { at_least: lexicographic(true), greater: lexicographic(false) }
    }

    fn either(&self, condition: A::Bit, then: Verdict<A::Bit>, otherwise: Verdict<A::Bit>) -> Verdict<A::Bit> {
        Verdict {
            at_least: self.algebra.choose(condition, then.at_least, otherwise.at_least),
            greater: self.algebra.choose(condition, then.greater, otherwise.greater),
        }
    }

    fn decide(&mut self, left: &Term, right: &Term) -> Verdict<A::Bit> {
        let algebra = self.algebra;
        let never = Verdict { at_least: algebra.truth(false), greater: algebra.truth(false) };
        let below = right.symbol().map(|top| (top, self.with_each_part(left, right, top)));
        if let Some((_, verdict)) = below.filter(|(top, _)| top.is_ac()) {
            return verdict;
        }
        let whole = left.symbol().map_or(never, |ours| {
            let by_part = self.by_some_part(left, ours, right);
            if ours.is_ac() {
                return by_part;
            }
            let by_tops = below.map_or(never, |(theirs, below)| {
                let by_tops = self.by_tops(left, ours, right, theirs);
                self.either(below.greater, by_tops, never)
            });
            let at_least = algebra.any([by_part.at_least, by_tops.at_least]);
            let standing = Verdict { at_least, greater: algebra.any([by_part.at_least, by_tops.greater]) };
            self.either(self.collapses(ours), by_part, standing)
        });
        below.map_or(whole, |(theirs, below)| self.either(self.collapses(theirs), below, whole))
    }
}

impl<A: Algebra> Order<A> for PathOrder<'_, A> {
    fn compare(&mut self, left: &Term, right: &Term) -> Verdict<A::Bit> {
        if left == right || self.algebra.is_hopeless() {
            return Verdict { at_least: self.algebra.truth(left == right), greater: self.algebra.truth(false) };
        }
        let key = (left.clone(), right.clone());
        self.verdicts.get(&key).copied().unwrap_or_else(|| {
            let verdict = self.decide(left, right);
            self.verdicts.insert(key, verdict);
            verdict
        })
    }

    fn regards(&mut self, symbol: &Symbol, position: usize) -> A::Bit {
        self.keeps(symbol, position)
    }
}
