//! Which facts of a set are there, as a hash table of bitmaps. Facts about numbered things crowd into few blocks, so
//! the table stays in the cache where one of the facts themselves would not.

use crate::memory::{Array, Seq};
use crate::term::operands::Bag;
use crate::term::operands::bag::Renumbering;
use crate::term::{Ref, Tag, Term, WordMap};

/// A fact whose arguments are small enough to be told exactly: a block of 64 neighbours, and its bit in that.
#[derive(Clone, Copy)]
pub struct Member {
    /// Never zero.
    block: u64,
    bit: u32,
}

impl Member {
    /// For all arguments together.
    const BITS: u32 = 54;

    /// An argument that is no plain integer must be `accepted`.
    #[inline(always)]
    pub fn new<'a>(
        tag: Tag,
        arguments: impl ExactSizeIterator<Item = Ref<'a>>,
        accepted: impl Fn(Ref<'a>) -> bool,
    ) -> Option<Member> {
        const SHARES: [u32; 7] = [0, 54, 27, 18, 13, 10, 9];
        let (bits, mut packed) = (*SHARES[1..].get(arguments.len().checked_sub(1)?)?, 0);
        for argument in arguments {
            let code = || Member::code(argument, bits).filter(|_| accepted(argument));
            packed = packed << bits | argument.natural_below(bits - 1).or_else(code)?;
        }
        Some(Member { block: (tag.number() as u64) << (Member::BITS - 6) | packed >> 6, bit: packed as u32 & 63 })
    }

    #[inline(always)]
    pub fn of<'a>(fact: Ref<'a>, accepted: impl Fn(Ref<'a>) -> bool) -> Option<Member> {
        match fact.slots() {
            [a, b] => Member::new(fact.tag(), [a.view(), b.view()].into_iter(), accepted),
            slots => Member::new(fact.tag(), slots.iter().map(Term::view), accepted),
        }
    }

    /// The upper half of the codes is for atoms.
    #[cold]
    #[inline(never)]
    fn code(argument: Ref<'_>, bits: u32) -> Option<u64> {
        let (argument, half) = (argument.unwrapped(), 1 << (bits - 1));
        let is_atom = argument.is_functor() && !argument.has_cell();
        let number = if is_atom { argument.tag().number() as u64 } else { argument.unboxed()? as u64 };
        (number < half).then_some(if is_atom { number | half } else { number })
    }
}

/// A map from numbers other than zero to words, which are zero until they are set.
#[derive(Clone)]
struct Words {
    entries: Seq<(u64, u64)>,
    /// What leaves of a hash the number of an entry.
    shift: u32,
    used: usize,
}

impl Default for Words {
    fn default() -> Words {
        Words::with_entries(8)
    }
}

impl Words {
    fn with_entries(entries: usize) -> Words {
        Words { entries: Array::filled((0, 0), entries).into(), shift: u64::BITS - entries.ilog2(), used: 0 }
    }

    /// Where the key is, or would be, and its word.
    #[inline(always)]
    fn probe(&self, key: u64) -> (u32, (u64, u64)) {
        let mut place = home(key, self.shift);
        loop {
            let entry = *self.entries.get(place);
            if entry.0 == key || entry.0 == 0 {
                return (place, entry);
            }
            place = (place + 1) & (u64::MAX >> self.shift) as u32;
        }
    }

    #[inline(always)]
    fn has(&self, member: Member) -> bool {
        self.probe(member.block).1.1 >> member.bit & 1 != 0
    }

    #[inline(always)]
    fn get_mut(&mut self, key: u64) -> &mut u64 {
        let (place, entry) = self.probe(key);
        let place = if entry.0 == 0 { self.add(key, place) } else { place };
        &mut self.entries.get_mut(place).1
    }

    #[inline(never)]
    fn add(&mut self, key: u64, mut place: u32) -> u32 {
        // Each fork of a shared table would grow it again, so that waits.
        if self.is_crowded() && (!self.entries.is_shared() || self.used > self.entries.len() / 4 * 3) {
            self.resize();
            place = self.probe(key).0;
        }
        self.used += 1;
        self.entries.get_mut(place).0 = key;
        place
    }

    /// A collision costs a mispredicted branch, so a table is kept sparse while it fits in the cache.
    fn is_crowded(&self) -> bool {
        self.used >= self.entries.len() / if self.entries.len() < 1 << 16 { 4 } else { 2 }
    }

    #[cold]
    fn resize(&mut self) {
        let live = || self.entries.iter().filter(|entry| entry.1 != 0);
        let count = live().count();
        let mut resized = Words::with_entries((count * if count < 1 << 14 { 6 } else { 3 }).next_power_of_two().max(8));
        live().for_each(|&(key, word)| *resized.get_mut(key) = word);
        *self = resized;
    }
}

#[inline(always)]
fn home(key: u64, shift: u32) -> u32 {
    ((key ^ key >> 29).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> shift) as u32
}

/// The members of a term that is not changed meanwhile, or no knowledge of them.
#[derive(Default)]
pub struct Known {
    entries: Array<(u64, u64)>,
    shift: u32,
}

