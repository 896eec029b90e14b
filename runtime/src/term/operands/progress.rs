//! How far the rules of an AC operator have got among a term's operands.

use super::Bag;
use crate::memory::Array;

/// Redoing the search from so many operands of a small term costs less than a ledger to record how far it got.
const FEW: u32 = 8;

impl Bag {
    /// The first position that rule number `rule` of the operator has not tried as the newest operand of a match.
    #[inline(always)]
    pub(crate) fn untried(&self, rule: usize) -> u32 {
        let own = self.ledger.get().and_then(|ledger| ledger.cursors.get(rule));
        own.map_or(self.tried, |&cursor| cursor.max(self.tried)).max(self.first())
    }

    /// Records that all earlier rules have tried everything, and this one the positions before `position`.
    #[inline(never)]
    pub(crate) fn advance(&mut self, rule: usize, position: u32) {
        let end = self.end();
        let cursors = &mut self.ledger_mut().cursors;
        if cursors.len() <= rule {
            grow(cursors, rule + 1);
        }
        for (earlier, cursor) in cursors.make_mut()[..=rule].iter_mut().enumerate() {
            *cursor = if earlier < rule { end } else { position.max(*cursor) };
        }
    }

    /// Whether redoing the search after a firing would cost less than recording how far it got.
    #[inline]
    pub(crate) fn has_few_untried(&self) -> bool {
        self.end() - self.tried <= if self.is_large() { 3 } else { FEW }
    }

    #[inline]
    pub(crate) fn is_settled(&self) -> bool {
        self.tried == self.end()
    }

    /// Records that no rule applies. A rule that needs `enough` operands has not seen a smaller term.
    #[inline(always)]
    pub(crate) fn settle(&mut self, enough: usize) {
        self.tighten();
        self.tried = self.end();
        self.ledger.get_mut().into_iter().for_each(|ledger| ledger.ages.settle());
        if self.len() < enough {
            self.unsettle();
        }
    }

    /// For when the context has changed.
    pub(crate) fn unsettle(&mut self) {
        self.keep_ages();
        self.tried = 0;
        self.ledger.get_mut().into_iter().for_each(|ledger| ledger.cursors = Default::default());
    }
}

#[cold]
fn grow(cursors: &mut Array<u32>, len: usize) {
    cursors.push_many(len - cursors.len(), |_| 0);
}
