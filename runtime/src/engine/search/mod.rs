//! What matchers and bodies do with AC terms that needs the program: its indexes, its wake-ups and its history.

mod combine;
mod factors;
mod facts;
mod join;
mod propagate;
mod splits;

pub use combine::{Combination, LaterRules};
pub(super) use factors::Factors;
pub use facts::Ranking;

use super::Engine;
use crate::term::operands::{Bound, Candidates, Key, Slot, Tagged};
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
        #[inline(never)]
        fn is_final(engine: &Engine, term: Ref<'_>) -> bool {
            term.is_final(!term.has_cell() && !engine.symbols.role(term).is_sensitive())
        }
        term.unboxed().is_some() || is_final(self, term)
    }

    /// To be called before an AC term is changed.
    #[inline(always)]
    pub(crate) fn prepare_change(&self, term: Ref<'_>) {
        if term.is_shared() && term.operands().is_large() {
            term.operands().prepare_fork((self.rules.keys)(term.tag()));
        }
    }
}
