//! Rules that read the same with head and context exchanged, such as `p(X) \ p(X) <=> true`.
//!
//! Of two conjuncts that match such a rule, the one that comes second finds the first, which need not wait for it.

use super::{Analysis, Clause, Definition, Pattern, SymbolId};
use crate::rules::Var;
use std::collections::BTreeMap;

impl Analysis<'_> {
    /// Whether such rules are the only ones by which this symbol depends on its context.
    pub fn is_symmetric(&self, symbol: SymbolId) -> bool {
        let Some(Definition::Rules(clauses)) = self.definitions.get(&symbol) else { return false };
        !self.effects.guards_read_context && clauses.iter().all(|clause| clause.context.is_empty() || mirrors(clause))
    }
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
