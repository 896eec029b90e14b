//! A commutative pattern is tried against the two arguments as they stand, and then swapped.
//!
//! Where it can, that makes a variant for each order, whose arguments are then keys like any others. But variants run
//! the guards again, multiply, and would put every cut of a segment before the first swap. Then a guard tries the two
//! orders instead: `eq(P, Q)` becomes `eq(L, R)` with `[_..., [P, Q] | _] := [[L, R], [R, L]]`.

use cadmium_runtime::syntax::NIL;

use super::{apply, name, new_variable};
use crate::rules::{Declarations, Guard, Rule, Term};

/// No written rule gets more variants for its swaps than it takes to reach this number.
const MOST_VARIANTS: usize = 64;

/// For the variants that one written rule has so far, or for rules that nobody wrote.
pub fn variants(rules: Vec<Rule>, declarations: &Declarations) -> Vec<Rule> {
    if declarations.commutative.is_empty() {
        return rules;
    }
    let most_swaps = (MOST_VARIANTS / rules.len().max(1)).checked_ilog2().unwrap_or(0) as usize;
    rules.into_iter().flat_map(|rule| of_rule(rule, most_swaps, declarations)).collect()
}

fn of_rule(mut rule: Rule, most_swaps: usize, declarations: &Declarations) -> Vec<Rule> {
    let original = rule.clone();
    let swaps = Swaps { declarations, rule: &original };
    let matched = || rule.context.iter().chain([&rule.head]).flat_map(Term::subterms);
    let count = matched().filter(|pattern| swaps.matter_in(pattern)).count();
    let by_variants = count <= most_swaps && !matched().any(|pattern| matches!(pattern, Term::Segment(..)));

    let mut guards = Vec::new();
    for pattern in rule.context.iter_mut().chain([&mut rule.head]).filter(|_| !by_variants) {
        swaps.move_out(pattern, &mut guards, &mut rule.variables);
    }
    for guard in std::mem::take(&mut rule.guards) {
        swaps.add(guard, &mut guards, &mut rule.variables);
    }
    rule.guards = guards;
    let count = if by_variants { count } else { 0 };
    let variant = |bits: usize| {
        let (mut rule, mut choices) = (rule.clone(), (0..count).rev().map(|bit| bits >> bit & 1 == 1));
        for pattern in rule.context.iter_mut().chain([&mut rule.head]) {
            swaps.swap(pattern, &mut choices, &mut rule.guards, &mut rule.variables);
        }
        rule
    };
    (0..1 << count).map(variant).collect()
}

struct Swaps<'a> {
    declarations: &'a Declarations,
    rule: &'a Rule,
}

impl Swaps<'_> {
    /// Whether a pattern is commutative, and swapping could give a match that counts.
    fn matter_in(&self, pattern: &Term) -> bool {
        let Term::Apply(functor, arguments) = pattern else { return false };
        let is_open = |argument: &Term| {
            let tested = self.rule.patterns().chain(self.rule.guards.iter().map(Guard::term)).flat_map(Term::variables);
            matches!(*argument, Term::Var(var) if tested.filter(|&other| other == var).count() == 1)
        };
        self.declarations.is_commutative(functor)
            && arguments[0] != arguments[1]
            && (self.rule.propagates || !arguments.iter().all(is_open))
    }

    /// Takes a choice for each commutative pattern, outermost and leftmost first.
    fn swap(
        &self,
        pattern: &mut Term,
        choices: &mut impl Iterator<Item = bool>,
        guards: &mut Vec<Guard>,
        variables: &mut Vec<String>,
    ) {
        let is_swapped = self.matter_in(pattern) && choices.next() == Some(true);
        pattern.children_mut().for_each(|child| self.swap(child, choices, guards, variables));
        if let (true, Term::Apply(_, arguments)) = (is_swapped, pattern) {
            arguments.reverse();
            if self.rule.propagates {
                // Swapping equal arguments binds nothing differently.
                let names = arguments.iter_mut().map(|argument| name(argument, variables)).collect();
                let after_kinds = guards.iter().take_while(|guard| matches!(guard, Guard::Is(_, Term::Var(_)))).count();
                guards.insert(after_kinds, Guard::Holds(apply("$!=", names)));
            }
        }
    }

    /// Adds a guard, and after it those for its commutative patterns.
    fn add(&self, mut guard: Guard, guards: &mut Vec<Guard>, variables: &mut Vec<String>) {
        let mut further = Vec::new();
        if let Guard::Match(pattern, _) = &mut guard {
            self.move_out(pattern, &mut further, variables);
        }
        guards.push(guard);
        guards.extend(further);
    }

    /// Leaves variables in each commutative pattern, and adds the guards that match its arguments. A segment to the
    /// right of one moves too, so that what is further left still changes more slowly.
    fn move_out(&self, pattern: &mut Term, guards: &mut Vec<Guard>, variables: &mut Vec<String>) {
        if matches!(pattern, Term::Segment(..)) && !guards.is_empty() {
            let segment = std::mem::replace(pattern, Term::Var(new_variable(variables)));
            return self.add(Guard::Match(segment, name(pattern, variables)), guards, variables);
        }
        let (true, Term::Apply(_, arguments)) = (self.matter_in(pattern), &mut *pattern) else {
            return pattern.children_mut().for_each(|child| self.move_out(child, guards, variables));
        };
        let [left, right, skipped, later] = [(); 4].map(|()| new_variable(variables));
        let (straight, swapped) = (vec![Term::Var(left), Term::Var(right)], vec![Term::Var(right), Term::Var(left)]);
        let nil = || apply(NIL, Vec::new());
        let list = |items| Term::List(items, Box::new(nil()));
        let found = Term::List(vec![list(std::mem::replace(arguments, straight.clone()))], Box::new(Term::Var(later)));
        let orders = list(vec![list(straight.clone()), list(swapped)]);
        self.add(Guard::Match(Term::Segment(skipped, Box::new(found)), orders), guards, variables);
        if self.rule.propagates {
            let is_straight = apply("$=", vec![Term::Var(skipped), nil()]);
            guards.push(Guard::Holds(apply("$\\/", vec![is_straight, apply("$!=", straight)])));
        }
    }
}
