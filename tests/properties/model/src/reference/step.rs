//! Single steps, with the propagation history (2006, Definitions 6 and 10).

use std::collections::{BTreeSet, HashMap};

use super::matcher::Match;
use super::{Reference, context_of};
use crate::rule::Rule;
use crate::term::{AND, Occurrence, Term};

/// A rule's position in the program, and the occurrences that it fired on.
type Entry = (usize, Vec<u64>);
pub type History = BTreeSet<Entry>;

pub struct Step {
    pub term: Term,
    /// What it adds to the history.
    pub entries: Vec<Entry>,
}

impl Reference<'_> {
    /// All the steps at the term or inside it, the innermost last.
    pub(super) fn steps_within(&self, term: &Term, context: &[&Term], history: &History) -> Vec<Step> {
        let mut steps = self.steps_at(term, context, history, usize::MAX);
        for (position, argument) in term.arguments().iter().enumerate() {
            let inner = self.steps_within(argument, &context_of(term, position, context), history);
            steps.extend(inner.into_iter().map(|step| Step { term: term.with_argument(position, step.term), ..step }));
        }
        steps
    }

    /// The first few steps at the term itself.
    pub(super) fn steps_at(&self, term: &Term, context: &[&Term], history: &History, most: usize) -> Vec<Step> {
        let mut steps = Vec::new();
        self.matchers.iter().enumerate().any(|(number, matcher)| {
            self.matches(matcher, term, context, &mut |found| {
                let entry = (number, found.taken.iter().map(|taken| taken.occurrence()).collect());
                if !matcher.rule.propagates || !history.contains(&entry) {
                    steps.push(fire(matcher.rule, &found, entry, history));
                }
                steps.len() == most
            })
        });
        steps
    }
}

fn fire(rule: &Rule, found: &Match, entry: Entry, history: &History) -> Step {
    let matched = found.taken.iter().flat_map(|taken| taken.subterms()).map(Term::occurrence);
    let origin = Occurrence::of((entry.0, matched.collect::<Vec<_>>())).0;
    let mut body = Body { found, history, origin, count: 0, used: Vec::new(), entries: Vec::new() };
    let mut term = body.build(&rule.body);
    if rule.propagates {
        term = Term::new(AND, found.taken.iter().copied().cloned().chain([term]));
        body.entries.push(entry);
    }
    if !found.left.is_empty() {
        term = Term::new(rule.head.name(), found.left.iter().copied().cloned().chain([term]));
    }
    Step { term, entries: body.entries }
}

struct Body<'b> {
    found: &'b Match<'b>,
    history: &'b History,
    origin: u64,
    count: usize,
    used: Vec<usize>,
    entries: Vec<Entry>,
}

impl Body<'_> {
    fn build(&mut self, body: &Term) -> Term {
        match body {
            Term::Var(var) if self.used.contains(var) => self.copy(&self.found.instance(body)),
            Term::Var(var) => {
                self.used.push(*var);
                self.found.instance(body)
            }
            Term::Apply(name, arguments, _) => {
                let arguments: Vec<_> = arguments.iter().map(|argument| self.build(argument)).collect();
                Term::new(name, arguments).at(self.new_occurrence())
            }
            _ => body.clone(),
        }
    }

    /// A copy takes its history along.
    fn copy(&mut self, term: &Term) -> Term {
        let mut renaming = HashMap::new();
        let copy = term.renamed(&mut |old| *renaming.entry(old).or_insert_with(|| self.new_occurrence()));
        let rename = |old: &u64| renaming.get(old).map_or(*old, |new| new.0);
        self.entries.extend(self.history.iter().map(|(rule, fired)| (*rule, fired.iter().map(rename).collect())));
        copy
    }

    fn new_occurrence(&mut self) -> Occurrence {
        self.count += 1;
        Occurrence::of((self.origin, self.count))
    }
}
