//! Putting AC terms together.

use super::Bag;
use crate::memory::Array;
use crate::term::{Ref, Tag, Term, tag};

/// An AC operator, with its name if the program never mentions it.
#[derive(Clone, Copy)]
pub struct Operator<'a>(pub Tag, pub Option<&'a Term>);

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
    pub(crate) fn add(self, bag: &mut Bag, mut part: Term) {
        if self.heads(part.view()) {
            bag.inherit_ages(part.view().operands());
            if part.view().is_shared() {
                part.view().operands().iter().for_each(|operand| _ = bag.push(operand.owned()));
            } else {
                bag.append(part.bag_mut());
            }
        } else if !self.has_unit(part.view()) {
            bag.push(part);
        }
    }

    /// The largest of the parts that are terms of this operator.
    #[inline(always)]
    pub(crate) fn largest(self, parts: &[Term]) -> Option<usize> {
        let (mut largest, mut most) = (None, 0);
        for (index, part) in parts.iter().enumerate().filter(|(_, part)| self.heads(part.view())) {
            if largest.is_none() || part.view().operands().len() > most {
                (largest, most) = (Some(index), part.view().operands().len());
            }
        }
        largest
    }

    /// The same as [`Operator::merge`] in one step, for two small terms that have other owners, as factors mostly do.
    #[inline(always)]
    pub(crate) fn merge_copies(self, parts: &[Term]) -> Option<(Term, u32)> {
        let [a, b] = parts else { return None };
        let [a, b] =
            [a, b].map(|part| (part.tag() == self.0 && part.view().is_shared()).then(|| part.view().operands()));
        let (base, other) = if b?.len() > a?.len() { (b?, a?) } else { (a?, b?) };
        let slots = Array::concatenated(base.plain_array().filter(|_| !base.is_large())?, other.plain_array()?, 0);
        Some((Term::from_bag(self.0, Bag::of_array(slots, base.tried, base.checked.get())), base.end()))
    }

    /// Moves the parts into the one numbered `base`, or into a new term.
    #[inline(always)]
    pub(crate) fn merge(self, parts: &mut [Term], base: Option<usize>) -> (Term, u32) {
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
pub fn gather(operator: Tag, name: Option<&Term>, parts: impl Iterator<Item = Term>) -> Term {
    let operator = Operator(operator, name);
    let mut parts: Vec<Term> = parts.collect();
    let base = operator.largest(&parts);
    let (mut term, _) = operator.merge(&mut parts, base);
    // The base may have been normal in another context.
    term.bag_mut().checked.set(0);
    term.raw().collapsed()
}

/// A raw term with more annotations, for code that runs outside a goal.
pub fn annotated(term: Term, notes: impl Iterator<Item = Term>) -> Term {
    let notes = gather(tag::NOTES, None, [term.view().notes().owned()].into_iter().chain(notes.map(hoisted)));
    if notes.tag() == tag::NOTES.unit() { term } else { term.with_notes(notes).raw() }
}

/// Whether any of these annotations has annotations.
pub fn are_nested(notes: Ref<'_>) -> bool {
    notes.has_notes() || notes.tag() == tag::NOTES && notes.operands().iter().any(Ref::has_notes)
}

/// An annotation has no annotations: those that it was given join the others. If there are any, the result is raw.
pub fn hoisted(notes: Term) -> Term {
    if !are_nested(notes.view()) {
        return notes;
    }
    let own = notes.view().notes().owned();
    let notes = notes.with_extras(None);
    let each = if notes.tag() == tag::NOTES { notes.view().operands().iter().collect() } else { vec![notes.view()] };
    let parts = each.into_iter().flat_map(|note| [note.owned().with_extras(None), note.notes().owned()]);
    gather(tag::NOTES, None, parts.chain([own]))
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
