//! Putting AC terms together, and taking operands out of them.

use crate::engine::Engine;
use crate::term::operands::{Operator, Slot, history};
use crate::term::{Ref, Tag, Term};
use std::array::from_fn;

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
    #[inline]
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

    #[inline(never)]
    fn merge_tagged(&self, operator: Tag, parts: &mut [Term]) -> Term {
        if self.stops() {
            return Operator(operator, None).empty(0);
        }
        let Some((mut term, added)) = Operator(operator, None).merge_copies(parts) else {
            return self.merge_any(operator, parts);
        };
        self.admit(&mut term, added);
        term
    }

    /// A copy of [`Engine::merge`] that need not compare names.
    #[inline(never)]
    fn merge_any(&self, operator: Tag, parts: &mut [Term]) -> Term {
        self.merge(Operator(operator, None), parts)
    }

    /// Moves the smaller parts into the largest, whose operands stay old. The result is not collapsed.
    #[inline(always)]
    pub(crate) fn merge(&self, operator: Operator<'_>, parts: &mut [Term]) -> Term {
        let base = operator.largest(parts);
        base.into_iter().for_each(|base| self.prepare_change(parts[base].view()));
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
        self.prepare_change(term.view());
        term = term.with_extras(None);
        let bag = term.bag_mut();
        let own = slots.iter().filter(|slot| slot.level() == 0).map(|slot| slot.position());
        if self.rules.guards_read_context {
            own.clone().for_each(|position| self.announce_at(operator, bag, position));
        }
        own.for_each(|position| bag.remove(position));
        bag.compact(&mut Vec::new());
        term
    }

    /// The flat AC term of a new, normal compound and of another term without these operands. Given the new and an old
    /// operand's arguments, `stands_for` says whether they have the same keys and match the same patterns. The new one
    /// then has the old one's place and age.
    #[inline(always)]
    pub fn exchange<const S: usize, const N: usize>(
        &self,
        mut term: Term,
        slots: [Slot; S],
        tag: Tag,
        arguments: [Term; N],
        stands_for: impl Fn([Ref<'_>; N], [Ref<'_>; N]) -> bool,
    ) -> Term {
        let is_like = |old: Ref<'_>| old.tag() == tag && stands_for(from_fn(|it| arguments[it].view()), old.args());
        let is_like_at = |slot: &Slot| term.view().operands().get(slot.position()).is_some_and(is_like);
        let oldest = slots.into_iter().min_by_key(|slot| slot.position());
        // A lone operand is tested below, where it is at hand.
        let kept = oldest.filter(|slot| S == 1 || is_like_at(slot));
        let kept = kept.or_else(|| slots.into_iter().filter(|&slot| Some(slot) != oldest).find(is_like_at));
        if let Some(kept) = kept.filter(|_| term.view().is_bare_and_unshared()) {
            let bag = term.bag_mut();
            if let Some(operand) = bag.exchangeable(kept.position()).filter(|old| S > 1 || is_like(old.view())) {
                self.overwrite(operand, tag, arguments);
                if S == 1 {
                    return term;
                }
                slots.into_iter().filter(|&slot| slot != kept).for_each(|slot| bag.remove(slot.position()));
                bag.limit_gaps(&mut Vec::new());
                return term.collapsed();
            }
        }
        self.join(term.tag(), [self.node(tag, arguments), self.without(term, slots)])
    }

    /// Gives an operand with this tag other arguments, in its own cell if it can.
    #[inline(always)]
    pub(super) fn overwrite<const N: usize>(&self, operand: &mut Term, tag: Tag, arguments: [Term; N]) {
        #[inline(never)]
        fn replace<const N: usize>(engine: &Engine, operand: &mut Term, tag: Tag, arguments: [Term; N]) {
            *operand = engine.factors.node(tag, arguments);
        }
        let Some(own) = operand.own_args() else { return replace(self, operand, tag, arguments) };
        let mut old = std::mem::replace(own, arguments);
        // Dropping the array as a whole would be a call.
        for argument in &mut old {
            drop(argument.take());
        }
        std::mem::forget(old);
    }

    /// As [`Engine::exchange`], for a new operand that a call has returned.
    #[inline(always)]
    pub fn exchange_result<const S: usize, const N: usize>(
        &self,
        term: Term,
        slots: [Slot; S],
        tag: Tag,
        operand: Term,
        stands_for: impl Fn([Ref<'_>; N], [Ref<'_>; N]) -> bool,
    ) -> Term {
        if operand.tag() == tag && operand.view().is_bare_and_unshared() {
            return self.exchange(term, slots, tag, self.unpack(operand), stands_for);
        }
        self.join(term.tag(), [operand, self.without(term, slots)])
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
    #[inline(always)]
    pub fn advance(&self, term: &mut Term, rule: usize, active: Slot, enough: usize) {
        let bag = term.view().operands();
        if !bag.has_few_untried() && bag.len() >= enough {
            term.bag_mut().advance(rule, active.position());
        }
    }
}
