//! Replaces pairs by their cases, which together cover the same steps. It needs a system that is by value.

use super::cap::Cap;
use super::graph::{Call, Graph};
use super::pairs::{Known, Pair};
use crate::prove::deadline::Deadline;
use crate::prove::system::System;
use crate::prove::terms::{Class, Path, Term, clash, is_instance, unify};

const MOST_CASES: usize = 12;
const LARGEST_SIDE: usize = 120;
const MOST_FORCED_STEPS: usize = 12;

/// The pairs after one more round, unless none has changed.
pub fn refine(system: &System, graph: &Graph, deadline: Deadline) -> Option<Vec<Pair>> {
    let calls: Vec<Call> = graph.pairs.iter().map(|pair| Call::new(system, pair)).collect();
    let mut refined = Vec::new();
    for (index, pair) in graph.pairs.iter().enumerate() {
        if deadline.has_passed() {
            return None;
        }
        let by_predecessor = || {
            let earlier = (0..calls.len()).filter(|&earlier| graph.successors[earlier].contains(&index));
            instances(pair, earlier.filter_map(|earlier| calls[earlier].followed_by(system, pair)).map(|[_, it]| it))
        };
        let by_successor = || {
            let later = graph.successors[index].iter().map(|&later| &graph.pairs[later]);
            instances(pair, later.filter_map(|later| calls[index].followed_by(system, later)).map(|[it, _]| it))
        };
        let cases = narrowed(system, pair).or_else(by_predecessor).or_else(by_successor);
        for case in cases.unwrap_or_else(|| vec![pair.clone()]) {
            let mut seen = Vec::new();
            let case = case.map(|term| term.renumbered(&mut seen));
            if !refined.contains(&case) {
                refined.push(case);
            }
        }
    }
    (refined != graph.pairs).then_some(refined)
}

/// Those instances that no other covers, unless one is as general as the pair.
fn instances(pair: &Pair, all: impl Iterator<Item = Pair>) -> Option<Vec<Pair>> {
    let whole = |pair: &Pair| {
        let known = pair.known.iter().map(|known| &known.term);
        Term::tuple([&pair.left, &pair.right].into_iter().chain(&pair.facts).chain(known).cloned().collect())
    };
    let (original, mut kept) = (whole(pair), Vec::<(Term, Pair)>::new());
    for case in all {
        let term = whole(&case);
        if is_instance(&original, &term) || case.left.size().max(case.right.size()) > LARGEST_SIDE {
            return None;
        }
        if !kept.iter().any(|(other, _)| is_instance(&term, other)) {
            kept.retain(|(other, _)| !is_instance(other, &term));
            kept.push((term, case));
        }
    }
    (kept.len() <= MOST_CASES).then(|| kept.into_iter().map(|(_, case)| case).collect())
}

/// Takes the steps that are forced, and then the one with the fewest cases.
fn narrowed(system: &System, pair: &Pair) -> Option<Vec<Pair>> {
    let mut latest: Option<Vec<Pair>> = None;
    for _ in 0..MOST_FORCED_STEPS {
        let pair = match latest.as_deref() {
            None => pair,
            Some([only]) => only,
            Some(_) => break,
        };
        let all = innermost_calls(system, pair).into_iter().map(|path| cases(system, pair, &path));
        let fit =
            |cases: &Vec<Pair>| cases.len() <= MOST_CASES && cases.iter().all(|case| case.right.size() <= LARGEST_SIDE);
        let Some(fewest) = all.filter(fit).min_by_key(Vec::len) else { break };
        latest = Some(fewest);
    }
    latest
}

/// The places of the right side that may be rewritten although their arguments are normal.
fn innermost_calls(system: &System, pair: &Pair) -> Vec<Path> {
    let mut cap = Cap { system, known: &pair.known, fresh: pair.variable_limit() };
    let mut is_normal = |term: &Term| cap.cap(term).0 == *term;
    // What a built-in computes is better read from the call than from its rewrites.
    let is_defined = |term: &Term| {
        term.symbol().is_some_and(|top| matches!(top.class(), Class::Free | Class::Waiting) && system.defines(top))
    };
    let places = pair.right.places().filter(|(_, term)| is_defined(term));
    places
        .filter(|(_, term)| term.arguments().iter().all(&mut is_normal) && !is_normal(term))
        .map(|(path, _)| path)
        .collect()
}

/// One for each rewrite that may be the first to apply there, and one for none.
fn cases(system: &System, pair: &Pair, path: &[usize]) -> Vec<Pair> {
    let call = pair.right.at(path);
    let knowing = |limit: usize| {
        let mut case = pair.clone();
        case.known.push(Known { term: call.clone(), limit });
        case
    };
    let mut cases = vec![knowing(Known::NORMAL)];
    for (index, rewrite) in system.rewrites_for(call).filter(|(_, rewrite)| !clash(call, &rewrite.left)) {
        let rewrite = rewrite.map(|term| term.shifted(pair.variable_limit()));
        let Some(unifier) = unify(call, &rewrite.left) else { continue };
        let mut case = knowing(index);
        case.right = pair.right.replaced(path, rewrite.right);
        case.facts.extend(rewrite.facts);
        cases.push(case.map(|term| unifier.apply(term)));
    }
    cases.retain(|case| case.is_possible(system));
    cases
}
