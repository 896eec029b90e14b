//! A hash multimap from keys to positions. It is built on [`Seq`], and not on a library's table, because a clone must
//! share its memory.

use super::posting::Posting;
use crate::memory::system::equal_words;
use crate::memory::{Array, Seq};
use crate::term::operands::key::{Key, LANES};

const WAYS: usize = 4;
const EMPTY: u32 = 0;
/// A search goes on past this, unlike past [`EMPTY`].
const REMOVED: u32 = 1;
/// Set in a value that is the number of a posting, and not a position.
const MANY: u32 = 1 << 31;

/// All keys are compared at once, so that a collision costs no branch.
#[derive(Clone, Copy, Default)]
struct Bucket {
    keys: [u32; WAYS],
    values: [u32; WAYS],
}

impl Bucket {
    #[inline(always)]
    fn way(&self, key: u32) -> Option<usize> {
        let ways = equal_words(&self.keys, key);
        (ways != 0).then(|| ways.trailing_zeros() as usize % WAYS)
    }
}

/// Who has a key.
#[derive(Clone, Copy)]
pub enum Holders {
    One(u32),
    /// The number of their posting.
    Many(u32),
}

impl Holders {
    #[inline(always)]
    fn of(value: u32) -> Holders {
        if value < MANY { Holders::One(value) } else { Holders::Many(value - MANY) }
    }
}

#[derive(Clone)]
pub struct Table {
    /// Neighbouring keys have neighbouring homes, so a run of keys costs few cache misses.
    buckets: Seq<Bucket>,
    mask: u32,
    keys: u32,
    /// So that a lookup for a kind of operand that is absent misses no cache.
    keys_by_lane: [u32; LANES as usize],
    /// The ways that are not empty.
    used: u32,
    postings: Seq<Posting>,
    /// The numbers of those that are not in use.
    spare: Seq<u32>,
}

impl Default for Table {
    fn default() -> Table {
        let buckets = Array::filled(Bucket::default(), 4).into();
        let (postings, spare) = Default::default();
        Table { buckets, mask: 3, keys: 0, keys_by_lane: [0; LANES as usize], used: 0, postings, spare }
    }
}

/// A run of keys that overflows moves far away as one, and so does not fall on itself.
#[inline(always)]
fn stride(key: u32) -> u32 {
    (key >> 8).wrapping_mul(0x9e37_79b1) >> 7 | 1
}

impl Table {
    #[inline(always)]
    pub fn has_lane(&self, lane: u32) -> bool {
        self.keys_by_lane[(lane % LANES) as usize] > 0
    }

    /// The bucket, way and value of a key.
    #[inline(always)]
    fn probe(&self, Key(key): Key) -> Option<(u32, usize, u32)> {
        let mut place = key;
        loop {
            let bucket = self.buckets.get(place & self.mask);
            if let Some(way) = bucket.way(key) {
                return Some((place & self.mask, way, bucket.values[way]));
            }
            if bucket.way(EMPTY).is_some() {
                return None;
            }
            place = place.wrapping_add(stride(key));
        }
    }

    #[inline(always)]
    pub fn holders(&self, key: Key) -> Option<Holders> {
        let (.., value) = self.has_lane(key.lane()).then(|| self.probe(key))??;
        Some(Holders::of(value))
    }

    /// The same, if the key's first bucket tells.
    #[inline(always)]
    pub fn holders_at_once(&self, key: Key) -> Option<Option<Holders>> {
        if !self.has_lane(key.lane()) {
            return Some(None);
        }
        let bucket = self.buckets.flat().get((key.0 & self.mask) as usize)?;
        let Some(way) = bucket.way(key.0) else { return bucket.way(EMPTY).map(|_| None) };
        Some(Some(Holders::of(bucket.values[way])))
    }

    #[inline(always)]
    pub fn posting_at_once(&self, number: u32) -> Option<&Posting> {
        self.postings.flat().get(number as usize)
    }

