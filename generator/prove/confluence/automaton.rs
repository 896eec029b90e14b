//! A tree automaton that accepts at least the terms to which a ground term can be rewritten.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::prove::system::System;
use crate::prove::terms::{Symbol, Term};

const MOST_WORK: usize = 20_000;

type State = usize;
type Production = (Symbol, Vec<State>);
/// By variable.
type Assignment = Vec<Option<State>>;

pub struct Automaton {
    /// By state: the forms that its terms may have.
    productions: Vec<BTreeSet<Production>>,
    start: State,
}

struct Completion {
    productions: Vec<BTreeSet<Production>>,
    /// The first state of each pair accepts all that the second does.
    inclusions: BTreeSet<(State, State)>,
    exact: FxHashMap<Production, State>,
    /// For a part of a rewrite's right side, once `exact` is full.
    shared: FxHashMap<(usize, Term), State>,
    most_exact: usize,
    work: usize,
}

impl Automaton {
    /// After `precision` new states, all instances of a part of a right side share one.
    pub fn of_reducts(system: &System, term: &Term, precision: usize) -> Option<Automaton> {
        let (productions, inclusions, exact, shared) = Default::default();
        let mut completion = Completion { productions, inclusions, exact, shared, most_exact: usize::MAX, work: 0 };
        let start = completion.state(0, term, &Assignment::new())?;
        completion.most_exact = completion.exact.len() + precision;
        loop {
            let before = completion.size();
            completion.round(system)?;
            if completion.size() == before {
                return Some(Automaton { productions: completion.productions, start });
            }
        }
    }

    /// Whether some term is accepted by both.
    pub fn meets(&self, other: &Automaton) -> bool {
        let mut met = FxHashSet::default();
        loop {
            let before = met.len();
            for (ours, theirs) in
                (0..self.productions.len()).flat_map(|a| (0..other.productions.len()).map(move |b| (a, b)))
            {
                let fits = |(f, a): &Production, (g, b): &Production| {
                    f == g && a.iter().zip(b).all(|(a, b)| met.contains(&(*a, *b)))
                };
                if !met.contains(&(ours, theirs))
                    && self.productions[ours].iter().any(|a| other.productions[theirs].iter().any(|b| fits(a, b)))
                {
                    met.insert((ours, theirs));
                }
            }
            if met.len() == before || met.contains(&(self.start, other.start)) {
                return met.contains(&(self.start, other.start));
            }
        }
    }
}

impl Completion {
    fn size(&self) -> usize {
        self.productions.iter().map(BTreeSet::len).sum::<usize>() + self.inclusions.len()
    }

    fn round(&mut self, system: &System) -> Option<()> {
        for state in 0..self.productions.len() {
            for (index, rewrite) in system.rewrites.iter().enumerate() {
                for assignment in self.matches(&rewrite.left, state, vec![None; rewrite.left.variable_limit()])? {
                    let result = self.state(index, &rewrite.right, &assignment)?;
                    self.inclusions.insert((state, result));
                }
            }
        }
        for &(larger, smaller) in &self.inclusions {
            let more = self.productions[smaller].clone();
            self.work += more.len();
            self.productions[larger].extend(more);
        }
        Some(())
    }

    /// A repeated variable keeps its first state, which accepts its value as the others do.
    fn matches(&mut self, pattern: &Term, state: State, mut assignment: Assignment) -> Option<Vec<Assignment>> {
        self.work += 1;
        if let Term::Var(variable) = pattern {
            assignment[*variable].get_or_insert(state);
            return (self.work < MOST_WORK).then(|| vec![assignment]);
        }
        let fitting = self.productions[state].iter().filter(|(symbol, _)| pattern.symbol() == Some(symbol));
        let mut found = BTreeSet::new();
        for (_, states) in fitting.cloned().collect::<Vec<_>>() {
            let mut partial = vec![assignment.clone()];
            for (part, state) in pattern.arguments().iter().zip(states) {
                let longer = partial.into_iter().map(|assignment| self.matches(part, state, assignment));
                partial = longer.collect::<Option<Vec<_>>>()?.concat();
            }
            found.extend(partial);
        }
        (self.work < MOST_WORK).then(|| found.into_iter().collect())
    }

    /// One that accepts the instances of a part of this rewrite's right side.
    fn state(&mut self, rewrite: usize, term: &Term, assignment: &Assignment) -> Option<State> {
        let Some(symbol) = term.symbol() else { return assignment[term.variable_limit() - 1] };
        let parts = term.arguments().iter().map(|part| self.state(rewrite, part, assignment));
        let production = (symbol.clone(), parts.collect::<Option<Vec<_>>>()?);
        let next = self.productions.len();
        let state = if self.exact.len() < self.most_exact || self.exact.contains_key(&production) {
            *self.exact.entry(production.clone()).or_insert(next)
        } else {
            *self.shared.entry((rewrite, term.clone())).or_insert(next)
        };
        self.productions.resize_with(next.max(state + 1), BTreeSet::new);
        self.productions[state].insert(production);
        Some(state)
    }
}
