//! A hash multimap from keys to the positions of operands. It serves as the index of an AC term, and as the table
//! of which conjunct waits for which key.
//!
//! It is built on [`Seq`], and not on a library's table, because a clone must share its memory.

use super::seq::Seq;
use crate::heap::Array;

pub const NONE: u32 = u32::MAX;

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

/// One key, which stands here so that a lookup that fails reads no entry.
#[derive(Clone, Copy)]
struct Bucket {
    key: u32,
    oldest: u32,
    /// Another key of the same home, or the next free overflow bucket.
    next: u32,
}

const VACANT: Bucket = Bucket { key: 0, oldest: NONE, next: NONE };

#[derive(Clone)]
pub struct Chains {
    /// The homes, then the overflow. Neighbouring keys have neighbouring homes, and collisions do not spill into
    /// those, so a run of keys costs few cache misses.
    buckets: Seq<Bucket>,
    /// One less than the number of homes, a power of two.
    mask: u32,
    keys: u32,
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
            free_bucket: NONE,
            entries: Seq::default(),
            owned: Seq::default(),
            free_entry: NONE,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.keys == 0
    }

    /// The bucket of a key, and its oldest entry or [`NONE`].
    #[inline]
    fn probe(&self, key: u32) -> (u32, u32) {
        let mut index = key & self.mask;
        loop {
            match *self.buckets.get(index) {
                bucket if bucket.key == key => return (index, bucket.oldest),
                Bucket { next: NONE, .. } => return (index, NONE),
                Bucket { next, .. } => index = next,
            }
        }
    }

    /// The oldest entry of a key, or [`NONE`].
    #[inline]
    pub fn oldest(&self, key: u32) -> u32 {
        self.probe(key).1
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
        let oldest = self.oldest(key);
        let next = move |&id: &u32| Some(self.entry(id).newer).filter(|&id| id != oldest);
        std::iter::successors(Some(oldest).filter(|&id| id != NONE), next).map(|id| self.entry(id).owner)
    }

    pub fn insert(&mut self, owner: u32, key: u32) {
        // Each fork of a shared table would grow it again, so that waits until the chains are long.
        if self.keys > self.mask / 4 * 3 && (!self.buckets.is_shared() || self.keys / 4 > self.mask) {
            self.grow();
        }
        let id = if self.free_entry == NONE { self.entries.len() as u32 } else { self.free_entry };
        let oldest = self.oldest(key);
        let (older, newer) = if oldest == NONE {
            self.add_key(key, id);
            (id, id)
        } else {
            let newest = std::mem::replace(&mut self.entries.get_mut(oldest).older, id);
            self.entries.get_mut(newest).newer = id;
            (newest, oldest)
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
        let (index, oldest) = self.probe(key);
        if newer == id {
            self.remove_key(key, index);
        } else {
            self.entries.get_mut(older).newer = newer;
            self.entries.get_mut(newer).older = older;
            if oldest == id {
                self.buckets.get_mut(index).oldest = newer;
            }
        }
        self.entries.get_mut(id).sibling = std::mem::replace(&mut self.free_entry, id);
        sibling
    }

    #[inline]
    fn add_key(&mut self, key: u32, oldest: u32) {
        self.keys += 1;
        let home = self.buckets.get_mut(key & self.mask);
        if home.oldest == NONE {
            *home = Bucket { key, oldest, next: NONE };
            return;
        }
        let bucket = Bucket { key, oldest, next: home.next };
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
    fn grow(&mut self) {
        let larger = Chains::with_capacity(self.keys as usize * 2);
        let old = std::mem::replace(&mut self.buckets, larger.buckets);
        (self.mask, self.keys, self.free_bucket) = (larger.mask, 0, NONE);
        for bucket in (0..old.len() as u32).map(|index| old.get(index)).filter(|bucket| bucket.oldest != NONE) {
            self.add_key(bucket.key, bucket.oldest);
        }
    }

    /// Owner `kept[n]` becomes owner `n`. No other has an entry.
    pub fn renumber(&mut self, kept: &[u32]) {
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
                model.push((step / 2, key(random >> 8)));
            }
            let wanted = key(random >> 32);
            let expected = model.iter().filter(|entry| entry.1 == wanted).map(|entry| entry.0);
            assert!(chains.owners(wanted).eq(expected), "step {step}");
        }
    }
}
