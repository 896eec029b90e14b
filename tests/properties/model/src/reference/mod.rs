//! What a program means, by trying every rule at every position. There are no indexes and no events.

mod matcher;
mod runs;
mod step;
mod top_level;

use std::cell::Cell;
use std::collections::{BTreeSet, HashSet};

use crate::fingerprint::fingerprint;
use crate::rule::{Program, Rule};
use crate::term::{AND, ANNOTATIONS, Term, digest, is_conjunction};
use matcher::Matcher;
pub use runs::Run;
use step::{History, Step};

const MOST_STEPS: usize = 700;
/// A guard that reads the context can cost a compiled program time linear in it.
const MOST_QUESTIONS: usize = 1000;
const MOST_FACTS: usize = 400;
const MOST_STATES: usize = 4000;

pub struct Reference<'a> {
    matchers: Vec<Matcher<'a>>,
    /// How often a guard has read the context.
    questions: Cell<usize>,
}

impl<'a> Reference<'a> {
    pub fn new(program: &'a Program) -> Reference<'a> {
        let matchers = program
            .variants
            .iter()
            .enumerate()
            .flat_map(|(number, rules)| rules.iter().map(move |rule| Matcher::new(rule, number)));
        Reference { matchers: matchers.collect(), questions: Cell::new(0) }
    }

    /// A simplification rule that applies somewhere in the term, and where.
    pub fn simplifiable(&self, term: &Term, context: &[&Term]) -> Option<(&'a Rule, Term)> {
        let mut simplifications = self.matchers.iter().filter(|matcher| !matcher.rule.propagates);
        if let Some(matcher) = simplifications.find(|matcher| self.matches(matcher, term, context, &mut |_| true)) {
            return Some((matcher.rule, term.clone()));
        }
        if let Some(found) = annotations_of(term).and_then(|annotations| self.simplifiable(&annotations, context)) {
            return Some(found);
        }
        let mut arguments = term.arguments().iter().enumerate();
        arguments.find_map(|(position, argument)| self.simplifiable(argument, &context_of(term, position, context)))
    }

    /// One of the goal's normal forms, unless it takes too many steps.
    pub fn normal_form(&self, goal: &Term) -> Option<Term> {
        let (mut term, mut history, mut steps) = (numbered(goal), History::new(), 0);
        while let Some(next) =
            self.sweep(&term, &[], &mut history, &mut steps).or_else(|| top_level::steps(&term).into_iter().next())
        {
            term = next;
        }
        (steps < MOST_STEPS && self.questions.get() < MOST_QUESTIONS).then_some(term)
    }

    /// Takes at least one step, if there is one.
    fn sweep(&self, term: &Term, context: &[&Term], history: &mut History, steps: &mut usize) -> Option<Term> {
        let (mut term, before) = (term.clone(), *steps);
        if let Some(swept) = annotations_of(&term).and_then(|all| self.sweep(&all, context, history, steps)) {
            term = term.with_annotations(&[swept]);
        }
        let mut position = 0;
        while let Some(argument) = term.arguments().get(position) {
            if let Some(argument) = self.sweep(argument, &context_of(&term, position, context), history, steps) {
                term = term.with_argument(position, argument);
            }
            position += 1;
        }
        while *steps < MOST_STEPS
            && let Some(step) = self.steps_at(&term, context, history, 1).pop()
        {
            history.extend(step.entries);
            term = step.term;
            *steps += 1;
        }
        (*steps > before).then_some(term)
    }

    /// Whether all the goal's derivations were followed, and none ended in the result.
    pub fn never_ends_in(&self, goal: &Term, result: &Term) -> bool {
        let has_history = self.matchers.iter().any(|matcher| matcher.rule.propagates);
        let mut waiting = vec![(numbered(goal), History::new())];
        let (mut seen, result) = (HashSet::new(), fingerprint(result));
        while let Some((term, history)) = waiting.pop() {
            let occurrences: Vec<u64> =
                term.subterms().iter().filter(|_| has_history).map(|t| t.occurrence()).collect();
            if !seen.insert(digest((term.to_string(), occurrences, &history))) {
                continue;
            }
            let mut steps = self.steps_within(&term, &[], &history);
            steps.extend(top_level::steps(&term).into_iter().map(|term| Step { term, entries: Vec::new() }));
            if seen.len() > MOST_STATES || steps.is_empty() && fingerprint(&term) == result {
                return false;
            }
            for step in steps {
                waiting.push((step.term, history.iter().cloned().chain(step.entries).collect()));
            }
        }
        true
    }

    /// The facts that propagation derives from a set of facts, unless they are too many.
    pub fn fixed_point(&self, goal: &Term) -> Option<Term> {
        let mut facts: BTreeSet<Term> = goal.operands(AND).iter().cloned().collect();
        while facts.len() < MOST_FACTS {
            let known = Term::new(AND, facts.iter().cloned());
            for matcher in self.matchers.iter().filter(|matcher| matcher.rule.propagates) {
                for place in
                    if matcher.rule.head.name() == AND { std::slice::from_ref(&known) } else { known.operands(AND) }
                {
                    self.matches(matcher, place, &[], &mut |found| {
                        facts.extend(found.instance(&matcher.rule.body).operands(AND).iter().cloned());
                        false
                    });
                }
            }
            if facts.len() == known.operands(AND).len() {
                return Some(known);
            }
        }
        None
    }
}

/// The context of a term's argument.
fn context_of<'t>(term: &'t Term, position: usize, outer: &[&'t Term]) -> Vec<&'t Term> {
    let mut context = outer.to_vec();
    match (term.name(), term.arguments()) {
        (name, conjuncts) if is_conjunction(name) => {
            context.extend(conjuncts[..position].iter().chain(&conjuncts[position + 1..]))
        }
        ("$cc", [given, _]) if position == 1 => context.extend(given.operands(AND)),
        _ => {}
    }
    context
}

/// The term's annotations as the one term that rules rewrite.
fn annotations_of(term: &Term) -> Option<Term> {
    (!term.annotations().is_empty()).then(|| Term::new(ANNOTATIONS, term.annotations().iter().cloned()))
}

fn numbered(goal: &Term) -> Term {
    let mut count = 0;
    goal.renamed(&mut |_| {
        count += 1;
        count
    })
}