    #[inline(always)]
    pub fn posting(&self, number: u32) -> &Posting {
        self.postings.get(number)
    }

    pub fn posting_mut(&mut self, number: u32) -> &mut Posting {
        self.postings.get_mut(number)
    }

    fn positions_of(&self, value: u32) -> impl Iterator<Item = u32> {
        let posting = value.checked_sub(MANY).map(|number| self.posting(number));
        posting.into_iter().flat_map(Posting::positions).chain((value < MANY).then_some(value))
    }

    pub fn positions(&self, key: Key) -> impl Iterator<Item = u32> {
        self.probe(key).into_iter().flat_map(|(.., value)| self.positions_of(value))
    }

    /// The last position of a key that is before `below`.
    pub fn last_before(&self, key: Key, below: u32) -> Option<u32> {
        match self.holders(key)? {
            Holders::One(position) => Some(position).filter(|&position| position < below),
            Holders::Many(number) => self.posting(number).last_before(below),
        }
    }

    /// Every key with each of its positions.
    pub fn entries(&self) -> impl Iterator<Item = (Key, u32)> {
        values(&self.buckets).flat_map(|(key, value)| self.positions_of(value).map(move |position| (key, position)))
    }

    /// Keeps the positions of a key in order.
    #[inline(always)]
    pub fn insert(&mut self, key: Key, position: u32) {
        if !self.place_at_once(key, position) {
            self.add(key, position, Posting::insert);
        }
    }

    /// For a new key whose first bucket has never been full. False for any other.
    #[inline(always)]
    fn place_at_once(&mut self, key: Key, position: u32) -> bool {
        let is_full = self.is_fuller_than(5);
        let Some(bucket) = self.buckets.own_mut().get_mut((key.0 & self.mask) as usize) else { return false };
        let Some(way) = bucket.way(EMPTY).filter(|_| !is_full && bucket.way(key.0).is_none()) else { return false };
        (bucket.keys[way], bucket.values[way]) = (key.0, position);
        (self.keys, self.used) = (self.keys + 1, self.used + 1);
        self.keys_by_lane[key.lane() as usize] += 1;
        true
    }

    /// Keeps them in the order of the calls. They cannot then be removed one by one.
    #[inline]
    pub fn append(&mut self, key: Key, position: u32) {
        self.add(key, position, Posting::append);
    }

    #[inline]
    fn add(&mut self, key: Key, position: u32, add: impl Fn(&mut Posting, u32)) {
        match self.probe(key) {
            None => {
                // Each fork of a shared table would grow it again, so that waits.
                if self.is_fuller_than(5) && (self.is_fuller_than(7) || !self.buckets.is_shared()) {
                    self.resize();
                }
                self.keys_by_lane[key.lane() as usize] += 1;
                self.place(key, position);
            }
            Some((.., value)) if value >= MANY => add(self.posting_mut(value - MANY), position),
            Some((.., value)) if value == position => {}
            Some((place, way, value)) => {
                let number = self.new_posting(value);
                self.buckets.get_mut(place).values[way] = number + MANY;
                add(self.posting_mut(number), position);
            }
        }
    }

    #[inline(never)]
    fn new_posting(&mut self, first: u32) -> u32 {
        let Some(number) = self.spare.pop() else {
            self.postings.push(Posting::of(first));
            return self.postings.len() as u32 - 1;
        };
        *self.posting_mut(number) = Posting::of(first);
        number
    }

    #[inline(always)]
    fn is_fuller_than(&self, eighths: u32) -> bool {
        self.used >= self.mask.div_ceil(2) * eighths
    }

    /// For a key that is not there.
    #[inline(always)]
    fn place(&mut self, Key(key): Key, value: u32) {
        let mut place = key;
        loop {
            let bucket = self.buckets.get(place & self.mask);
            if let Some(way) = bucket.way(REMOVED).or_else(|| bucket.way(EMPTY)) {
                let bucket = self.buckets.get_mut(place & self.mask);
                self.used += u32::from(bucket.keys[way] == EMPTY);
                self.keys += 1;
                (bucket.keys[way], bucket.values[way]) = (key, value);
                return;
            }
            place = place.wrapping_add(stride(key));
        }
    }

