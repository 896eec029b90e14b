//! Rules to rewrites, one guard at a time.

use std::collections::BTreeSet;

use super::{Gap, Rewrite, Strategy, builtins};
use crate::prove::rewrite::Comparison;
use crate::prove::terms::{Bindings, Class, Sort, Symbol, Term, match_plainly, unify};
use crate::prove::theory::{Guard, Rule, Theory, sort_of};

const MOST_EARLIER_RULES: usize = 50;
const MOST_SPLIT_VARIABLES: usize = 3;

#[derive(Default)]
pub struct Lowered {
    pub rewrites: Vec<Rewrite>,
    pub tests: Vec<Rewrite>,
    pub gaps: Vec<Gap>,
    pub is_by_value: bool,
}

pub fn lower(theory: &Theory, strategy: Strategy) -> Lowered {
    // A context can wake a normal form, and some operands of an AC head need not be one.
    let keeps_normal_forms =
        |rule: &Rule| rule.context.is_empty() && !rule.propagates && rule.head.symbol().is_some_and(|top| !top.is_ac());
    let is_by_value = strategy == Strategy::Eager && theory.rules.iter().all(keeps_normal_forms);
    let mut lowered = Lowered { is_by_value, ..Lowered::default() };
    for (index, rule) in theory.rules.iter().enumerate() {
        Lowering { theory, strategy, index, rule, lowered: &mut lowered }.run();
    }
    let computed = theory.symbols().filter(|symbol| matches!(symbol.class(), Class::BuiltIn | Class::Foreign));
    for symbol in computed.collect::<BTreeSet<_>>() {
        let (rewrites, tests) = builtins::model(theory, symbol);
        lowered.rewrites.extend(rewrites);
        lowered.tests.extend(tests);
    }
    lowered
}

fn with_wrapped_leaves(term: &Term) -> Term {
    match term.symbol().and_then(Symbol::sort) {
        Some(sort) => term.clone().wrapped(sort),
        None => term.map_arguments(with_wrapped_leaves),
    }
}

fn is_leaf(term: &Term) -> bool {
    matches!(term.class(), Some(Class::Sort(_)))
}

/// Those that may stand for more than a leaf.
fn unwrapped_variables(term: &Term) -> Vec<usize> {
    match term {
        Term::Var(variable) => vec![*variable],
        _ if is_leaf(term) => Vec::new(),
        _ => term.arguments().iter().flat_map(unwrapped_variables).collect(),
    }
}

struct Lowering<'a> {
    theory: &'a Theory,
    strategy: Strategy,
    index: usize,
    rule: &'a Rule,
    lowered: &'a mut Lowered,
}

/// A rule of which some guards have passed.
struct Progress {
    /// Its right side is the body.
    rewrite: Rewrite,
    /// The others, the next one last.
    guards: Vec<Guard>,
}

impl Progress {
    fn apply(&mut self, bindings: &Bindings) {
        self.rewrite = self.rewrite.map(|term| bindings.apply(term));
        self.guards = self.guards.iter().map(|guard| guard.map(|term| bindings.apply(term))).collect();
    }

    fn hold_to_sort(&mut self, variable: usize, sort: Sort) {
        self.apply(&Bindings::of(variable, Term::Var(variable).wrapped(sort)));
    }
}

