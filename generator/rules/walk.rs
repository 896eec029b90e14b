//! The parts of terms and rules, from left to right.

use super::{Guard, Rule, Term, Var};

impl Term {
    /// A pattern without its names and annotations.
    pub fn core(&self) -> &Term {
        match self {
            Term::Named(_, inner) | Term::Annotated(inner, _) => inner.core(),
            _ => self,
        }
    }

    pub fn core_mut(&mut self) -> &mut Term {
        match self {
            Term::Named(_, inner) | Term::Annotated(inner, _) => inner.core_mut(),
            _ => self,
        }
    }

    /// The variable that stands at its top.
    pub fn variable(&self) -> Option<Var> {
        match *self {
            Term::Var(var) | Term::Optional(var) | Term::Named(var, _) | Term::Segment(var, _) => Some(var),
            _ => None,
        }
    }

    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Term> {
        let (first, middle, last): (Option<&Term>, &[Term], Option<&Term>) = match self {
            Term::Var(_) | Term::Optional(_) | Term::Literal(_) => (None, &[], None),
            Term::Apply(_, arguments) => (None, arguments, None),
            Term::List(items, tail) => (None, items, Some(tail)),
            Term::Named(_, inner) | Term::Segment(_, inner) => (Some(inner), &[], None),
            Term::Annotated(inner, annotations) => (Some(inner), annotations, None),
        };
        first.into_iter().chain(middle).chain(last)
    }

    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let (first, middle, last): (Option<&mut Term>, &mut [Term], Option<&mut Term>) = match self {
            Term::Var(_) | Term::Optional(_) | Term::Literal(_) => (None, &mut [], None),
            Term::Apply(_, arguments) => (None, arguments, None),
            Term::List(items, tail) => (None, items, Some(tail)),
            Term::Named(_, inner) | Term::Segment(_, inner) => (Some(inner), &mut [], None),
            Term::Annotated(inner, annotations) => (Some(inner), annotations, None),
        };
        first.into_iter().chain(middle).chain(last)
    }

    /// The term and all that it holds, outermost first.
    pub fn subterms(&self) -> impl Iterator<Item = &Term> {
        let mut waiting = vec![self];
        std::iter::from_fn(move || waiting.pop().inspect(|term| waiting.extend(term.children().rev())))
    }

    /// Every occurrence of a variable.
    pub fn variables(&self) -> impl Iterator<Item = Var> {
        self.subterms().filter_map(Term::variable)
    }
}

impl Guard {
    /// What it normalises.
    pub fn term(&self) -> &Term {
        let (Guard::Is(_, term) | Guard::Match(_, term) | Guard::Holds(term)) = self;
        term
    }

    pub fn pattern(&self) -> Option<&Term> {
        if let Guard::Match(pattern, _) = self { Some(pattern) } else { None }
    }
}

impl Rule {
    /// The context, the head, and those of the guards.
    pub fn patterns(&self) -> impl Iterator<Item = &Term> {
        self.context.iter().chain([&self.head]).chain(self.guards.iter().filter_map(Guard::pattern))
    }

    pub fn patterns_mut(&mut self) -> impl Iterator<Item = &mut Term> {
        let matched = self.guards.iter_mut().filter_map(|guard| match guard {
            Guard::Match(pattern, _) => Some(pattern),
            _ => None,
        });
        self.context.iter_mut().chain([&mut self.head]).chain(matched)
    }

    /// The terms of the guards, and the body.
    pub fn evaluated(&self) -> impl Iterator<Item = &Term> {
        self.guards.iter().map(Guard::term).chain([&self.body])
    }

    pub fn optional_operands(&self) -> usize {
        self.patterns().flat_map(Term::subterms).filter(|term| matches!(term, Term::Optional(_))).count()
    }
}
