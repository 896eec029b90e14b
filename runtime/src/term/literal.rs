//! The strings, floats and large integers that rules switch on, as Rust values.

use super::status::HASH_MASK;
use super::{Ref, mix};

pub trait Literal: Copy {
    /// That of the term. The generator works it out too.
    fn hash(self) -> u32;

    fn is(self, term: Ref<'_>) -> bool;
}

fn hash_of(kind: u64, words: impl Iterator<Item = u64>) -> u32 {
    (words.fold(mix(0, kind), mix) >> 24) as u32 & HASH_MASK
}

impl Literal for &str {
    fn hash(self) -> u32 {
        let word = |chunk: &[u8]| chunk.iter().fold(0, |word, &byte| word << 8 | u64::from(byte));
        hash_of(0, self.as_bytes().chunks(8).map(word))
    }

    #[inline]
    fn is(self, term: Ref<'_>) -> bool {
        term.string() == Some(self)
    }
}

impl Literal for f64 {
    fn hash(self) -> u32 {
        hash_of(1, [self.to_bits()].into_iter())
    }

    #[inline]
    fn is(self, term: Ref<'_>) -> bool {
        term.float() == Some(self)
    }
}

/// An integer of more than 63 bits.
impl Literal for i128 {
    fn hash(self) -> u32 {
        let magnitude = self.unsigned_abs();
        hash_of_digits(
            [magnitude as u64, (magnitude >> 64) as u64].into_iter().take(1 + usize::from(magnitude >> 64 > 0)),
        )
    }

    fn is(self, term: Ref<'_>) -> bool {
        term.big().is_some_and(|value| i128::try_from(value) == Ok(self))
    }
}

pub(super) fn hash_of_digits(digits: impl Iterator<Item = u64>) -> u32 {
    hash_of(2, digits)
}

impl Ref<'_> {
    #[inline]
    pub fn is_literal(self, literal: impl Literal) -> bool {
        literal.is(self)
    }

    /// The hash of a string, a float or a large integer. Any other term is not looked into.
    #[inline]
    pub fn literal_hash(self) -> u32 {
        if self.is_string() || self.is_float() || self.big().is_some() { self.hash() } else { 0 }
    }
}
