//! The operands of an AC term.

use super::agenda::Agenda;
use super::chains::Chains;
use super::search::KeysOf;
use super::waits::Waits;
use crate::limits::Depth;
use crate::memory::Array;
use crate::memory::Seq;
use crate::term::{Ref, Tag, Term};
use std::cell::{Cell, OnceCell};
use std::cmp::Ordering;
use std::ops::Range;

/// Up to this many operands a scan beats an index.
pub(super) const SMALL: usize = 32;

/// A multiset kept as a log: an operand's position is its age, and a removed one leaves a gap until compaction.
/// So "the operands that are new to this rule" is one number.
#[derive(Clone, Default)]
pub struct Bag {
    slots: Seq<Option<Term>>,
    len: u32,
    /// No operand stands before this position.
    first: u32,
    /// No rule for the operator matches among the operands before this position.
    tried: u32,
    /// The same for each of the first rules, where they got further.
    cursors: Array<u32>,
    /// No rule for the operator applies.
    settled: bool,
    /// Conjuncts are being normalised from the newest to the oldest. Lookups go that way too, to meet the normal ones first.
    pub(crate) oldest_are_pending: bool,
    /// The operands before this position need no visit: they are inert, or as conjuncts they wait for events.
    pub(crate) checked: Cell<u32>,
    /// Kept up to date once it is known.
    hash_sum: Cell<Option<u32>>,
    /// The positions in the standard order, once they are known.
    sorted: OnceCell<Array<u32>>,
    /// Built by the first lookup in a large term.
    index: OnceCell<Box<Index>>,
    pub(super) waits: Option<Box<Waits>>,
    /// Some conjunct waits for nothing that can join this conjunction, but must wake in a new context.
    pub(crate) has_passive: bool,
    /// Matches of propagation rules that are found and have not fired.
    pub(super) agenda: Agenda,
    /// Who has which identity. Built when an operand that has one first joins a large term.
    pub(super) identities: Option<Box<Chains>>,
    /// The operator, if the program never mentions it.
    name: Option<Term>,
}

/// So many of the newest positions are scanned and not indexed, since most operands of a busy term die young.
const UNINDEXED: u32 = 4;

#[derive(Clone)]
pub(crate) struct Index {
    pub(super) chains: Chains,
    /// It holds the positions before this one.
    pub end: u32,
    keys_of: KeysOf,
}

impl Index {
    #[inline]
    fn extend(&mut self, slots: &Seq<Option<Term>>) {
        while self.end + UNINDEXED < slots.len() as u32 {
            if let Some(operand) = slots.get(self.end) {
                (self.keys_of)(operand.view(), &mut |key| self.chains.insert(self.end, key.0));
            }
            self.end += 1;
            if let Some(later) = slots.get(self.end + 1).as_ref().filter(|_| self.chains.is_huge()) {
                (self.keys_of)(later.view(), &mut |key| self.chains.expect_key(key.0));
            }
        }
    }
}

impl Bag {
    #[inline]
    pub(crate) fn new(name: Option<Term>, capacity: usize) -> Bag {
        Bag { slots: Array::with_capacity(capacity).into(), name, ..Bag::default() }
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    pub(crate) fn name(&self) -> Option<Ref<'_>> {
        self.name.as_ref().map(Term::view)
    }

    #[inline]
    pub(crate) fn first(&self) -> u32 {
        self.first
    }

    /// The position that the next operand gets.
    #[inline]
    pub(crate) fn end(&self) -> u32 {
        self.slots.len() as u32
    }

