//! Equality modulo AC, and a hash that agrees with it. Extras play no part in either.

use super::status::HASH_MASK;
use super::{Ref, tag};
use crate::limits::Depth;

#[inline]
pub fn mix(state: u64, word: u64) -> u64 {
    let product = u128::from(state ^ word ^ 0x2d35_8dcc_aa6c_78a5) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// The low bits of a hash, in which the hashes of neighbouring numbers differ.
const LANE_BITS: u32 = 8;
const LANE: u32 = (1 << LANE_BITS) - 1;

#[inline]
fn finish(state: u64) -> u32 {
    (state >> 24) as u32 & HASH_MASK
}

/// The hash of a sequence, from the mixed state of all but its last item and the hash of that.
///
/// It keeps neighbours together: `x(7)` and `x(8)` differ only in their lanes, so an index that is filled or searched
/// in the order of some number or fresh variable stays in the cache. For one state it is a permutation, so the hashes
/// of `s(s(..))` do not soon repeat.
#[inline]
pub fn hash_ending(state: u64, last: u32) -> u32 {
    let block =
        (last >> LANE_BITS).wrapping_mul(0x9e37_79b1).wrapping_add((state >> 32) as u32) & HASH_MASK >> LANE_BITS;
    let block = block ^ block >> 11;
    block << LANE_BITS | last.wrapping_add(block).wrapping_add(state as u32) & LANE
}

impl Ref<'_> {
    /// The same on every run, so that the order of matches is too.
    #[inline]
    pub fn hash(self) -> u32 {
        self.hash_at(Depth::default())
    }

    #[inline]
    pub(crate) fn hash_at(self, depth: Depth) -> u32 {
        if !self.has_cell() {
            // The value of an integer, or the number of a fresh variable, goes to the lowest bits.
            let bits = self.bits().rotate_right(if self.unboxed().is_some() { 1 } else { 17 });
            return finish(mix(0, bits >> LANE_BITS)) ^ bits as u32 & LANE;
        }
        self.cached_hash().unwrap_or_else(|| self.compute_hash(depth))
    }

    fn compute_hash(self, depth: Depth) -> u32 {
        let seed = mix(0, self.tag().number() as u64);
        let hash = if let [front @ .., last] = self.slots() {
            depth.descend(|depth| {
                let state = front.iter().fold(seed, |state, slot| mix(state, slot.view().hash_at(depth).into()));
                hash_ending(state, last.view().hash_at(depth))
            })
        } else if self.tag().is_immediate() {
            self.unwrapped().hash()
        } else if let Some(bag) = self.bag() {
            let name = bag.name().map_or(0, Ref::hash);
            finish(mix(mix(seed, name.into()), depth.descend(|depth| bag.hash_sum(depth)).into()))
        } else if let Some(text) = self.string() {
            let word = |chunk: &[u8]| chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
            finish(text.as_bytes().chunks(8).map(word).fold(seed, mix))
        } else if let Some(value) = self.big() {
            finish(value.iter_u64_digits().fold(seed, mix))
        } else {
            finish(mix(seed, self.float().map_or(0, f64::to_bits)))
        };
        self.cache_hash(hash);
        hash
    }

    /// What an operand adds to the hash of an AC term. Mixed again, since sums of neighbours would collide.
    #[inline]
    pub(crate) fn summand(self, depth: Depth) -> u32 {
        mix(0, self.hash_at(depth).into()) as u32
    }

    #[inline]
    pub fn equals(self, other: Ref<'_>) -> bool {
        self.equals_at(other, Depth::default())
    }

    #[inline]
    pub(crate) fn equals_at(self, other: Ref<'_>, depth: Depth) -> bool {
        self.is(other) || (self.has_cell() || other.has_cell()) && cells_equal(self, other, depth)
    }
}

fn cells_equal<'a>(mut a: Ref<'a>, mut b: Ref<'a>, depth: Depth) -> bool {
    let mut steps = 0;
    loop {
        if a.tag() != b.tag() {
            return (a.tag() == tag::BOXED_INT || b.tag() == tag::BOXED_INT) && a.unwrapped().is(b.unwrapped());
        }
        if a.cached_hash().zip(b.cached_hash()).is_some_and(|(a, b)| a != b) {
            return false;
        }
        let (Some((a_last, a_front)), Some((b_last, b_front))) = (a.slots().split_last(), b.slots().split_last())
        else {
            return leaves_equal(a, b, depth);
        };
        let fronts_equal = |depth| a_front.iter().zip(b_front).all(|(a, b)| a.view().equals_at(b.view(), depth));
        if a_front.len() != b_front.len() || !a_front.is_empty() && !depth.descend(fronts_equal) {
            return false;
        }
        (a, b) = (a_last.view(), b_last.view());
        if a.is(b) {
            return true;
        }
        Depth::step(&mut steps);
    }
}

/// For two terms of one tag that are not compounds of fixed arity.
fn leaves_equal(a: Ref<'_>, b: Ref<'_>, depth: Depth) -> bool {
    match (a.bag(), b.bag()) {
        (Some(left), Some(right)) => {
            left.len() == right.len()
                && a.hash_at(depth) == b.hash_at(depth)
                && left.name().and_then(Ref::string) == right.name().and_then(Ref::string)
                && depth.descend(|depth| left.same_operands(right, depth))
        }
        _ => match a.tag() {
            tag::STRING => a.string() == b.string(),
            tag::FLOAT => a.float() == b.float(),
            tag::BIG_INT => a.big() == b.big(),
            _ => a.unwrapped().is(b.unwrapped()),
        },
    }
}
