//! Symbols whose new conjunct vanishes if the context has the same or a better one (after Holzbaur, García de la Banda,
//! Stuckey and Duck, "Optimizing Compilation of Constraint Handling Rules in HAL").

use super::combination::distinct;
use super::{Analysis, Clause, Pattern, SymbolId, Takes};
use crate::rules::Term;

/// The argument by which one fact is better than another.
#[derive(Debug, Clone, Copy)]
pub struct Ranking {
    pub place: usize,
    pub least_wins: bool,
}

impl<'p> Analysis<'p> {
    /// A rule such as `p(X, A) \ p(X, B) <=> A $<= B | true`, before which the symbol has only rules that remove it too.
    /// `neutral` is the atom that vanishes among conjuncts.
    pub fn absorbing_clause(&self, symbol: SymbolId, neutral: SymbolId) -> Option<&Clause<'p>> {
        let removes = |clause: &&Clause<'_>| {
            matches!(&clause.rule.body, Term::Apply(functor, _) if self.symbols.find(functor) == Some(neutral))
                && !clause.rule.propagates
                && clause.conditions.iter().all(|condition| self.is_total_test(condition))
        };
        let mut leading = self.clauses(symbol).iter().take_while(removes);
        leading.find(|clause| matches!((&clause.context[..], &clause.head), ([Pattern::Apply(..)], Pattern::Apply(..))))
    }

    /// Whether that rule is `p(X, Y) \ p(X, Y) <=> true`.
    pub fn is_set(&self, symbol: SymbolId, neutral: SymbolId) -> bool {
        self.absorbing_clause(symbol, neutral).is_some_and(|clause| {
            let arguments: Vec<&Pattern> = clause.head.children().collect();
            let is_new_variable = |(index, argument): (usize, &&Pattern)| {
                matches!(argument, Pattern::Var(_)) && !arguments[..index].contains(argument)
            };
            clause.conditions.is_empty()
                && clause.context[0] == clause.head
                && !arguments.is_empty()
                && arguments.iter().enumerate().all(is_new_variable)
        })
    }

    /// If the symbol's only rule is like `p(X, A) \ p(X, B) <=> A $<= B | true`.
    pub fn ranking(&self, symbol: SymbolId, neutral: SymbolId) -> Option<Ranking> {
        let is_alone = self.clauses(symbol).len() == 1 && !self.effects.guards_read_context;
        let clause = self.absorbing_clause(symbol, neutral).filter(|_| is_alone)?;
        let (Pattern::Apply(theirs, kept), Pattern::Apply(_, removed)) = (&clause.context[0], &clause.head) else {
            return None;
        };
        let (kept, removed) = (distinct(kept).filter(|_| *theirs == symbol)?, distinct(removed)?);
        let [place] = (0..kept.len()).filter(|&place| kept[place] != removed[place]).collect::<Vec<_>>()[..] else {
            return None;
        };
        let [condition] = &clause.conditions[..] else { return None };
        let (operator @ ("$<=" | "$>="), &Term::Var(left), &Term::Var(right)) = condition.comparison()? else {
            return None;
        };
        let values = (kept[place], removed[place]);
        let least_wins = (operator == "$<=") == ((left, right) == values);
        ((left, right) == values || (right, left) == values).then_some(Ranking { place, least_wins })
    }

    /// Whether a set has no other rule, and nothing waits for it to go.
    pub fn is_plain_set(&self, symbol: SymbolId, neutral: SymbolId) -> bool {
        self.is_set(symbol, neutral) && self.clauses(symbol).len() == 1 && self.is_symmetric(symbol)
    }
}

impl Clause<'_> {
    /// Whether a new operand with this symbol can give a rule with an AC head a match, if there were enough before.
    pub fn may_match(&self, symbol: SymbolId) -> bool {
        self.head.core().children().chain(&self.context).any(|pattern| match pattern {
            Pattern::Var(variable) => {
                !matches!(self.takes[variable.0], Takes::Rest | Takes::AnyOne) || self.rule.propagates
            }
            _ => pattern.symbol().is_none_or(|theirs| theirs == symbol),
        })
    }
}
