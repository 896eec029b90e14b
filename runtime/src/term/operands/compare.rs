//! What hashing, equality and order need of the operands of an AC term.

use super::Bag;
use super::bag::SMALL;
use crate::limits::{Depth, has_failed};
use crate::memory::Array;
use crate::term::{Ref, Term};
use std::array::from_fn;
use std::cmp::Ordering;
use std::ops::Range;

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
        known.set((!has_failed()).then_some(sum));
        sum
    }

    /// Whether they have a few operands, which in some order are the very same or else `plainly_equal`.
    #[inline(always)]
    pub(crate) fn pairs_with(&self, other: &Bag, plainly_equal: impl Fn(Ref<'_>, Ref<'_>) -> bool) -> bool {
        /// Of a length that is known, so that the words are compared without a branch.
        #[inline(always)]
        fn pair<'a, const N: usize>(
            bags: [&'a Bag; 2],
            plainly_equal: impl Fn(Ref<'_>, Ref<'_>) -> bool,
        ) -> Option<bool> {
            let words = |bag: &'a Bag| {
                let slots = <&[Option<Term>; N]>::try_from(bag.flat()).ok()?;
                Some(from_fn::<_, N, _>(|index| slots[index].as_ref().map_or(Ref::small(0), Term::view)))
            };
            let (ours, theirs) = (words(bags[0])?, words(bags[1])?);
            let mut left = (1_u32 << N) - 1;
            for ours in ours {
                let mut same = left & theirs.iter().fold(0, |same, &theirs| same << 1 | u32::from(ours.is(theirs)));
                if same == 0 {
                    same = left
                        & theirs.iter().fold(0, |same, &theirs| same << 1 | u32::from(plainly_equal(ours, theirs)));
                }
                left ^= same & same.wrapping_neg();
            }
            Some(left == 0)
        }
        let paired = match (self.len(), other.len()) {
            (2, 2) => pair::<2>([self, other], plainly_equal),
            (3, 3) => pair::<3>([self, other], plainly_equal),
            (4, 4) => pair::<4>([self, other], plainly_equal),
            _ => None,
        };
        paired == Some(true)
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
        let known = &self.ledger().sorted;
        let positions = known.get().cloned().unwrap_or_else(|| {
            let mut entries: Vec<_> = self.entries().map(|(position, operand)| (key(operand), position)).collect();
            entries.sort_unstable();
            let (mut positions, mut spare) = (Array::with_capacity(entries.len()), Vec::new());
            for alike in entries.chunk_by(|a, b| a.0 == b.0) {
                let start = positions.len();
                alike.iter().for_each(|entry| positions.push(entry.1));
                let operand = |position| self.get(position).expect("an operand stands there");
                merge_sort(&mut positions.make_mut()[start..], &mut spare, &|a, b| order(operand(a), operand(b)));
            }
            // The term may outlive a goal that has cut a comparison short.
            if has_failed() { positions } else { known.get_or_init(|| positions).clone() }
        });
        Sorted { bag: self, left: 0..positions.len(), positions }
    }
}

/// The library's sorts may panic if the order is not total, as it is not once a goal has failed.
fn merge_sort(items: &mut [u32], spare: &mut Vec<u32>, order: &impl Fn(u32, u32) -> Ordering) {
    let middle = items.len() / 2;
    if middle == 0 {
        return;
    }
    merge_sort(&mut items[..middle], spare, order);
    merge_sort(&mut items[middle..], spare, order);
    spare.clear();
    spare.extend_from_slice(&items[..middle]);
    let mut right = middle;
    for (moved, &item) in spare.iter().enumerate() {
        while right < items.len() && order(items[right], item).is_lt() {
            items[moved + right - middle] = items[right];
            right += 1;
        }
        items[moved + right - middle] = item;
    }
}

/// Operands in the standard order.
pub struct Sorted<'a> {
    bag: &'a Bag,
    positions: Array<u32>,
    left: Range<usize>,
}

impl<'a> Iterator for Sorted<'a> {
    type Item = Ref<'a>;

    fn next(&mut self) -> Option<Ref<'a>> {
        self.bag.get(self.positions[self.left.next()?])
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.left.size_hint()
    }
}

impl ExactSizeIterator for Sorted<'_> {}
