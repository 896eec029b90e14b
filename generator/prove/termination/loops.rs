//! Looks for a goal that never ends, among likely ones.

use rustc_hash::FxHashSet;

use crate::prove::deadline::Deadline;
use crate::prove::rewrite::{Goals, find_cycle, shrunk};
use crate::prove::terms::{Symbol, Term, unify};
use crate::prove::theory::{Role, Rule, Theory};

const MOST_NARROWED: usize = 600;
const LARGEST_NARROWED: usize = 60;
/// What it costs to make a goal, in calls.
const GOAL_WORK: usize = 10;

pub struct Loop {
    pub goal: Term,
    /// The rules of its cycle, in the order in which they first fire.
    pub rules: Vec<usize>,
}

pub struct LoopSearch<'t> {
    theory: &'t Theory,
    /// The rules that a loop may go through.
    suspects: Vec<&'t Rule>,
    goals: Goals<'t>,
    tried: FxHashSet<Term>,
    work: usize,
}

impl<'t> LoopSearch<'t> {
    pub fn new(theory: &'t Theory, suspects: impl IntoIterator<Item = usize>) -> Self {
        let mut suspects: Vec<&Rule> = suspects.into_iter().map(|index| &theory.rules[index]).collect();
        // A goal reaches a private symbol only through the rules that mention it.
        if suspects.iter().any(|rule| rule.role == Role::Own && !theory.can_write(&rule.head)) {
            suspects.extend(theory.rules.iter().filter(|rule| !rule.terms().all(|term| theory.can_write(term))));
        }
        suspects.retain(|rule| theory.can_write(&rule.head));
        suspects.sort_by_key(|rule| rule.role);
        LoopSearch { theory, suspects, goals: Goals::new(theory), tried: FxHashSet::default(), work: 0 }
    }

    /// Tries the heads with leaves in them, and then heads that are filled in so that further rules fire.
    pub fn likely_goals(&mut self, work: usize, deadline: Deadline) -> Option<Loop> {
        // A loop on numbers says more than one on arithmetic that is stuck.
        let attempts = if self.goals.has_integers() { vec![1, 3, 5, 7, 9, 11, 0] } else { vec![0] };
        let heads = self.suspects.iter().map(|&rule| (in_context(rule), &rule.guards[..])).collect::<Vec<_>>();
        let narrowed = std::iter::once_with(|| narrowed_heads(self.theory, &self.suspects)).flatten();
        let patterns: Vec<_> = heads.into_iter().chain(narrowed.map(|head| (head, &[][..]))).collect();
        for (pattern, guards) in patterns {
            for &attempt in &attempts {
                if self.work > work || deadline.has_passed() {
                    return None;
                }
                let goal = self.goals.with_leaves(&pattern, guards, attempt);
                if let Some(found) = self.attempt(goal) {
                    return Some(found);
                }
            }
        }
        None
    }

    pub fn random_goals(&mut self, work: usize, deadline: Deadline) -> Option<Loop> {
        let (limit, suspects) = (self.work + work, self.suspects.clone());
        for (turn, rule) in suspects.iter().cycle().enumerate() {
            if self.work > limit || deadline.has_passed() {
                break;
            }
            let goal = self.goals.random(rule, turn / suspects.len() % 4);
            if let Some(found) = self.attempt(goal) {
                return Some(found);
            }
        }
        None
    }

    fn attempt(&mut self, goal: Term) -> Option<Loop> {
        self.work += GOAL_WORK;
        if !self.theory.can_write(&goal) || !self.tried.insert(goal.clone()) {
            return None;
        }
        let (cycle, work) = find_cycle(self.theory, &goal);
        self.work += work;
        let found = Loop::new(&goal, cycle?);
        let same_loop = |goal: &Term| {
            let smaller = Loop::new(goal, find_cycle(self.theory, goal).0?);
            smaller.rules.iter().all(|rule| found.rules.contains(rule)).then_some(smaller)
        };
        shrunk(goal, same_loop).or(Some(found))
    }
}

impl Loop {
    fn new(goal: &Term, mut rules: Vec<usize>) -> Loop {
        let mut seen = FxHashSet::default();
        rules.retain(|&rule| seen.insert(rule));
        Loop { goal: goal.clone(), rules }
    }
}

fn in_context(rule: &Rule) -> Term {
    Term::new(&Symbol::conjunction(), rule.context.iter().chain([&rule.head]).cloned().collect())
}

/// Instances of the heads whose bodies further rules rewrite, those that lead back to themselves first.
fn narrowed_heads(theory: &Theory, suspects: &[&Rule]) -> Vec<Term> {
    let mut reached: Vec<(Term, Term)> = suspects.iter().map(|rule| (rule.head.clone(), rule.body.clone())).collect();
    let (mut returning, mut seen, mut next) = (Vec::new(), FxHashSet::default(), 0);
    while let Some((start, end)) = reached.get(next).cloned().filter(|_| next < MOST_NARROWED) {
        next += 1;
        let fresh = start.variable_limit().max(end.variable_limit());
        for (path, part) in end.places().filter(|_| end.size() <= LARGEST_NARROWED) {
            let returns = [unify(part, &start), unify(part, &start.shifted(fresh))];
            returning.extend(returns.into_iter().flatten().map(|unifier| unifier.apply(&start)));
            for (_, rule) in part.symbol().into_iter().flat_map(|top| theory.rules_for(top)) {
                if reached.len() >= MOST_NARROWED {
                    break;
                }
                let Some(unifier) = unify(part, &rule.head.shifted(fresh)) else { continue };
                let mut variables = Vec::new();
                let sides = [&start, &end.replaced(&path, rule.body.shifted(fresh))];
                let [start, end] = sides.map(|side| unifier.apply(side).renumbered(&mut variables));
                if start.size() <= LARGEST_NARROWED && seen.insert((start.clone(), end.clone())) {
                    reached.push((start, end));
                }
            }
        }
    }
    returning.extend(reached.into_iter().map(|(start, _)| start));
    returning
}
