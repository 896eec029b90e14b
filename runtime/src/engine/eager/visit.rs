//! Normalising a term that exists already: a goal, a raw conjunct, or a normal form in a new context.
//!
//! Bodies are unfolded into calls and do not come here. Each function returns whether the term was rewritten.

use super::Origin;
use crate::engine::Engine;
use crate::term::operands::{Operator, are_nested, hoisted};
use crate::term::{Ref, Role, Term, tag};

#[derive(Clone, Copy)]
pub(in crate::engine) struct Visit {
    /// The parent is raw, so an atom or variable here has not met its rules.
    pub fresh: bool,
    /// See [`Origin::since`].
    pub since: u32,
}

impl Visit {
    pub const FRESH: Visit = Visit { fresh: true, since: 0 };
}

const NO_NOTES: Term = Term::atom(tag::NOTES.unit());

fn is_new_list_cell(term: Ref<'_>) -> bool {
    term.tag() == tag::CONS && term.is_raw() && !term.is_shared() && term.extras().is_none()
}

impl Engine {
    /// The normal form of any term in the current context.
    #[inline]
    pub fn normalise(&self, mut term: Term) -> Term {
        self.visit(&mut term, Visit::FRESH);
        term
    }

    /// Marks a new compound as raw, unless it is plain data around parts that are normal in every context.
    #[inline(always)]
    pub fn pending(&self, term: Term) -> Term {
        let is_plain = self.rules.events && self.symbols.role(term.view()) == Role::default();
        if is_plain && !term.view().slots().iter().any(|part| self.needs_visit(part.view(), true)) {
            term.view().mark_inert();
            return term;
        }
        term.raw()
    }

    /// Tries the rules at the top of a term whose arguments are normal. A conjunction may be left to settle.
    pub fn reduce(&self, mut term: Term) -> Term {
        let role = self.symbols.role(term.view());
        if self.rules.contextual && (role.is_conjunction() || role.is_scope()) {
            return self.normalise(term.raw());
        }
        term.view().mark_normal();
        if role.rewrites() {
            let notes = term.view().notes().owned();
            self.rewrite(&mut term, notes, 0);
        }
        term
    }

    /// Adds normal annotations to a normal form, which may let a rule apply to it.
    #[inline]
    pub fn annotate(&self, term: Term, notes: Term) -> Term {
        if notes.tag() == tag::NOTES.unit() { term } else { self.annotate_and_retry(term, notes) }
    }

    fn annotate_and_retry(&self, term: Term, notes: Term) -> Term {
        let notes = self.merge_notes(term.view().notes().owned(), notes);
        let mut term = term.with_notes(notes);
        if !self.rules.annotations || term.view().is_raw() || !self.symbols.role(term.view()).rewrites() {
            return term;
        }
        if term.tag().is_ac() {
            term.bag_mut().unsettle();
        }
        self.settle(self.reduce(term))
    }

    /// The normal form of the union of two normal sets of annotations.
    fn merge_notes(&self, own: Term, further: Term) -> Term {
        let notes = self.join(tag::NOTES, [own, self.as_notes(further)]);
        if notes.tag() == tag::NOTES && self.symbols.role(notes.view()).rewrites() {
            return self.as_notes(self.settle(self.reduce(notes)));
        }
        notes
    }

    /// A normal form as annotations, which have none of their own.
    pub(super) fn as_notes(&self, mut notes: Term) -> Term {
        while are_nested(notes.view()) && !self.stops() {
            notes = hoisted(notes);
            notes = self.settle(self.reduce(notes));
        }
        notes
    }

    /// Adds annotations to a term that is to be normalised later.
    pub fn annotate_raw(&self, term: Term, notes: Term) -> Term {
        let notes = self.join_raw(tag::NOTES, [term.view().notes().owned(), hoisted(notes)]);
        if notes.tag() == tag::NOTES.unit() { term } else { term.with_notes(notes).raw() }
    }

    /// When a body is just a variable, the annotations of an AC head stay only with the operands that it left.
    pub fn notes_if_rest(&self, rest: Ref<'_>, notes: Term) -> Term {
        if rest.operands().is_empty() { NO_NOTES } else { notes }
    }

    /// A set of annotations as an AC term that is not collapsed, for matching.
    pub fn note_bag(&self, notes: Ref<'_>) -> Term {
        self.merge(Operator(tag::NOTES, None), &mut [notes.owned()])
    }

    #[inline(always)]
    pub(in crate::engine) fn needs_visit(&self, term: Ref<'_>, fresh: bool) -> bool {
        if term.has_cell() {
            return term.is_raw() || !term.is_inert() && (self.rules.contextual || fresh && term.is_var());
        }
        term.unboxed().is_none() && {
            let role = self.symbols.role(term);
            role.is_sensitive() || fresh && role.rewrites()
        }
    }

