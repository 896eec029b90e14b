//! Putting AC terms together, and taking operands out of them.

use super::{Bag, Slot, history};
use crate::engine::Engine;
use crate::term::{Ref, Tag, Term, tag};

/// An AC operator, with its name if the program never mentions it.
#[derive(Clone, Copy)]
pub(crate) struct Operator<'a>(pub Tag, pub Option<&'a Term>);

impl Operator<'_> {
    #[inline]
    fn has_name(self, name: Option<Ref<'_>>) -> bool {
        self.1.zip(name).is_none_or(|(ours, theirs)| ours.view().equals(theirs))
    }

    #[inline(always)]
    pub(crate) fn heads(self, term: Ref<'_>) -> bool {
        term.tag() == self.0 && self.has_name(term.operands().name())
    }

    /// Whether the term is the bare atom, which vanishes among operands.
    #[inline(always)]
    pub(crate) fn has_unit(self, term: Ref<'_>) -> bool {
        match self.1 {
            None => term.tag() == self.0.unit(),
            Some(_) => term.tag() == tag::NAMED && term.arity() == 0 && self.has_name(Some(term.slots()[0].view())),
        }
    }

    #[inline]
    pub(crate) fn empty(self, capacity: usize) -> Term {
        Term::from_bag(self.0, Bag::new(self.1.cloned(), capacity))
    }

    /// Adds a term to the operands, flattened.
    #[inline(always)]
    pub(crate) fn add(self, bag: &mut Bag, part: Term) {
        if self.heads(part.view()) {
            part.view().operands().iter().for_each(|operand| _ = bag.push(operand.owned()));
        } else if !self.has_unit(part.view()) {
            bag.push(part);
        }
    }

    /// The largest of the parts that are terms of this operator.
    #[inline(always)]
    fn largest(self, parts: &[Term]) -> Option<usize> {
        let (mut largest, mut most) = (None, 0);
        for (index, part) in parts.iter().enumerate().filter(|(_, part)| self.heads(part.view())) {
            if largest.is_none() || part.view().operands().len() > most {
                (largest, most) = (Some(index), part.view().operands().len());
            }
        }
        largest
    }

    /// Moves the parts into the one numbered `base`, or into a new term.
    #[inline(always)]
    fn merge(self, parts: &mut [Term], base: Option<usize>) -> (Term, u32) {
        let mut term = match base {
            Some(base) => parts[base].take().with_extras(None),
            None => self.empty(parts.len() + 1),
        };
        let bag = term.bag_mut();
        let added = bag.end();
        for (index, part) in parts.iter_mut().enumerate() {
            if Some(index) != base {
                self.add(bag, part.take());
            }
        }
        (term, added)
    }
}

/// A raw AC term of these parts, for code that runs outside a goal.
pub(crate) fn gather(operator: Tag, name: Option<&Term>, parts: impl Iterator<Item = Term>) -> Term {
    let operator = Operator(operator, name);
    let mut parts: Vec<Term> = parts.collect();
    let base = operator.largest(&parts);
    let (mut term, _) = operator.merge(&mut parts, base);
    // The base may have been normal in another context.
    term.bag_mut().checked.set(0);
    term.raw().collapsed()
}

/// A raw term with more annotations, for code that runs outside a goal.
pub(crate) fn annotated(term: Term, notes: impl Iterator<Item = Term>) -> Term {
    let notes = gather(tag::NOTES, None, [term.view().notes().owned()].into_iter().chain(notes));
    if notes.tag() == tag::NOTES.unit() { term } else { term.with_notes(notes).raw() }
}

impl Term {
    /// What is left of an AC term, as a term: with one operand that operand, with none the bare atom.
    #[inline]
    pub fn collapsed(self) -> Term {
        match self.view().bag() {
            Some(bag) if bag.len() < 2 => collapse(self.tag(), bag),
            _ => self,
        }
    }
}

fn collapse(operator: Tag, bag: &Bag) -> Term {
    match (bag.iter().next(), bag.name()) {
        (Some(operand), _) => operand.owned(),
        (None, Some(name)) => Term::from_slots(tag::NAMED, [name.owned()].into_iter()),
        (None, None) => Term::atom(operator.unit()),
    }
}

impl Engine {
    /// The flat AC term of normal parts. Rules for the operator are still to be tried.
    #[inline]
    pub fn join<const N: usize>(&self, operator: Tag, parts: [Term; N]) -> Term {
        self.merge_few(operator, parts).collapsed()
    }

