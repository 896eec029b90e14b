//! The index of a large AC term.
//!
//! Adding an operand files nothing. A lookup brings the lane of its key up to date, so a kind of lookup that a program
//! has stopped making costs nothing, and neither does an operand that dies young.

mod extremes;
mod map;
mod members;
mod posting;
mod table;

pub use extremes::{BLOCK, Bound};
pub use members::{Known, Member, Members};
pub use posting::Row;
pub use table::{Holders, Table};

use super::key::LANES;
use super::{Bag, Key, KeysOf, Report};
use crate::term::Ref;

/// So many of the newest positions may be left to a scan.
const UNFILED: u32 = 2;
/// A lane rests if no lookup has used it while so many positions were filed.
const PATIENCE: u32 = 512;

#[derive(Clone)]
pub struct Index {
    pub table: Table,
    keys_of: KeysOf,
    /// A bit for each lane that holds the positions before `end`. These are brought up to date together.
    busy: u32,
    end: u32,
    /// The lanes that were used since `end` was `PATIENCE` before `review`.
    used: u32,
    review: u32,
    /// The lanes that hold only the positions before their own end.
    resting: u32,
    ends: [u32; LANES as usize],
    /// The keys under which the lifted operand is filed, and the lanes that have passed its empty place.
    lifted_keys: Vec<Key>,
    passed: u32,
    /// Some posting remembers values of operands.
    pub has_extremes: bool,
    report: Report,
}

fn lanes_in(lanes: u32) -> impl Iterator<Item = usize> {
    let rests = std::iter::successors(Some(lanes), |rest| Some(rest & rest.wrapping_sub(1)));
    rests.take_while(|&rest| rest != 0).map(|rest| rest.trailing_zeros() as usize)
}

impl Index {
    #[cold]
    pub fn new(keys_of: KeysOf) -> Box<Index> {
        Box::new(Index {
            table: Table::default(),
            keys_of,
            busy: 0,
            end: 0,
            used: 0,
            review: PATIENCE,
            resting: 0,
            ends: [0; LANES as usize],
            lifted_keys: Vec::new(),
            passed: 0,
            has_extremes: false,
            report: Report::default(),
        })
    }

    /// No lane holds a position from this one on.
    #[inline]
    pub fn end(&self) -> u32 {
        self.end
    }

    /// Whether [`Index::prepare`] would do nothing.
    #[inline(always)]
    pub fn is_ready(&self, lane: u32, below: u32) -> bool {
        self.used >> lane & 1 != 0 && self.end + UNFILED >= below
    }

    /// Makes these lanes hold nearly all positions before `below`, or `all` of them.
    #[inline(always)]
    pub fn prepare(&mut self, bag: &Bag, lanes: u32, below: u32, all: bool) {
        self.used |= lanes;
        if lanes & !self.busy != 0 {
            self.rouse(bag, lanes & !self.busy);
        }
        if self.end + if all { 0 } else { UNFILED } < below {
            self.extend(bag, below - u32::from(!all && below == bag.end()));
        }
    }

    /// Who has a key. If nobody does, it files the operand that is about to come, at `end`, and has no other key in that
    /// lane. `None` unless that is all the filing there is to do.
    #[inline(always)]
    pub fn claim(&mut self, key: Key, end: u32) -> Option<Holders> {
        if self.busy != 1 << key.lane() || self.end != end {
            return None;
        }
        let holders = self.table.claim(key, end);
        self.end += u32::from(holders == Holders::NONE);
        Some(holders)
    }

    #[inline]
    pub fn prepare_fork(&mut self, bag: &Bag) {
        self.prepare(bag, Report::ALL_LANES, bag.end(), false);
        self.table.prepare_fork();
    }

    #[cold]
    fn rouse(&mut self, bag: &Bag, mut lanes: u32) {
        while let Some(start) = lanes_in(lanes).map(|lane| self.ends[lane]).min() {
            let alike = lanes_in(lanes).filter(|&lane| self.ends[lane] == start).fold(0, |all, lane| all | 1 << lane);
            self.file(bag, start, self.end, alike);
            (self.busy, self.resting, lanes) = (self.busy | alike, self.resting & !alike, lanes & !alike);
        }
    }

    #[inline(never)]
    fn extend(&mut self, bag: &Bag, end: u32) {
        if end > self.review {
            let idle = self.busy & !self.used;
            lanes_in(idle).for_each(|lane| self.ends[lane] = self.end);
            (self.busy, self.resting) = (self.busy & !idle, self.resting | idle);
            (self.used, self.review) = (0, end + PATIENCE);
        }
        self.file(bag, self.end, end, self.busy);
        self.end = end;
    }

    #[inline(always)]
    fn file(&mut self, bag: &Bag, start: u32, end: u32, lanes: u32) {
        for position in start.max(bag.first())..end {
            match bag.get(position) {
                Some(operand) => self.insert(position, operand, lanes),
                None if bag.ledger().lifted == Some(position) => self.passed |= lanes,
                None => {}
            }
        }
    }

    #[inline(always)]
    fn insert(&mut self, position: u32, operand: Ref<'_>, lanes: u32) {
        for &key in self.report.of(self.keys_of, operand, lanes) {
            self.table.insert(key, position);
        }
    }

    #[inline]
    fn lanes_with(&self, position: u32) -> u32 {
        let resting = lanes_in(self.resting).filter(|&lane| position < self.ends[lane]);
        resting.fold(self.busy, |lanes, lane| lanes | 1 << lane)
    }

    #[inline]
    pub fn lift(&mut self, position: u32, operand: Ref<'_>) {
        self.lifted_keys.clear();
        if position < self.end {
            let lanes = self.lanes_with(position);
            self.lifted_keys.extend(self.report.of(self.keys_of, operand, lanes));
        }
    }

    #[inline]
    pub fn put_back(&mut self, position: u32, operand: Ref<'_>) {
        if self.passed != 0 {
            let lanes = std::mem::take(&mut self.passed);
            self.insert(position, operand, lanes);
        }
    }

    #[inline]
    pub fn vacate(&mut self, position: u32) {
        self.passed = 0;
        self.lifted_keys.drain(..).for_each(|key| self.table.remove(key, position));
    }

    #[inline]
    pub fn remove(&mut self, position: u32, operand: Ref<'_>) {
        if position < self.end {
            self.unfile(position, operand);
        }
    }

    #[inline(never)]
    fn unfile(&mut self, position: u32, operand: Ref<'_>) {
        let lanes = self.lanes_with(position);
        self.report.of(self.keys_of, operand, lanes).iter().for_each(|&key| self.table.remove(key, position));
    }
}
