//! Whether the ages of conjuncts can stand in for a propagation history.
//!
//! They can while conjuncts stay in their conjunction, or move with all of it. A conjunct that a rule takes out must
//! carry its history along.

use super::{Analysis, Clause, Pattern, SymbolId, Takes, singletons};
use crate::rules::{Arity, Functor, Term};

impl Analysis<'_> {
    pub fn conjuncts_keep_their_ages(&self) -> bool {
        let Some(and) = self.symbols.find(&Functor { name: "/\\".to_owned(), arity: Arity::Ac }) else { return false };
        self.effects.of_symbol(and).propagates
            && !self.program.mentions_annotations
            && self.program.foreign.iter().all(|foreign| foreign.native_path().is_some())
            && self.all_clauses().all(|clause| !takes_out(clause, and) && !self.renews(clause, and))
    }

    /// A propagation on one old conjunct gives it a new place.
    fn renews(&self, clause: &Clause<'_>, and: SymbolId) -> bool {
        let rule = clause.rule;
        rule.propagates
            && clause.head.symbol() != Some(and)
            && self.effects.of_guards(rule, &self.symbols).reads_context
    }
}

fn takes_out(clause: &Clause<'_>, and: SymbolId) -> bool {
    let once = singletons(clause.rule);
    let is_held =
        |conjunct: &Pattern| matches!(conjunct, Pattern::Var(name) | Pattern::Named(name, _) if !once[name.0]);
    let holds_conjunct = |pattern: &Pattern| match pattern {
        Pattern::Ac(operator, conjuncts) if *operator == and => {
            let collects =
                |conjunct: &Pattern| matches!(conjunct, Pattern::Var(name) if clause.takes[name.0] == Takes::Rest);
            // With a context, the head's collector lacks the conjuncts that the context took, which are put back singly.
            let is_split = std::ptr::eq(pattern, &clause.head) && !clause.context.is_empty();
            let collector = conjuncts.iter().rposition(collects);
            is_split && collector.is_some()
                || conjuncts.iter().enumerate().any(|(index, conjunct)| Some(index) != collector && is_held(conjunct))
        }
        _ => false,
    };
    let mut terms = clause.rule.evaluated().flat_map(Term::subterms);
    clause.context.iter().any(is_held)
        || clause.head.symbol() == Some(and) && !matches!(clause.head, Pattern::Ac(..))
        || clause.patterns().flat_map(Pattern::subpatterns).any(holds_conjunct)
        || terms.any(|term| matches!(term, Term::Apply(functor, _) if functor.name == "deconstruct"))
}
