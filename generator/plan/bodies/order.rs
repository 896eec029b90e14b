//! Which operand of a sum to compute first.
//!
//! From left to right, `f(X + Rest) <=> g(X) + f(Rest)` holds every `g(X)` before it adds any. With the recursion first,
//! each is added while it is in the cache, and like terms never pile up. The same terms are joined either way.

use crate::analysis::{Pattern, SymbolId, Takes, variables_of};
use crate::plan::matcher::Matcher;
use crate::rules::{Term, Var};

impl Matcher<'_, '_, '_> {
    pub fn operand_to_go_first(&self, operator: SymbolId, operands: &[Term]) -> Option<usize> {
        let planner = &self.planner;
        // A debug build shows the firings in the order that the language has.
        if !planner.is_defined(operator) || !planner.has_normal_arguments() || planner.probes.are_on() {
            return None;
        }
        let recurses = |term: &Term| {
            matches!(term, Term::Apply(functor, arguments) if planner.symbols.find(functor) == Some(planner.symbol)
                && arguments.iter().any(|argument| matches!(argument, Term::Var(rest) if self.is_rest(*rest))))
        };
        let first = operands.iter().position(|operand| operand.subterms().any(recurses)).filter(|&first| first > 0)?;
        let is_quiet = |operand: &Term| {
            planner.analysis.is_quiet(operand, &planner.fallible)
                && variables_of(operand).all(|variable| self.bindings[variable.0].is_some())
        };
        let is_own_quiet = planner.analysis.is_quiet(&self.clause.rule.head, &planner.fallible);
        (is_own_quiet && operands.iter().all(is_quiet)).then_some(first)
    }

    /// Whether the head binds it to the rest of an AC term or the tail of a list.
    fn is_rest(&self, variable: Var) -> bool {
        let ends_in_it = |pattern: &Pattern| match pattern {
            Pattern::Apply(symbol, parts) => {
                self.planner.symbols[*symbol].name == "[|]" && parts.last() == Some(&Pattern::Var(variable))
            }
            Pattern::Ac(_, operands) => {
                self.clause.takes[variable.0] == Takes::Rest && operands.contains(&Pattern::Var(variable))
            }
            _ => false,
        };
        self.clause.head.subpatterns().any(ends_in_it)
    }
}
