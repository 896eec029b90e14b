//! Programs.

use crate::term::{Name, Term, is_conjunction};

/// How a program was made, which decides what can be asked of its results.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Family {
    Arbitrary,
    Confluent,
    Datalog,
}

/// The parts of the language that only some programs use.
#[derive(Debug, Clone, Copy, Default)]
pub struct Features {
    pub annotations: bool,
    pub floats: bool,
    pub fresh_variables: bool,
    pub top_level: bool,
    pub stores: bool,
    /// Segments, identities and a commutative symbol.
    pub declarations: bool,
}

#[derive(Debug)]
pub struct Program {
    pub(crate) family: Family,
    pub(crate) features: Features,
    pub(crate) rules: Vec<Rule>,
    /// For each rule, those that it stands for.
    pub(crate) variants: Vec<Vec<Rule>>,
    /// Whether some pattern takes time exponential in the number of operands.
    pub(crate) splits: bool,
}

#[derive(Debug, Clone)]
pub struct Rule {
    pub context: Vec<Term>,
    pub head: Term,
    pub propagates: bool,
    pub guards: Vec<Guard>,
    pub body: Term,
}

#[derive(Debug, Clone)]
pub enum Guard {
    /// `term(X)`, `var(X)`, `is_int(X)` or `is_float(X)`.
    Is(Name, usize),
    /// `$<`, `$<=`, `$=` or `$!=`, of two numbers.
    Compare(Name, Term, Term),
    /// `Pattern := X`.
    Match(Term, usize),
    /// A term that some rule may rewrite to `true`.
    Holds(Term),
    /// `Pattern := T`, where some rule may rewrite `T` in one step.
    Asks(Term, Term),
    /// The variable of an optional operand that was dropped, which is the identity.
    Absent(Term),
}

impl Rule {
    pub fn new(head: Term, body: Term) -> Rule {
        Rule { context: Vec::new(), head, propagates: false, guards: Vec::new(), body }
    }

    /// The head, the context and the patterns of the guards.
    pub fn patterns(&self) -> impl Iterator<Item = &Term> {
        let in_guards = self.guards.iter().filter_map(|guard| match guard {
            Guard::Match(pattern, _) | Guard::Asks(pattern, _) | Guard::Absent(pattern) => Some(pattern),
            _ => None,
        });
        [&self.head].into_iter().chain(&self.context).chain(in_guards)
    }

    /// A variable of the body from this number on is a fresh one.
    pub fn variable_count(&self) -> usize {
        let count = |term: &Term| if let Term::Var(var) = term { var + 1 } else { 0 };
        self.patterns().flat_map(Term::subterms).map(count).max().unwrap_or(0)
    }

    /// Whether the variable occurs only once in head, context and guard together.
    pub fn is_open(&self, var: usize) -> bool {
        let uses = |term: &Term| term.subterms().iter().filter(|&&part| *part == Term::Var(var)).count();
        let in_guard = |guard: &Guard| match guard {
            Guard::Is(_, tested) => usize::from(*tested == var),
            Guard::Compare(_, left, right) | Guard::Asks(left, right) => uses(left) + uses(right),
            Guard::Match(pattern, subject) => uses(pattern) + usize::from(*subject == var),
            Guard::Holds(term) | Guard::Absent(term) => uses(term),
        };
        uses(&self.head) + self.context.iter().map(uses).chain(self.guards.iter().map(in_guard)).sum::<usize>() == 1
    }

    pub fn is_held_to_one(&self, var: usize) -> bool {
        self.guards.iter().any(|guard| matches!(guard, Guard::Is(_, tested) if *tested == var))
    }
}

impl Program {
    pub(crate) fn has_rule_for(&self, name: Name) -> bool {
        self.rules.iter().any(|rule| rule.head.without_annotations().0.name() == name)
    }

    /// Whether the name stands in the head of a simplification.
    pub(crate) fn consumes(&self, name: Name) -> bool {
        let simplifications = self.rules.iter().filter(|rule| !rule.propagates);
        simplifications.flat_map(|rule| rule.head.subterms()).any(|part| part.name() == name)
    }

    /// Whether a rule asks the context for every pair of conjuncts, again after every change.
    pub(crate) fn asks_of_all_pairs(&self) -> bool {
        self.rules.iter().filter(|rule| is_conjunction(rule.head.name())).any(|rule| {
            let is_searched = |operand: &Term| matches!(operand, Term::Var(var) if !rule.is_open(*var));
            rule.head.arguments().iter().any(is_searched)
                && rule.guards.iter().any(|guard| matches!(guard, Guard::Holds(_) | Guard::Asks(..)))
        })
    }

    pub(crate) fn substitutes(&self) -> bool {
        self.rules.iter().any(|rule| matches!(rule.head, Term::Var(_)))
    }
}
