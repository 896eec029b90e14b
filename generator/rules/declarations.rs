//! What the pragmas say of a program's symbols. None contradicts another.

use std::collections::BTreeSet;

use cadmium_runtime::syntax::{Operators, is_ac};

use super::{Arity, Functor, Source, Term};

#[derive(Debug, Clone, Default)]
pub struct Declarations {
    /// Those of every file, by which goals are read and results printed.
    pub operators: Operators,
    /// The names that are AC only in this program.
    pub ac: BTreeSet<String>,
    pub commutative: Vec<(Functor, Source)>,
    pub identities: Vec<Identity>,
    pub memo: Vec<(Functor, Source)>,
    /// Each private symbol, and those with fewer arguments from which `call` can make it.
    pub private: Vec<Functor>,
}

#[derive(Debug, Clone)]
pub struct Identity {
    /// AC or binary.
    pub operator: Functor,
    /// A number, or an atom without rules.
    pub element: Term,
    pub source: Source,
}

impl Declarations {
    pub fn is_ac(&self, name: &str) -> bool {
        is_ac(name) || self.ac.contains(name)
    }

    /// The functor of a term with so many arguments or operands.
    pub fn functor(&self, name: &str, arity: usize) -> Functor {
        Functor {
            name: name.to_owned(),
            arity: if arity > 0 && self.is_ac(name) { Arity::Ac } else { Arity::Fixed(arity) },
        }
    }

    pub fn is_commutative(&self, functor: &Functor) -> bool {
        self.commutative.iter().any(|(declared, _)| declared == functor)
    }

    pub fn identity(&self, operator: &Functor) -> Option<&Term> {
        self.identities.iter().find(|identity| identity.operator == *operator).map(|identity| &identity.element)
    }

    /// Whether the operator's identity vanishes where it stands at this position.
    pub fn vanishes_at(&self, operator: &Functor, position: usize) -> bool {
        operator.arity == Arity::Ac || position == 1 || self.is_commutative(operator)
    }

    /// Whether a term has its operator's identity where that vanishes, so that no normal form is like it.
    pub fn holds_identity(&self, term: &Term) -> bool {
        let Term::Apply(operator, operands) = term else { return false };
        let vanishes = |(position, operand): (usize, &Term)| {
            self.identity(operator) == Some(operand.core()) && self.vanishes_at(operator, position)
        };
        operands.iter().enumerate().any(vanishes)
    }
}