impl Known {
    /// If it is known, and the first two entries tell.
    #[inline(always)]
    pub fn has(&self, member: Member) -> Option<bool> {
        let (home, tells) = (home(member.block, self.shift) as usize, |key| key == member.block || key == 0);
        let mut entry = self.entries.get(home)?;
        if entry.0 != member.block && entry.0 != 0 {
            entry = self.entries.get(home + 1).filter(|entry| tells(entry.0))?;
        }
        Some(entry.1 >> member.bit & 1 != 0)
    }
}

/// A multiset, since a duplicate is there until its rule has removed it.
#[derive(Clone)]
pub struct Members {
    is_set: fn(Tag) -> bool,
    /// It holds the positions before this one.
    end: u32,
    bitmaps: Words,
    /// How many further copies there are of a member, by its block and bit.
    copies: WordMap<(u64, u32), u32>,
}

impl Members {
    #[inline(always)]
    fn member(&self, operand: Ref<'_>) -> Option<Member> {
        (self.is_set)(operand.tag()).then(|| Member::of(operand, |_| true))?
    }

    #[inline(always)]
    fn insert(&mut self, member: Member) {
        let bitmap = self.bitmaps.get_mut(member.block);
        if *bitmap >> member.bit & 1 == 0 {
            *bitmap |= 1 << member.bit;
        } else {
            *self.copies.entry((member.block, member.bit)).or_default() += 1;
        }
    }

    fn remove(&mut self, member: Member) {
        let key = (member.block, member.bit);
        match self.copies.get_mut(&key) {
            Some(1) => _ = self.copies.remove(&key),
            Some(copies) => *copies -= 1,
            None => *self.bitmaps.get_mut(member.block) &= !(1 << member.bit),
        }
    }

    #[inline]
    pub fn leave(&mut self, position: u32, operand: Ref<'_>) {
        if position < self.end {
            self.member(operand).into_iter().for_each(|member| self.remove(member));
        }
    }

    #[inline]
    pub fn come_back(&mut self, position: u32, operand: Ref<'_>) {
        if position < self.end {
            self.member(operand).into_iter().for_each(|member| self.insert(member));
        }
    }

    #[inline]
    pub fn trim(&mut self, end: u32) {
        self.end = self.end.min(end);
    }

    pub(in crate::term::operands) fn renumber(&mut self, renumbering: &Renumbering) {
        self.end = renumbering.apply(self.end);
    }

    #[inline(never)]
    fn extend(&mut self, bag: &Bag, end: u32) {
        for operand in (self.end.max(bag.first())..end).filter_map(|position| bag.get(position)) {
            self.member(operand).into_iter().for_each(|member| self.insert(member));
        }
        self.end = self.end.max(end);
    }
}

impl Bag {
    #[inline(always)]
    pub(crate) fn known(&self) -> Known {
        let Some(mut members) = self.ledger.get().map(|ledger| ledger.members.borrow_mut()) else {
            return Known::default();
        };
        members.as_deref_mut().map_or_else(Known::default, |members| {
            if members.end < self.end() {
                members.extend(self, self.end());
            }
            Known { entries: members.bitmaps.entries.array().unwrap_or_default(), shift: members.bitmaps.shift }
        })
    }

    /// Adds a fact unless it is there, and says which. `None` if that is not known without more work.
    #[inline(always)]
    pub(crate) fn push_member(&mut self, member: Member, fact: impl FnOnce() -> Term) -> Option<bool> {
        let end = self.end();
        let members = self.ledger.get_mut()?.members.get_mut().as_deref_mut().filter(|members| members.end == end)?;
        let bitmap = members.bitmaps.get_mut(member.block);
        let is_new = *bitmap >> member.bit & 1 == 0;
        if is_new {
            *bitmap |= 1 << member.bit;
            members.end += 1;
            self.push(fact());
        }
        Some(is_new)
    }

    /// `is_set` says which operands are facts of a set.
    #[inline]
    fn with_members<R>(&self, is_set: fn(Tag) -> bool, end: u32, work: impl FnOnce(&mut Members) -> R) -> R {
        let new = || Box::new(Members { is_set, end: 0, bitmaps: Words::default(), copies: Default::default() });
        let mut members = self.ledger().members.borrow_mut();
        let members = members.get_or_insert_with(new);
        if members.end < end {
            members.extend(self, end);
        }
        work(members)
    }

    pub(crate) fn has_member(&self, is_set: fn(Tag) -> bool, member: Member) -> bool {
        self.with_members(is_set, self.end(), |members| members.bitmaps.has(member))
    }

    /// Whether another operand equals the one at this position, which is that member.
    #[inline]
    pub(crate) fn has_twin(&self, is_set: fn(Tag) -> bool, position: u32, member: Member) -> bool {
        let is_last = position + 1 == self.end();
        self.with_members(is_set, if is_last { position } else { self.end() }, |members| {
            if members.end > position {
                return !members.copies.is_empty() && members.copies.contains_key(&(member.block, member.bit));
            }
            let bitmap = members.bitmaps.get_mut(member.block);
            let has_twin = *bitmap >> member.bit & 1 != 0;
            *bitmap |= 1 << member.bit;
            members.end += u32::from(!has_twin);
            has_twin
        })
    }

    /// Or else each fork would do this work for itself.
    pub(in crate::term::operands) fn prepare_members_to_fork(&self) {
        if let Some(members) = self.ledger().members.borrow_mut().as_mut() {
            members.extend(self, self.end());
            if members.bitmaps.is_crowded() {
                members.bitmaps.resize();
            }
        }
    }
}
