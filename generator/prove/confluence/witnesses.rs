//! Looks for forks among the goals in which rules overlap, and then among others.

use rustc_hash::FxHashSet;

use super::apart;
use super::forks::{self, Fork, ForkKind};
use super::overlaps::Overlaps;
use super::reducts::within;
use crate::prove::deadline::Deadline;
use crate::prove::rewrite::{Goals, Stepper, shrunk};
use crate::prove::system::System;
use crate::prove::terms::Term;
use crate::prove::theory::{Role, Theory};

/// Of each kind. A program that leans on the order of its rules has more than anyone would read.
const MOST_FORKS: usize = 10;
const GUARD_ATTEMPTS: usize = 8;
const SHRINKING_FUEL: usize = 1000;
const MOST_GOALS: usize = 5000;

pub struct Witnesses<'t> {
    theory: &'t Theory,
    maker: Goals<'t>,
    /// The goals in which rules overlap.
    goals: Vec<Term>,
    /// The kinds of fork that the rules can have.
    kinds: Vec<ForkKind>,
    /// One for each pair of rules, the open ones first.
    pub forks: Vec<Fork>,
}

impl<'t> Witnesses<'t> {
    pub fn new(theory: &'t Theory, deadline: Deadline) -> Self {
        let (overlaps, mut maker) = (Overlaps::new(theory), Goals::new(theory));
        let (mut goals, mut seen) = (Vec::new(), FxHashSet::default());
        // That a bundled module leans on the order of its rules is no news, so a few such overlaps are enough.
        let bundled =
            theory.rules.iter().filter(|rule| rule.role == Role::Bundled && theory.can_write(&rule.head)).take(4);
        for rule in theory.rules.iter().filter(|rule| rule.role == Role::Own).chain(bundled) {
            if goals.len() > MOST_GOALS || deadline.has_passed() {
                break;
            }
            for overlap in overlaps.of(rule) {
                let attempts = if overlap.guards.is_empty() { 1 } else { GUARD_ATTEMPTS };
                let filled = (0..attempts).map(|attempt| maker.with_leaves(&overlap.pattern, &overlap.guards, attempt));
                goals.extend(filled.filter(|goal| seen.insert(goal.clone())));
            }
        }
        goals.sort_by_key(Term::size);

        let has_choices = theory.reads_context || theory.symbols().any(|symbol| symbol.is_ac());
        let kinds = has_choices.then_some(ForkKind::Open).into_iter().chain([ForkKind::Settled]).collect();
        Witnesses { theory, maker, goals, kinds, forks: Vec::new() }
    }

    /// Whether no further search could find something more serious.
    pub fn has_worst_kind(&self) -> bool {
        self.forks.first().is_some_and(|fork| fork.kind == self.kinds[0])
    }

    /// `fuel` is for each goal, and `total` for all.
    pub fn search_overlaps(&mut self, fuel: usize, total: usize, deadline: Deadline) {
        self.search(self.goals.clone(), fuel, total, deadline);
    }

    /// Rules can also meet where one's variable holds the other's head.
    pub fn search_others(&mut self, count: usize, fuel: usize, total: usize, deadline: Deadline) {
        let goals = self.random_goals(count);
        self.search(goals, fuel, total, deadline);
    }

    pub fn search_endless(&mut self, system: &System, deadline: Deadline) {
        let later: Vec<Term> =
            self.goals.iter().take(20).flat_map(|goal| within(system, goal, 2).into_iter().skip(1).take(5)).collect();
        let goals = self.goals.clone().into_iter().take(300).chain(later).chain(self.random_goals(40));
        let mut goals = goals.take_while(|_| !deadline.has_passed());
        self.forks.extend(goals.find_map(|goal| apart::find(system, &goal, deadline)));
    }

    fn random_goals(&mut self, count: usize) -> Vec<Term> {
        let rules = self.theory.rules.iter().filter(|rule| rule.role == Role::Own).cycle().take(count).enumerate();
        let mut goals: Vec<Term> =
            rules.map(|(turn, rule)| self.maker.random(rule, turn / self.theory.rules.len() % 3)).collect();
        goals.sort_by(|a, b| (a.size(), a).cmp(&(b.size(), b)));
        goals.dedup();
        goals
    }

    fn search(&mut self, goals: Vec<Term>, fuel: usize, total: usize, deadline: Deadline) {
        let mut stepper = Stepper::new(self.theory);
        for kind in self.kinds.clone() {
            let (mut spent, deadline) = (0, if kind == ForkKind::Open { deadline.share(0.6) } else { deadline });
            for goal in &goals {
                let count = self.forks.iter().filter(|fork| fork.kind == kind).count();
                if spent > total || count == MOST_FORKS || deadline.has_passed() {
                    break;
                }
                stepper.fuel = fuel;
                let fork = forks::find(&mut stepper, goal, kind);
                spent += fuel - stepper.fuel;
                if let Some(fork) = fork.filter(|fork| self.is_news(fork)) {
                    let same_fork = |goal: &Term| {
                        stepper.fuel = if deadline.has_passed() { 0 } else { fuel.min(SHRINKING_FUEL) };
                        forks::find(&mut stepper, goal, kind).filter(|smaller| rules(smaller) == rules(&fork))
                    };
                    let fork = shrunk(fork.goal.clone(), same_fork).unwrap_or(fork);
                    self.forks.retain(|known| rules(known) != rules(&fork));
                    self.forks.push(fork);
                }
            }
        }
        let is_bundled =
            |fork: &Fork| rules(fork).into_iter().flatten().all(|rule| self.theory.rules[rule].role == Role::Bundled);
        self.forks.sort_by_key(|fork| (fork.kind, is_bundled(fork), rules(fork)));
    }

    fn is_news(&self, fork: &Fork) -> bool {
        self.forks.iter().all(|known| rules(known) != rules(fork) || known.kind > fork.kind)
    }
}

fn rules(fork: &Fork) -> [Option<usize>; 2] {
    fork.branches.each_ref().map(|(rule, _)| *rule)
}