    /// Does nothing unless the key has that position.
    #[inline]
    pub fn remove(&mut self, key: Key, position: u32) {
        let Some((place, way, value)) = self.probe(key) else { return };
        if value == position || value >= MANY && self.posting_mut(value - MANY).remove(position) {
            self.vacate(place, way);
        }
    }

    /// Removes a key, and hands over its positions.
    #[inline]
    pub fn drain(&mut self, key: Key, take: impl FnMut(u32)) {
        if let Some((place, way, value)) = self.probe(key) {
            self.positions_of(value).for_each(take);
            self.vacate(place, way);
        }
    }

    #[inline]
    fn vacate(&mut self, place: u32, way: usize) {
        let bucket = self.buckets.get_mut(place);
        // No search has gone past a bucket that was never full.
        let was_never_full = bucket.way(EMPTY).is_some();
        self.keys_by_lane[Key(bucket.keys[way]).lane() as usize] -= 1;
        bucket.keys[way] = if was_never_full { EMPTY } else { REMOVED };
        self.used -= u32::from(was_never_full);
        self.keys -= 1;
        if let Some(number) = bucket.values[way].checked_sub(MANY) {
            *self.postings.get_mut(number) = Posting::default();
            self.spare.push(number);
        }
    }

    /// Leaves room for what the forks of a table may add.
    pub fn prepare_fork(&mut self) {
        if self.is_fuller_than(5) {
            self.resize();
        }
    }

    #[cold]
    fn resize(&mut self) {
        let buckets = (self.keys as usize * 3 / WAYS).next_power_of_two().max(4);
        let (mut resized, mask) = (Array::filled(Bucket::default(), buckets), buckets as u32 - 1);
        let all = resized.make_mut();
        for bucket in self.buckets.iter() {
            for (key, value) in bucket.keys.into_iter().zip(bucket.values).filter(|way| way.0 > REMOVED) {
                let mut place = key;
                let (bucket, way) = loop {
                    let bucket = &mut all[(place & mask) as usize];
                    match bucket.way(EMPTY) {
                        Some(way) => break (bucket, way),
                        None => place = place.wrapping_add(stride(key)),
                    }
                };
                (bucket.keys[way], bucket.values[way]) = (key, value);
            }
        }
        (self.buckets, self.mask, self.used) = (resized.into(), mask, self.keys);
    }
}

fn values(buckets: &Seq<Bucket>) -> impl Iterator<Item = (Key, u32)> {
    let ways = buckets.iter().flat_map(|bucket| bucket.keys.into_iter().zip(bucket.values));
    ways.filter(|&(key, _)| key > REMOVED).map(|(key, value)| (Key(key), value))
}

#[cfg(test)]
mod tests {
    use super::{Key, Table};
    use crate::term::mix;

    #[test]
    fn a_key_lists_its_positions_in_order() {
        for keys in [3, 700, 100_000] {
            let key = |number: u64| Key::of_number(number % keys);
            let (mut table, mut model) = (Table::default(), Vec::<(Key, u32)>::new());
            for step in 0..6000 {
                let random = mix(3, step.into());
                let mut wanted = key(random >> 32);
                if random % 5 < 2 && !model.is_empty() {
                    let (key, position) = model.remove((random >> 8) as usize % model.len());
                    table.remove(key, position);
                    wanted = key;
                } else {
                    table.insert(wanted, step);
                    model.push((wanted, step));
                }
                let expected = || model.iter().filter(|entry| entry.0 == wanted).map(|entry| entry.1);
                assert!(table.positions(wanted).eq(expected()), "step {step}");
                assert_eq!(table.last_before(wanted, step / 2), expected().rfind(|&position| position < step / 2));
            }
            assert_eq!(table.entries().count(), model.len());
        }
    }
}
