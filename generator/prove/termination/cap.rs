//! What is known of a term's arguments once they have been evaluated, and which rewrites that may use.

use super::pairs::Known;
use crate::prove::system::System;
use crate::prove::terms::{Class, Symbol, Term, clash, unify};

/// The rewrites that may apply in a term, as a tree like the term's.
#[derive(Debug, Default)]
pub struct Uses {
    pub rewrites: Vec<usize>,
    /// For each argument in which any may apply: the symbol above it, and its position.
    pub inside: Vec<(Symbol, usize, Uses)>,
}

impl Uses {
    pub fn is_empty(&self) -> bool {
        self.rewrites.is_empty() && self.inside.is_empty()
    }

    pub fn all(&self) -> Vec<usize> {
        self.inside.iter().flat_map(|(_, _, uses)| uses.all()).chain(self.rewrites.iter().copied()).collect()
    }
}

pub struct Cap<'a> {
    pub system: &'a System,
    pub known: &'a [Known],
    /// The first variable that is not in use.
    pub fresh: usize,
}

impl Cap<'_> {
    /// The term with a new variable for each part that may be rewritten.
    pub fn cap(&mut self, term: &Term) -> (Term, Uses) {
        let is_by_value = self.system.is_by_value;
        let Some(top) = term.symbol() else {
            return (if is_by_value { term.clone() } else { self.variable() }, Uses::default());
        };
        if self.known.iter().any(|known| known.has_normal(term)) {
            return (term.clone(), Uses::default());
        }
        let (mut arguments, mut uses) = (term.arguments().to_vec(), Uses::default());
        // What a sort wraps is not a term.
        if top.is_marked() || !matches!(top.class(), Class::Sort(_)) {
            for (position, argument) in arguments.iter_mut().enumerate() {
                let inner;
                (*argument, inner) = self.cap(argument);
                uses.inside.extend((!inner.is_empty()).then(|| (top.clone(), position, inner)));
            }
        }
        let capped = Term::new(top, arguments);
        uses.rewrites = self.applicable(&capped);
        // An operand that vanishes can leave a term of any shape.
        let may_change = top.is_ac() || !uses.rewrites.is_empty();
        if !is_by_value {
            // The proof that other rewrites can be ignored goes by symbols, unless arguments are normal.
            uses.rewrites = self.system.rewrites_for(term).map(|(index, _)| index).collect();
        }
        (if may_change { self.variable() } else { capped }, uses)
    }

    /// The rewrites that may be the first to apply to an instance of the term.
    pub fn applicable(&self, term: &Term) -> Vec<usize> {
        let mut found = Vec::new();
        for (index, rewrite) in self.system.rewrites_for(term).filter(|(_, rewrite)| !clash(term, &rewrite.left)) {
            let Some(unifier) = unify(term, &rewrite.left.shifted(self.fresh)) else { continue };
            let own = Known { term: term.clone(), limit: index };
            let is_possible =
                |known: &Known| Known { term: unifier.apply(&known.term), ..*known }.is_possible(self.system);
            if !self.system.is_by_value || self.known.iter().chain([&own]).all(is_possible) {
                found.push(index);
            }
        }
        found
    }

    fn variable(&mut self) -> Term {
        self.fresh += 1;
        Term::Var(self.fresh - 1)
    }
}
