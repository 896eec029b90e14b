//! The lookups of a join that collects like terms: each new operand either meets its partner or is filed at once.

use super::index::{Holders, Index};
use super::key::LANES;
use super::{Bag, Key, KeysOf};
use crate::term::{Ref, Term};
use std::hint::black_box;

impl Bag {
    /// So many lookups are fetched together.
    pub(crate) const BATCH: usize = 16;

    /// The oldest operand that has the key of a new one and is its partner. Without one, the new one is added.
    /// `classes` is the number of the program's classes of key.
    #[inline(always)]
    pub(crate) fn find_or_push(
        &mut self,
        operand: Ref<'_>,
        key: Key,
        classes: u32,
        keys_of: impl FnOnce() -> Option<KeysOf>,
        is_partner: impl Fn(Ref<'_>) -> bool,
    ) -> Option<u32> {
        let (end, has_own_lane) = (self.end(), classes <= LANES);
        let index = self.ledger.get_mut().and_then(|ledger| ledger.index.get_mut().as_deref_mut());
        let holders = index.filter(|_| has_own_lane).and_then(|index| index.claim(key, end));
        let holders = holders.unwrap_or_else(|| self.claim_after_filing(keys_of(), key, has_own_lane));
        let is_partner = |position| position >= self.first() && self.get(position).is_some_and(&is_partner);
        let partner = match holders.posting() {
            None => Some(holders.position()).filter(|&position| position < end && is_partner(position)),
            Some(_) => self.first_holder(key, &is_partner),
        };
        if partner.is_none() {
            self.push(operand.owned());
        }
        partner
    }

    #[inline(never)]
    fn claim_after_filing(&self, keys_of: Option<KeysOf>, key: Key, has_own_lane: bool) -> Holders {
        let holders = |index: &mut Index| {
            index.prepare(self, 1 << key.lane(), self.end(), true);
            has_own_lane.then(|| index.claim(key, self.end())).flatten().unwrap_or_else(|| index.table.holders(key))
        };
        self.change_index(|| keys_of, holders).unwrap_or(Holders::NONE)
    }

    #[cold]
    fn first_holder(&self, key: Key, passes: &dyn Fn(u32) -> bool) -> Option<u32> {
        self.ledger().index.borrow().as_ref()?.table.positions(key).find(|&position| passes(position))
    }

    #[inline]
    pub(crate) fn outgrows_cache(&self) -> bool {
        self.len() > 4096
    }

    /// Reads what the lookups of a batch of keys will. Each is a chain of cache misses, and here the chains overlap.
    #[inline(never)]
    pub(crate) fn fetch(&self, keys: impl Iterator<Item = Key>) {
        let index = self.ledger().index.borrow();
        let Some(index) = index.as_deref() else { return };
        let (mut positions, mut parts) = ([u32::MAX; Bag::BATCH], [&[][..]; Bag::BATCH]);
        let mut batch = [None; Bag::BATCH];
        for (place, key) in batch.iter_mut().zip(keys) {
            *place = Some(key);
            index.table.touch(key);
        }
        for (position, key) in positions.iter_mut().zip(batch.into_iter().flatten()) {
            *position = index.table.holders(key).position();
        }
        for (parts, position) in parts.iter_mut().zip(positions) {
            if let Some(Some(operand)) = self.flat().get(position as usize) {
                *parts = operand.view().slots();
            }
        }
        for part in parts.into_iter().flatten().map(Term::view) {
            black_box(part.bag().map_or(part.is_raw().into(), |bag| bag.flat().len()));
        }
    }
}
