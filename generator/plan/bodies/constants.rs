//! Literals and ground terms, which are built once.

use super::builtins::{builtin, is_call, is_comparison};
use crate::analysis::{Effects, Part, variables_of};
use crate::plan::matcher::{Matcher, Stage};
use crate::plan::steps::*;
use crate::rules::{Arity, Functor, Literal, Term};

impl Matcher<'_, '_, '_> {
    /// A literal as it is written, without the rules for variables.
    pub fn literal(&mut self, literal: &Literal) -> Value {
        small(literal).map(Value::Int).unwrap_or_else(|| {
            let parts = vec![Part::Literal(literal.clone())];
            self.build_once(&Term::Literal(literal.clone()), |matcher| {
                matcher.emit(Op::Instantiate { parts, values: Vec::new() }, "literal")
            })
        })
    }

    /// Whether nothing rewrites a term for having this functor.
    pub fn is_passive(&self, functor: &Functor) -> bool {
        let is_active = |symbol| self.planner.is_defined(symbol);
        let is_builtin = builtin(functor).is_some() || is_comparison(functor) || is_call(functor);
        !is_builtin && !self.planner.symbols.find(functor).is_some_and(is_active)
    }

    /// Whether a term is ground and in normal form anywhere.
    pub fn is_data(&self, term: &Term) -> bool {
        match term {
            Term::Literal(literal) => !matches!(literal, Literal::GoalVariable(_)),
            Term::List(items, tail) => items.iter().all(|item| self.is_data(item)) && self.is_data(tail),
            Term::Apply(functor, arguments) => {
                functor.arity != Arity::Ac
                    && self.is_passive(functor)
                    && arguments.iter().all(|term| self.is_data(term))
            }
            _ => false,
        }
    }

    /// A ground term whose normal form is the same each time is built once.
    pub fn constant(&mut self, term: &Term) -> Option<Value> {
        let is_immediate = match term {
            Term::Apply(functor, arguments) => arguments.is_empty() && self.is_passive(functor),
            _ => matches!(term, Term::Literal(_)),
        };
        if is_immediate || self.stage == Stage::Constant || variables_of(term).next().is_some() {
            return None;
        }
        let effects = self.planner.analysis.effects.of_term(term, &self.planner.symbols);
        (effects == Effects::default()).then(|| self.build_once(term, |matcher| matcher.value(term)))
    }

    fn build_once(&mut self, term: &Term, build: impl FnOnce(&mut Self) -> Value) -> Value {
        let number = self.planner.constant_numbers.get(term).copied().unwrap_or_else(|| {
            let scope = std::mem::take(&mut self.planner.scope);
            let stage = std::mem::replace(&mut self.stage, Stage::Constant);
            let firing = self.fire(build);
            (self.planner.scope, self.stage) = (scope, stage);
            self.planner.constants.push(firing);
            self.planner.constant_numbers.insert(term.clone(), self.planner.constants.len() - 1);
            self.planner.constants.len() - 1
        });
        self.probe_constant(number);
        self.emit(Op::Constant(number), "ground")
    }
}

/// The value of an integer that fits in a term's word.
pub fn small(literal: &Literal) -> Option<i64> {
    let Literal::Int(value) = literal else { return None };
    i64::try_from(value).ok().filter(|value| value << 1 >> 1 == *value)
}
