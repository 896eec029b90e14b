//! What a `call_f` may need to know about the term whose arguments it was given.

use crate::engine::Engine;
use crate::term::operands::history;
use crate::term::{Ref, Term, tag};

/// Passed to the procedures that read the context, propagate, or belong to a program with annotations.
pub struct Origin {
    /// An atom that holds the term's extras.
    carrier: Term,
    since: u32,
    /// The term exists already, and the caller wants to know if it stays.
    retry: bool,
}

impl Origin {
    /// A term that a body is just building.
    pub const NEW: Origin = Origin { carrier: Term::atom(tag::NIL), since: 0, retry: false };

    #[inline]
    pub fn with_notes(notes: Term) -> Origin {
        Origin { carrier: Term::atom(tag::NIL).with_notes(notes), since: 0, retry: false }
    }

    /// An existing term that has no extras.
    #[inline]
    pub(super) fn of_bare(since: u32) -> Origin {
        Origin { carrier: Term::atom(tag::NIL), since, retry: true }
    }

    /// Moves the extras of an existing term into an origin.
    #[inline]
    pub(super) fn detach(term: Term, since: u32) -> (Term, Origin) {
        let carrier = Term::atom(tag::NIL).with_extras(term.view().extras().map(Ref::owned));
        (term.with_extras(None), Origin { carrier, since, retry: true })
    }

    #[inline]
    pub fn notes(&self) -> Ref<'_> {
        self.carrier.view().notes()
    }

    /// No rule applied to the term in a context that had the innermost conjuncts before this position.
    #[inline]
    pub fn since(&self) -> u32 {
        self.since
    }

    /// Records that a propagation rule fires on the term. False if it has before.
    pub fn first_time<const N: usize>(&mut self, rule: usize, choices: [i64; N]) -> bool {
        history::record_single(&mut self.carrier, rule, &choices)
    }

    /// A rule has changed the term in place.
    #[inline]
    pub(in crate::engine) fn forget_term(&mut self) {
        self.retry = false;
    }

    /// Gives the extras back to the term.
    #[inline]
    pub fn attach(&self, term: Term) -> Term {
        term.with_extras(self.carrier.view().extras().map(Ref::owned))
    }
}

impl Engine {
    /// For a term that a body builds with annotations, given as a normal form.
    pub fn origin_with(&self, notes: Term) -> Origin {
        Origin::with_notes(self.as_notes(notes))
    }

    /// Ends a `call_f` in which no rule applied.
    #[inline]
    pub fn stuck(&self, term: Term, origin: &Origin) -> Term {
        self.unchanged.set(origin.retry);
        origin.attach(term)
    }

    /// Ends the `call_f` of an AC operator. A rule of it that needs `enough` operands has not seen a smaller term.
    #[inline]
    pub fn settled(&self, mut term: Term, enough: usize) -> Term {
        if !term.view().operands().is_settled() {
            term.bag_mut().settle(enough);
        }
        term
    }
}
