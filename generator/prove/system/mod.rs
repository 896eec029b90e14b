//! A theory as first-order rewrite rules, which can take every step that the program can, and perhaps more.
//!
//! Each leaf is wrapped in its sort, so a guard such as `is_int(N)` becomes a pattern. A variable that only the right
//! side has stands for any normal form: what a context gave, or what a built-in computed.

mod builtins;
mod comparisons;
mod integers;
mod lower;

use rustc_hash::FxHashMap;

use super::terms::{Symbol, Term, is_instance};
use super::theory::Theory;
pub use comparisons::exclude_each_other;
pub use integers::{Facts, Linear};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Strategy {
    Eager,
    AnyOrder,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rewrite {
    pub left: Term,
    pub right: Term,
    /// Comparisons that hold when it fires.
    pub facts: Vec<Term>,
    /// The theory's rule. What stands for a built-in or a foreign function has none.
    pub origin: Option<usize>,
    /// Wherever `left` matches, the rule applies.
    pub is_certain: bool,
    /// `right` is `left /\ Body`, once for the same occurrences.
    pub propagates: bool,
}

/// A rule that can take steps which the system cannot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Gap {
    pub rule: usize,
    /// What it has, to follow "a clause with".
    pub feature: &'static str,
}

pub struct System {
    pub rewrites: Vec<Rewrite>,
    /// Here `right` is a guard's term: it is evaluated, but takes the place of nothing.
    pub tests: Vec<Rewrite>,
    pub gaps: Vec<Gap>,
    /// Variables are bound to normal forms, which are never rewritten again, and the rules are tried in order.
    pub is_by_value: bool,
    has_history: bool,
    by_top: FxHashMap<Symbol, Vec<usize>>,
}

impl System {
    pub fn new(theory: &Theory, strategy: Strategy) -> System {
        let lowered = lower::lower(theory, strategy);
        let mut system = System::of(lowered.rewrites);
        (system.tests, system.gaps, system.is_by_value) = (lowered.tests, lowered.gaps, lowered.is_by_value);
        system.has_history = theory.rules.iter().any(|rule| rule.propagates);
        system
    }

    pub fn of(rewrites: Vec<Rewrite>) -> System {
        let mut by_top: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (index, rewrite) in rewrites.iter().enumerate() {
            rewrite.left.symbol().into_iter().for_each(|top| by_top.entry(top.clone()).or_default().push(index));
        }
        System { rewrites, tests: Vec::new(), gaps: Vec::new(), is_by_value: false, has_history: false, by_top }
    }

    /// The rewrites for the top of this term, in their order.
    pub fn rewrites_for<'s>(&'s self, term: &Term) -> impl Iterator<Item = (usize, &'s Rewrite)> + use<'s> {
        let indices = term.symbol().and_then(|top| self.by_top.get(top));
        indices.into_iter().flatten().map(|&index| (index, &self.rewrites[index]))
    }

    pub fn defines(&self, top: &Symbol) -> bool {
        self.by_top.contains_key(top)
    }

    /// Whether a body that writes this part of its head again gets a term that behaves as the part did. The new term
    /// has no history, so it may propagate once more.
    pub fn can_rebuild(&self, part: &Term) -> bool {
        !self.has_history || part.symbols().all(|symbol| !self.defines(symbol))
    }

    /// Whether one of the rewrites before `limit` surely applies to the top of every instance of the term.
    pub fn surely_rewrites(&self, term: &Term, limit: usize) -> bool {
        let mut earlier = self.rewrites_for(term).take_while(|(index, _)| *index < limit);
        earlier.any(|(_, rewrite)| rewrite.is_certain && is_instance(term, &rewrite.left))
    }
}

impl Rewrite {
    /// A rule without conditions.
    pub fn plain(left: Term, right: Term, origin: Option<usize>) -> Rewrite {
        Rewrite { left, right, facts: Vec::new(), origin, is_certain: true, propagates: false }
    }

    pub fn variable_limit(&self) -> usize {
        [&self.left, &self.right].into_iter().chain(&self.facts).map(Term::variable_limit).max().unwrap_or(0)
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Rewrite {
        let (left, right) = (change(&self.left), change(&self.right));
        Rewrite { left, right, facts: self.facts.iter().map(change).collect(), ..*self }
    }

    /// For an AC head, the same rule with further operands beside it.
    pub fn extended(&self) -> Option<Rewrite> {
        let (operator, rest) = (self.left.ac_operator()?, Term::Var(self.variable_limit()));
        let beside = |side: &Term| Term::new(operator, vec![side.clone(), rest.clone()]);
        Some(Rewrite { left: beside(&self.left), right: beside(&self.right), ..self.clone() })
    }
}
