//! All that an AC term remembers besides its operands, and how that follows each change to them.

use super::agenda::Agenda;
use super::ages::Ages;
use super::bag::{Bag, Renumbering, SMALL};
use super::index::{Index, Members, Table};
use super::waits::Waits;
use crate::limits::Depth;
use crate::memory::Array;
use crate::term::{Ref, Term};
use std::cell::{Cell, OnceCell, RefCell};

#[derive(Clone, Default)]
pub(super) struct Ledger {
    pub name: Option<Term>,
    /// Of a large term. Kept up to date once it is known.
    pub hash_sum: Cell<Option<u32>>,
    /// The positions in the standard order, once they are known.
    pub sorted: OnceCell<Array<u32>>,
    /// How far each of the first rules has got, where that is further than all have.
    pub cursors: Array<u32>,
    pub index: RefCell<Option<Box<Index>>>,
    pub members: RefCell<Option<Box<Members>>>,
    /// The position whose operand is out of sight.
    pub lifted: Option<u32>,
    pub waits: Option<Box<Waits>>,
    /// Some conjunct waits for nothing that can join this conjunction, but must wake in a new context.
    pub has_passive: bool,
    /// Conjuncts are being normalised from the newest to the oldest. Lookups go that way too, to meet the normal ones first.
    pub oldest_are_pending: bool,
    pub agenda: Agenda,
    pub ages: Ages,
    /// Who has which identity. Built when an operand that has one first joins a large term.
    pub identities: Option<Box<Table>>,
    /// No position before this one may be used again.
    pinned: u32,
}

impl Bag {
    #[inline]
    pub(super) fn ledger(&self) -> &Ledger {
        self.ledger.get_or_init(Box::default)
    }

    #[inline(always)]
    pub(super) fn ledger_mut(&mut self) -> &mut Ledger {
        self.ledger();
        self.ledger.get_mut().expect("it was just made")
    }
}

impl Ledger {
    /// Whether it can be dropped without loss.
    pub fn is_only_a_cache(&self) -> bool {
        self.name.is_none() && self.cursors.is_empty() && !self.has_passive && !self.remembers_positions()
    }

    #[inline]
    fn remembers_positions(&self) -> bool {
        self.waits.is_some() || !self.agenda.is_empty() || self.ages.are_used() || self.identities.is_some()
    }

    #[inline(always)]
    pub fn count_in(&mut self, operand: Ref<'_>) {
        self.count(operand, u32::wrapping_add);
    }

    #[inline(always)]
    pub fn count_out(&mut self, operand: Ref<'_>) {
        self.count(operand, u32::wrapping_sub);
    }

    #[inline(always)]
    fn count(&mut self, operand: Ref<'_>, change: fn(u32, u32) -> u32) {
        if self.has_caches() {
            self.update_caches(operand, change);
        }
    }

    #[inline(always)]
    pub fn has_caches(&self) -> bool {
        self.sorted.get().is_some() || self.hash_sum.get().is_some()
    }

    #[inline(never)]
    fn update_caches(&mut self, operand: Ref<'_>, change: fn(u32, u32) -> u32) {
        self.sorted.take();
        self.hash_sum.set(self.hash_sum.take().map(|sum| change(sum, operand.summand(Depth::default()))));
    }

    #[inline]
    pub fn lift(&mut self, position: u32, operand: Ref<'_>) {
        self.lifted = Some(position);
        self.count_out(operand);
        self.index.get_mut().iter_mut().for_each(|index| index.lift(position, operand));
        self.members.get_mut().iter_mut().for_each(|members| members.leave(position, operand));
    }

    #[inline]
    pub fn put_back(&mut self, position: u32, operand: Ref<'_>) {
        self.lifted = None;
        self.count_in(operand);
        self.index.get_mut().iter_mut().for_each(|index| index.put_back(position, operand));
        self.members.get_mut().iter_mut().for_each(|members| members.come_back(position, operand));
    }

    #[inline]
    pub fn vacate(&mut self, position: u32) {
        self.lifted = None;
        self.index.get_mut().iter_mut().for_each(|index| index.vacate(position));
        self.waits.iter_mut().for_each(|waits| waits.vacate(position));
    }

    #[inline]
    pub fn remove(&mut self, position: u32, operand: Ref<'_>) {
        self.count_out(operand);
        self.index.get_mut().iter_mut().for_each(|index| index.remove(position, operand));
        self.members.get_mut().iter_mut().for_each(|members| members.leave(position, operand));
        self.waits.iter_mut().for_each(|waits| waits.vacate(position));
    }

    /// Whether the first operand may go without a trace of that in the array or the ledger.
    #[inline]
    pub fn lets_pass(&mut self) -> bool {
        !self.remembers_positions() && self.members.get_mut().is_none()
    }

    #[inline(always)]
    pub fn lets_exchange(&mut self) -> bool {
        !self.has_caches() && self.index.get_mut().as_ref().is_none_or(|index| !index.has_extremes)
    }

    #[inline]
    pub fn pin(&mut self, end: u32) {
        self.pinned = self.pinned.max(end);
    }

    #[inline]
    pub fn pinned(&mut self) -> u32 {
        self.index.get_mut().as_ref().map_or(0, |index| index.end()).max(self.pinned)
    }

    #[inline]
    pub fn trim(&mut self, end: u32) {
        if !self.cursors.is_empty() {
            self.cursors.make_mut().iter_mut().for_each(|cursor| *cursor = end.min(*cursor));
        }
        self.members.get_mut().iter_mut().for_each(|members| members.trim(end));
    }

    /// So many further gaps are cheaper to keep than to close, in a term of `len` operands.
    pub fn upkeep(&mut self, len: usize) -> usize {
        let indexed = if len > SMALL && self.index.get_mut().is_some() { 4 * len } else { 0 };
        indexed + self.waits.as_ref().map_or(0, |waits| waits.entries() / 4)
    }

    pub fn renumber(&mut self, renumbering: &Renumbering) {
        self.sorted.take();
        if !self.cursors.is_empty() {
            self.cursors.make_mut().iter_mut().for_each(|cursor| *cursor = renumbering.apply(*cursor));
        }
        // These are built again as far as they are asked for.
        (*self.index.get_mut(), self.identities) = (None, None);
        self.members.get_mut().iter_mut().for_each(|members| members.renumber(renumbering));
        self.waits.iter_mut().for_each(|waits| waits.renumber(renumbering));
        self.agenda = self.agenda.renumbered(renumbering, 0);
        self.ages.renumber(renumbering);
        self.pinned = renumbering.apply(self.pinned);
    }
}
