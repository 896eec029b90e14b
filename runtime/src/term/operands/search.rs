//! Finding operands: by scanning, or by a key that the generator chose.

use super::Bag;
use super::chains::{CLASS_SHIFT, Chains, NONE};
use crate::limits::Depth;
use crate::term::{Ref, Tag, hash_ending, mix};
use std::ops::Range;

/// The hash of what a lookup knows: which of the program's indexes it uses, and the terms that are bound by then.
#[derive(Clone, Copy)]
pub struct Key(pub(crate) u32);

impl Key {
    #[inline(always)]
    pub fn new<const N: usize>(index: u32, terms: [Ref<'_>; N]) -> Key {
        let (front, last) = terms.split_last().map_or((&[][..], 0), |(last, front)| (front, last.hash()));
        let state = front.iter().fold(mix(0, index.into()), |state, term| mix(state, term.hash().into()));
        Key(index << CLASS_SHIFT | hash_ending(state, last) & ((1 << CLASS_SHIFT) - 1))
    }

    /// Stands in a key for all operands that these parts give an AC term of this operator.
    pub fn digest<const N: usize>(operator: Tag, parts: [Ref<'_>; N]) -> Ref<'static> {
        let depth = Depth::default();
        let sum =
            |part: &Ref<'_>| if part.tag() == operator { part.operands().hash_sum(depth) } else { part.summand(depth) };
        Ref::small(parts.iter().map(sum).fold(0, u32::wrapping_add).into())
    }
}

/// Reports each key under which an operand can be found.
pub type KeysOf = fn(Ref<'_>, &mut dyn FnMut(Key));

/// The place of an operand in an AC term, or of a conjunct in the context. No two patterns may take the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Slot(u64);

impl Slot {
    /// After every operand.
    pub const END: Slot = Slot(u32::MAX as u64);

    /// Level 0 is the AC term that is being matched; the others count the enclosing conjunctions from outside.
    #[inline]
    pub(crate) fn new(level: usize, position: u32) -> Slot {
        Slot((level as u64) << 32 | u64::from(position))
    }

    #[inline]
    pub(crate) fn level(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline]
    pub(crate) fn position(self) -> u32 {
        self.0 as u32
    }
}

/// A search in progress: along a chain of the index, and then over the positions that the index does not hold.
/// It has no borrow, so a lookup can keep one beside the conjunction it searches.
#[derive(Clone, Copy)]
pub struct Cursor {
    /// The next and the last entry of the chain. Or [`SOLE`] and the one position that has the key.
    entry: u32,
    last: u32,
    /// The next position of the scan.
    position: u32,
    /// The positions to report are `from..below`.
    from: u32,
    below: u32,
    /// The chain is followed from its newest entry.
    backwards: bool,
}

const SOLE: u32 = NONE - 1;

impl Cursor {
    #[inline(always)]
    fn scan(bag: &Bag, from: u32, below: u32) -> Cursor {
        let (position, below) = (from.max(bag.first()), below.min(bag.end()));
        Cursor { entry: NONE, last: NONE, position, from, below, backwards: false }
    }

    /// Reports at least the operands that have the key. A chain ends at its first entry outside the positions, so
    /// they must reach the end if it runs `backwards`, and else the start.
    #[inline(always)]
    pub(crate) fn lookup(bag: &Bag, positions: Range<u32>, backwards: bool, key: impl FnOnce() -> Key) -> Cursor {
        let mut cursor = Cursor { backwards, ..Cursor::scan(bag, positions.start, positions.end) };
        if let Some(index) = bag.built_index().filter(|index| index.end > positions.start) {
            cursor.position = index.end;
            (cursor.entry, cursor.last) = Cursor::chain(&index.chains, key(), backwards);
        }
        cursor
    }

    #[inline(always)]
    fn chain(chains: &Chains, key: Key, backwards: bool) -> (u32, u32) {
        let Some(bucket) = chains.bucket(key.0) else { return (NONE, NONE) };
        if bucket.sole_owner != NONE {
            chains.expect_removal(bucket);
            return (SOLE, bucket.sole_owner);
        }
        let newest = chains.entry(bucket.oldest).older;
        if backwards { (newest, bucket.oldest) } else { (bucket.oldest, newest) }
    }

    /// With a tag, operands that have another may be passed over.
    #[inline(always)]
    fn next<'a>(&mut self, bag: &'a Bag, tag: Option<Tag>) -> Option<(u32, Ref<'a>)> {
        loop {
            let position = if self.entry != NONE {
                let (owner, next) = if self.entry == SOLE {
                    (self.last, NONE)
                } else {
                    let entry = bag.built_index()?.chains.entry(self.entry);
                    let step = if self.backwards { entry.older } else { entry.newer };
                    (entry.owner, if self.entry == self.last { NONE } else { step })
                };
                if owner < self.from || owner >= self.below {
                    self.entry = NONE;
                    continue;
                }
                self.entry = next;
                owner
            } else {
                let mut ahead = self.position..self.below;
                let position = if let Some(tag) = tag { bag.seek(ahead, tag) } else { ahead.next() }?;
                self.position = position + 1;
                position
            };
            if let Some(operand) = bag.get(position) {
                return Some((position, operand));
            }
        }
    }
}

/// Operands that may match a pattern, oldest first.
pub struct Candidates<'a> {
    bag: &'a Bag,
    cursor: Cursor,
    tag: Option<Tag>,
    level: usize,
}

impl<'a> Candidates<'a> {
    #[inline(always)]
    fn new(bag: &'a Bag, cursor: Cursor) -> Self {
        Candidates::at_level(0, bag, cursor)
    }

    #[inline(always)]
    pub(crate) fn at_level(level: usize, bag: &'a Bag, cursor: Cursor) -> Self {
        Candidates { bag, cursor, tag: None, level }
    }

    #[cfg(feature = "lazy")]
    pub(crate) fn cursor(&self) -> Cursor {
        self.cursor
    }

    /// Says that only operands with this tag can match, which makes a scan faster.
    #[inline(always)]
    pub fn tagged(self, tag: Tag) -> Self {
        Candidates { tag: Some(tag), ..self }
    }
}

impl<'a> Iterator for Candidates<'a> {
    type Item = (Slot, Ref<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        self.cursor.next(self.bag, self.tag).map(|(position, operand)| (Slot::new(self.level, position), operand))
    }
}

impl<'a> Ref<'a> {
    /// The operands of a term whose tag was just tested.
    #[inline]
    pub fn operands(self) -> &'a Bag {
        self.bag().expect("the term is AC")
    }

    /// Whether there is an operand besides these, some of which may be in the context instead.
    pub fn has_spare<const N: usize>(self, slots: [Slot; N]) -> bool {
        self.operands().len() > slots.iter().filter(|slot| slot.level() == 0).count()
    }

    /// The [`Key::digest`] of the operands; or, with a `spare` one, of all but each in turn.
    pub fn digests(self, spare: bool) -> impl Iterator<Item = Ref<'static>> {
        let (bag, depth) = (self.operands(), Depth::default());
        let sum = bag.hash_sum(depth);
        let but_one =
            bag.iter().take_while(move |_| spare).map(move |operand| sum.wrapping_sub(operand.summand(depth)));
        but_one.chain((!spare).then_some(sum)).map(|sum| Ref::small(sum.into()))
    }

    /// One of the operands that this term gives an AC term of the operator: its first, or else itself.
    pub fn some_operand(self, operator: Tag) -> Ref<'a> {
        let bag = self.bag().filter(|_| self.tag() == operator);
        bag.and_then(|bag| bag.iter().next()).unwrap_or(self)
    }

    /// False only if a large term has no operand with this tag in index number `index`.
    #[inline]
    pub fn may_hold(self, index: u32, tag: Tag) -> bool {
        let bag = self.operands();
        bag.built_index().is_none_or(|built| {
            built.chains.has_class_of(index << CLASS_SHIFT) || bag.seek(built.end..bag.end(), tag).is_some()
        })
    }

    /// All operands before `below`.
    #[inline]
    pub fn scan(self, below: Slot) -> Candidates<'a> {
        Candidates::new(self.operands(), Cursor::scan(self.operands(), 0, below.position()))
    }

    /// The operands that rule number `rule` of this operator has not tried as the newest one of a match.
    #[inline]
    pub fn untried(self, rule: usize) -> Candidates<'a> {
        let bag = self.operands();
        Candidates::new(bag, Cursor::scan(bag, bag.untried(rule), u32::MAX))
    }
}
