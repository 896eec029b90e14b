//! Integers that a guard bounds: each symbol gets a sum or difference of its integer arguments that never grows.

use std::collections::BTreeSet;

use super::pairs::Pair;
use super::progress::{Progress, listed, tops};
use crate::prove::deadline::Deadline;
use crate::prove::system::{Facts, Linear, System};
use crate::prove::terms::{Class, Path, Sort, Symbol, Term};

const MOST_PLACES: usize = 6;
const MOST_CHECKS: usize = 4000;
/// Any bound will do, and no literal is this low.
const FLOOR: i128 = -(1 << 110);

/// Places in a call, each with its sign.
type Counter = Vec<(i128, Path)>;

pub fn apply(system: &System, pairs: &[Pair], deadline: Deadline) -> Option<Progress> {
    if pairs.iter().all(|pair| pair.facts.is_empty()) {
        return None;
    }
    let tops: Vec<&Symbol> = tops(pairs).into_iter().collect();
    let candidates: Vec<Vec<Counter>> = tops.iter().map(|top| candidates(top, pairs)).collect();
    Search { system, pairs, tops: &tops, candidates: &candidates, chosen: Vec::new(), checks: 0, deadline }.run()
}

fn candidates(top: &Symbol, pairs: &[Pair]) -> Vec<Counter> {
    let calls = pairs.iter().flat_map(|pair| [&pair.left, &pair.right]).filter(|call| call.symbol() == Some(top));
    let is_integer = |term: &Term| matches!(term.class(), Some(Class::Sort(Sort::Int) | Class::BuiltIn));
    let integers = calls.flat_map(Term::places).filter(|(_, term)| is_integer(term)).map(|(path, _)| path);
    let mut places: Vec<Path> = integers.collect::<BTreeSet<_>>().into_iter().collect();
    places.sort_by_key(Vec::len);
    let others: Vec<Path> = (0..top.arity()).map(|position| vec![position]).filter(|it| !places.contains(it)).collect();
    places.extend(others);
    places.truncate(MOST_PLACES);

    let mut counters: Vec<Counter> =
        [1, -1].iter().flat_map(|&sign| places.iter().map(move |it| vec![(sign, it.clone())])).collect();
    for (index, first) in places.iter().enumerate() {
        for second in &places[..index] {
            counters.push(vec![(1, first.clone()), (-1, second.clone())]);
            counters.extend([-1, 1].map(|sign| vec![(1, second.clone()), (sign, first.clone())]));
        }
    }
    counters
}

struct Search<'a> {
    system: &'a System,
    pairs: &'a [Pair],
    tops: &'a [&'a Symbol],
    candidates: &'a [Vec<Counter>],
    /// For the first few of `tops`.
    chosen: Vec<&'a Counter>,
    checks: usize,
    deadline: Deadline,
}

#[derive(Clone, Copy)]
struct Change {
    falls: bool,
    is_bounded: bool,
}

impl Search<'_> {
    fn run(&mut self) -> Option<Progress> {
        let Some(candidates) = self.candidates.get(self.chosen.len()) else { return self.progress() };
        for counter in candidates {
            self.chosen.push(counter);
            self.checks += 1;
            let newest = Some(self.tops[self.chosen.len() - 1]);
            let is_new = |pair: &&Pair| pair.left.symbol() == newest || pair.right.symbol() == newest;
            let is_ready = |pair: &&Pair| self.counter(&pair.left).and(self.counter(&pair.right)).is_some();
            if self.checks < MOST_CHECKS
                && !self.deadline.has_passed()
                && self.pairs.iter().filter(is_new).filter(is_ready).all(|pair| self.change(pair).is_some())
                && let Some(progress) = self.run()
            {
                return Some(progress);
            }
            self.chosen.pop();
        }
        None
    }

    /// A chain cannot have both falling and bounded pairs without end.
    fn progress(&self) -> Option<Progress> {
        let changes: Vec<Change> = self.pairs.iter().map(|pair| self.change(pair)).collect::<Option<_>>()?;
        let those = |test: fn(&Change) -> bool| {
            Some(changes.iter().map(test).collect()).filter(|it: &Vec<_>| it.contains(&true))
        };
        let removals = match those(|change| change.falls && change.is_bounded) {
            Some(both) => vec![both],
            None => vec![those(|change| change.falls)?, those(|change| change.is_bounded)?],
        };
        let counters =
            self.tops.iter().zip(&self.chosen).map(|(top, counter)| format!("{} of {top}", describe(counter)));
        Some(Progress { removals, measure: format!("{}, an integer that a guard bounds", listed(counters)) })
    }

    fn counter(&self, call: &Term) -> Option<&Counter> {
        self.chosen.get(self.tops.iter().position(|&top| call.symbol() == Some(top))?).copied()
    }

    /// `None` if the counter may grow.
    fn change(&self, pair: &Pair) -> Option<Change> {
        let mut facts = Facts::new(&pair.facts);
        let [before, after] = [&pair.left, &pair.right].map(|call| {
            let mut places = self.counter(call)?.iter();
            places
                .try_fold(Linear::default(), |sum, (sign, path)| sum.plus(*sign, &self.value(call, path, &mut facts)?))
        });
        let (before, after) = (before?, after?);
        let fall = before.plus(-1, &after)?;
        facts
            .at_least(&fall, 0)
            .then(|| Change { falls: facts.at_least(&fall, 1), is_bounded: facts.at_least(&before, FLOOR) })
    }

    /// The integer at a place of the evaluated call. Any other normal form counts as 0.
    fn value(&self, term: &Term, path: &[usize], facts: &mut Facts) -> Option<Linear> {
        let Some((&position, below)) = path.split_first() else {
            return match term {
                Term::Var(variable) => self.system.is_by_value.then(|| Linear::variable(*variable)),
                _ => facts.value(term),
            };
        };
        let top = term.symbol().filter(|top| matches!(top.class(), Class::Free | Class::Waiting))?;
        self.value(term.arguments().get(position).filter(|_| !self.system.defines(top))?, below, facts)
    }
}

fn describe(counter: &Counter) -> String {
    let terms = counter.iter().enumerate().map(|(index, (sign, path))| {
        let place: Vec<String> = path.iter().map(|position| (position + 1).to_string()).collect();
        let operator = if *sign < 0 {
            "minus "
        } else if index > 0 {
            "plus "
        } else {
            ""
        };
        format!("{operator}argument {}", place.join("."))
    });
    terms.collect::<Vec<_>>().join(" ")
}
