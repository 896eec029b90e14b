//! Terms and patterns.

use std::cmp::Ordering;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::rc::Rc;

pub type Name = &'static str;

pub const AND: Name = "/\\";
/// The operator of a term's annotations.
pub const ANNOTATIONS: Name = "$::";
pub const AC_OPERATORS: [Name; 6] = [AND, "+", "*", "~~", ANNOTATIONS, PRODUCT];
/// In a rule, its first argument with the others as annotations.
pub const ANNOTATED: Name = "::";
pub const TOP_LEVEL: Name = "$top_level";
/// An AC operator and a binary functor, which both have [`IDENTITY`].
pub const PRODUCT: Name = "&";
pub const POWER: Name = "**";
pub const IDENTITY: Term = Term::Int(1);
pub const COMMUTATIVE: Name = "q";
/// Its arguments are the items.
pub const LIST: Name = "[]";
/// These two stand around a variable.
pub const SEGMENT: Name = "...";
pub const OPTIONAL: Name = "?";

#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub enum Term {
    Apply(Name, Rc<[Term]>, Marks),
    Int(i64),
    /// A float, in halves.
    Float(i64),
    /// A variable of a goal.
    Unknown(usize),
    /// A variable that a firing made.
    Fresh(u64),
    /// A variable of a rule.
    Var(usize),
}

/// What a term carries that plays no part in comparisons.
#[derive(Debug, Clone, Default, Eq)]
pub struct Marks {
    /// Tells equal terms apart for the propagation history (2006, Definition 4).
    occurrence: u64,
    annotations: Vec<Term>,
}

impl PartialEq for Marks {
    fn eq(&self, _: &Marks) -> bool {
        true
    }
}

impl Ord for Marks {
    fn cmp(&self, _: &Marks) -> Ordering {
        Ordering::Equal
    }
}

impl PartialOrd for Marks {
    fn partial_cmp(&self, other: &Marks) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// Occurrences and fresh variables are named after their origin, so that independent steps lead to one state in either
/// order.
pub fn digest(origin: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    origin.hash(&mut hasher);
    hasher.finish()
}

pub fn is_ac(name: Name) -> bool {
    AC_OPERATORS.contains(&name)
}

/// Whether the operands of this operator are in each other's context.
pub fn is_conjunction(name: Name) -> bool {
    name == AND || name.starts_with('~')
}

impl Term {
    /// With AC operands flat and sorted, so that `==` is equality modulo AC, and as the declarations demand.
    pub fn new(name: Name, arguments: impl IntoIterator<Item = Term>) -> Term {
        let mut arguments = Vec::from_iter(arguments);
        match name {
            PRODUCT if arguments.iter().all(|factor| *factor == IDENTITY) => return IDENTITY,
            PRODUCT => arguments.retain(|factor| *factor != IDENTITY),
            POWER if arguments[1] == IDENTITY => return arguments.remove(0),
            COMMUTATIVE => arguments.sort(),
            LIST => arguments = arguments.iter().flat_map(Term::items).cloned().collect(),
            _ => {}
        }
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
            _ => Term::Apply(name, arguments, Marks::default()),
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

    /// What it adds to a list that it stands in.
    fn items(&self) -> &[Term] {
        if self.name() == SEGMENT { self.arguments()[0].arguments() } else { std::slice::from_ref(self) }
    }

    pub fn occurrence(&self) -> u64 {
        if let Term::Apply(_, _, marks) = self { marks.occurrence } else { 0 }
    }

    pub fn at(mut self, occurrence: u64) -> Term {
        if let Term::Apply(_, _, marks) = &mut self {
            marks.occurrence = occurrence;
        }
        self
    }

    pub fn annotations(&self) -> &[Term] {
        if let Term::Apply(_, _, marks) = self { &marks.annotations } else { &[] }
    }

    /// With these annotations in place of its own.
    pub fn with_annotations(mut self, annotations: &[Term]) -> Term {
        if let Term::Apply(_, _, marks) = &mut self {
            marks.annotations = annotations.iter().flat_map(|part| part.operands(ANNOTATIONS)).cloned().collect();
            marks.annotations.sort();
        }
        self
    }

    /// With these annotations beside its own.
    pub fn annotated(self, annotations: &[Term]) -> Term {
        let all = [self.annotations(), annotations].concat();
        self.with_annotations(&all)
    }

    /// A pattern or body without the annotations that are written on it, and those.
    pub fn without_annotations(&self) -> (&Term, &[Term]) {
        match self.arguments() {
            [subject, annotations @ ..] if self.name() == ANNOTATED => (subject, annotations),
            _ => (self, &[]),
        }
    }

    /// The place of a number in the standard order: by value, and an integer before an equal float.
    pub fn magnitude(&self) -> Option<(i64, bool)> {
        match *self {
            Term::Int(value) => Some((2 * value, false)),
            Term::Float(halves) => Some((halves, true)),
            _ => None,
        }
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
    pub fn renamed(&self, rename: &mut dyn FnMut(u64) -> u64) -> Term {
        let Term::Apply(name, arguments, marks) = self else { return self.clone() };
        let arguments = arguments.iter().map(|argument| argument.renamed(rename)).collect();
        Term::Apply(name, arguments, marks.clone()).at(rename(marks.occurrence))
    }

    /// The term after a step inside one of its arguments. A fact that was rewritten inside is a new occurrence.
    pub fn with_argument(&self, position: usize, argument: Term) -> Term {
        let mut arguments = self.arguments().to_vec();
        arguments[position] = argument;
        let is_new = crate::generate::is_fact(self.name());
        let occurrence = if is_new { digest((self.occurrence(), position)) } else { self.occurrence() };
        Term::new(self.name(), arguments).at(occurrence).annotated(self.annotations())
    }

    /// Smaller goals of the same sort, those that leave out most first.
    pub fn reductions(&self) -> Vec<Term> {
        let arguments = self.arguments();
        let mut smaller = Vec::from_iter((!self.annotations().is_empty()).then(|| self.clone().with_annotations(&[])));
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
                smaller.extend((!is_ac(self.name()) && self.name() != LIST).then(|| argument.clone()));
                smaller.extend(argument.reductions().into_iter().map(|part| self.with_argument(position, part)));
            }
        }
        smaller
    }
}
