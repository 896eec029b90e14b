//! What travels with a term without being part of it: annotations, an identity, and propagation history.

use super::{Ref, Term, tag};

const NOTES: usize = 0;
const IDENTITY: usize = 1;
const HISTORY: usize = 2;

const NO_NOTES: Ref<'static> = Ref::atom(tag::NOTES.unit());

impl<'a> Ref<'a> {
    /// The annotations as a term of the AC operator `::`: its bare atom when there are none.
    #[inline]
    pub fn notes(self) -> Ref<'a> {
        self.extras().map_or(NO_NOTES, |extras| extras.args::<3>()[NOTES])
    }

    #[inline]
    pub fn has_notes(self) -> bool {
        !self.notes().is(NO_NOTES)
    }

    /// Tells this occurrence from equal ones, once it has taken part in a propagation.
    #[inline]
    pub(crate) fn identity(self) -> Option<i64> {
        self.extras()?.args::<3>()[IDENTITY].unboxed()
    }

    pub(crate) fn history(self) -> Ref<'a> {
        self.extras().map_or(Ref::atom(tag::NIL), |extras| extras.args::<3>()[HISTORY])
    }
}

impl Term {
    fn extra_mut(&mut self, index: usize) -> &mut Term {
        if self.view().extras().is_none() {
            self.add_extras(Term::atom(tag::NIL));
        }
        &mut self.extras_mut().expect("they were just added").slots_mut()[index]
    }

    fn add_extras(&mut self, identity: Term) {
        let extras = Term::node(tag::TRIPLE, [NO_NOTES.owned(), identity, Term::atom(tag::NIL)]);
        let term = self.take().with_extras(Some(extras));
        self.fill(term);
    }

    /// The same term with these annotations, given as by [`Ref::notes`], in place of its own.
    #[inline]
    pub fn with_notes(self, notes: Term) -> Term {
        if self.view().notes().is(notes.view()) { self } else { self.replace_notes(notes) }
    }

    fn replace_notes(mut self, notes: Term) -> Term {
        let view = self.view();
        if notes.view().is(NO_NOTES) && view.identity().is_none() && view.history().tag() == tag::NIL {
            return self.with_extras(None);
        }
        *self.extra_mut(NOTES) = notes;
        self.view().forget_cached();
        self
    }

    pub(crate) fn set_identity(&mut self, identity: i64) {
        match self.view().extras() {
            None => self.add_extras(Term::small(identity)),
            Some(_) => *self.extra_mut(IDENTITY) = Term::small(identity),
        }
    }

    pub(crate) fn history_mut(&mut self) -> &mut Term {
        self.extra_mut(HISTORY)
    }

    /// A term that was rewritten inside is a new occurrence; only its annotations stay.
    pub(crate) fn renewed(self) -> Term {
        if self.view().extras().is_none() {
            return self;
        }
        let notes = self.view().notes().owned();
        self.with_extras(None).with_notes(notes)
    }
}
