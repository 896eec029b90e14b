//! A hash multimap from keys to the positions of operands. It serves as the index of an AC term, and as the table
//! of which conjunct waits for which key.
//!
//! It is built on [`Seq`], and not on a library's table, because a clone must share its memory.

use crate::memory::Array;
use crate::memory::Seq;
use crate::memory::system::prefetch;

pub const NONE: u32 = u32::MAX;

/// The top bits of a key are its class: which of the program's indexes it belongs to.
pub const CLASS_SHIFT: u32 = 27;
const CLASSES: usize = 1 << (u32::BITS - CLASS_SHIFT);

#[derive(Clone, Copy)]
pub struct Entry {
    key: u32,
    /// The position that the entry stands for.
    pub owner: u32,
    /// The entries of one key are a ring in the order of insertion.
    pub older: u32,
    pub newer: u32,
    /// The owner's next entry, or the next free one.
    sibling: u32,
}

/// One key, which stands here so that most lookups read no entry.
#[derive(Clone, Copy)]
pub struct Bucket {
    key: u32,
    /// The first entry of the ring.
    pub oldest: u32,
    /// The owner of that entry if there is no other, or else [`NONE`].
    pub sole_owner: u32,
    /// Another key of the same home, or the next free overflow bucket.
    next: u32,
}

const VACANT: Bucket = Bucket { key: 0, oldest: NONE, sole_owner: NONE, next: NONE };

#[derive(Clone)]
pub struct Chains {
    /// The homes, then the overflow. Neighbouring keys have neighbouring homes, and collisions do not spill into
    /// those, so a run of keys costs few cache misses.
    buckets: Seq<Bucket>,
    /// One less than the number of homes, a power of two.
    mask: u32,
    keys: u32,
    /// The number of keys of each class. A lookup for a kind of operand that is absent misses no cache.
    keys_by_class: [u32; CLASSES],
    free_bucket: u32,
    entries: Seq<Entry>,
    /// The first entry of each owner.
    owned: Seq<u32>,
    free_entry: u32,
}

