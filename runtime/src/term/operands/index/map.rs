//! A map from keys to numbers. It is built on [`Seq`], and not on a library's table, because a clone must share its memory.
//!
//! Programs mostly number the things that they speak of. So, as in Lua's tables, the keys of a lane that are small
//! numbers and lie close together move from the hash table to a plain array.

use crate::memory::system::equal_words;
use crate::memory::{Array, Seq};
use crate::term::operands::key::{Key, LANES};

/// The value of a key that is not there.
pub const ABSENT: u32 = u32::MAX;

const WAYS: usize = 4;
const EMPTY: u32 = Key::UNUSED;
/// A search goes on past this, unlike past [`EMPTY`].
const REMOVED: u32 = Key::UNUSED + 1;
/// An array grows only over numbers of which one in so many is a key.
const SPARSEST: u32 = 16;

/// All keys are compared at once, so that a collision costs no branch.
#[derive(Clone, Copy)]
struct Bucket {
    keys: [u32; WAYS],
    values: [u32; WAYS],
}

impl Bucket {
    const NEW: Bucket = Bucket { keys: [EMPTY; WAYS], values: [0; WAYS] };

    #[inline(always)]
    fn way(&self, key: u32) -> Option<usize> {
        let ways = equal_words(&self.keys, key);
        (ways != 0).then(|| ways.trailing_zeros() as usize % WAYS)
    }

    /// A bit for each way that holds a key.
    #[inline(always)]
    fn taken(&self) -> u32 {
        (equal_words(&self.keys, EMPTY) | equal_words(&self.keys, REMOVED)) ^ ((1 << WAYS) - 1)
    }

    #[inline(always)]
    fn entries(&self) -> impl Iterator<Item = (Key, u32)> {
        let mut ways = self.taken();
        std::iter::from_fn(move || {
            let way = (ways != 0).then(|| ways.trailing_zeros() as usize % WAYS)?;
            ways &= ways - 1;
            Some((Key(self.keys[way]), self.values[way]))
        })
    }
}

/// The buckets in which a key may be. Neighbouring keys have neighbouring homes, so a run of them costs few cache misses.
/// A run that overflows moves far away as one, and so does not fall on itself.
struct Places {
    place: u32,
    stride: u32,
}

impl Places {
    #[inline(always)]
    fn of(Key(key): Key) -> Places {
        Places { place: key, stride: (u64::from(key >> 8).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 32) as u32 | 1 }
    }

    #[inline(always)]
    fn next(&mut self, mask: u32) -> u32 {
        self.place = self.place.wrapping_add(self.stride);
        self.place & mask
    }
}

#[derive(Clone)]
pub struct Map {
    /// By lane. No key that one of these has room for is in a bucket.
    arrays: Array<Seq<u32>>,
    buckets: Seq<Bucket>,
    mask: u32,
    /// The ways that are not empty.
    used: u32,
    /// Some of those may hold a small number.
    has_numbers: bool,
    /// So that a lookup for a kind of operand that is absent misses no cache.
    keys_by_lane: [u32; LANES as usize],
}

impl Default for Map {
    fn default() -> Map {
        let buckets = Array::filled(Bucket::NEW, 4).into();
        Map { arrays: Array::new(), buckets, mask: 3, used: 0, has_numbers: false, keys_by_lane: [0; LANES as usize] }
    }
}

impl Map {
    #[inline(always)]
    pub fn has_lane(&self, lane: u32) -> bool {
        self.keys_by_lane[(lane % LANES) as usize] > 0
    }

    /// The value, if that needs no search.
    #[inline(always)]
    pub fn get_at_once(&self, key: Key) -> Option<u32> {
        let array = self.arrays.get(key.lane() as usize).map_or(&[][..], Seq::flat);
        array.get(key.number() as usize).copied().or_else(|| (!self.has_lane(key.lane())).then_some(ABSENT))
    }

    #[inline(always)]
    pub fn get(&self, key: Key) -> u32 {
        match self.array_for(key) {
            Some(array) => *array.get(key.number()),
            None => self.probe(key).map_or(ABSENT, |(.., value)| value),
        }
    }

    #[inline(always)]
    pub fn touch(&self, key: Key) {
        std::hint::black_box(self.buckets.get(Places::of(key).next(self.mask)).keys[0]);
    }

    #[inline(always)]
    fn array_for(&self, key: Key) -> Option<&Seq<u32>> {
        self.arrays.get(key.lane() as usize).filter(|array| key.is_numbered() && (key.number() as usize) < array.len())
    }

    /// For a key that its array has room for.
    #[inline(always)]
    fn item_mut(&mut self, key: Key) -> &mut u32 {
        self.arrays.make_mut()[key.lane() as usize].get_mut(key.number())
    }

    /// The bucket, way and value of a key.
    #[inline(always)]
    fn probe(&self, key: Key) -> Option<(u32, usize, u32)> {
        let mut places = Places::of(key);
        loop {
            let place = places.next(self.mask);
            let bucket = self.buckets.get(place);
            if let Some(way) = bucket.way(key.0) {
                return Some((place, way, bucket.values[way]));
            }
            if bucket.way(EMPTY).is_some() {
                return None;
            }
        }
    }

    pub fn entries(&self) -> impl Iterator<Item = (Key, u32)> {
        let numbered = (0..).zip(self.arrays.iter()).flat_map(|(lane, array)| {
            (0..).zip(array.iter()).map(move |(number, &value)| (Key::numbered(lane, number), value))
        });
        numbered.filter(|&(_, value)| value != ABSENT).chain(self.buckets.iter().flat_map(Bucket::entries))
    }

