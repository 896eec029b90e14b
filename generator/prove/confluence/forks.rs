//! Follows the steps from a goal, in search of two normal forms.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use rustc_hash::FxHashMap;

use crate::prove::rewrite::{Step, Stepper};
use crate::prove::terms::{Class, Term};

/// A goal from which two steps lead to results that never meet.
pub struct Fork {
    pub goal: Term,
    /// A built-in has no rule.
    pub branches: [(Option<usize>, Term); 2],
    pub kind: ForkKind,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum ForkKind {
    /// The eager strategy may reach either normal form.
    Open,
    /// The order of rules and arguments picks a branch.
    Settled,
    /// Likewise, and the results are not normal forms.
    Endless,
}

struct State {
    term: Term,
    /// The rule and the state of each step, once they are known.
    steps: Option<Vec<(Option<usize>, usize)>>,
}

struct Exploration<'a, 't> {
    stepper: &'a mut Stepper<'t>,
    kind: ForkKind,
    states: Vec<State>,
    numbers: FxHashMap<Term, usize>,
    /// The smallest term first, since it is likely to be nearest to a normal form.
    waiting: BinaryHeap<Reverse<(usize, usize)>>,
    normal_forms: Vec<usize>,
}

/// An open fork is looked for along eager steps only. It stops when the stepper's fuel is spent.
pub fn find(stepper: &mut Stepper, goal: &Term, kind: ForkKind) -> Option<Fork> {
    let (states, numbers, waiting, normal_forms) = Default::default();
    let mut search = Exploration { stepper, kind, states, numbers, waiting, normal_forms };
    search.number(goal.clone());
    // One run from each first step finds most forks.
    let (first_steps, fuel) = (search.expand(0), search.stepper.fuel);
    for (count, &first) in first_steps.iter().enumerate() {
        let (floor, mut next) = (fuel - fuel / 2 * (count + 1) / first_steps.len(), Some(first));
        while let Some(state) = next.filter(|_| search.stepper.fuel > floor && search.normal_forms.len() < 2) {
            next = search.expand(state).first().copied();
        }
    }
    while search.normal_forms.len() < 2 && search.stepper.fuel > 0 {
        let Reverse((_, state)) = search.waiting.pop()?;
        search.expand(state);
    }
    search.fork([*search.normal_forms.first()?, *search.normal_forms.get(1)?])
}

impl Exploration<'_, '_> {
    fn number(&mut self, term: Term) -> usize {
        *self.numbers.entry(term).or_insert_with_key(|term| {
            self.waiting.push(Reverse((term.size(), self.states.len())));
            self.states.push(State { term: term.clone(), steps: None });
            self.states.len() - 1
        })
    }

    /// The states that follow one which has not been expanded before.
    fn expand(&mut self, state: usize) -> Vec<usize> {
        if self.states[state].steps.is_some() {
            return Vec::new();
        }
        self.states[state].steps = Some(Vec::new());
        let Ok(steps) = self.stepper.steps(&self.states[state].term) else { return Vec::new() };
        let is_new = |known: &usize| anonymous(&self.states[*known].term) != anonymous(&self.states[state].term);
        if steps.is_empty() && self.normal_forms.iter().all(is_new) {
            self.normal_forms.push(state);
        }
        let kind = self.kind;
        let taken = steps.into_iter().filter(|step| step.is_eager || kind != ForkKind::Open);
        let steps: Vec<_> = taken.map(|Step { rule, result, .. }| (rule, self.number(result))).collect();
        self.states[state].steps.insert(steps).iter().map(|(_, next)| *next).collect()
    }

    /// A state at which the ways to two normal forms part, if possible for good.
    fn fork(&self, ends: [usize; 2]) -> Option<Fork> {
        let leads = ends.map(|end| self.leading_to(end));
        let at = |state: &State| {
            let steps = state.steps.as_ref()?;
            let towards = |side: usize| {
                steps.iter().filter(|(_, it)| leads[side][*it]).min_by_key(|(_, it)| leads[1 - side][*it])
            };
            let [first, second] = [towards(0)?, towards(1)?];
            let still_open = usize::from(leads[1][first.1]) + usize::from(leads[0][second.1]);
            let mut branches =
                [(first.0, self.states[ends[0]].term.clone()), (second.0, self.states[ends[1]].term.clone())];
            branches.sort();
            let is_fit = first != second && self.stepper.theory.can_write(&state.term);
            is_fit.then(|| {
                ((still_open, state.term.size()), Fork { goal: state.term.clone(), branches, kind: self.kind })
            })
        };
        self.states.iter().filter_map(at).min_by_key(|(rank, _)| *rank).map(|(_, fork)| fork)
    }

    fn leading_to(&self, end: usize) -> Vec<bool> {
        let mut earlier = vec![Vec::new(); self.states.len()];
        for (from, state) in self.states.iter().enumerate() {
            state.steps.iter().flatten().for_each(|(_, to)| earlier[*to].push(from));
        }
        let (mut leads, mut waiting) = (vec![false; self.states.len()], vec![end]);
        while let Some(state) = waiting.pop() {
            if !std::mem::replace(&mut leads[state], true) {
                waiting.append(&mut earlier[state]);
            }
        }
        leads
    }
}

/// Results that differ only in the names of fresh variables are the same.
fn anonymous(term: &Term) -> Term {
    if term.class() == Some(Class::Fresh) { Term::leaf(Class::Fresh, "") } else { term.map_arguments(anonymous) }
}
