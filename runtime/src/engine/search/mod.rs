//! What matchers and bodies do with AC terms that needs the program: its indexes, its wake-ups and its history.

mod join;
mod propagate;
mod splits;

use super::Engine;
use crate::term::operands::{Bag, Candidates, Cursor, Key, Slot};
use crate::term::{Ref, Tag};

impl Engine {
    /// The operands before `below` that may have the key, which is computed only for a large term.
    #[inline(always)]
    pub fn find<'a>(&self, term: Ref<'a>, below: Slot, key: impl FnOnce() -> Key) -> Candidates<'a> {
        self.ensure_index(term);
        Candidates::at_level(0, term.operands(), Cursor::lookup(term.operands(), 0..below.position(), false, key))
    }

    #[inline]
    pub(crate) fn ensure_index(&self, term: Ref<'_>) {
        let bag = term.operands();
        if bag.is_large() && bag.built_index().is_none() {
            self.build_index(term.tag(), bag);
        }
    }

    #[inline(never)]
    fn build_index(&self, operator: Tag, bag: &Bag) {
        if let Some(keys_of) = (self.rules().keys)(operator) {
            bag.build_index(keys_of);
        }
    }
}