impl Chains {
    pub fn with_capacity(capacity: usize) -> Chains {
        let homes = capacity.next_power_of_two().max(8);
        let (buckets, mask) = (Array::from_fn(homes, homes / 2, |_| VACANT).into(), homes as u32 - 1);
        Chains {
            buckets,
            mask,
            keys: 0,
            keys_by_class: [0; CLASSES],
            free_bucket: NONE,
            entries: Seq::default(),
            owned: Seq::default(),
            free_entry: NONE,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.keys == 0
    }

    #[inline]
    pub fn has_class_of(&self, key: u32) -> bool {
        self.keys_by_class[(key >> CLASS_SHIFT) as usize] > 0
    }

    /// The place and the contents of a key's bucket.
    #[inline]
    fn probe(&self, key: u32) -> Option<(u32, Bucket)> {
        let mut index = key & self.mask;
        loop {
            match *self.buckets.get(index) {
                bucket if bucket.key == key && bucket.oldest != NONE => return Some((index, bucket)),
                Bucket { next: NONE, .. } => return None,
                Bucket { next, .. } => index = next,
            }
        }
    }

    #[inline(always)]
    pub fn bucket(&self, key: u32) -> Option<Bucket> {
        self.has_class_of(key).then(|| self.probe(key))?.map(|(_, bucket)| bucket)
    }

    /// Prefetches what removing the sole owner of a key would read.
    #[inline]
    pub fn expect_removal(&self, bucket: Bucket) {
        self.owned.flat().get(bucket.sole_owner as usize).inspect(|item| prefetch(*item));
        self.entries.flat().get(bucket.oldest as usize).inspect(|item| prefetch(*item));
    }

    /// Whether it is too large for the cache, so that [`Chains::expect_key`] pays.
    #[inline]
    pub fn is_huge(&self) -> bool {
        self.mask >> 16 > 0
    }

    /// Prefetches the home of a key that will soon be inserted.
    #[inline]
    pub fn expect_key(&self, key: u32) {
        self.buckets.flat().get((key & self.mask) as usize).inspect(|item| prefetch(*item));
    }

    #[inline]
    pub fn entry(&self, id: u32) -> &Entry {
        self.entries.get(id)
    }

    #[inline]
    fn first_of(&self, owner: u32) -> u32 {
        if (owner as usize) < self.owned.len() { *self.owned.get(owner) } else { NONE }
    }

    pub fn has_owner(&self, owner: u32) -> bool {
        self.first_of(owner) != NONE
    }

    /// The owners of this key, oldest first.
    #[inline]
    pub fn owners(&self, key: u32) -> impl Iterator<Item = u32> {
        let oldest = self.bucket(key).map(|bucket| bucket.oldest);
        let next = move |&id: &u32| Some(self.entry(id).newer).filter(|&id| Some(id) != oldest);
        std::iter::successors(oldest, next).map(|id| self.entry(id).owner)
    }

    /// Does nothing if the owner is the newest of the key already, so that a lookup reports it once.
    pub fn insert(&mut self, owner: u32, key: u32) {
        // Each fork of a shared table would grow it again, so that waits until the chains are long.
        if self.keys > self.mask / 4 * 3 && (!self.buckets.is_shared() || self.keys / 4 > self.mask) {
            self.resize();
        }
        let id = if self.free_entry == NONE { self.entries.len() as u32 } else { self.free_entry };
        let (older, newer) = if let Some((index, Bucket { oldest, sole_owner, .. })) = self.probe(key) {
            let newest = self.entry(oldest).older;
            if self.entry(newest).owner == owner {
                return;
            }
            if sole_owner != NONE {
                self.buckets.get_mut(index).sole_owner = NONE;
            }
            self.entries.get_mut(oldest).older = id;
            self.entries.get_mut(newest).newer = id;
            (newest, oldest)
        } else {
            self.keys += 1;
            self.keys_by_class[(key >> CLASS_SHIFT) as usize] += 1;
            self.place(Bucket { key, oldest: id, sole_owner: owner, next: NONE });
            (id, id)
        };
        let entry = Entry { key, owner, older, newer, sibling: self.first_of(owner) };
        if self.free_entry == NONE {
            self.entries.push(entry);
        } else {
            self.free_entry = std::mem::replace(self.entries.get_mut(id), entry).sibling;
        }
        self.owned.set(owner, id, NONE);
    }

    /// Removes all entries of an owner.
    #[inline]
    pub fn remove(&mut self, owner: u32) {
        let mut id = self.first_of(owner);
        if id != NONE {
            *self.owned.get_mut(owner) = NONE;
        }
        while id != NONE {
            id = self.unlink(id);
        }
    }

    /// Frees an entry and returns its sibling.
    fn unlink(&mut self, id: u32) -> u32 {
        let Entry { key, older, newer, sibling, .. } = *self.entry(id);
        let (index, bucket) = self.probe(key).expect("an entry's key has a bucket");
        if newer == id {
            self.remove_key(key, index);
        } else {
            self.entries.get_mut(older).newer = newer;
            self.entries.get_mut(newer).older = older;
            if bucket.oldest == id || older == newer {
                let sole_owner = if older == newer { self.entry(newer).owner } else { NONE };
                *self.buckets.get_mut(index) = Bucket { oldest: newer, sole_owner, ..bucket };
            }
        }
        self.entries.get_mut(id).sibling = std::mem::replace(&mut self.free_entry, id);
        sibling
    }

    /// Puts in the bucket of a new key.
    #[inline(always)]
    fn place(&mut self, bucket: Bucket) {
        let key = bucket.key;
        let home = self.buckets.get_mut(key & self.mask);
        if home.oldest == NONE {
            *home = Bucket { next: NONE, ..bucket };
            return;
        }
        let bucket = Bucket { next: home.next, ..bucket };
        let mut index = self.free_bucket;
        if index == NONE {
            index = self.buckets.len() as u32;
            self.buckets.push(bucket);
        } else {
            self.free_bucket = std::mem::replace(self.buckets.get_mut(index), bucket).next;
        }
        self.buckets.get_mut(key & self.mask).next = index;
    }

    fn remove_key(&mut self, key: u32, index: u32) {
        self.keys -= 1;
        self.keys_by_class[(key >> CLASS_SHIFT) as usize] -= 1;
        let (mut before, next) = (key & self.mask, self.buckets.get(index).next);
        let freed = if next != NONE {
            *self.buckets.get_mut(index) = *self.buckets.get(next);
            next
        } else if index == before {
            *self.buckets.get_mut(index) = VACANT;
            return;
        } else {
            while self.buckets.get(before).next != index {
                before = self.buckets.get(before).next;
            }
            self.buckets.get_mut(before).next = NONE;
            index
        };
        *self.buckets.get_mut(freed) = Bucket { next: std::mem::replace(&mut self.free_bucket, freed), ..VACANT };
    }

    #[cold]
    fn resize(&mut self) {
        let fitting = Chains::with_capacity(self.keys as usize * 2);
        let old = std::mem::replace(&mut self.buckets, fitting.buckets);
        (self.mask, self.free_bucket) = (fitting.mask, NONE);
        for &bucket in (0..old.len() as u32).map(|index| old.get(index)).filter(|bucket| bucket.oldest != NONE) {
            self.place(bucket);
        }
    }

    /// Owner `kept[n]` becomes owner `n`, and no other has an entry. `before` is the inverse of `kept`.
    pub fn renumber(&mut self, kept: &[u32], before: &[u32]) {
        // Or else a table that was once large would make every later compaction slow.
        if self.buckets.len() > 8 * kept.len().max(self.keys as usize) + 64 {
            self.resize();
        }
        for bucket in self.buckets.make_mut().iter_mut().filter(|bucket| bucket.sole_owner != NONE) {
            bucket.sole_owner = before[bucket.sole_owner as usize];
        }
        let owned: Array<u32> = kept.iter().map(|&owner| self.first_of(owner)).collect();
        for (owner, &first) in (0..).zip(owned.iter()) {
            let mut id = first;
            while id != NONE {
                let entry = self.entries.get_mut(id);
                entry.owner = owner;
                id = entry.sibling;
            }
        }
        self.owned = owned.into();
    }
}

#[cfg(test)]
mod tests {
    use super::Chains;
    use crate::term::mix;

    #[test]
    fn a_key_lists_its_owners_oldest_first() {
        let key = |number: u64| mix(7, number % 700) as u32;
        let (mut chains, mut model) = (Chains::with_capacity(0), Vec::<(u32, u32)>::new());
        for step in 0..20_000 {
            let random = mix(3, step.into());
            if random % 5 < 2 && !model.is_empty() {
                let owner = model[(random >> 8) as usize % model.len()].0;
                chains.remove(owner);
                model.retain(|entry| entry.0 != owner);
            } else {
                chains.insert(step / 2, key(random >> 8));
                let entry = (step / 2, key(random >> 8));
                model.extend((model.last() != Some(&entry)).then_some(entry));
            }
            let wanted = key(random >> 32);
            let expected = model.iter().filter(|entry| entry.1 == wanted).map(|entry| entry.0);
            assert!(chains.owners(wanted).eq(expected), "step {step}");
        }
    }
}
