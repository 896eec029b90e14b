//! What matchers and bodies do with AC terms that needs the program: its indexes, its wake-ups and its history.

mod combine;
mod factors;
mod join;
mod propagate;
mod splits;

pub use combine::{Combination, LaterRules};
pub(super) use factors::Factors;

use super::Engine;
use crate::term::operands::{Bound, Candidates, Key, Matches, Member, Slot, Tagged};
use crate::term::{Ref, Tag};
use std::cmp::Ordering;

/// Where a guard wants a part of an operand to lie, seen from a term that is known.
#[derive(Clone, Copy)]
pub enum Side {
    Below,
    AtMost,
    AtLeast,
    Above,
}

impl Engine {
    /// The operands before `below` that may have the key, which is computed only for a large term.
    #[inline(always)]
    pub fn find<'a>(&self, term: Ref<'a>, below: Slot, key: impl FnOnce() -> Key) -> Candidates<'a> {
        Candidates::by_key(term, self.rules.keys, below, key)
    }

    /// The same where another lookup has a coarser key, which may be fine enough.
    #[inline(always)]
    pub fn find_narrowing<'a>(
        &self,
        term: Ref<'a>,
        below: Slot,
        coarse: impl FnOnce() -> Key,
        fine: impl FnOnce() -> Key,
    ) -> Candidates<'a> {
        Candidates::by_keys(term, self.rules.keys, below, coarse, fine)
    }

    /// The same for a key that is only the operand's symbol.
    #[inline(always)]
    pub fn find_all<'a>(&self, term: Ref<'a>, below: Slot, index: u32, tag: Tag) -> Tagged<'a> {
        Tagged::new(term, self.rules.keys, below, index, tag)
    }

    /// For [`Candidates::bounded`]. `path` has the arguments that lead from an operand to the part.
    #[inline(always)]
    pub fn bound<'a>(&self, path: &'static [usize], side: Side, limit: Ref<'a>) -> Bound<'a> {
        let may_equal = matches!(side, Side::AtMost | Side::AtLeast);
        let side = if matches!(side, Side::Below | Side::AtMost) { Ordering::Less } else { Ordering::Greater };
        Bound { symbols: self.symbols, path, side, may_equal, may_change: self.rules.contextual, limit }
    }

    /// Whether a normal term is one in every context.
    #[inline(always)]
    pub fn is_final(&self, term: Ref<'_>) -> bool {
        term.unboxed().is_some() || !self.needs_visit(term, false)
    }

    /// Whether the conjunction that is being searched has this fact of a set. `index` holds such facts by all their
    /// arguments.
    #[inline(always)]
    pub fn knows<const N: usize>(
        &self,
        search: &Matches,
        conjunction: Ref<'_>,
        index: u32,
        tag: Tag,
        arguments: [Ref<'_>; N],
    ) -> bool {
        let known = Member::new(tag, arguments.into_iter(), |_| true).and_then(|member| search.known.has(member));
        known.unwrap_or_else(|| self.look_for(conjunction, index, tag, arguments))
    }

    #[inline(never)]
    fn look_for<const N: usize>(&self, conjunction: Ref<'_>, index: u32, tag: Tag, arguments: [Ref<'_>; N]) -> bool {
        let bag = conjunction.operands();
        if let Some(member) = Member::new(tag, arguments.into_iter(), |_| true).filter(|_| bag.is_large()) {
            return bag.has_member(self.rules.is_set, member);
        }
        let mut facts = self.find(conjunction, Slot::END, || Key::new(index, arguments)).tagged(tag);
        facts.any(|(_, fact)| has_arguments(fact, arguments))
    }

    /// To be called before an AC term is changed.
    #[inline(always)]
    pub(crate) fn prepare_change(&self, term: Ref<'_>) {
        if term.is_shared() && term.operands().is_large() {
            term.operands().prepare_fork((self.rules.keys)(term.tag()));
        }
    }
}

fn has_arguments<const N: usize>(fact: Ref<'_>, arguments: [Ref<'_>; N]) -> bool {
    fact.args::<N>().into_iter().zip(arguments).all(|(theirs, ours)| theirs.equals(ours))
}