    #[inline]
    pub(crate) fn get(&self, position: u32) -> Option<Ref<'_>> {
        self.slots.get(position).as_ref().map(Term::view)
    }

    /// The first position in the range where an operand with this tag stands.
    #[inline(always)]
    pub(super) fn seek(&self, range: Range<u32>, tag: Tag) -> Option<u32> {
        let has_tag = |slot: &Option<Term>| slot.as_ref().is_some_and(|operand| operand.tag() == tag);
        match self.slots.flat().get(range.start as usize..range.end as usize) {
            Some(slots) => slots.iter().position(has_tag).map(|offset| range.start + offset as u32),
            None if range.is_empty() => None,
            None => self.seek_in_patches(range, tag),
        }
    }

    #[cold]
    fn seek_in_patches(&self, mut range: Range<u32>, tag: Tag) -> Option<u32> {
        range.find(|&position| self.get(position).is_some_and(|operand| operand.tag() == tag))
    }

    /// For changes to an operand's extras only.
    pub(super) fn get_mut(&mut self, position: u32) -> &mut Term {
        self.slots.get_mut(position).as_mut().expect("an operand stands there")
    }

    /// Positions and operands, oldest first.
    #[inline]
    pub(crate) fn entries(&self) -> impl Iterator<Item = (u32, Ref<'_>)> {
        (self.first..self.end()).filter_map(|position| Some((position, self.get(position)?)))
    }

    /// The operands, oldest first.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Ref<'_>> {
        self.entries().map(|(_, operand)| operand)
    }

    /// Adds one operand as it is, without flattening. No other may be lifted.
    #[inline]
    pub(crate) fn push(&mut self, operand: Term) -> u32 {
        let position = self.end();
        self.count_in(operand.view());
        self.slots.push(Some(operand));
        if let Some(index) = self.index.get_mut() {
            index.extend(&self.slots);
        }
        self.settled = false;
        position
    }

    #[inline]
    fn count_in(&mut self, operand: Ref<'_>) {
        self.len += 1;
        self.sorted.take();
        if let Some(sum) = self.hash_sum.get_mut() {
            *sum = sum.wrapping_add(operand.summand(Depth::default()));
        }
    }

    /// Takes an operand out of sight but keeps its place. [`Bag::put_back`] or [`Bag::vacate`] must follow.
    #[inline]
    pub(crate) fn lift(&mut self, position: u32) -> Term {
        let operand = self.slots.get_mut(position).take().expect("an operand stands there");
        self.len -= 1;
        self.sorted.take();
        if let Some(sum) = self.hash_sum.get_mut() {
            *sum = sum.wrapping_sub(operand.view().summand(Depth::default()));
        }
        operand
    }

    /// The operand must equal the one that was lifted.
    #[inline]
    pub(crate) fn put_back(&mut self, position: u32, operand: Term) {
        self.count_in(operand.view());
        *self.slots.get_mut(position) = Some(operand);
    }

    #[inline]
    pub(crate) fn vacate(&mut self, position: u32) {
        if let Some(index) = self.index.get_mut() {
            index.chains.remove(position);
        }
        if let Some(chains) = self.waits.as_mut().and_then(|waits| waits.chains.as_mut()) {
            chains.remove(position);
        }
        if let Some(identities) = &mut self.identities {
            identities.remove(position);
        }
        while self.first < self.end() && self.get(self.first).is_none() {
            self.first += 1;
        }
    }

    #[inline]
    pub(crate) fn remove(&mut self, position: u32) -> Term {
        let operand = self.lift(position);
        self.vacate(position);
        operand
    }

    #[inline]
    pub(crate) fn is_large(&self) -> bool {
        self.len() > SMALL
    }

    #[inline]
    pub(crate) fn built_index(&self) -> Option<&Index> {
        self.index.get().map(Box::as_ref)
    }

    /// No operand may be lifted when this is first called.
    pub(crate) fn build_index(&self, keys_of: KeysOf) {
        self.index.get_or_init(|| {
            let mut index = Index { chains: Chains::with_capacity(self.len()), end: self.first, keys_of };
            index.extend(&self.slots);
            Box::new(index)
        });
    }

    /// Closes the gaps once they well outnumber the operands, and renumbers the positions in `held` too.
    #[inline]
    pub(crate) fn compact(&mut self, held: &mut [u32]) {
        // Gaps slow a scan down, but not a lookup in an index, which is also more work to renumber.
        if self.slots.len() > if self.index.get().is_some() { 3 } else { 2 } * self.len() + 8 {
            self.close_gaps(held);
        }
    }

    #[inline(never)]
    fn close_gaps(&mut self, held: &mut [u32]) {
        // Each fork of a shared term would pay again, so that waits for many more gaps.
        if self.slots.is_shared() && self.is_large() && self.slots.len() < 8 * self.len() {
            return;
        }
        let mut kept = Array::with_capacity(self.len());
        self.entries().for_each(|(position, _)| kept.push(position));
        // For each old position and the end, the number of operands before it.
        let mut before = Array::with_capacity(self.slots.len() + 1);
        for (count, &position) in (0..).zip(kept.iter().chain([&self.end()])) {
            (before.len() as u32..=position).for_each(|_| before.push(count));
        }

        self.agenda = std::mem::take(&mut self.agenda).renumbered(self, &before);
        if let Some(waits) = self.waits.take() {
            self.waits = Some(waits.renumbered(self, &kept, &before));
        }
        if let Some(identities) = &mut self.identities {
            identities.renumber(&kept, &before);
        }
        let marks = [&mut self.tried, self.checked.get_mut()];
        let cursors = if self.cursors.is_empty() { &mut [] } else { self.cursors.make_mut() };
        held.iter_mut().chain(marks).chain(cursors).for_each(|position| *position = before[*position as usize]);
        match self.index.get_mut() {
            Some(index) if kept.len() > SMALL / 2 => {
                index.chains.renumber(&kept, &before);
                index.end = before[index.end as usize];
            }
            _ => drop(self.index.take()),
        }
        // Moving the operands, where that is possible, saves a visit to each one's cell.
        let is_shared = self.slots.is_shared();
        let operand = |index: usize| {
            if is_shared { self.slots.get(kept[index]).clone() } else { self.slots.get_mut(kept[index]).take() }
        };
        self.slots = Array::from_fn(kept.len(), kept.len() + 10, operand).into();
        self.first = 0;
        self.sorted.take();
    }

    /// The first position that rule number `rule` of the operator has not tried as the newest operand of a match.
    #[inline]
    pub(crate) fn untried(&self, rule: usize) -> u32 {
        self.cursors.get(rule).map_or(self.tried, |&cursor| cursor.max(self.tried)).max(self.first)
    }

    /// Records that all earlier rules have tried everything, and this one the positions before `position`.
    pub(crate) fn advance(&mut self, rule: usize, position: u32) {
        let end = self.end();
        while self.cursors.len() <= rule {
            self.cursors.push(0);
        }
        let cursors = self.cursors.make_mut();
        cursors[..rule].fill(end);
        cursors[rule] = cursors[rule].max(position);
    }

    /// Whether redoing the search after a firing would cost less than recording how far it got.
    #[inline]
    pub(crate) fn has_few_untried(&self) -> bool {
        self.end() - self.tried <= 3
    }

    #[inline]
    pub(crate) fn is_settled(&self) -> bool {
        self.settled
    }

    /// Records that no rule applies. A rule that needs `enough` operands has not seen a smaller term.
    #[inline]
    pub(crate) fn settle(&mut self, enough: usize) {
        self.tried = if self.len() < enough { 0 } else { self.end() };
        self.cursors = Array::new();
        self.settled = true;
    }

    /// For when the context has changed.
    pub(crate) fn unsettle(&mut self) {
        (self.tried, self.cursors, self.settled, self.agenda) = (0, Array::new(), false, Agenda::default());
    }

    /// For a term that is to get operands which are not normal yet, and so have no hash.
    #[cfg(feature = "lazy")]
    pub(crate) fn forget_hash(&mut self) {
        self.hash_sum.take();
    }

    pub(crate) fn hash_sum(&self, depth: Depth) -> u32 {
        let add = |sum: u32, operand: Ref<'_>| sum.wrapping_add(operand.summand(depth));
        let sum = self.hash_sum.get().unwrap_or_else(|| self.iter().fold(0, add));
        self.hash_sum.set(Some(sum));
        sum
    }

    /// For two bags of one length.
    pub(crate) fn same_operands(
        &self,
        other: &Bag,
        depth: Depth,
        mut equals: impl FnMut(Ref<'_>, Ref<'_>) -> bool,
    ) -> bool {
        let mut theirs: Array<(u32, Ref<'_>)> = Array::with_capacity(other.len());
        other.iter().for_each(|operand| theirs.push((operand.hash_at(depth), operand)));
        let theirs = theirs.make_mut();
        let mut pair_off = |paired: usize, hash: u32, operand: Ref<'_>, theirs: &mut [(u32, Ref<'_>)]| {
            let equal = |&(their_hash, their): &(u32, Ref<'_>)| their_hash == hash && equals(operand, their);
            theirs[paired..].iter().position(equal).map(|offset| theirs.swap(paired, paired + offset)).is_some()
        };
        let ours = self.iter().map(|operand| (operand.hash_at(depth), operand));
        if !self.is_large() {
            return ours.enumerate().all(|(paired, (hash, operand))| pair_off(paired, hash, operand, theirs));
        }
        // In the order of hashes, each partner is next in line.
        let mut ours: Vec<_> = ours.collect();
        ours.sort_unstable_by_key(|&(hash, _)| hash);
        theirs.sort_unstable_by_key(|&(hash, _)| hash);
        ours.into_iter().enumerate().all(|(paired, (hash, operand))| pair_off(paired, hash, operand, theirs))
    }

    /// `order` decides between equal keys. The order must be the same at every call, since it is remembered.
    pub(crate) fn sorted_by<'a, K: Ord>(
        &'a self,
        key: impl Fn(Ref<'a>) -> K,
        order: impl Fn(Ref<'a>, Ref<'a>) -> Ordering,
    ) -> Sorted<'a> {
        let positions = self.sorted.get_or_init(|| {
            let mut entries: Vec<_> =
                self.entries().map(|(position, operand)| (position, operand, key(operand))).collect();
            entries.sort_unstable_by(|a, b| a.2.cmp(&b.2).then_with(|| order(a.1, b.1)).then(a.0.cmp(&b.0)));
            entries.into_iter().map(|(position, ..)| position).collect()
        });
        Sorted { bag: self, positions: positions.iter() }
    }
}

/// Operands in the standard order.
pub struct Sorted<'a> {
    bag: &'a Bag,
    positions: std::slice::Iter<'a, u32>,
}

impl<'a> Iterator for Sorted<'a> {
    type Item = Ref<'a>;

    fn next(&mut self) -> Option<Ref<'a>> {
        self.bag.get(*self.positions.next()?)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.positions.size_hint()
    }
}

impl ExactSizeIterator for Sorted<'_> {}
