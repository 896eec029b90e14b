//! A propagation mostly derives what is known. So its search asks whether the body would vanish, before that is built.

use crate::analysis::{Clause, Condition, Ranking, SymbolId, variables_of};
use crate::plan::matcher::{Binding, Matcher, Standing};
use crate::plan::steps::*;
use crate::rules::{Term, Var};
use std::collections::BTreeSet;

impl<'a, 'p> Matcher<'_, 'a, 'p> {
    /// For a complete match in the conjunction `bag`.
    pub fn try_absorbing(&mut self, bag: Local) -> Option<()> {
        let (analysis, neutral, body) = (self.planner.analysis, self.planner.neutral?, &self.clause.rule.body);
        let Term::Apply(functor, arguments) = body else { return None };
        let symbol = analysis.symbols.find(functor).filter(|_| analysis.symbols.number(functor).is_none())?;
        let clause = analysis.absorbing_clause(symbol, neutral)?;
        let is_normal = |variable: Var| matches!(self.bindings[variable.0], Some(Binding::Term(_, Standing::Normal)));
        if !arguments.iter().all(|argument| analysis.is_total(argument)) || !variables_of(body).all(is_normal) {
            return None;
        }

        let (outer, mark) = (std::mem::take(&mut self.steps), self.planner.scope.mark());
        self.require_final(variables_of(body));
        let arguments: Vec<Value> = arguments.iter().map(|argument| self.value(argument)).collect();
        if analysis.is_set(symbol, neutral) {
            let index = self.index_of_facts(symbol, None);
            self.require(Test::Known { bag, symbol, index, arguments });
        } else {
            self.match_absorbing(clause, &arguments, bag);
        }
        self.steps.push(Step::Absorb);
        self.planner.scope.restore(mark);
        let block = std::mem::replace(&mut self.steps, outer);
        self.steps.push(Step::Absorbing(block));
        Some(())
    }

    fn index_of_facts(&mut self, symbol: SymbolId, ranking: Option<Ranking>) -> usize {
        let shape = |place| if ranking.is_some_and(|ranking| ranking.place == place) { Shape::Any } else { Shape::Key };
        let mut arguments: Vec<_> = (0..self.planner.symbols[symbol].parameters()).map(shape).collect();
        arguments.truncate(if arguments.contains(&Shape::Key) { arguments.len() } else { 0 });
        self.planner.indexes.number(None, Shape::Node(symbol, arguments))
    }

    /// For rule number `number` of `/\`, once its variables are bound to what the firing receives.
    pub fn derivation(&mut self, number: usize) -> Option<Derivation> {
        let (analysis, neutral) = (self.planner.analysis, self.planner.neutral?);
        let Term::Apply(functor, arguments) = &self.clause.rule.body else { return None };
        let symbol = analysis.symbols.find(functor).filter(|_| analysis.symbols.number(functor).is_none())?;
        let ranking = analysis.ranking(symbol, neutral);
        let bound = |variable| Some((variable, self.bound(variable)?));
        let variables = arguments.iter().flat_map(Term::variables).map(bound).collect::<Option<_>>()?;
        let is_plain = (ranking.is_some() || analysis.is_plain_set(symbol, neutral))
            && arguments.iter().all(|argument| analysis.is_arithmetic(argument));
        let has_first_turn =
            !analysis.clauses(self.planner.symbol)[..number].iter().any(|earlier| earlier.may_match(symbol));
        // A debug build shows each firing.
        (is_plain && has_first_turn && !self.planner.probes.are_on()).then(|| {
            let index = self.index_of_facts(symbol, ranking);
            Derivation { symbol, ranking, index, arguments: arguments.clone(), variables }
        })
    }

    fn match_absorbing(&mut self, clause: &'a Clause<'p>, arguments: &[Value], bag: Local) {
        let mut inner = Matcher { context_bag: Some(bag), ..Matcher::new(self.planner, clause) };
        for (&argument, pattern) in arguments.iter().zip(clause.head.children()) {
            let argument = inner.as_local(argument);
            inner.match_pattern(argument, pattern, Standing::Normal);
        }
        inner.search_all();
        let terms = clause
            .conditions
            .iter()
            .map(|(Condition::Is(_, term) | Condition::Match(_, term) | Condition::Holds(term))| *term);
        inner.require_final(terms.flat_map(variables_of));
        inner.complete_match();
        self.steps.extend(inner.steps);
    }

    /// As a conjunct, the body would have more context than the search has.
    fn require_final(&mut self, variables: impl Iterator<Item = Var>) {
        for variable in variables.collect::<BTreeSet<_>>() {
            self.bound(variable).into_iter().for_each(|term| self.steps.push(Step::Require(Test::Final(term.into()))));
        }
    }
}
