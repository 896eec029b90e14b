//! Equality modulo AC, and a hash that agrees with it. Extras play no part in either.

use super::status::HASH_BITS;
use super::{Ref, tag};
use crate::heap::Depth;

#[inline]
pub fn mix(state: u64, word: u64) -> u64 {
    let product = u128::from(state ^ word ^ 0x2d35_8dcc_aa6c_78a5) * 0x9e37_79b9_7f4a_7c15;
    product as u64 ^ (product >> 64) as u64
}

/// A hash that fits beside a cell's flags and is not zero.
#[inline]
fn finish(state: u64) -> u32 {
    ((state >> 24) as u32 & HASH_BITS).max(4)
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
            return finish(mix(0, self.bits()));
        }
        self.cached_hash().unwrap_or_else(|| self.compute_hash(depth))
    }

    fn compute_hash(self, depth: Depth) -> u32 {
        let seed = mix(0, self.tag().number() as u64);
        let hash = if self.tag().is_immediate() {
            self.unwrapped().hash()
        } else if let slots @ [_, ..] = self.slots() {
            let fold = |depth| slots.iter().fold(seed, |state, slot| mix(state, slot.view().hash_at(depth).into()));
            finish(depth.descend(fold))
        } else if let Some(bag) = self.bag() {
            let name = bag.name().map_or(0, Ref::hash);
            finish(mix(mix(seed, name.into()), depth.descend(|depth| bag.hash_sum(depth)).into()))
        } else if let Some(text) = self.string() {
            let word = |chunk: &[u8]| chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
            finish(text.as_bytes().chunks(8).map(word).fold(seed, mix))
        } else if let Some(value) = self.big() {
            finish(value.iter_u64_digits().fold(seed, mix))
        } else {
            finish(mix(seed, self.float().map_or(0, float_bits)))
        };
        self.cache_hash(hash);
        hash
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

/// Floats are equal when they print alike: the two zeros differ, and there is one NaN.
pub(super) fn float_bits(value: f64) -> u64 {
    if value.is_nan() { f64::NAN } else { value }.to_bits()
}

fn cells_equal<'a>(mut a: Ref<'a>, mut b: Ref<'a>, depth: Depth) -> bool {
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
            tag::FLOAT => a.float().map(float_bits) == b.float().map(float_bits),
            tag::BIG_INT => a.big() == b.big(),
            _ => a.unwrapped().is(b.unwrapped()),
        },
    }
}
