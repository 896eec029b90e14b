//! Single steps, with the propagation history (2006, Definitions 6 and 10).

use std::collections::{BTreeSet, HashMap};

use super::matcher::Match;
use super::{Reference, annotations_of, context_of};
use crate::rule::Rule;
use crate::term::{AND, ANNOTATED, COMMUTATIVE, LIST, Term, digest};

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
        for step in annotations_of(term).iter().flat_map(|all| self.steps_within(all, context, history)) {
            steps.push(Step { term: term.clone().with_annotations(&[step.term]), ..step });
        }
        for (position, argument) in term.arguments().iter().enumerate() {
            let inner = self.steps_within(argument, &context_of(term, position, context), history);
            steps.extend(inner.into_iter().map(|step| Step { term: term.with_argument(position, step.term), ..step }));
        }
        steps
    }

    /// The first few steps at the term itself.
    pub(super) fn steps_at(&self, term: &Term, context: &[&Term], history: &History, most: usize) -> Vec<Step> {
        let mut steps = Vec::new();
        self.matchers.iter().any(|matcher| {
            self.matches(matcher, term, context, &mut |found| {
                // Each way to cut or swap that binds the variables differently is a match of its own.
                let cuts_or_swaps =
                    || matcher.rule.head.subterms().iter().any(|part| matches!(part.name(), LIST | COMMUTATIVE));
                let values = || Vec::from_iter(found.bindings.iter().flatten().map(Term::to_string));
                let way = (matcher.rule.propagates && cuts_or_swaps()).then(|| digest(values()));
                let entry = (matcher.number, found.taken.iter().map(|taken| taken.occurrence()).chain(way).collect());
                if !matcher.rule.propagates || !history.contains(&entry) {
                    steps.push(fire(matcher.rule, term, &found, entry, history));
                }
                steps.len() == most
            })
        });
        steps
    }
}

fn fire(rule: &Rule, rewritten: &Term, found: &Match, entry: Entry, history: &History) -> Step {
    let matched = found.taken.iter().flat_map(|taken| taken.subterms()).map(Term::occurrence);
    let origin = digest((entry.0, matched.collect::<Vec<_>>()));
    let mut body = Body { found, history, origin, count: 0, used: Vec::new(), entries: Vec::new() };
    let mut term = body.build(&rule.body);
    if rule.propagates {
        term = Term::new(AND, found.taken.iter().copied().cloned().chain([term]));
        body.entries.push(entry);
    } else {
        term = term.annotated(&inherited(rule, rewritten, found));
    }
    if !found.left.is_empty() {
        term = Term::new(rule.head.name(), found.left.iter().copied().cloned().chain([term]));
    }
    Step { term, entries: body.entries }
}

/// The annotations that pass from the rewritten term to the body.
fn inherited(rule: &Rule, rewritten: &Term, found: &Match) -> Vec<Term> {
    let (captured, named): (Vec<&Term>, Vec<&Term>) =
        rule.head.without_annotations().1.iter().partition(|pattern| matches!(pattern, Term::Var(_)));
    if let (Term::Var(_), written) = rule.body.without_annotations()
        && (written.is_empty() || captured.iter().any(|&variable| written.contains(variable)))
    {
        return Vec::new();
    }
    let mut left = rewritten.annotations().to_vec();
    for annotation in named.into_iter().map(|pattern| found.instance(pattern)) {
        left.remove(left.iter().position(|other| *other == annotation).expect("it was matched"));
    }
    left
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
            Term::Var(var) if *var >= self.found.bindings.len() => Term::Fresh(digest((self.origin, var))),
            Term::Var(var) if self.used.contains(var) => self.copy(&self.found.instance(body)),
            Term::Var(var) => {
                self.used.push(*var);
                self.found.instance(body)
            }
            Term::Apply("$+" | "$-" | "$*", ..) => self.found.instance(body),
            Term::Apply(ANNOTATED, parts, _) => {
                let annotations: Vec<_> = parts[1..].iter().map(|annotation| self.found.instance(annotation)).collect();
                self.build(&parts[0]).annotated(&annotations)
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
        let rename = |old: &u64| renaming.get(old).map_or(*old, |new| *new);
        self.entries.extend(self.history.iter().map(|(rule, fired)| (*rule, fired.iter().map(rename).collect())));
        copy
    }

    fn new_occurrence(&mut self) -> u64 {
        self.count += 1;
        digest((self.origin, self.count))
    }
}
