//! Terms and guards that can be evaluated early, or not at all: they end, cannot fail, and do nothing else.

use super::{Analysis, Condition};
use crate::rules::{Arity, Literal, Term};
use cadmium_runtime::__private::tag;
use num_bigint::BigInt;

impl Analysis<'_> {
    /// Arithmetic and plain data around variables.
    pub fn is_total(&self, term: &Term) -> bool {
        let Term::Apply(functor, arguments) = term else {
            return matches!(
                term,
                Term::Var(_) | Term::Literal(Literal::Int(_) | Literal::Float(_) | Literal::String(_))
            );
        };
        let is_total = match (functor.name.as_str(), &arguments[..]) {
            ("$+" | "$-" | "$*", [_, _]) | ("$-", [_]) => true,
            ("$/" | "$mod", [_, Term::Literal(Literal::Int(divisor))]) => *divisor != BigInt::ZERO,
            (name, _) => {
                functor.arity != Arity::Ac
                    && self.symbols.number(functor).is_none()
                    && !tag::is_builtin(name, arguments.len())
                    && !super::symbols::is_scope(name)
                    && self.symbols.find(functor).is_none_or(|symbol| !self.effects.is_defined(symbol))
            }
        };
        is_total && arguments.iter().all(|argument| self.is_total(argument))
    }

    /// A total term of variables, small integers and atoms under binary arithmetic, which is one expression in Rust.
    pub fn is_arithmetic(&self, term: &Term) -> bool {
        let fits = |term: &Term| match term {
            Term::Var(_) => true,
            Term::Literal(Literal::Int(value)) => value.bits() < 63,
            Term::Apply(atom, none) if none.is_empty() => self.symbols.find(atom).is_some(),
            Term::Apply(functor, sides) => {
                sides.len() == 2 && matches!(functor.name.as_str(), "$+" | "$-" | "$*" | "$/" | "$mod")
            }
            _ => false,
        };
        self.is_total(term) && term.subterms().all(fits)
    }

    pub fn is_total_test(&self, condition: &Condition<'_>) -> bool {
        match condition {
            Condition::Is(_, term) => self.is_total(term),
            _ => condition.comparison().is_some_and(|(_, left, right)| self.is_total(left) && self.is_total(right)),
        }
    }
}

impl<'p> Condition<'p> {
    /// The operator and the two sides.
    pub fn comparison(&self) -> Option<(&'p str, &'p Term, &'p Term)> {
        let Condition::Holds(Term::Apply(functor, sides)) = self else { return None };
        let ("$=" | "$!=" | "$<" | "$<=" | "$>" | "$>=", [left, right]) = (functor.name.as_str(), &sides[..]) else {
            return None;
        };
        Some((&functor.name, left, right))
    }
}
