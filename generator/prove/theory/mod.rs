//! A program in the prover's terms, with all that its rules say.

mod convert;

use cadmium_runtime::syntax::{Operators, is_ac};
use rustc_hash::{FxHashMap, FxHashSet};

use super::terms::{Class, Sort, Symbol, Takes, Term};
use crate::rules::{Kind, Program, Source};

pub const FOREIGN: &str = "a foreign function, which may do anything";

pub struct Theory {
    /// One for each of the program's, in its order, and then one for each foreign function that may do anything.
    pub rules: Vec<Rule>,
    /// The foreign functions of bundled modules that give a normal form and do nothing else.
    pub harmless: Vec<Symbol>,
    pub reads_context: bool,
    /// Whether a rule may end its goal with an error.
    pub can_fail: bool,
    /// The names that a pragma gives a meaning.
    reserved: Vec<String>,
    hidden: FxHashSet<Symbol>,
    /// For printing terms.
    pub operators: Operators,
    /// The rules by the top of their heads, which a variable lacks.
    by_top: FxHashMap<Option<Symbol>, Vec<usize>>,
}

#[derive(Debug, Clone)]
pub struct Rule {
    pub source: Source,
    pub role: Role,
    pub propagates: bool,
    pub context: Vec<Term>,
    pub head: Term,
    pub guards: Vec<Guard>,
    pub body: Term,
    /// By variable.
    pub takes: Vec<Takes>,
    /// The variables that only the body has.
    pub fresh: Vec<usize>,
    /// A feature that the rule uses and the prover does not model. The patterns then match at least what they should.
    pub unmodelled: Option<&'static str>,
    /// The patterns match more than they should, but the rule does nothing else that is not modelled.
    pub is_loose: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Own,
    Bundled,
    /// It does the work of a declaration or a notation.
    Implied,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Guard {
    Is(Kind, Term),
    /// `Pattern := Term`.
    Match(Term, Term),
    Holds(Term),
}

impl Theory {
    pub fn new(program: &Program) -> Theory {
        let convert::Converted { rules, harmless, reserved, hidden } = convert::convert(program);
        let mut by_top: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (index, rule) in rules.iter().enumerate() {
            by_top.entry(rule.head.symbol().cloned()).or_default().push(index);
        }
        let fails = |symbol: &Symbol| match symbol.class() {
            Class::BuiltIn => matches!(symbol.name(), "throw" | "$/" | "$mod" | "call" | "construct"),
            class => matches!(class, Class::Foreign | Class::Float(_)),
        };
        Theory {
            reads_context: rules.iter().any(|rule| !rule.context.is_empty()),
            can_fail: rules.iter().any(|rule| rule.unmodelled.is_some() || rule.symbols().any(fails)),
            rules,
            harmless,
            reserved,
            hidden,
            operators: program.declarations.operators.clone(),
            by_top,
        }
    }

    /// The rules for terms with this top, in their order.
    pub fn rules_for(&self, top: &Symbol) -> impl Iterator<Item = (usize, &Rule)> {
        let key = (top.sort() != Some(Sort::Unknown)).then(|| top.clone());
        self.by_top.get(&key).into_iter().flatten().map(|&index| (index, &self.rules[index]))
    }

    /// The work of trying those rules on a term.
    pub fn cost(&self, top: &Symbol) -> usize {
        1 + self.by_top.get(&Some(top.clone())).map_or(0, Vec::len) / 16
    }

    /// Whether nothing ever rewrites a term with this top.
    pub fn is_constructor(&self, top: &Symbol) -> bool {
        !matches!(top.class(), Class::BuiltIn | Class::Foreign) && self.rules_for(top).next().is_none()
    }

    /// Whether a goal may be this term. It cannot name a private symbol, and is not meant to name a module's helper.
    pub fn can_write(&self, term: &Term) -> bool {
        term.symbols()
            .all(|symbol| symbol.class() != Class::Fresh && !symbol.is_private() && !self.hidden.contains(symbol))
    }

    /// Whether a term that is built from this name at run time may be more than a free symbol or a built-in.
    pub fn is_reserved(&self, name: &str) -> bool {
        is_ac(name) || self.reserved.iter().any(|reserved| reserved == name)
    }

    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.rules.iter().flat_map(Rule::symbols)
    }
}

impl Rule {
    pub fn is_exact(&self) -> bool {
        self.unmodelled.is_none() && !self.is_loose
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        let guards = self.guards.iter().flat_map(|guard| guard.pattern().into_iter().chain([guard.term()]));
        self.context.iter().chain([&self.head]).chain(guards).chain([&self.body])
    }

    pub fn symbols(&self) -> impl Iterator<Item = &Symbol> {
        self.terms().flat_map(Term::symbols)
    }

    pub fn variable_limit(&self) -> usize {
        self.takes.len()
    }
}

impl Guard {
    /// The term that is evaluated.
    pub fn term(&self) -> &Term {
        let (Guard::Is(_, term) | Guard::Match(_, term) | Guard::Holds(term)) = self;
        term
    }

    pub fn pattern(&self) -> Option<&Term> {
        if let Guard::Match(pattern, _) = self { Some(pattern) } else { None }
    }

    /// The variable that it holds to one sort of leaf.
    pub fn sorts(&self) -> Option<(usize, Sort)> {
        let Guard::Is(kind, Term::Var(variable)) = self else { return None };
        Some((*variable, sort_of(*kind)?))
    }

    pub fn map(&self, mut change: impl FnMut(&Term) -> Term) -> Guard {
        match self {
            Guard::Is(kind, term) => Guard::Is(*kind, change(term)),
            Guard::Match(pattern, term) => Guard::Match(change(pattern), change(term)),
            Guard::Holds(term) => Guard::Holds(change(term)),
        }
    }
}

pub fn sort_of(kind: Kind) -> Option<Sort> {
    match kind {
        Kind::Var => Some(Sort::Unknown),
        Kind::Int => Some(Sort::Int),
        Kind::Float => Some(Sort::Float),
        Kind::String => Some(Sort::String),
        Kind::Any | Kind::NonVar | Kind::Functor => None,
    }
}
