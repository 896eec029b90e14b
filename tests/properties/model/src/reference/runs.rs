//! Whole runs of programs that may never end: by the eager strategy, and in every order.

use std::collections::HashSet;

use fastrand::Rng;

use super::step::{History, Step};
use super::{Reference, context_of, numbered, top_level};
use crate::term::{Term, digest, is_ac};

const MOST_STEPS: usize = 400;
const MOST_STATES: usize = 3000;
const LARGEST_TERM: usize = 600;

#[derive(Debug, PartialEq, Eq)]
pub enum Run {
    Ends,
    /// It took more steps than any small goal of a small program needs, or grew larger.
    GoesOn,
    /// An AC term got too many operands for the model to match.
    Widens,
}

impl Reference<'_> {
    /// Where the eager strategy leaves a choice, chance takes it.
    pub fn run_eagerly(&self, goal: &Term, most_operands: usize, rng: &mut Rng) -> Run {
        let (mut term, mut history) = (numbered(goal), History::new());
        for _ in 0..MOST_STEPS {
            term = calculated(&term);
            if term.subterms().len() > LARGEST_TERM {
                break;
            }
            if is_wider(&term, most_operands) {
                return Run::Widens;
            }
            if let Some(moved) = top_level::steps(&term).into_iter().next() {
                term = moved;
                continue;
            }
            let Some(step) = self.eager_step(&term, &[], &history, rng) else { return Run::Ends };
            history.extend(step.entries);
            term = step.term;
        }
        Run::GoesOn
    }

    fn eager_step(&self, term: &Term, context: &[&Term], history: &History, rng: &mut Rng) -> Option<Step> {
        let mut positions: Vec<usize> = (0..term.arguments().len()).collect();
        if is_ac(term.name()) {
            rng.shuffle(&mut positions);
        }
        let inner = positions.into_iter().find_map(|position| {
            let step =
                self.eager_step(&term.arguments()[position], &context_of(term, position, context), history, rng)?;
            Some(Step { term: term.with_argument(position, step.term), ..step })
        });
        inner.or_else(|| {
            // The steps of the first rule come first. Of a propagation's matches some may be spent.
            let (rule, count) = self.matchers.iter().find_map(|matcher| {
                let mut count = 0;
                self.matches(matcher, term, context, &mut |_| {
                    count += 1;
                    count == 20
                });
                (count > 0).then_some((matcher.rule, count))
            })?;
            let mut steps = self.steps_at(term, context, history, if rule.propagates { 1 } else { count });
            rng.shuffle(&mut steps);
            steps.pop()
        })
    }

    /// The normal forms that some order of steps reaches, as far as they are found, and whether that is all of them.
    pub fn normal_forms(&self, goal: &Term, most_operands: usize, most_states: usize) -> (Vec<Term>, bool) {
        let mut states = vec![(calculated(&numbered(goal)), History::new())];
        let (mut seen, mut found, mut is_complete) = (HashSet::new(), Vec::new(), true);
        for next in 0..most_states.min(MOST_STATES) {
            let Some((term, history)) = states.get(next).cloned() else { return (found, is_complete) };
            if term.subterms().len() > LARGEST_TERM / 10 || is_wider(&term, most_operands) {
                is_complete = false;
                continue;
            }
            let steps = self.steps_within(&term, &[], &history);
            found.extend(steps.is_empty().then_some(term));
            for step in steps {
                let (term, history): (_, History) =
                    (calculated(&step.term), history.iter().cloned().chain(step.entries).collect());
                if seen.insert(digest((term.to_string(), &history))) {
                    states.push((term, history));
                }
            }
        }
        (found, false)
    }
}

fn is_wider(term: &Term, most_operands: usize) -> bool {
    term.subterms().iter().any(|part| part.arguments().len() > most_operands)
}

/// With its sums and differences of integers worked out.
fn calculated(term: &Term) -> Term {
    let mut term = term.clone();
    while let Some((position, argument)) =
        term.arguments().iter().map(calculated).enumerate().find(|(position, it)| *it != term.arguments()[*position])
    {
        term = term.with_argument(position, argument);
    }
    match (term.name(), term.arguments()) {
        ("$+", [Term::Int(left), Term::Int(right)]) => Term::Int(left + right),
        ("$-", [Term::Int(left), Term::Int(right)]) => Term::Int(left - right),
        _ => term,
    }
}
