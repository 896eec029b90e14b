//! Max-plus interpretations: a term measures its longest path, where each step down has a length or is not taken.

use std::collections::{BTreeMap, BTreeSet};
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::progress::{Progress, listed};
use super::usable::{Constraints, Order, Verdict};
use crate::prove::deadline::Deadline;
use crate::prove::solver::{Algebra, Effort, Key, Puzzle, solve};
use crate::prove::terms::{Symbol, Term};

const LENGTH_BITS: usize = 2;

pub fn apply(constraints: &Constraints, deadline: Deadline) -> Option<Progress> {
    let (solution, shrinks) = solve(&Search(constraints), Effort { conflicts: 5000, width: 4, deadline })?;
    let depth = Depth { algebra: &solution, values: FxHashMap::default() };
    let counts = |symbol: &&Symbol| {
        let is_long = |position| matches!(depth.step(symbol, position), (true, 1..));
        !symbol.is_marked() && (depth.floor(symbol) > 0 || (0..symbol.arity()).any(is_long))
    };
    let counted: BTreeSet<&Symbol> = constraints.terms().flat_map(Term::symbols).filter(counts).collect();
    let measure = format!("a depth of the arguments, which counts {}", listed(counted.iter().map(ToString::to_string)));
    Some(Progress::removing(shrinks, measure))
}

struct Search<'a>(&'a Constraints<'a>);

impl Puzzle for Search<'_> {
    fn state<A: Algebra>(&self, algebra: &A) -> Vec<A::Bit> {
        self.0.state(algebra, &mut Depth { algebra, values: FxHashMap::default() })
    }
}

struct Value<A: Algebra> {
    /// The depth when every variable has none.
    least: A::Number,
    /// Whether a path leads to each variable, and the length of the longest, which is 0 if none does.
    paths: BTreeMap<usize, (A::Bit, A::Number)>,
}

struct Depth<'a, A: Algebra> {
    algebra: &'a A,
    values: FxHashMap<Term, Rc<Value<A>>>,
}

impl<A: Algebra> Depth<'_, A> {
    fn floor(&self, symbol: &Symbol) -> A::Number {
        self.algebra.unknown(Key::OfSymbol(symbol.clone(), 0), if symbol.is_ac() { 0 } else { LENGTH_BITS })
    }

    /// Whether paths go on into this argument, and how long the step is. An AC term is as deep as its deepest operand.
    fn step(&self, symbol: &Symbol, position: usize) -> (A::Bit, A::Number) {
        let (algebra, key) = (self.algebra, |part| Key::OfSymbol(symbol.clone(), 2 * position + part));
        match symbol.is_ac() {
            true => (algebra.truth(true), algebra.number(0)),
            false => (algebra.flag(key(1)), algebra.unknown(key(2), LENGTH_BITS)),
        }
    }

    fn value(&mut self, term: &Term) -> Rc<Value<A>> {
        let (algebra, zero) = (self.algebra, self.algebra.number(0));
        let Some(symbol) = term.symbol() else {
            let paths = term.variables().map(|variable| (variable, (algebra.truth(true), zero.clone()))).collect();
            return Rc::new(Value { least: zero, paths });
        };
        if let Some(value) = self.values.get(term) {
            return value.clone();
        }
        let mut value = Value::<A> { least: self.floor(symbol), paths: BTreeMap::new() };
        for (position, argument) in term.arguments().iter().enumerate() {
            let (inner, (is_taken, length)) = (self.value(argument), self.step(symbol, position));
            let longer = |known: &A::Number, exists: A::Bit, below: &A::Number| {
                let path = algebra.select(exists, &algebra.add(below, &length), &zero);
                algebra.select(algebra.greater(known, &path), known, &path)
            };
            value.least = longer(&value.least, is_taken, &inner.least);
            for (&variable, (leads, below)) in &inner.paths {
                let leads = algebra.all([is_taken, *leads]);
                let (exists, known) = value.paths.entry(variable).or_insert((algebra.truth(false), zero.clone()));
                (*exists, *known) = (algebra.any([*exists, leads]), longer(known, leads, below));
            }
        }
        self.values.entry(term.clone()).or_insert(Rc::new(value)).clone()
    }
}

impl<A: Algebra> Order<A> for Depth<'_, A> {
    fn compare(&mut self, left: &Term, right: &Term) -> Verdict<A::Bit> {
        let (algebra, left, right) = (self.algebra, self.value(left), self.value(right));
        let holds = |test: fn(&A, &A::Number, &A::Number) -> A::Bit| {
            let paths = right.paths.iter().map(|(variable, (exists, theirs))| {
                let ours =
                    left.paths.get(variable).map(|(exists, ours)| algebra.all([*exists, test(algebra, ours, theirs)]));
                algebra.implies(*exists, ours.unwrap_or(algebra.truth(false)))
            });
            algebra.all(paths.chain([test(algebra, &left.least, &right.least)]))
        };
        Verdict { at_least: holds(A::at_least), greater: holds(A::greater) }
    }

    fn regards(&mut self, symbol: &Symbol, position: usize) -> A::Bit {
        self.step(symbol, position).0
    }
}
