//! Terms and patterns.

use std::cmp::Ordering;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

pub type Name = &'static str;

pub const AND: Name = "/\\";
pub const AC_OPERATORS: [Name; 4] = [AND, "+", "*", "~~"];

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Apply(Name, Rc<[Term]>, Occurrence),
    Int(i64),
    /// A variable of a goal.
    Unknown(usize),
    /// A variable of a rule.
    Var(usize),
}

/// Tells equal terms apart for the propagation history (2006, Definition 4). It plays no part in comparisons.
#[derive(Debug, Clone, Copy, Default, Eq)]
pub struct Occurrence(pub u64);

impl Occurrence {
    /// An occurrence is named after its origin, so that independent steps lead to one state in either order.
    pub fn of(origin: impl Hash) -> Occurrence {
        let mut hasher = DefaultHasher::new();
        origin.hash(&mut hasher);
        Occurrence(hasher.finish())
    }
}

impl PartialEq for Occurrence {
    fn eq(&self, _: &Occurrence) -> bool {
        true
    }
}

impl Ord for Occurrence {
    fn cmp(&self, _: &Occurrence) -> Ordering {
        Ordering::Equal
    }
}

impl PartialOrd for Occurrence {
    fn partial_cmp(&self, other: &Occurrence) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

pub fn is_ac(name: Name) -> bool {
    AC_OPERATORS.contains(&name)
}

/// Whether the operands of this operator are in each other's context.
pub fn is_conjunction(name: Name) -> bool {
    name == AND || name.starts_with('~')
}

impl Term {
    /// With AC operands flat and sorted, so that `==` is equality modulo AC.
    pub fn new(name: Name, arguments: impl IntoIterator<Item = Term>) -> Term {
        if !is_ac(name) {
            return Term::pattern(name, arguments);
        }
        let mut operands = Vec::new();
        arguments.into_iter().for_each(|argument| operands.extend_from_slice(argument.operands(name)));
        operands.sort();
        Term::pattern(name, operands)
    }

    /// With the arguments in the order given, which matters to open variables.
    pub fn pattern(name: Name, arguments: impl IntoIterator<Item = Term>) -> Term {
        let arguments: Rc<[Term]> = arguments.into_iter().collect();
        match &*arguments {
            [only] if is_ac(name) => only.clone(),
            _ => Term::Apply(name, arguments, Occurrence::default()),
        }
    }

    pub fn atom(name: Name) -> Term {
        Term::new(name, [])
    }

    pub fn name(&self) -> Name {
        if let Term::Apply(name, ..) = self { name } else { "" }
    }

    pub fn arguments(&self) -> &[Term] {
        if let Term::Apply(_, arguments, _) = self { arguments } else { &[] }
    }

    /// The operands of a term of this AC operator. Any other term is its own only operand.
    pub fn operands(&self, operator: Name) -> &[Term] {
        if self.name() == operator { self.arguments() } else { std::slice::from_ref(self) }
    }

    pub fn occurrence(&self) -> u64 {
        if let Term::Apply(_, _, occurrence) = self { occurrence.0 } else { 0 }
    }

    pub fn at(self, occurrence: Occurrence) -> Term {
        if let Term::Apply(name, arguments, _) = self { Term::Apply(name, arguments, occurrence) } else { self }
    }

    /// The term and all that it holds.
    pub fn subterms(&self) -> Vec<&Term> {
        let mut all = vec![self];
        let mut next = 0;
        while let Some(&term) = all.get(next) {
            all.extend(term.arguments());
            next += 1;
        }
        all
    }

    /// An equal term with other occurrences.
    pub fn renamed(&self, rename: &mut dyn FnMut(u64) -> Occurrence) -> Term {
        let Term::Apply(name, arguments, occurrence) = self else { return self.clone() };
        Term::Apply(name, arguments.iter().map(|argument| argument.renamed(rename)).collect(), rename(occurrence.0))
    }

    /// The term after a step inside one of its arguments. A fact that was rewritten inside is a new occurrence.
    pub fn with_argument(&self, position: usize, argument: Term) -> Term {
        let mut arguments = self.arguments().to_vec();
        arguments[position] = argument;
        let is_new = crate::generate::is_fact(self.name());
        let occurrence =
            if is_new { Occurrence::of((self.occurrence(), position)) } else { Occurrence(self.occurrence()) };
        Term::new(self.name(), arguments).at(occurrence)
    }

    /// Smaller goals of the same sort, those that leave out most first.
    pub fn reductions(&self) -> Vec<Term> {
        let arguments = self.arguments();
        let mut smaller = Vec::new();
        if is_ac(self.name()) {
            for width in std::iter::successors(Some(arguments.len() / 2), |&width| (width > 1).then_some(width / 2)) {
                for start in (0..arguments.len()).step_by(width) {
                    let kept = arguments[..start].iter().chain(arguments.iter().skip(start + width));
                    smaller.push(Term::new(self.name(), kept.cloned()));
                }
            }
        }
        for (position, argument) in arguments.iter().enumerate() {
            if matches!(argument, Term::Apply(..)) {
                smaller.extend((!is_ac(self.name())).then(|| argument.clone()));
                smaller.extend(argument.reductions().into_iter().map(|part| self.with_argument(position, part)));
            }
        }
        smaller
    }
}
