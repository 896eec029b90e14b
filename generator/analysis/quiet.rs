//! Terms whose normal forms can be computed in any order: they do nothing else, and cannot throw.

use super::symbols::{is_conjunction, is_scope};
use super::{Analysis, Definition, Effects, SymbolId};
use crate::rules::{Functor, Literal, Term};
use cadmium_runtime::__private::tag;
use num_bigint::BigInt;
use std::collections::{HashMap, HashSet};

/// The symbols whose rules can lead to an error other than a limit or a float's overflow.
pub struct Fallible(HashSet<SymbolId>);

impl Analysis<'_> {
    pub fn fallible(&self) -> Fallible {
        let (mut callers, mut due) = (HashMap::<_, Vec<_>>::new(), Vec::new());
        for (&symbol, definition) in &self.definitions {
            let Definition::Rules(clauses) = definition else {
                due.push(symbol);
                continue;
            };
            // What a pattern has matched may meet its rules again.
            let terms = clauses.iter().flat_map(|clause| clause.rule.evaluated().chain(clause.rule.patterns()));
            for term in terms.flat_map(Term::subterms) {
                due.extend(self.fails_itself(term).then_some(symbol));
                self.symbol_of(term).into_iter().for_each(|callee| callers.entry(callee).or_default().push(symbol));
            }
        }
        let mut fallible = HashSet::new();
        while let Some(symbol) = due.pop() {
            fallible.insert(symbol);
            due.extend(callers.remove(&symbol).into_iter().flatten());
        }
        Fallible(fallible)
    }

    pub fn is_quiet(&self, term: &Term, fallible: &Fallible) -> bool {
        let may_fail =
            |term: &Term| self.fails_itself(term) || self.symbol_of(term).is_some_and(|it| fallible.0.contains(&it));
        !self.program.mentions_annotations
            && self.effects.of_term(term, &self.symbols) == Effects::default()
            && !term.subterms().any(may_fail)
    }

    fn symbol_of(&self, term: &Term) -> Option<SymbolId> {
        if let Term::Apply(functor, _) = term { self.symbols.find(functor) } else { None }
    }

    /// Or it leads to rules that are not known beforehand.
    fn fails_itself(&self, term: &Term) -> bool {
        let Term::Apply(Functor { name, .. }, arguments) = term else {
            return matches!(term, Term::Segment(..) | Term::Literal(Literal::GoalVariable(_)));
        };
        match (name.as_str(), &arguments[..]) {
            ("$/" | "$mod", [_, Term::Literal(Literal::Int(divisor))]) => *divisor == BigInt::ZERO,
            ("$/" | "$mod" | "$top_level", [_, _]) => true,
            _ if is_conjunction(name) || is_scope(name) => self.effects.contextual,
            _ => !name.starts_with('$') && name != "arity" && tag::is_builtin(name, arguments.len()),
        }
    }
}
