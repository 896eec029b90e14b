//! The indexes that the lookups of a program ask for.

use crate::analysis::{Condition, Pattern, SymbolId, Takes};
use crate::plan::matcher::Matcher;
use crate::plan::steps::{Key, Shape, Value};
use crate::rules::{Kind, Term, Var};

impl Matcher<'_, '_, '_> {
    /// How many bound variables, and how many symbols and literals, a lookup for this pattern could use.
    pub fn selectivity(&self, pattern: &Pattern) -> (usize, usize) {
        match pattern {
            Pattern::Var(variable) | Pattern::Named(variable, _) if self.bound(*variable).is_some() => (1, 0),
            Pattern::Var(variable) => (0, usize::from(self.clause.compound.is_some_and(|(v, _)| v == *variable))),
            Pattern::Named(_, inner) | Pattern::Annotated(inner, _) => self.selectivity(inner),
            Pattern::Apply(_, arguments) => {
                let of_arguments = arguments.iter().map(|argument| self.selectivity(argument));
                of_arguments.fold((0, 1), |sum, more| (sum.0 + more.0, sum.1 + more.1))
            }
            Pattern::Ac(_, operands) if self.planner.has_normal_arguments() => {
                (operands.iter().map(|operand| self.selectivity(operand).0).sum(), 1)
            }
            Pattern::Literal(_) | Pattern::Ac(..) => (0, 1),
            Pattern::Segment(..) | Pattern::Bulky(..) => (0, 0),
        }
    }

    /// The key for a pattern among an operator's operands, or in the context. `None` if nothing of it is known.
    pub fn key(&mut self, operator: Option<SymbolId>, pattern: &Pattern) -> Option<Key> {
        let mut terms = Vec::new();
        let shape = match pattern.core() {
            // As a key, an atom would need an index of every operand.
            Pattern::Apply(symbol, arguments) if arguments.is_empty() => Shape::Node(*symbol, Vec::new()),
            _ => self.shape(pattern, &mut terms, &mut self.planner.has_normal_arguments()),
        };
        let shape = match (shape, pattern.core()) {
            (Shape::Any, Pattern::Var(variable)) => self.required_kind(*variable).map_or(Shape::Any, Shape::Kind),
            (shape, _) => shape,
        };
        if shape == Shape::Any {
            return None;
        }
        let (formulas, known): (Vec<_>, Vec<_>) = self.equations(pattern).into_iter().unzip();
        // The guard normalises what it takes from another context.
        let may_change = operator.map_or(self.context_bag.is_none(), |operator| self.planner.loses_context(operator));
        let shape = if formulas.is_empty() || may_change && operator.is_some() {
            shape
        } else {
            known.iter().for_each(|side| terms.push(self.value(side)));
            Shape::Computed { inner: Box::new(shape), formulas, may_change }
        };
        let bound = self.bound_for(pattern);
        Some(Key { operator, index: self.planner.indexes.number(operator, shape), terms, bound })
    }

    pub fn any_conjunct(&mut self) -> Key {
        Key { operator: None, index: self.planner.indexes.number(None, Shape::Any), terms: Vec::new(), bound: None }
    }

    /// What the tests that begin the guard ask of a variable.
    fn required_kind(&self, variable: Var) -> Option<Kind> {
        let mut tests = self.clause.conditions.iter().map_while(|condition| match condition {
            Condition::Is(kind, Term::Var(tested)) => Some((*kind, *tested)),
            _ => None,
        });
        let is_narrow = |kind| matches!(kind, Kind::Var | Kind::Int | Kind::Float | Kind::String);
        tests
            .find(|&(kind, tested)| tested == variable && is_narrow(kind) && self.planner.has_normal_arguments())
            .map(|test| test.0)
    }

    /// The shape for the operands of an AC pattern in which some variable is bound.
    fn operands_shape(&mut self, operands: &[Pattern], terms: &mut Vec<Value>) -> Shape {
        let is_bound =
            |operand: &&Pattern| matches!(operand, Pattern::Var(variable) if self.bound(*variable).is_some());
        let takes_one = |operand: &Pattern| match operand {
            Pattern::Var(variable) => matches!(self.clause.takes[variable.0], Takes::One | Takes::AnyOne),
            _ => true,
        };
        let (known, unknown): (Vec<&Pattern>, Vec<&Pattern>) = operands.iter().partition(is_bound);
        if unknown.len() <= 1 && unknown.iter().all(|&operand| takes_one(operand) && self.selectivity(operand).0 == 0) {
            known.iter().for_each(|operand| _ = self.shape(operand, terms, &mut false));
            return Shape::Operands { parts: known.len(), spare: !unknown.is_empty() };
        }
        let best = operands.iter().max_by_key(|operand| self.selectivity(operand)).expect("an AC pattern has operands");
        Shape::Member(Box::new(self.shape(best, terms, &mut false)))
    }

    /// Only one AC term is looked into, while `may_enter`, since the keys of two would multiply.
    fn shape(&mut self, pattern: &Pattern, terms: &mut Vec<Value>, may_enter: &mut bool) -> Shape {
        let term = match pattern {
            Pattern::Var(variable) | Pattern::Named(variable, _) if self.bound(*variable).is_some() => {
                self.bound(*variable).map(Value::Local)
            }
            Pattern::Literal(literal) => Some(self.literal(literal)),
            Pattern::Apply(symbol, arguments) if arguments.is_empty() => Some(Value::Atom(*symbol)),
            _ => None,
        };
        terms.extend(term);
        match pattern {
            _ if term.is_some() => Shape::Key,
            Pattern::Named(_, inner) | Pattern::Annotated(inner, _) => self.shape(inner, terms, may_enter),
            Pattern::Ac(operator, operands) if self.selectivity(pattern).0 > 0 && std::mem::take(may_enter) => {
                Shape::Node(*operator, vec![self.operands_shape(operands, terms)])
            }
            Pattern::Ac(operator, _) => Shape::Node(*operator, Vec::new()),
            Pattern::Apply(symbol, arguments) => {
                let shapes: Vec<Shape> =
                    arguments.iter().map(|argument| self.shape(argument, terms, may_enter)).collect();
                Shape::Node(*symbol, if shapes.iter().all(|shape| *shape == Shape::Any) { Vec::new() } else { shapes })
            }
            Pattern::Var(variable) => match self.clause.compound {
                Some((compound, operator)) if compound == *variable => Shape::Node(operator, Vec::new()),
                _ => Shape::Any,
            },
            Pattern::Literal(_) | Pattern::Segment(..) | Pattern::Bulky(..) => Shape::Any,
        }
    }
}