    /// As [`Engine::join`], for parts that are not normalised.
    #[inline]
    pub fn join_raw<const N: usize>(&self, operator: Tag, parts: [Term; N]) -> Term {
        self.merge_few(operator, parts).raw().collapsed()
    }

    /// A body's conjunction, left for the caller to settle or to join to the conjunction around it.
    #[inline]
    pub fn conjoin<const N: usize>(&self, operator: Tag, parts: [Term; N]) -> Term {
        self.merge_few(operator, parts).raw()
    }

    /// [`Engine::merge`], faster where the parts are single operands, but perhaps for a last one that has one owner:
    /// the rest of a match.
    #[inline(never)]
    fn merge_few<const N: usize>(&self, operator: Tag, mut parts: [Term; N]) -> Term {
        let has_rest = parts.last().is_some_and(|last| last.tag() == operator && last.view().is_bare_and_unshared());
        let singles = N - usize::from(has_rest);
        if parts[..singles].iter().any(|part| part.tag() == operator || part.tag() == operator.unit()) {
            return self.merge_tagged(operator, &mut parts);
        }
        let mut term = if has_rest { parts[singles].take() } else { Operator(operator, None).empty(N + 1) };
        let bag = term.bag_mut();
        let (added, mut has_extras) = (bag.end(), false);
        for single in &mut parts[..singles] {
            has_extras |= single.view().extras().is_some();
            bag.push(single.take());
        }
        // Only placeholders are left.
        std::mem::forget(parts);
        if has_extras {
            self.admit(&mut term, added);
        }
        term.view().mark_normal();
        term
    }

    /// A copy of [`Engine::merge`] that need not compare names.
    #[inline(never)]
    fn merge_tagged(&self, operator: Tag, parts: &mut [Term]) -> Term {
        if self.stops() {
            return Operator(operator, None).empty(0);
        }
        self.merge(Operator(operator, None), parts)
    }

    /// Moves the smaller parts into the largest, whose operands stay old. The result is not collapsed.
    #[inline(always)]
    pub(crate) fn merge(&self, operator: Operator<'_>, parts: &mut [Term]) -> Term {
        let base = operator.largest(parts);
        if let Some(base) = base.map(|base| parts[base].view()).filter(|base| base.is_shared()) {
            // Or else every fork would build its own.
            self.ensure_index(base);
        }
        let (mut term, added) = operator.merge(parts, base);
        self.admit(&mut term, added);
        term.view().mark_normal();
        term
    }

    /// To be called after operands that may have a history were added from position `added` on.
    #[inline(always)]
    pub(crate) fn admit(&self, term: &mut Term, added: u32) {
        if self.program().propagates {
            history::separate_copies(self, term, added);
        }
    }

    /// An AC term without these operands, not collapsed. Slots of the context are ignored.
    #[inline]
    pub fn without<const N: usize>(&self, term: Term, slots: [Slot; N]) -> Term {
        self.remove(term, &slots)
    }

    pub(crate) fn remove(&self, mut term: Term, slots: &[Slot]) -> Term {
        let operator = term.tag();
        if term.view().is_shared() {
            self.ensure_index(term.view());
        }
        term = term.with_extras(None);
        let bag = term.bag_mut();
        for slot in slots.iter().filter(|slot| slot.level() == 0) {
            let operand = bag.remove(slot.position());
            if self.program().guards_read_context {
                self.announce(operator, bag, operand.view());
            }
        }
        bag.compact(&mut []);
        term
    }

    /// The AC term of just these operands of another, not collapsed.
    pub fn only<const N: usize>(&self, term: Ref<'_>, slots: [Slot; N]) -> Term {
        let mut selection = Operator(term.tag(), None).empty(N);
        let bag = selection.bag_mut();
        let own = slots.iter().filter(|slot| slot.level() == 0);
        own.filter_map(|slot| term.operands().get(slot.position())).for_each(|operand| _ = bag.push(operand.owned()));
        selection
    }

    /// Records, before a rule with an AC head fires, how far the search had come. See [`Bag::settle`] for `enough`.
    #[inline]
    pub fn advance(&self, term: &mut Term, rule: usize, active: Slot, enough: usize) {
        let bag = term.view().operands();
        if !bag.has_few_untried() && bag.len() >= enough {
            term.bag_mut().advance(rule, active.position());
        }
    }
}