    /// Adds a key unless it is there. Gives the value that it had.
    #[inline(always)]
    pub fn add(&mut self, key: Key, value: u32) -> u32 {
        let array = self.array_for(key);
        let old =
            array.map_or_else(|| self.probe(key).map_or(ABSENT, |found| found.2), |array| *array.get(key.number()));
        if old == ABSENT {
            let is_in_array = array.is_some();
            self.keys_by_lane[key.lane() as usize] += 1;
            if is_in_array { *self.item_mut(key) = value } else { self.place(key, value) }
        }
        old
    }

    #[inline(always)]
    fn place(&mut self, key: Key, value: u32) {
        let mut places = Places::of(key);
        loop {
            let place = places.next(self.mask);
            let bucket = self.buckets.get(place);
            if let Some(way) = bucket.way(REMOVED).or_else(|| bucket.way(EMPTY)) {
                let bucket = self.buckets.get_mut(place);
                self.used += u32::from(bucket.keys[way] == EMPTY);
                (bucket.keys[way], bucket.values[way]) = (key.0, value);
                break;
            }
        }
        self.has_numbers |= key.is_numbered();
        // Each fork of a shared table would grow it again, so that waits.
        if self.is_fuller_than(5) && (self.is_fuller_than(7) || !self.buckets.is_shared()) {
            self.resize();
        }
    }

    #[inline(always)]
    fn is_fuller_than(&self, eighths: u32) -> bool {
        self.used >= self.mask.div_ceil(2) * eighths
    }

    /// For a key that is there.
    pub fn replace(&mut self, key: Key, value: u32) {
        if self.array_for(key).is_some() {
            *self.item_mut(key) = value;
        } else if let Some((place, way, _)) = self.probe(key) {
            self.buckets.get_mut(place).values[way] = value;
        }
    }

    /// Removes a key if it is there and its value `goes`.
    #[inline(always)]
    pub fn remove_if(&mut self, key: Key, goes: impl FnOnce(u32) -> bool) {
        let found = match self.array_for(key) {
            Some(array) => Some((None, *array.get(key.number()))).filter(|found| found.1 != ABSENT),
            None => self.probe(key).map(|(place, way, value)| (Some((place, way)), value)),
        };
        let Some((hashed, _)) = found.filter(|&(_, value)| goes(value)) else { return };
        self.keys_by_lane[key.lane() as usize] -= 1;
        let Some((place, way)) = hashed else { return *self.item_mut(key) = ABSENT };
        let bucket = self.buckets.get_mut(place);
        // No search has gone past a bucket that was never full.
        let was_never_full = bucket.way(EMPTY).is_some();
        bucket.keys[way] = if was_never_full { EMPTY } else { REMOVED };
        self.used -= u32::from(was_never_full);
    }

    /// Leaves room for what the forks of a map may add.
    pub fn prepare_fork(&mut self) {
        if self.is_fuller_than(5) {
            self.resize();
        }
    }

    #[cold]
    #[inline(never)]
    fn resize(&mut self) {
        let mut old = std::mem::take(&mut self.buckets);
        old.write_through();
        let has_numbers = std::mem::take(&mut self.has_numbers);
        let moving = if has_numbers { self.extend_arrays(old.flat()) } else { 0 };
        let keys: usize = old.flat().iter().map(|bucket| bucket.taken().count_ones() as usize).sum();
        let buckets = ((keys - moving) * 3 / WAYS).next_power_of_two().max(4);
        let mut resized = Array::filled(Bucket::NEW, buckets);
        let (all, mask) = (resized.make_mut(), buckets as u32 - 1);
        self.used = 0;
        for bucket in old.flat() {
            for (key, value) in bucket.entries() {
                if has_numbers && self.array_for(key).is_some() {
                    *self.item_mut(key) = value;
                    continue;
                }
                let mut places = Places::of(key);
                let (bucket, way) = loop {
                    let bucket = &mut all[places.next(mask) as usize];
                    if let Some(way) = bucket.way(EMPTY) {
                        break (bucket, way);
                    }
                };
                (bucket.keys[way], bucket.values[way]) = (key.0, value);
                (self.used, self.has_numbers) = (self.used + 1, self.has_numbers | key.is_numbered());
            }
        }
        (self.buckets, self.mask) = (resized.into(), mask);
    }

    /// Makes room in the arrays for the keys of these buckets that lie close together. Gives how many, at least.
    fn extend_arrays(&mut self, buckets: &[Bucket]) -> usize {
        let (mut moving, mut near) = (0, [(0, 0); LANES as usize]);
        for bucket in buckets {
            for (key, _) in bucket.entries() {
                let lane = key.lane() as usize;
                if key.number() / (SPARSEST / 2) <= self.keys_by_lane[lane] && key.number() < Key::UNUSED / 2 {
                    near[lane] = (near[lane].0 + 1, near[lane].1.max(key.number() + 1));
                }
            }
        }
        for (lane, (count, end)) in near.into_iter().enumerate().filter(|(_, (count, _))| *count > 0) {
            self.arrays.push_many((lane + 1).saturating_sub(self.arrays.len()), |_| Seq::default());
            let array = &mut self.arrays.make_mut()[lane];
            let needed = end as usize - array.len();
            if needed / SPARSEST as usize <= count && !array.is_shared() {
                array.push_many(needed.max(array.len() / 2), |_| ABSENT);
                moving += count;
            }
        }
        moving
    }
}
