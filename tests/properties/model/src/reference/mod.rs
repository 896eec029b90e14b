//! What a program means, by trying every rule at every position. There are no indexes and no events.

mod matcher;
mod step;

use std::collections::{BTreeSet, HashSet};

use crate::rule::{Program, Rule};
use crate::term::{AND, Occurrence, Term, is_conjunction};
use matcher::Matcher;
use step::History;

const MOST_STEPS: usize = 700;
const MOST_FACTS: usize = 400;
const MOST_STATES: usize = 4000;

pub struct Reference<'a> {
    matchers: Vec<Matcher<'a>>,
}

impl<'a> Reference<'a> {
    pub fn new(program: &'a Program) -> Reference<'a> {
        Reference { matchers: program.rules.iter().map(Matcher::new).collect() }
    }

    /// A simplification rule that applies somewhere in the term, and where.
    pub fn simplifiable<'t>(&self, term: &'t Term, context: &[&'t Term]) -> Option<(&'a Rule, &'t Term)> {
        let mut simplifications = self.matchers.iter().filter(|matcher| !matcher.rule.propagates);
        if let Some(matcher) = simplifications.find(|matcher| self.matches(matcher, term, context, &mut |_| true)) {
            return Some((matcher.rule, term));
        }
        let mut arguments = term.arguments().iter().enumerate();
        arguments.find_map(|(position, argument)| self.simplifiable(argument, &context_of(term, position, context)))
    }

    /// One of the goal's normal forms, unless it takes too many steps.
    pub fn normal_form(&self, goal: &Term) -> Option<Term> {
        let (mut term, mut history, mut steps) = (numbered(goal), History::new(), 0);
        while let Some(next) = self.sweep(&term, &[], &mut history, &mut steps) {
            term = next;
        }
        (steps < MOST_STEPS).then_some(term)
    }

    /// Takes at least one step, if there is one.
    fn sweep(&self, term: &Term, context: &[&Term], history: &mut History, steps: &mut usize) -> Option<Term> {
        let (mut term, before) = (term.clone(), *steps);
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
        let mut seen = HashSet::new();
        while let Some((term, history)) = waiting.pop() {
            let occurrences: Vec<u64> =
                term.subterms().iter().filter(|_| has_history).map(|t| t.occurrence()).collect();
            if !seen.insert(Occurrence::of((term.to_string(), occurrences, &history)).0) {
                continue;
            }
            let steps = self.steps_within(&term, &[], &history);
            if seen.len() > MOST_STATES || steps.is_empty() && term == *result {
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

fn numbered(goal: &Term) -> Term {
    let mut count = 0;
    goal.renamed(&mut |_| {
        count += 1;
        Occurrence(count)
    })
}
