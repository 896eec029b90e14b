//! Goals in which two rules get in each other's way: their heads overlap, or one rewrites what the other has as context.

use rustc_hash::FxHashMap;

use crate::prove::terms::{Path, Symbol, Takes, Term, clash, unifiers, unify};
use crate::prove::theory::{Guard, Rule, Theory};

const MOST_PARTNERS: usize = 60;
const MOST_UNIFIERS: usize = 8;

/// A goal with variables in it, and the guards of both rules.
pub struct Overlap {
    pub pattern: Term,
    pub guards: Vec<Guard>,
}

pub struct Overlaps<'t> {
    theory: &'t Theory,
    /// The rules with a conjunction for a head, by the top of each conjunct.
    by_conjunct: FxHashMap<&'t Symbol, Vec<(&'t Rule, usize)>>,
}

impl<'t> Overlaps<'t> {
    pub fn new(theory: &'t Theory) -> Self {
        let mut by_conjunct: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for rule in theory.rules.iter().filter(|rule| rule.head.symbol().is_some_and(Symbol::is_conjunction)) {
            for (position, conjunct) in rule.head.arguments().iter().enumerate() {
                conjunct
                    .symbol()
                    .into_iter()
                    .for_each(|top| by_conjunct.entry(top).or_default().push((rule, position)));
            }
        }
        Overlaps { theory, by_conjunct }
    }

    /// Those in which another rule, or this one again, applies to a part of this one's head or context.
    pub fn of(&self, outer: &Rule) -> Vec<Overlap> {
        let mut found = Vec::new();
        let offset = outer.variable_limit() + 1;
        for head in heads(outer) {
            let conjuncts: Vec<Term> = [head].into_iter().chain(outer.context.iter().cloned()).collect();
            let whole = Term::tuple(conjuncts);
            for (path, part) in whole.places().skip(1) {
                let Some(top) = part.symbol() else { continue };
                for (_, inner) in
                    self.theory.rules_for(top).filter(|(_, rule)| !clash(part, &rule.head)).take(MOST_PARTNERS)
                {
                    for head in heads(inner) {
                        found.extend(overlaps(outer, &whole, &path, inner, &head.shifted(offset), &[]));
                    }
                }
                let is_context = path.len() == 1 && path[0] > 0;
                for &(inner, position) in
                    self.by_conjunct.get(top).into_iter().flatten().filter(|_| is_context).take(MOST_PARTNERS)
                {
                    let mut others: Vec<Term> = inner.head.arguments().iter().map(|it| it.shifted(offset)).collect();
                    found.extend(overlaps(outer, &whole, &path, inner, &others.remove(position), &others));
                }
            }
        }
        found
    }
}

/// The head, and if it leaves operands over, the head with some.
fn heads(rule: &Rule) -> Vec<Term> {
    let collects = rule.head.arguments().iter().any(|it| matches!(it, Term::Var(v) if rule.takes[*v] == Takes::Rest));
    let extended = rule
        .head
        .ac_operator()
        .filter(|_| !collects)
        .map(|operator| Term::new(operator, vec![rule.head.clone(), Term::Var(rule.variable_limit())]));
    [rule.head.clone()].into_iter().chain(extended).collect()
}

/// `whole` has the outer rule's head and context. `pattern` and `beside` make up the inner rule's head.
fn overlaps(outer: &Rule, whole: &Term, path: &Path, inner: &Rule, pattern: &Term, beside: &[Term]) -> Vec<Overlap> {
    let offset = outer.variable_limit() + 1;
    let mut found = Vec::new();
    for unifier in unifiers(whole.at(path), pattern, offset + inner.variable_limit() + 1).found {
        let theirs = inner.guards.iter().map(|guard| guard.map(|term| term.shifted(offset)));
        let guards: Vec<Guard> =
            outer.guards.iter().cloned().chain(theirs).map(|it| it.map(|term| unifier.apply(term))).collect();
        let ours: Vec<Term> = whole.arguments().iter().map(|conjunct| unifier.apply(conjunct)).collect();
        let theirs = inner.context.iter().map(|conjunct| conjunct.shifted(offset)).chain(beside.iter().cloned());
        let theirs: Vec<Term> = theirs.map(|conjunct| unifier.apply(&conjunct)).collect();
        let mut add = |conjuncts: Vec<Term>, guards: Vec<Guard>| {
            found.push(Overlap { pattern: Term::new(&Symbol::conjunction(), conjuncts), guards });
        };
        // Each rule's head may be the other's context.
        for (position, conjunct) in theirs.iter().enumerate() {
            if let Some(same) = unify(conjunct, &ours[0]) {
                let conjuncts = ours.iter().chain(&theirs[..position]).chain(&theirs[position + 1..]);
                let guards = guards.iter().map(|guard| guard.map(|term| same.apply(term))).collect();
                add(conjuncts.map(|conjunct| same.apply(conjunct)).collect(), guards);
            }
        }
        add([ours, theirs].concat(), guards);
    }
    found.sort_by_key(|overlap| overlap.pattern.size());
    found.truncate(MOST_UNIFIERS);
    found
}
