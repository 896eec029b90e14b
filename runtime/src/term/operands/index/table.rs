//! A multimap from keys to positions.

use super::map::{ABSENT, Map};
use super::posting::Posting;
use crate::memory::Seq;
use crate::term::operands::key::Key;

/// Set in a value that is the number of a posting, and not a position.
const MANY: u32 = 1 << 31;

/// Who has a key: nobody, one position, or those of a posting.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Holders(u32);

impl Holders {
    pub const NONE: Holders = Holders(ABSENT);

    /// The one position. For any other holders it is beyond all positions.
    #[inline(always)]
    pub fn position(self) -> u32 {
        self.0
    }

    #[inline(always)]
    pub fn posting(self) -> Option<u32> {
        (MANY..ABSENT).contains(&self.0).then(|| self.0 - MANY)
    }
}

#[derive(Clone, Default)]
pub struct Table {
    map: Map,
    postings: Seq<Posting>,
    /// The numbers of those that are not in use.
    spare: Seq<u32>,
}

impl Table {
    #[inline(always)]
    pub fn has_lane(&self, lane: u32) -> bool {
        self.map.has_lane(lane)
    }

    #[inline(always)]
    pub fn holders(&self, key: Key) -> Holders {
        Holders(self.map.get(key))
    }

    /// Brings the place of a key into the cache.
    #[inline(always)]
    pub fn touch(&self, key: Key) {
        self.map.touch(key);
    }

    /// Who has a key, if that needs no search.
    #[inline(always)]
    pub fn holders_at_once(&self, key: Key) -> Option<Holders> {
        self.map.get_at_once(key).map(Holders)
    }

    #[inline(always)]
    pub fn posting(&self, number: u32) -> &Posting {
        self.postings.get(number)
    }

    pub fn posting_mut(&mut self, number: u32) -> &mut Posting {
        self.postings.get_mut(number)
    }

    fn positions_of(&self, holders: Holders) -> impl Iterator<Item = u32> {
        let many = holders.posting().into_iter().flat_map(|number| self.posting(number).positions());
        many.chain((holders.0 < MANY).then_some(holders.0))
    }

    pub fn positions(&self, key: Key) -> impl Iterator<Item = u32> {
        self.positions_of(self.holders(key))
    }

    /// The last position of a key that is before `below`.
    pub fn last_before(&self, key: Key, below: u32) -> Option<u32> {
        let holders = self.holders(key);
        match holders.posting() {
            Some(number) => self.posting(number).last_before(below),
            None => Some(holders.position()).filter(|&position| position < below),
        }
    }

    /// Every key with each of its positions.
    pub fn entries(&self) -> impl Iterator<Item = (Key, u32)> {
        let entries = self.map.entries();
        entries.flat_map(|(key, value)| self.positions_of(Holders(value)).map(move |position| (key, position)))
    }

    /// Who has a key. If nobody does, this position gets it.
    #[inline(always)]
    pub fn claim(&mut self, key: Key, position: u32) -> Holders {
        Holders(self.map.add(key, position))
    }

    /// Keeps the positions of a key in order.
    #[inline(always)]
    pub fn insert(&mut self, key: Key, position: u32) {
        self.add(key, position).into_iter().for_each(|posting| posting.insert(position));
    }

    /// Keeps them in the order of the calls. They cannot then be removed one by one.
    #[inline]
    pub fn append(&mut self, key: Key, position: u32) {
        self.add(key, position).into_iter().for_each(|posting| posting.append(position));
    }

    /// Gives the key's posting, if the position must go there.
    #[inline(always)]
    fn add(&mut self, key: Key, position: u32) -> Option<&mut Posting> {
        let number = match self.map.add(key, position) {
            ABSENT => return None,
            old @ MANY.. => old - MANY,
            old if old == position => return None,
            old => self.new_posting(key, old),
        };
        Some(self.posting_mut(number))
    }

    #[inline(never)]
    fn new_posting(&mut self, key: Key, first: u32) -> u32 {
        let number = self.spare.pop().unwrap_or_else(|| {
            self.postings.push(Posting::default());
            self.postings.len() as u32 - 1
        });
        *self.posting_mut(number) = Posting::of(first);
        self.map.replace(key, number + MANY);
        number
    }

    /// Does nothing unless the key has that position.
    #[inline]
    pub fn remove(&mut self, key: Key, position: u32) {
        let Table { map, postings, spare } = self;
        map.remove_if(key, |value| match Holders(value).posting() {
            None => value == position,
            Some(number) => {
                postings.get_mut(number).remove(position).then(|| retire(postings, spare, number)).is_some()
            }
        });
    }

    /// Removes a key, and hands over its positions.
    #[inline]
    pub fn drain(&mut self, key: Key, mut take: impl FnMut(u32)) {
        let Table { map, postings, spare } = self;
        map.remove_if(key, |value| {
            match Holders(value).posting() {
                None => take(value),
                Some(number) => retire(postings, spare, number).positions().for_each(take),
            }
            true
        });
    }

    /// Leaves room for what the forks of a table may add.
    pub fn prepare_fork(&mut self) {
        self.map.prepare_fork();
    }
}

#[inline(never)]
fn retire(postings: &mut Seq<Posting>, spare: &mut Seq<u32>, number: u32) -> Posting {
    spare.push(number);
    std::mem::take(postings.get_mut(number))
}

#[cfg(test)]
mod tests {
    use super::{Key, Table};
    use crate::term::mix;

    #[test]
    fn a_key_lists_its_positions_in_order() {
        let kinds: [fn(u64) -> Key; 3] = [
            Key::of_number,
            |number| Key::numbered(number as u32 % 3, number as u32 / 3),
            |number| {
                if number % 2 == 0 {
                    Key::numbered(1, (number as u32 % 400) << 16)
                } else {
                    Key::numbered(1, number as u32)
                }
            },
        ];
        for (keys, kind) in [3, 700, 100_000].into_iter().flat_map(|keys| kinds.map(|kind| (keys, kind))) {
            let key = |number: u64| kind(number % keys);
            let (mut table, mut model) = (Table::default(), Vec::<(Key, u32)>::new());
            let mut forks = Vec::new();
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
                if step % 1500 == 0 {
                    forks.push((table.clone(), model.len()));
                }
                let expected = || model.iter().filter(|entry| entry.0 == wanted).map(|entry| entry.1);
                assert!(table.positions(wanted).eq(expected()), "step {step}");
                assert_eq!(table.last_before(wanted, step / 2), expected().rfind(|&position| position < step / 2));
            }
            let mut entries: Vec<_> = table.entries().collect();
            entries.sort_unstable_by_key(|entry| entry.1);
            assert!(entries == model);
            assert!(forks.iter().all(|(fork, len)| fork.entries().count() == *len));
        }
    }
}