    #[inline]
    pub(in crate::engine) fn visit(&self, term: &mut Term, visit: Visit) -> bool {
        if !self.needs_visit(term.view(), visit.fresh) {
            return false;
        }
        let changed = self.visit_open(term, visit);
        if term.tag().is_ac() && term.view().is_raw() {
            self.conclude(term);
        }
        changed
    }

    /// Visits a term that needs it. A conjunction that a rule produced is left raw.
    pub(super) fn visit_open(&self, term: &mut Term, visit: Visit) -> bool {
        if self.stops() {
            // As a change, so that no parent which outlives the goal is taken for normal.
            *term = Engine::PLACEHOLDER;
            return true;
        }
        let view = term.view();
        let fresh = view.is_raw() || visit.fresh && (!view.has_cell() || view.is_var());
        let visit = Visit { fresh, since: if fresh { 0 } else { visit.since } };
        let misses = self.context.misses.get();
        let changed = if view.has_notes() {
            self.visit_noted(term, visit)
        } else if is_new_list_cell(view) {
            self.visit_new_list(term)
        } else {
            self.visit_bare(term, visit, NO_NOTES, false)
        };
        if self.rules.events && self.context.misses.get() == misses && !term.view().is_raw() {
            term.view().mark_inert();
        }
        changed
    }

    /// A loop, so that the length of a goal's list needs no stack.
    #[inline(never)]
    fn visit_new_list(&self, list: &mut Term) -> bool {
        // The first `lively` cells hold, or lead to, a term that looked for something in its context.
        let (mut changed, mut len, mut lively) = (false, 0, 0);
        let mut next = Some(&mut *list);
        while let Some([item, tail]) = next.take().map(Term::slots_mut) {
            let misses = self.context.misses.get();
            changed |= self.visit(item, Visit::FRESH);
            if is_new_list_cell(tail.view()) {
                next = Some(tail);
            } else {
                changed |= self.visit(tail, Visit::FRESH);
            }
            len += 1;
            lively = if self.context.misses.get() == misses { lively } else { len };
        }
        let mut cell = list.view();
        for index in 0..len {
            if self.rules.events && index >= lively {
                cell.mark_inert()
            } else {
                cell.mark_normal()
            }
            cell = cell.args::<2>()[1];
        }
        changed
    }

    #[inline(never)]
    fn visit_noted(&self, term: &mut Term, visit: Visit) -> bool {
        let mut notes = term.view().notes().owned();
        let changed = self.visit(&mut notes, visit);
        *term = term.take().with_notes(NO_NOTES);
        self.visit_bare(term, visit, if changed { self.as_notes(notes) } else { notes }, changed)
    }

    /// Visits the parts of a term, then its top. `changed` says whether its annotations have.
    #[inline]
    fn visit_bare(&self, term: &mut Term, mut visit: Visit, notes: Term, mut changed: bool) -> bool {
        let role = self.symbols.role(term.view());
        if term.tag().is_ac() {
            return self.visit_ac(term, role, visit, notes, changed);
        }
        changed |= if role.is_scope() && self.rules.contextual {
            self.visit_scope(term, visit.fresh)
        } else {
            let parts = term.view().slots();
            let first = parts.iter().position(|part| self.needs_visit(part.view(), visit.fresh)).unwrap_or(parts.len());
            (first..parts.len()).fold(false, |changed, index| changed | self.visit_slot(term, index, visit))
        };
        if changed {
            *term = term.take().renewed();
            visit.since = 0;
        }
        if role.is_sensitive() || role.rewrites() && (visit.fresh || changed) {
            return self.rewrite(term, notes, visit.since) | changed;
        }
        term.view().mark_normal();
        if notes.tag() != tag::NOTES.unit() {
            *term = term.take().with_notes(notes);
        }
        changed
    }

    /// A shared term is copied only if the argument comes back different, so visits keep sharing.
    #[inline]
    pub(super) fn visit_slot(&self, term: &mut Term, index: usize, visit: Visit) -> bool {
        let argument = term.view().slots()[index].view();
        if !self.needs_visit(argument, visit.fresh) {
            return false;
        }
        if !term.view().is_shared() {
            return self.visit(&mut term.slots_mut()[index], visit);
        }
        let mut copy = argument.owned();
        let changed = self.visit(&mut copy, visit);
        if !copy.view().is(argument) {
            term.slots_mut()[index] = copy;
        }
        changed
    }

