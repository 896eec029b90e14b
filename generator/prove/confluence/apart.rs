//! Two steps after which the results never meet, though they may have no normal form. Only for plain rules.

use super::automaton::Automaton;
use super::forks::{Fork, ForkKind};
use super::reducts::{meet, one_step, within};
use crate::prove::deadline::Deadline;
use crate::prove::system::{Rewrite, System};
use crate::prove::terms::{Class, Term, unify};
use crate::prove::theory::{Role, Rule, Theory};

const MOST_STEPS: usize = 8;
const MOST_REDUCTS: usize = 40;
const MOST_AUTOMATA: usize = 6;

/// The rules as they stand, if none is more than a head and a body.
pub fn plain_system(theory: &Theory) -> Option<System> {
    let is_plain = |rule: &Rule| {
        let is_bare = rule.context.is_empty() && rule.guards.is_empty() && rule.fresh.is_empty();
        let is_free = rule.symbols().all(|symbol| symbol.class() == Class::Free || symbol.sort().is_some());
        is_bare && is_free && !rule.propagates && rule.is_exact() && rule.role != Role::Implied
    };
    let rewrite = |(index, rule): (usize, &Rule)| {
        is_plain(rule).then(|| Rewrite::plain(rule.head.clone(), rule.body.clone(), Some(index)))
    };
    theory.rules.iter().enumerate().map(rewrite).collect::<Option<_>>().map(System::of)
}

pub fn find(system: &System, goal: &Term, deadline: Deadline) -> Option<Fork> {
    let steps = one_step(system, goal);
    let sides: Vec<Vec<Term>> = steps.iter().take(MOST_STEPS).map(|step| within(system, &step.term, 4)).collect();
    for (first, second) in (0..sides.len()).flat_map(|second| (0..second).map(move |first| (first, second))) {
        if deadline.has_passed() {
            return None;
        }
        if let Some([ours, theirs]) = separate(system, [&sides[first], &sides[second]], deadline) {
            let branches = [(Some(steps[first].rewrite), ours), (Some(steps[second].rewrite), theirs)];
            return Some(Fork { goal: goal.clone(), branches, kind: ForkKind::Endless });
        }
    }
    None
}

/// A term of each side that has no reduct in common with the other.
fn separate(system: &System, sides: [&[Term]; 2], deadline: Deadline) -> Option<[Term; 2]> {
    let mut fresh = 0;
    let caps =
        sides.map(|side| side.iter().take(MOST_REDUCTS).map(|term| cap(system, term, &mut fresh)).collect::<Vec<_>>());
    let pairs = |most: usize| {
        let [ours, theirs] = sides.map(|side| side.len().min(most));
        (0..ours).flat_map(move |a| (0..theirs).map(move |b| (a, b)))
    };
    let by_automata = |precision| {
        let automata = |side: &[Term]| {
            side.iter().take(MOST_AUTOMATA).map(|it| Automaton::of_reducts(system, it, precision)).collect()
        };
        let [ours, theirs]: [Vec<Option<Automaton>>; 2] = sides.map(automata);
        let are_apart =
            |&(a, b): &(usize, usize)| ours[a].as_ref().zip(theirs[b].as_ref()).is_some_and(|(a, b)| !a.meets(b));
        pairs(MOST_AUTOMATA).take_while(|_| !deadline.has_passed()).find(are_apart)
    };
    let (a, b) = pairs(MOST_REDUCTS)
        .find(|&(a, b)| unify(&caps[0][a], &caps[1][b]).is_none())
        .or_else(|| meet(sides[0], sides[1]).is_none().then(|| by_automata(0).or_else(|| by_automata(40)))?)?;
    Some([sides[0][a].clone(), sides[1][b].clone()])
}

/// The term with a new variable for each part that may be rewritten.
fn cap(system: &System, term: &Term, fresh: &mut usize) -> Term {
    let capped = term.map_arguments(|argument| cap(system, argument, fresh));
    let mut renamed = Vec::new();
    let (own, offset) = (capped.renumbered(&mut renamed), renamed.len());
    if system.rewrites_for(term).all(|(_, rewrite)| unify(&own, &rewrite.left.shifted(offset)).is_none()) {
        return capped;
    }
    *fresh += 1;
    Term::Var(*fresh)
}
