//! Kinds of rule that most programs have, and for which there is a short cut.

use super::{Analysis, Clause, Condition, Pattern, SymbolId, Takes, variables_of};
use crate::rules::{Arity, Functor, Term, Var};
use std::collections::BTreeMap;

impl Analysis<'_> {
    /// Whether this symbol depends on its context only by rules that read the same with head and context exchanged,
    /// such as `p(X) \ p(X) <=> true`. The second of two conjuncts then finds the first, which need not wait for it.
    pub fn is_symmetric(&self, symbol: SymbolId) -> bool {
        let is_mirrored = |clause: &Clause<'_>| clause.context.is_empty() || mirrors(clause);
        !self.effects.guards_read_context && self.clauses(symbol).iter().all(is_mirrored)
    }

    /// The atom that the first rule for `/\` removes, as in `X /\ true <=> X`, if no other rule could notice it before.
    pub fn neutral_conjunct(&self) -> Option<SymbolId> {
        let and = self.symbols.find(&Functor { name: "/\\".to_owned(), arity: Arity::Ac })?;
        let atom = removed_atom(self.clauses(and).first()?)?;
        let clauses = self.all_clauses();
        let mut in_contexts = clauses.flat_map(|clause| &clause.context).map(Pattern::symbol);
        let is_unseen = in_contexts.all(|symbol| symbol.is_some_and(|symbol| symbol != atom));
        (is_unseen && !self.effects.is_defined(atom) && !self.program.mentions_annotations).then_some(atom)
    }
}

impl Clause<'_> {
    /// Whether two operands of the head match the same pairs whichever takes which.
    pub fn are_interchangeable(&self, left: &Pattern, right: &Pattern) -> bool {
        let mut partners = BTreeMap::new();
        if !exchanges(left, right, &mut partners) {
            return left == right;
        }
        partners.retain(|variable, partner| variable != partner);
        let is_swapped = |pattern: &&Pattern| pattern.variable().is_some_and(|name| partners.contains_key(&name));
        let count = |pattern: &Pattern| pattern.subpatterns().filter(is_swapped).count();
        let tests = |kind, variable| {
            let is_it =
                |test: &Condition<'_>| matches!(test, Condition::Is(k, Term::Var(v)) if (*k, *v) == (kind, variable));
            self.conditions.iter().any(is_it)
        };
        let is_indifferent = |condition: &Condition<'_>| match condition {
            Condition::Is(kind, Term::Var(variable)) => partners.get(variable).is_none_or(|&other| tests(*kind, other)),
            Condition::Is(_, term) | Condition::Match(_, term) | Condition::Holds(term) => {
                !variables_of(term).any(|variable| partners.contains_key(&variable))
            }
        };
        self.patterns().map(count).sum::<usize>() == count(left) + count(right)
            && partners.iter().all(|(variable, partner)| self.takes[variable.0] == self.takes[partner.0])
            && self.compound.is_none_or(|(variable, _)| !partners.contains_key(&variable))
            && self.conditions.iter().all(is_indifferent)
    }
}

fn removed_atom(clause: &Clause<'_>) -> Option<SymbolId> {
    let Pattern::Ac(_, operands) = &clause.head else { return None };
    let ([Pattern::Var(rest), atom] | [atom, Pattern::Var(rest)]) = &operands[..] else { return None };
    let is_plain = clause.context.is_empty() && clause.conditions.is_empty() && !clause.rule.propagates;
    let keeps_rest = clause.takes[rest.0] == Takes::Rest && clause.rule.body == Term::Var(*rest);
    atom.symbol()
        .filter(|_| is_plain && keeps_rest && matches!(atom, Pattern::Apply(_, arguments) if arguments.is_empty()))
}

fn mirrors(clause: &Clause<'_>) -> bool {
    let [conjunct] = &clause.context[..] else { return false };
    let is_plain = clause.conditions.is_empty() && !clause.rule.propagates;
    is_plain && exchanges(&clause.head, conjunct, &mut BTreeMap::new())
}

/// Whether exchanging variables in pairs turns each pattern into the other.
fn exchanges(left: &Pattern, right: &Pattern, partners: &mut BTreeMap<Var, Var>) -> bool {
    match (left, right) {
        (&Pattern::Var(left), &Pattern::Var(right)) => {
            *partners.entry(left).or_insert(right) == right && *partners.entry(right).or_insert(left) == left
        }
        (Pattern::Literal(left), Pattern::Literal(right)) => left == right,
        (Pattern::Apply(left, lefts), Pattern::Apply(right, rights)) => {
            left == right && lefts.iter().zip(rights).all(|(left, right)| exchanges(left, right, partners))
        }
        _ => false,
    }
}
