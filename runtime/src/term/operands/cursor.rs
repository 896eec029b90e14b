//! A search among the operands of an AC term, as a series of runs of its array: one for a scan, and short ones for
//! what an index has. So the loop that generated code inlines is that over a slice.

use super::bag::SMALL;
use super::index::{BLOCK, Holders, Index, Row};
use super::{Bag, Bound, Key, Keys, KeysOf};
use crate::memory::Array;
use crate::term::{Ref, Term};
use std::ops::Range;

/// The positions that a search is at, and what comes after them.
pub(super) struct Run<'a> {
    pub slots: &'a [Option<Term>],
    pub end: u32,
    pub rest: Option<Rest>,
}

/// The rows of a posting that lie between two, either way round, and then a scan of what the index does not hold.
#[derive(Clone, Copy)]
pub(super) struct Rest {
    posting: u32,
    row: u32,
    last_row: u32,
    /// The last block of rows that a bound was asked about.
    block: u32,
    position: u32,
    below: u32,
}

/// A search without its borrow, so that a lookup can keep it beside the conjunction that it searches.
#[cfg(feature = "lazy")]
#[derive(Clone, Copy)]
pub struct Cursor {
    start: u32,
    end: u32,
    rest: Option<Rest>,
}

impl<'a> Run<'a> {
    /// All of the positions.
    #[inline(always)]
    pub fn scan(bag: &'a Bag, positions: Range<u32>) -> Run<'a> {
        Run::flat(bag, positions.clone()).unwrap_or_else(|| Run::scan_patches(bag, positions))
    }

    #[inline(always)]
    fn flat(bag: &'a Bag, positions: Range<u32>) -> Option<Run<'a>> {
        let all = bag.flat();
        let end = positions.end.min(all.len() as u32);
        let slots = all.get(positions.start.max(bag.first()) as usize..end as usize).filter(|_| !all.is_empty())?;
        Some(Run { slots, end, rest: None })
    }

    #[inline(always)]
    pub fn small(bag: &'a Bag, positions: Range<u32>) -> Option<Run<'a>> {
        Run::flat(bag, positions).filter(|run| run.slots.len() <= SMALL)
    }

    #[cold]
    #[inline(never)]
    fn scan_patches(bag: &'a Bag, positions: Range<u32>) -> Run<'a> {
        let (start, below) = (positions.start.max(bag.first()), positions.end.min(bag.end()));
        let slots = if start < below { bag.run(start..below) } else { &[] };
        let end = start + slots.len() as u32;
        Run { slots, end, rest: Rest::scan(end..below) }
    }

    /// At least those of the positions that have the key, oldest first.
    #[inline(always)]
    pub fn lookup(term: Ref<'a>, keys: Keys, positions: Range<u32>, key: impl FnOnce() -> Key) -> Run<'a> {
        let small = Run::small(term.operands(), positions.clone());
        small.unwrap_or_else(|| {
            let key = key();
            let found = Run::at_once(term.operands(), positions.start, positions.end, key);
            found.unwrap_or_else(|| Run::after_filing(term, keys, positions, key, false))
        })
    }

    /// The same for a conjunction in the context, where the order may be the reverse.
    #[inline(always)]
    pub fn lookup_conjuncts(term: Ref<'a>, keys: Keys, since: u32, key: Key) -> Run<'a> {
        let bag = term.operands();
        if bag.is_large() && bag.ledger.get().is_some_and(|ledger| ledger.oldest_are_pending) {
            return Run::after_filing(term, keys, since..u32::MAX, key, true);
        }
        Run::lookup(term, keys, since..u32::MAX, || key)
    }

    /// Most lookups. It calls nothing, so it is cheap to call, and a program with few lookups has it inlined.
    #[inline]
    fn at_once(bag: &'a Bag, from: u32, below: u32, key: Key) -> Option<Run<'a>> {
        let all = bag.flat();
        let (from, below) = (from.max(bag.first()), below.min(all.len() as u32));
        let index = bag.ledger.get()?.index.try_borrow().ok()?;
        let index = index.as_deref().filter(|index| from < below && index.is_ready(key, below))?;
        let unfiled = from.max(index.end()).min(below)..below;
        match index.table.holders_at_once(key)? {
            None => Some(Run { slots: all.get(unfiled.start as usize..below as usize)?, end: below, rest: None }),
            Some(Holders::One(position)) => {
                let slot = all.get(position as usize).filter(|_| from <= position && position < below)?;
                Some(Run { slots: std::slice::from_ref(slot), end: position + 1, rest: Rest::scan(unfiled) })
            }
            Some(Holders::Many(number)) => {
                let rows = index.table.posting_at_once(number)?.rows_at_once(from..below)?;
                Some(Run::of_rows(number, 0, rows, unfiled))
            }
        }
    }

    #[inline(never)]
    fn after_filing(term: Ref<'a>, keys: Keys, positions: Range<u32>, key: Key, backwards: bool) -> Run<'a> {
        let bag = term.operands();
        let positions = positions.start.max(bag.first())..positions.end.min(bag.end());
        if positions.len() <= SMALL && !backwards {
            return Run::scan(bag, positions);
        }
        let mut index = bag.ledger().index.borrow_mut();
        if index.is_none() {
            *index = keys(term.tag()).map(Index::new);
        }
        let Some(index) = index.as_deref_mut() else { return Run::scan(bag, positions) };
        index.prepare(bag, 1 << key.lane(), positions.end, backwards);
        let unfiled = positions.start.max(index.end())..positions.end;
        match index.table.holders(key) {
            Some(Holders::One(position)) if positions.contains(&position) => {
                Run { slots: bag.run(position..position + 1), end: position + 1, rest: Rest::scan(unfiled) }
            }
            Some(Holders::Many(number)) => {
                let Range { start, end } = index.table.posting(number).rows_within(positions);
                if backwards {
                    Run::of_rows(number, end, start, unfiled)
                } else {
                    Run::of_rows(number, start, end, unfiled)
                }
            }
            _ => Run::scan(bag, unfiled),
        }
    }

    #[inline(always)]
    fn of_rows(posting: u32, row: u32, last_row: u32, unfiled: Range<u32>) -> Run<'a> {
        let rest = Rest { posting, row, last_row, block: u32::MAX, position: unfiled.start, below: unfiled.end };
        Run { slots: &[], end: 0, rest: Some(rest) }
    }

    /// Takes the rows that are still to come, if they are an array and go forwards.
    #[inline(always)]
    pub fn take_rows(&mut self, bag: &'a Bag) -> (Array<Row>, Range<u32>) {
        if let Some(rest) = self.rest.filter(|rest| rest.row < rest.last_row)
            && let Some(rows) =
                bag.ledger().index.borrow().as_ref().and_then(|it| it.table.posting(rest.posting).array())
        {
            *self = Run::scan(bag, rest.position..rest.below.max(rest.position));
            return (rows, rest.row..rest.last_row);
        }
        (Array::new(), 0..0)
    }

    #[cfg(feature = "lazy")]
    pub fn cursor(&self) -> Cursor {
        Cursor { start: self.end - self.slots.len() as u32, end: self.end, rest: self.rest }
    }

    #[cfg(feature = "lazy")]
    pub fn resume(bag: &'a Bag, Cursor { start, end, rest }: Cursor) -> Run<'a> {
        Run { slots: if start < end { bag.run(start..end) } else { &[] }, end, rest }
    }
}

impl Rest {
    #[inline(always)]
    fn scan(Range { start, end }: Range<u32>) -> Option<Rest> {
        (start < end).then_some(Rest { posting: 0, row: 0, last_row: 0, block: 0, position: start, below: end })
    }

    /// With a bound, blocks of rows in which no operand meets it are passed over.
    #[inline(never)]
    pub fn next_run<'a>(mut self, bag: &'a Bag, bound: Option<&Bound<'_>>) -> Run<'a> {
        while self.row != self.last_row {
            if let Some(bound) = bound.filter(|_| self.row.abs_diff(self.last_row) > 2 * BLOCK) {
                self.skip(bag, bound);
            }
            if let Some(positions) = self.next_rows(bag, bound.is_none()) {
                return Run { slots: bag.run(positions.clone()), end: positions.end, rest: Some(self) };
            }
        }
        Run::scan(bag, self.position..self.below.max(self.position))
    }

    /// The position in the next row, unless that was removed. Or all that are left, if they stand close together.
    #[inline(always)]
    fn next_rows(&mut self, bag: &Bag, may_scan: bool) -> Option<Range<u32>> {
        let index = bag.ledger.get().filter(|_| self.row != self.last_row)?.index.borrow();
        let posting = index.as_ref()?.table.posting(self.posting);
        let forwards = self.row < self.last_row;
        let number = if forwards { self.row } else { self.row - 1 };
        let Row { position, run } = posting.row(number);
        self.row = match (run, forwards) {
            (0, true) if may_scan && posting.is_dense() && !bag.flat().is_empty() => {
                self.row = self.last_row;
                return Some(position..posting.row(self.last_row - 1).position + 1);
            }
            (0, true) => number + 1,
            (0, false) => number,
            (_, true) => posting.after_run(number).min(self.last_row),
            (_, false) => posting.before_run(number).max(self.last_row),
        };
        (run == 0).then_some(position..position + 1)
    }

    fn skip(&mut self, bag: &Bag, bound: &Bound<'_>) {
        let block = |rest: &Rest| (rest.row - u32::from(rest.row > rest.last_row)) / BLOCK;
        let mut index = bag.ledger().index.borrow_mut();
        let Some(index) = index.as_mut().filter(|_| block(self) != self.block) else { return };
        index.has_extremes = true;
        let posting = index.table.posting_mut(self.posting);
        let whole = posting.len() / BLOCK;
        if self.row < self.last_row {
            let found = bound.find(bag, posting, self.row / BLOCK..whole, false).unwrap_or(whole);
            self.row = (found * BLOCK).clamp(self.row, self.last_row);
        } else if self.row <= whole * BLOCK {
            let found = bound.find(bag, posting, 0..self.row.div_ceil(BLOCK), true);
            self.row = found.map_or(0, |found| (found + 1) * BLOCK).clamp(self.last_row, self.row);
        }
        self.block = block(self);
    }
}

impl Bag {
    /// To be called before a large term is changed that has other owners, or else each fork would index it.
    #[inline(never)]
    pub(crate) fn prepare_fork(&self, keys_of: Option<KeysOf>) {
        self.prepare_members_to_fork();
        if let Some(keys_of) = keys_of {
            self.ledger().index.borrow_mut().get_or_insert_with(|| Index::new(keys_of)).prepare_fork(self);
        }
    }

    /// To be called before a conjunct is lifted that may look for others. See [`Run::lookup_conjuncts`].
    #[inline]
    pub(crate) fn prepare_lookups(&mut self, oldest_are_pending: bool) {
        if self.end() - self.first() > SMALL as u32 {
            self.ledger_mut().oldest_are_pending = oldest_are_pending;
        }
    }
}
