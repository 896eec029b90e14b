//! What hashing, equality and order need of the operands of an AC term.

use super::Bag;
use super::bag::SMALL;
use crate::limits::Depth;
use crate::term::{Ref, Term};
use std::cmp::Ordering;

impl Bag {
    /// For a term that is to get operands which are not normal yet, and so have no hash.
    #[cfg(feature = "lazy")]
    pub(crate) fn forget_hash(&mut self) {
        self.ledger.get().into_iter().for_each(|ledger| ledger.hash_sum.set(None));
    }

    #[inline]
    pub(crate) fn hash_sum(&self, depth: Depth) -> u32 {
        let Some(slots) = self.small_array() else { return self.remembered_sum(depth) };
        slots.iter().flatten().fold(0, |sum, operand| sum.wrapping_add(operand.view().summand(depth)))
    }

    #[inline(never)]
    fn remembered_sum(&self, depth: Depth) -> u32 {
        let known = &self.ledger().hash_sum;
        let sum =
            known.get().unwrap_or_else(|| self.iter().map(|operand| operand.summand(depth)).fold(0, u32::wrapping_add));
        known.set(Some(sum));
        sum
    }

    /// For two bags of one length.
    pub(crate) fn same_operands(
        &self,
        other: &Bag,
        depth: Depth,
        mut equals: impl FnMut(Ref<'_>, Ref<'_>) -> bool,
    ) -> bool {
        if let (Some(ours), Some(theirs)) = (self.small_array(), other.small_array()) {
            // No hash has all its bits set.
            let mut left = [u32::MAX; SMALL];
            let left = &mut left[..theirs.len()];
            for (hash, theirs) in left.iter_mut().zip(theirs) {
                theirs.iter().for_each(|theirs| *hash = theirs.view().hash_at(depth));
            }
            'pairing: for ours in ours.iter().flatten().map(Term::view) {
                let wanted = ours.hash_at(depth);
                for (hash, theirs) in left.iter_mut().zip(theirs) {
                    if *hash == wanted && theirs.as_ref().is_some_and(|theirs| equals(ours, theirs.view())) {
                        *hash = u32::MAX;
                        continue 'pairing;
                    }
                }
                return false;
            }
            return true;
        }
        // In the order of hashes, each partner is next in line.
        let [ours, mut theirs] = [self, other].map(|bag| {
            let mut operands: Vec<_> = bag.iter().map(|operand| (operand.hash_at(depth), operand)).collect();
            operands.sort_unstable_by_key(|&(hash, _)| hash);
            operands
        });
        ours.into_iter().enumerate().all(|(paired, (hash, ours))| {
            let mut alike = theirs[paired..].iter().take_while(|theirs| theirs.0 == hash);
            let partner = alike.position(|theirs| equals(ours, theirs.1));
            partner.map(|offset| theirs.swap(paired, paired + offset)).is_some()
        })
    }

    /// `order` decides between equal keys. The order must be the same at every call, since it is remembered.
    pub(crate) fn sorted_by<'a, K: Ord>(
        &'a self,
        key: impl Fn(Ref<'a>) -> K,
        order: impl Fn(Ref<'a>, Ref<'a>) -> Ordering,
    ) -> Sorted<'a> {
        let positions = self.ledger().sorted.get_or_init(|| {
            let mut entries: Vec<_> =
                self.entries().map(|(position, operand)| (position, operand, key(operand))).collect();
            entries.sort_unstable_by(|a, b| a.2.cmp(&b.2).then_with(|| order(a.1, b.1)).then(a.0.cmp(&b.0)));
            entries.into_iter().map(|(position, ..)| position).collect()
        });
        Sorted { bag: self, positions: positions.iter() }
    }
}

/// Operands in the standard order.
pub struct Sorted<'a> {
    bag: &'a Bag,
    positions: std::slice::Iter<'a, u32>,
}

impl<'a> Iterator for Sorted<'a> {
    type Item = Ref<'a>;

    fn next(&mut self) -> Option<Ref<'a>> {
        self.bag.get(*self.positions.next()?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl ExactSizeIterator for Sorted<'_> {}