    /// Calls the `call_f` of a term whose parts are normal and whose annotations are `notes`.
    #[inline]
    pub(super) fn rewrite(&self, term: &mut Term, notes: Term, since: u32) -> bool {
        if !(notes.view().is(NO_NOTES.view()) && term.view().is_bare_and_unshared()) {
            return self.rewrite_with_care(term, notes, since);
        }
        let result = (self.rules.apply)(self, term.take(), Origin::of_bare(since));
        let unchanged = self.unchanged.replace(false);
        if unchanged {
            result.view().mark_normal();
        }
        term.fill(result);
        !unchanged
    }

    /// Keeps a term's extras, and its sharing if no rule applies.
    #[inline(never)]
    fn rewrite_with_care(&self, term: &mut Term, notes: Term, since: u32) -> bool {
        // Unless the rules deal with annotations, these pass to the normal form.
        let (seen, passed) = if self.rules.annotations { (notes, NO_NOTES) } else { (NO_NOTES, notes) };
        let subject = term.take().with_notes(seen);
        let original = (subject.view().is_shared() || !subject.view().has_cell()).then(|| subject.clone());
        let original = original.filter(|original| !original.tag().is_ac());
        let atom = subject.tag().is_immediate().then(|| subject.clone());
        let (subject, origin) = Origin::detach(subject, since);

        let result = (self.rules.apply)(self, subject, origin);
        let same_atom = atom.filter(|atom| !self.rules.annotations && atom.view().equals(result.view()));
        let unchanged = self.unchanged.replace(false) || same_atom.is_some();
        let result = if unchanged { same_atom.or(original).unwrap_or(result) } else { result };
        if unchanged {
            result.view().mark_normal();
        }
        *term = self.annotate(result, passed);
        !unchanged
    }

    #[inline(never)]
    fn visit_ac(&self, term: &mut Term, role: Role, visit: Visit, notes: Term, mut changed: bool) -> bool {
        if role.is_sensitive() || changed {
            term.bag_mut().unsettle();
        }
        if role.is_conjunction() && self.rules.contextual {
            let bag = term.view().operands();
            let waits = bag.has_waits() || bag.has_passive();
            let quiet = self.rules.events && bag.is_settled() && !waits && bag.checked.get() == bag.end();
            if quiet && !visit.fresh {
                *term = term.take().with_notes(notes);
                return changed;
            }
            term.bag_mut().wake_all();
            *term = term.take().with_notes(notes);
            return self.conclude(term) | changed;
        }

        let operator = term.tag();
        changed |= self.visit_operands(term, role, visit);
        if role.rewrites() {
            term.claim_normal()
        } else {
            term.view().mark_normal()
        }
        if term.view().arity() < 2 {
            *term = self.annotate(term.take().collapsed(), notes);
            return true;
        }
        debug_assert_eq!(term.tag(), operator);
        if role.rewrites() && (visit.fresh || !term.view().operands().is_settled()) {
            return self.rewrite(term, notes, 0) | changed;
        }
        *term = term.take().with_notes(notes);
        changed
    }

    /// Leaves an AC term that is not collapsed.
    fn visit_operands(&self, term: &mut Term, role: Role, visit: Visit) -> bool {
        // Without contexts only a goal can hold '$top_level', and only here is its outermost conjunction known.
        let counted = u32::from(role.is_conjunction());
        let outermost = self.open_conjunctions.replace(self.open_conjunctions.get() + counted) == 0 && counted == 1;
        let first_addition = self.additions.borrow().len();

        let bag = term.view().operands();
        let mut parts = Vec::new();
        for position in bag.checked.get().max(bag.first())..bag.end() {
            if term.view().operands().get(position).is_some_and(|operand| self.needs_visit(operand, visit.fresh)) {
                let bag = term.bag_mut();
                let mut operand = bag.lift(position);
                if self.visit(&mut operand, visit) {
                    bag.vacate(position);
                    parts.push(operand);
                } else {
                    bag.put_back(position, operand);
                }
            }
        }
        while outermost && self.additions.borrow().len() > first_addition {
            let additions = self.additions.borrow_mut().split_off(first_addition);
            parts.extend(additions.into_iter().map(|addition| self.normalise(addition)));
        }
        self.open_conjunctions.set(self.open_conjunctions.get() - counted);

        let changed = !parts.is_empty();
        if changed {
            let name = term.view().operands().name().map(Ref::owned);
            term.bag_mut().compact(&mut Vec::new());
            let operator = Operator(term.tag(), name.as_ref());
            parts.insert(0, term.take());
            *term = self.merge(operator, &mut parts);
        }
        if self.rules.contextual {
            let bag = term.view().operands();
            let lively = |&position: &u32| bag.get(position).is_some_and(|operand| self.needs_visit(operand, false));
            bag.checked.set((bag.checked.get()..bag.end()).find(lively).unwrap_or(bag.end()));
        }
        changed
    }
}
