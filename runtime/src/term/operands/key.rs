//! What operands are found by. The generator numbers the kinds of lookup that a program makes: its *classes* of key.

use crate::limits::Depth;
use crate::term::{Ref, Tag, hash_ending, mix, tag};

/// The classes share so many lanes. An index builds each lane when it is first asked for.
pub const LANES: u32 = 32;
const LANE_SHIFT: u32 = 27;
/// Set in every key that is a hash.
const MARK: u32 = 1 << (LANE_SHIFT - 1);
const NUMBER_BITS: u32 = LANE_SHIFT - 2;

/// The hash of what a lookup knows: its class, and the terms that are bound by then. If that is one small number, the
/// key is the number itself.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Key(pub(super) u32);

impl Key {
    /// Stands in a key for a value that depends on the context.
    pub const UNSETTLED: Ref<'static> = Ref::atom(tag::UNDEFINED);

    /// Neither this nor the next is a key.
    pub(super) const UNUSED: u32 = 1 << NUMBER_BITS;

    #[inline(always)]
    pub fn new<const N: usize>(class: u32, terms: [Ref<'_>; N]) -> Key {
        let number = match terms[..] {
            // Where classes share a lane, each would find the others' operands.
            _ if class >= LANES => Key::hashed(class, terms),
            [] => 0,
            [term] => match term.natural_below(NUMBER_BITS) {
                Some(number) => number as u32,
                None if term.tag() == tag::BOXED_INT => Key::of_boxed(class, term),
                None => Key::hashed(class, terms),
            },
            _ => Key::hashed(class, terms),
        };
        // The mask shows the optimiser that the lane is a constant.
        Key::numbered(class, Key(number).number())
    }

    #[inline(always)]
    pub(super) fn numbered(lane: u32, number: u32) -> Key {
        Key(lane << LANE_SHIFT | number)
    }

    #[cold]
    #[inline(never)]
    fn of_boxed(class: u32, term: Ref<'_>) -> u32 {
        Key::new(class, [term.unwrapped()]).number()
    }

    #[inline(always)]
    fn hashed<const N: usize>(class: u32, terms: [Ref<'_>; N]) -> u32 {
        let (front, last) = terms.split_last().map_or((&[][..], 0), |(last, front)| (front, last.hash()));
        let state = front.iter().fold(mix(0, class.into()), |state, term| mix(state, term.hash().into()));
        MARK | hash_ending(state, last) & (MARK - 1)
    }

    /// A key for a table of something else than operands.
    pub(crate) fn of_number(number: u64) -> Key {
        Key(mix(u64::MAX, number) as u32 | MARK)
    }

    /// Stands in a key for all operands that these parts give an AC term of this operator.
    pub fn digest<const N: usize>(operator: Tag, parts: [Ref<'_>; N]) -> Ref<'static> {
        let depth = Depth::default();
        let sum =
            |part: &Ref<'_>| if part.tag() == operator { part.operands().hash_sum(depth) } else { part.summand(depth) };
        Ref::small(parts.iter().map(sum).fold(0, u32::wrapping_add).into())
    }

    #[inline(always)]
    pub(super) fn lane(self) -> u32 {
        self.0 >> LANE_SHIFT
    }

    #[inline(always)]
    pub(super) fn is_numbered(self) -> bool {
        self.0 & MARK == 0
    }

    /// Its place in its lane. That of a hash is beyond all small numbers.
    #[inline(always)]
    pub(super) fn number(self) -> u32 {
        self.0 & ((1 << LANE_SHIFT) - 1)
    }
}

/// Reports each key under which an operand can be found.
pub type KeysOf = fn(Ref<'_>, &mut Report);
/// That for each operator whose operands are looked up.
pub type Keys = fn(Tag) -> Option<KeysOf>;

/// Takes the keys of an operand, and computes only those that are wanted.
#[derive(Default)]
pub struct Report {
    /// A bit for each lane.
    lanes: u32,
    keys: Vec<Key>,
}

/// Only a buffer, so a clone starts empty.
impl Clone for Report {
    fn clone(&self) -> Report {
        Report::default()
    }
}

impl Report {
    pub(crate) const ALL_LANES: u32 = u32::MAX;

    #[inline(always)]
    pub(crate) fn of(&mut self, keys_of: KeysOf, operand: Ref<'_>, lanes: u32) -> &[Key] {
        self.lanes = lanes;
        self.keys.clear();
        keys_of(operand, self);
        &self.keys
    }

    pub(crate) fn all(keys_of: KeysOf, operand: Ref<'_>) -> Vec<Key> {
        let mut report = Report { lanes: Report::ALL_LANES, keys: Vec::new() };
        keys_of(operand, &mut report);
        report.keys
    }

    #[inline(always)]
    pub fn wants(&self, class: u32) -> bool {
        self.lanes >> (class % LANES) & 1 != 0
    }

    #[inline(always)]
    pub fn key<const N: usize>(&mut self, class: u32, parts: [Ref<'_>; N]) {
        if self.wants(class) {
            self.keys.push(Key::new(class, parts));
        }
    }
}
