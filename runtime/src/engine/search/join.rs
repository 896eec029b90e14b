//! Putting AC terms together, and taking operands out of them.

use crate::engine::Engine;
use crate::term::operands::{Operator, Slot, history};
use crate::term::{Ref, Tag, Term};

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
        if self.rules().propagates {
            history::separate_copies(term, added);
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
            if self.rules().guards_read_context {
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