impl Lowering<'_> {
    fn run(mut self) {
        let rule = self.rule;
        let evaluated = rule.guards.iter().map(Guard::term).chain([&rule.body]).flat_map(Term::symbols);
        let mut features = evaluated.filter_map(|symbol| builtins::gap(self.theory, symbol));
        if let Some(feature) = rule.unmodelled.or_else(|| features.next()) {
            self.gap(feature);
        }
        if rule.propagates && rule.head.ac_operator().is_some_and(|operator| *operator != Symbol::conjunction()) {
            self.gap("a propagating head of another AC operator than /\\");
        }

        let [left, right] = [&rule.head, &rule.body].map(with_wrapped_leaves);
        let is_certain = rule.context.is_empty() && !rule.propagates && rule.is_exact();
        let rewrite =
            Rewrite { is_certain, propagates: rule.propagates, ..Rewrite::plain(left, right, Some(self.index)) };
        // What earlier rules imply is known only once this one's guards have passed.
        let inferred = if self.strategy == Strategy::Eager { self.failed_comparisons() } else { Vec::new() };
        let guards = rule.guards.iter().cloned().chain(inferred.iter().cloned().map(Guard::Holds));
        let guards = guards.rev().map(|guard| guard.map(with_wrapped_leaves)).collect();
        let mut progress = Progress { rewrite, guards };
        let variable_head = rule.head.is_var().then(|| rule.head.variables()).into_iter().flatten();
        for variable in rule.fresh.iter().copied().chain(variable_head) {
            progress.hold_to_sort(variable, Sort::Unknown);
        }
        if rule.propagates {
            let Rewrite { left, right, .. } = &mut progress.rewrite;
            *right = Term::new(&Symbol::conjunction(), vec![left.clone(), right.clone()]);
        }
        while let Some(guard) = progress.guards.pop() {
            if progress.guards.len() < inferred.len() {
                progress.rewrite.facts.push(guard.term().clone());
            } else if !self.pass(guard, &mut progress) {
                return;
            }
        }
        let cases = self.cases(progress.rewrite);
        self.lowered.rewrites.extend(cases);
    }

    /// False if the guard never holds.
    fn pass(&mut self, guard: Guard, progress: &mut Progress) -> bool {
        match guard {
            Guard::Is(kind, subject) if subject.is_var() || is_leaf(&subject) => match (sort_of(kind), &subject) {
                (Some(sort), Term::Var(variable)) => progress.hold_to_sort(*variable, sort),
                (Some(sort), _) => return subject.class() == Some(Class::Sort(sort)),
                (None, _) => progress.rewrite.is_certain = false,
            },
            Guard::Match(pattern, subject) if self.is_normal(&subject) && !pattern.has_ac() => {
                let Some(unifier) = unify(&subject, &pattern) else { return false };
                progress.apply(&unifier);
                progress.rewrite.is_certain = false;
            }
            Guard::Match(pattern, subject) => {
                let carried = progress.rewrite.left.arguments().to_vec();
                let carried =
                    if is_leaf(&progress.rewrite.left) { vec![progress.rewrite.left.clone()] } else { carried };
                let name = format!("{}.{}", self.index, progress.guards.len());
                let symbol = Symbol::new(Class::Waiting, &name, carried.len() + 1);
                let waiting = |first: Term| Term::new(&symbol, [&[first], &carried[..]].concat());
                (progress.rewrite.is_certain, progress.rewrite.propagates) = (false, false);
                let cases = self.cases(Rewrite { right: waiting(subject), ..progress.rewrite.clone() });
                self.lowered.rewrites.extend(cases);
                progress.rewrite.left = waiting(pattern);
            }
            Guard::Is(_, subject) => self.test(subject, progress),
            Guard::Holds(subject) => {
                self.test(subject.clone(), progress);
                progress.rewrite.facts.extend(Comparison::of(&subject).map(|_| subject));
            }
        }
        true
    }

    fn is_normal(&self, term: &Term) -> bool {
        match term.symbol() {
            None => self.lowered.is_by_value,
            Some(top) if is_leaf(term) => top.class() != Class::Sort(Sort::Unknown),
            Some(top) => top.arity() == 0 && !top.is_ac() && self.theory.is_constructor(top),
        }
    }

    fn test(&mut self, subject: Term, progress: &mut Progress) {
        progress.rewrite.is_certain = false;
        let cases = self.cases(Rewrite { right: subject, propagates: false, ..progress.rewrite.clone() });
        self.lowered.tests.extend(cases);
    }

    /// The negation of each comparison that alone stood between an earlier rule and this one's terms.
    fn failed_comparisons(&self) -> Vec<Term> {
        let rule = self.rule;
        let Some(top) = rule.head.symbol().filter(|_| !rule.head.has_ac()) else { return Vec::new() };
        let is_simple = |guard: &Guard| match guard {
            Guard::Is(_, subject) => subject.is_var(),
            Guard::Holds(term) => {
                let is_operand = |term: &Term| term.symbol().is_none_or(|top| top.sort().is_some());
                Comparison::of(term).is_some() && term.arguments().iter().all(is_operand)
            }
            Guard::Match(..) => false,
        };
        let failed = |earlier: &Rule| {
            let is_plain = earlier.context.is_empty() && !earlier.propagates && earlier.is_exact();
            let is_plain = is_plain && !earlier.guards.is_empty() && earlier.guards.iter().all(is_simple);
            let bindings = is_plain.then(|| match_plainly(&earlier.head, &rule.head))??;
            let mut open = earlier.guards.iter().map(|guard| guard.map(|term| bindings.apply(term)));
            match (open.find(|guard| !rule.guards.contains(guard))?, open.all(|guard| rule.guards.contains(&guard))) {
                (Guard::Holds(comparison), true) => Comparison::negate(&comparison),
                _ => None,
            }
        };
        let earlier = self.theory.rules_for(top).take_while(|(index, _)| *index < self.index).take(MOST_EARLIER_RULES);
        earlier.filter_map(|(_, earlier)| failed(earlier)).take(8).collect()
    }

    /// What is at least a number is a leaf, so `N $> 0` splits a rewrite into one for each sort of `N`.
    fn cases(&mut self, rewrite: Rewrite) -> Vec<Rewrite> {
        let bound: Vec<usize> = rewrite.left.variables().collect();
        let is_extra = |variable: &usize| !bound.contains(variable);
        if !self.lowered.is_by_value && unwrapped_variables(&rewrite.right).iter().any(is_extra) {
            self.gap("a term from the context that it evaluates, and that may hold anything");
        }
        let mut cases = vec![rewrite];
        for _ in 0..MOST_SPLIT_VARIABLES {
            let Some(variable) = cases[0].facts.iter().find_map(|fact| self.above_a_leaf(fact)) else { break };
            let with_sort = |case: &Rewrite, sort| {
                let bindings = Bindings::of(variable, Term::Var(variable).wrapped(sort));
                Rewrite { is_certain: false, ..case.map(|term| bindings.apply(term)) }
            };
            let sorts = [Sort::Int, Sort::Float, Sort::Unknown, Sort::String];
            cases = cases.iter().flat_map(|case| sorts.map(|sort| with_sort(case, sort))).collect();
        }
        cases
    }

    fn above_a_leaf(&self, fact: &Term) -> Option<usize> {
        match (Comparison::of(fact)?, fact.arguments()) {
            (Comparison { less: false, .. }, [Term::Var(variable), other])
            | (Comparison { greater: false, .. }, [other, Term::Var(variable)])
                if is_leaf(other) =>
            {
                (self.lowered.is_by_value || self.is_normal_in(&self.rule.head, *variable)).then_some(*variable)
            }
            _ => None,
        }
    }

    /// Whether the pattern binds the variable to a term that a guard finds normal.
    fn is_normal_in(&self, pattern: &Term, variable: usize) -> bool {
        let Some(top) = pattern.symbol() else { return false };
        let changes_context = self.theory.reads_context && (top.is_conjunction() || top.is_scope());
        let binds = |argument: &Term| *argument == Term::Var(variable) && !top.is_ac();
        !changes_context && pattern.arguments().iter().any(|part| binds(part) || self.is_normal_in(part, variable))
    }

    fn gap(&mut self, feature: &'static str) {
        if self.lowered.gaps.last().is_none_or(|last| last.rule != self.index) {
            self.lowered.gaps.push(Gap { rule: self.index, feature });
        }
    }
}
