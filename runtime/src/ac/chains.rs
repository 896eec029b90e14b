//! A hash multimap from keys to the positions of operands. It serves as the index of an AC term, and as the table
//! of which conjunct waits for which key.
//!
//! It is built on [`Seq`], and not on a library's table, because a clone must share its memory.

use super::seq::Seq;
use crate::heap::Array;

pub const NONE: u32 = u32::MAX;

#[derive(Clone, Copy)]
pub struct Entry {
    pub key: u32,
    /// The position that the entry stands for.
    pub owner: u32,
    /// A bucket is a ring in the order of insertion.
    pub older: u32,
    pub newer: u32,
    /// The owner's next entry, or the next free one.
    sibling: u32,
}

#[derive(Clone)]
pub struct Chains {
    /// The oldest entry of each bucket. Their number is a power of two.
    buckets: Seq<u32>,
    entries: Seq<Entry>,
    /// The first entry of each owner.
    owned: Seq<u32>,
    free: u32,
    len: u32,
}

impl Chains {
    pub fn with_capacity(capacity: usize) -> Chains {
        let buckets = Array::filled(NONE, capacity.next_power_of_two()).into();
        Chains { buckets, entries: Seq::default(), owned: Seq::default(), free: NONE, len: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    fn bucket(&self, key: u32) -> u32 {
        key & (self.buckets.len() as u32 - 1)
    }

    /// The oldest entry in the ring that holds this key's entries, among others.
    #[inline]
    pub fn oldest(&self, key: u32) -> u32 {
        *self.buckets.get(self.bucket(key))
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
        self.ring(self.oldest(key)).map(|id| self.entry(id)).filter(move |e| e.key == key).map(|entry| entry.owner)
    }

    #[inline]
    fn ring(&self, oldest: u32) -> impl Iterator<Item = u32> {
        let next = move |&id: &u32| Some(self.entry(id).newer).filter(|&id| id != oldest);
        std::iter::successors(Some(oldest).filter(|&id| id != NONE), next)
    }

    pub fn insert(&mut self, owner: u32, key: u32) {
        // Each fork of a shared table would grow it again, so that waits until the chains are long.
        let buckets = self.buckets.len();
        if self.len as usize >= buckets && (!self.buckets.is_shared() || self.len as usize >= 4 * buckets) {
            self.grow();
        }
        let entry = Entry { key, owner, older: NONE, newer: NONE, sibling: self.first_of(owner) };
        let id = if self.free == NONE { self.entries.len() as u32 } else { self.free };
        if self.free == NONE {
            self.entries.push(entry);
        } else {
            self.free = std::mem::replace(self.entries.get_mut(id), entry).sibling;
        }
        self.owned.set(owner, id, NONE);
        self.link(id, key);
        self.len += 1;
    }

    #[inline]
    fn link(&mut self, id: u32, key: u32) {
        let oldest = self.oldest(key);
        let (older, newer) = if oldest == NONE {
            *self.buckets.get_mut(self.bucket(key)) = id;
            (id, id)
        } else {
            let newest = std::mem::replace(&mut self.entries.get_mut(oldest).older, id);
            self.entries.get_mut(newest).newer = id;
            (newest, oldest)
        };
        let entry = self.entries.get_mut(id);
        (entry.older, entry.newer) = (older, newer);
    }

    /// Removes all entries of an owner.
    pub fn remove(&mut self, owner: u32) {
        let mut id = self.first_of(owner);
        if id != NONE {
            *self.owned.get_mut(owner) = NONE;
        }
        while id != NONE {
            let Entry { key, older, newer, sibling, .. } = *self.entry(id);
            if newer != id {
                self.entries.get_mut(older).newer = newer;
                self.entries.get_mut(newer).older = older;
            }
            if self.oldest(key) == id {
                *self.buckets.get_mut(self.bucket(key)) = if newer == id { NONE } else { newer };
            }
            self.entries.get_mut(id).sibling = std::mem::replace(&mut self.free, id);
            self.len -= 1;
            id = sibling;
        }
    }

    /// Links the entries by owner, which keeps the entries of an index in the order of their positions.
    #[cold]
    fn grow(&mut self) {
        self.buckets = Array::filled(NONE, (self.len as usize * 3).next_power_of_two()).into();
        for owner in 0..self.owned.len() as u32 {
            let mut id = self.first_of(owner);
            while id != NONE {
                let Entry { key, sibling, .. } = *self.entry(id);
                self.link(id, key);
                id = sibling;
            }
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
