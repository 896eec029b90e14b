//! Equality modulo AC, and a hash that agrees with it. Extras play no part in either.

use super::literal::{Literal, hash_of_digits};
use super::operands::Bag;
use super::status::HASH_MASK;
use super::{Ref, Term, Twins, tag};
use crate::limits::{Depth, has_failed};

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

/// Mixed again, since sums of neighbours would collide.
#[inline]
fn summand(hash: u32) -> u32 {
    mix(0, hash.into()) as u32
}

#[inline]
fn hash_of_operands(seed: u64, name: u32, sum: u32) -> u32 {
    finish(mix(mix(seed, name.into()), sum.into()))
}

impl Ref<'_> {
    /// The same on every run, so that the order of matches is too.
    #[inline]
    pub fn hash(self) -> u32 {
        self.hash_at(Depth::default())
    }

    #[inline]
    pub(crate) fn hash_at(self, depth: Depth) -> u32 {
        if self.has_cell() {
            self.cached_hash().unwrap_or_else(|| self.compute_hash(depth))
        } else {
            self.hash_without_cell()
        }
    }

    #[inline(always)]
    fn hash_without_cell(self) -> u32 {
        // The value of an integer, or the number of a fresh variable, goes to the lowest bits.
        let bits = self.bits().rotate_right(if self.unboxed().is_some() { 1 } else { 17 });
        finish(mix(0, bits >> LANE_BITS)) ^ bits as u32 & LANE
    }

    /// Most new compounds have arguments whose hashes are known.
    #[inline(never)]
    fn compute_hash(self, depth: Depth) -> u32 {
        let known = |part: &Term| {
            if part.view().has_cell() { part.view().cached_hash() } else { Some(part.view().hash_without_cell()) }
        };
        let at_once = || {
            let (last, front) = self.slots().split_last()?;
            let state = front
                .iter()
                .try_fold(mix(0, self.tag().number() as u64), |state, part| Some(mix(state, known(part)?.into())))?;
            Some(hash_ending(state, known(last)?))
        };
        let of_few = || {
            let slots = self.bag().filter(|_| self.tag() != tag::NAMED_AC)?.small_array()?;
            let sum =
                slots.iter().flatten().try_fold(0, |sum: u32, part| Some(sum.wrapping_add(summand(known(part)?))));
            Some(hash_of_operands(mix(0, self.tag().number() as u64), 0, sum?))
        };
        at_once().or_else(of_few).inspect(|&hash| self.cache_hash(hash)).unwrap_or_else(|| self.hash_from_parts(depth))
    }

    #[inline(never)]
    fn hash_from_parts(self, depth: Depth) -> u32 {
        if has_failed() {
            return 0;
        }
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
            hash_of_operands(seed, name, depth.descend(|depth| bag.hash_sum(depth)))
        } else if let Some(text) = self.string() {
            text.hash()
        } else if let Some(value) = self.big() {
            hash_of_digits(value.iter_u64_digits())
        } else {
            self.float().map_or(0, Literal::hash)
        };
        // The term may outlive a goal that has cut the walk short.
        if !has_failed() {
            self.cache_hash(hash);
        }
        hash
    }

    /// What an operand adds to the hash of an AC term.
    #[inline]
    pub(crate) fn summand(self, depth: Depth) -> u32 {
        summand(self.hash_at(depth))
    }

    #[inline]
    pub fn equals(self, other: Ref<'_>) -> bool {
        self.is(other) || (self.has_cell() || other.has_cell()) && begin_walk(self, other)
    }

    /// The same for a loop that mostly meets other terms with known hashes.
    #[inline(always)]
    pub fn equals_hashed(self, other: Ref<'_>) -> bool {
        self.is(other) || !hashes_differ(self, other) && self.equals(other)
    }
}

/// It calls nothing but as a jump, so most unequal terms cost little.
#[inline(never)]
fn begin_walk(a: Ref<'_>, b: Ref<'_>) -> bool {
    #[inline(never)]
    fn compare_words(a: Ref<'_>, b: Ref<'_>) -> bool {
        let has_same_operands = |ours: &Bag| {
            a.tag() == b.tag() && a.tag() != tag::NAMED_AC && ours.pairs_with(b.operands(), are_plainly_equal)
        };
        a.bag().map_or_else(|| have_same_words(a, b), has_same_operands) || walk(a, b)
    }
    #[inline(never)]
    fn are_plainly_equal(a: Ref<'_>, b: Ref<'_>) -> bool {
        have_same_words(a, b)
    }
    #[inline(never)]
    fn walk(a: Ref<'_>, b: Ref<'_>) -> bool {
        cells_equal(a, b, Depth::default(), &mut Twins::new())
    }
    !hashes_differ(a, b) && compare_words(a, b)
}

#[inline(always)]
fn hashes_differ(a: Ref<'_>, b: Ref<'_>) -> bool {
    a.cached_hash().zip(b.cached_hash()).is_some_and(|(a, b)| a != b)
}

/// Whether they are compounds of the very same arguments.
#[inline(always)]
fn have_same_words(a: Ref<'_>, b: Ref<'_>) -> bool {
    a.tag() == b.tag()
        && a.tag().fixed_arity() > 0
        && a.slots().iter().zip(b.slots()).all(|(a, b)| a.view().is(b.view()))
}

#[inline]
fn parts_equal(a: Ref<'_>, b: Ref<'_>, depth: Depth, twins: &mut Twins) -> bool {
    a.is(b) || (a.has_cell() || b.has_cell()) && (twins.meet(a, b) || cells_equal(a, b, depth, twins))
}

fn cells_equal<'a>(mut a: Ref<'a>, mut b: Ref<'a>, depth: Depth, twins: &mut Twins) -> bool {
    loop {
        if a.tag() != b.tag() {
            return (a.tag() == tag::BOXED_INT || b.tag() == tag::BOXED_INT) && a.unwrapped().is(b.unwrapped());
        }
        if hashes_differ(a, b) {
            return false;
        }
        let (Some((a_last, a_front)), Some((b_last, b_front))) = (a.slots().split_last(), b.slots().split_last())
        else {
            return leaves_equal(a, b, depth, twins);
        };
        let fronts_equal =
            |depth| a_front.iter().zip(b_front).all(|(a, b)| parts_equal(a.view(), b.view(), depth, twins));
        if a_front.len() != b_front.len() || !a_front.is_empty() && !depth.descend(fronts_equal) {
            return false;
        }
        (a, b) = (a_last.view(), b_last.view());
        if a.is(b) || twins.meet(a, b) {
            return true;
        }
    }
}

/// For two terms of one tag that are not compounds of fixed arity.
fn leaves_equal(a: Ref<'_>, b: Ref<'_>, depth: Depth, twins: &mut Twins) -> bool {
    match (a.bag(), b.bag()) {
        (Some(left), Some(right)) => {
            left.len() == right.len()
                && a.hash_at(depth) == b.hash_at(depth)
                && left.name().and_then(Ref::string) == right.name().and_then(Ref::string)
                && depth.descend(|depth| {
                    left.same_operands(right, depth, |a, b| {
                        let is_equal = have_same_words(a, b) || parts_equal(a, b, depth, twins);
                        if !is_equal {
                            twins.forget();
                        }
                        is_equal
                    })
                })
        }
        _ => match a.tag() {
            tag::STRING => a.string() == b.string(),
            tag::FLOAT => a.float() == b.float(),
            tag::BIG_INT => a.big() == b.big(),
            _ => a.unwrapped().is(b.unwrapped()),
        },
    }
}
