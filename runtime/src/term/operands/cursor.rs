//! A search among the operands of an AC term, as a series of runs of positions: one for a scan, and short ones for
//! what an index has. So the loop that generated code inlines is that over a range.

use super::bag::SMALL;
use super::index::{BLOCK, Holders, Index, Row};
use super::{Bag, Bound, Key, Keys, KeysOf};
use crate::limits::has_failed;
use crate::memory::Array;
use crate::term::{Ref, Term};
use std::ops::Range;

/// Where a search has got to. It borrows nothing, so a lookup can keep it beside the conjunction that it searches.
#[derive(Clone)]
pub struct Cursor {
    run: Range<u32>,
    rows: Rows,
    /// What the index does not hold, which is scanned last.
    unfiled: Range<u32>,
}

/// The rows of a posting that lie between two, either way round.
#[derive(Clone, Copy, Default)]
struct Rows {
    posting: u32,
    row: u32,
    last_row: u32,
    /// The last block of rows that a bound was asked about.
    block: u32,
}

/// Who has a key, of the positions before `end`.
struct Filed {
    holders: Holders,
    end: u32,
}

impl Cursor {
    /// All of the positions, which the term must have.
    #[inline(always)]
    pub(super) fn scan(positions: Range<u32>) -> Cursor {
        Cursor { run: positions, rows: Rows::default(), unfiled: 0..0 }
    }

    /// At least those of them that have the key, oldest first.
    #[inline(always)]
    pub(super) fn lookup(term: Ref<'_>, keys: Keys, positions: Range<u32>, key: impl FnOnce() -> Key) -> Cursor {
        if positions.end <= positions.start + SMALL as u32 {
            return Cursor::scan(positions);
        }
        Cursor::through(term.operands(), Filed::of(term, keys, key(), positions.end), positions, false)
    }

    /// The same for a key that has a coarser one. If no two operands share that, the finer lane is never built.
    #[inline(always)]
    pub(super) fn lookup_narrowing(
        term: Ref<'_>,
        keys: Keys,
        positions: Range<u32>,
        coarse: impl FnOnce() -> Key,
        fine: impl FnOnce() -> Key,
    ) -> Cursor {
        if positions.end <= positions.start + SMALL as u32 {
            return Cursor::scan(positions);
        }
        let mut filed = Filed::of(term, keys, coarse(), positions.end);
        if filed.holders.posting().is_some() {
            filed = Filed::find(term, keys, fine(), positions.end);
        }
        Cursor::through(term.operands(), filed, positions, false)
    }

    /// The same for a conjunction in the context, where the order may be the reverse.
    #[inline(always)]
    pub(super) fn lookup_conjuncts(term: Ref<'_>, keys: Keys, positions: Range<u32>, key: Key) -> Cursor {
        #[inline(never)]
        fn backwards(term: Ref<'_>, keys: Keys, positions: Range<u32>, key: Key) -> Cursor {
            Cursor::through(term.operands(), Filed::after_filing(term, keys, key, positions.end, true), positions, true)
        }
        let bag = term.operands();
        if bag.ledger.get().is_some_and(|ledger| ledger.oldest_are_pending) && bag.is_large() {
            return backwards(term, keys, positions, key);
        }
        Cursor::lookup(term, keys, positions, || key)
    }

    #[inline(always)]
    fn through(bag: &Bag, Filed { holders, end }: Filed, positions: Range<u32>, backwards: bool) -> Cursor {
        let (position, unfiled) = (holders.position(), positions.start.max(end)..positions.end);
        if positions.contains(&position) {
            return Cursor { run: position..position + 1, rows: Rows::default(), unfiled };
        }
        match holders.posting() {
            Some(number) => Cursor { run: 0..0, rows: Rows::among(bag, number, positions, backwards), unfiled },
            None => Cursor::scan(unfiled),
        }
    }

    /// The part of a term's array up to the end of the current run.
    #[inline(always)]
    pub(super) fn window<'a>(&self, bag: &'a Bag) -> &'a [Option<Term>] {
        bag.flat().get(..self.run.end as usize).unwrap_or_default()
    }

    /// The next position and what stands there, while that is in the [`Cursor::window`].
    #[inline(always)]
    pub(super) fn next_in<'a>(&mut self, window: &'a [Option<Term>]) -> Option<(u32, &'a Option<Term>)> {
        let slot = window.get(self.run.start as usize)?;
        self.run.start += 1;
        Some((self.run.start - 1, slot))
    }

    /// With a bound, blocks of rows in which no operand meets it are passed over.
    #[inline(always)]
    pub(super) fn next(&mut self, bag: &Bag, bound: Option<&Bound<'_>>) -> Option<u32> {
        while self.run.is_empty() {
            if self.rows.row != self.rows.last_row {
                (self.rows, self.run) = self.rows.next_run(bag, bound);
            } else if self.unfiled.is_empty() {
                return None;
            } else {
                self.run = self.unfiled.clone();
                self.unfiled.end = 0;
            }
        }
        self.run.start += 1;
        Some(self.run.start - 1)
    }

    /// Takes the rows that are still to come, if they are an array and go forwards.
    #[inline(always)]
    pub(super) fn take_rows(&mut self, bag: &Bag) -> (Array<Row>, Range<u32>) {
        let Rows { posting, row, last_row, .. } = self.rows;
        if row < last_row
            && let Some(rows) = bag.ledger().index.borrow().as_ref().and_then(|it| it.table.posting(posting).array())
        {
            self.rows = Rows::default();
            return (rows, row..last_row);
        }
        (Array::new(), 0..0)
    }
}

impl Filed {
    #[inline(always)]
    fn of(term: Ref<'_>, keys: Keys, key: Key, below: u32) -> Filed {
        Filed::at_once(term.operands(), key, below).unwrap_or_else(|| Filed::find(term, keys, key, below))
    }

    /// Most lookups of a small number, or of a kind of operand that is absent. It calls nothing.
    #[inline(always)]
    fn at_once(bag: &Bag, key: Key, below: u32) -> Option<Filed> {
        // It is only read, but this borrow needs no count.
        let index = bag.ledger.get()?.index.try_borrow_mut().ok()?;
        let index = index.as_deref().filter(|index| index.is_ready(key.lane(), below))?;
        Some(Filed { holders: index.table.holders_at_once(key)?, end: index.end() })
    }

    #[inline(never)]
    fn find(term: Ref<'_>, keys: Keys, key: Key, below: u32) -> Filed {
        let ready = term.operands().ledger.get().and_then(|ledger| {
            let index = ledger.index.try_borrow().ok()?;
            let index = index.as_deref().filter(|index| index.is_ready(key.lane(), below))?;
            Some(Filed { holders: index.table.holders(key), end: index.end() })
        });
        ready.unwrap_or_else(|| Filed::after_filing(term, keys, key, below, false))
    }

    #[inline(never)]
    fn after_filing(term: Ref<'_>, keys: Keys, key: Key, below: u32, all: bool) -> Filed {
        let bag = term.operands();
        let filed = bag.change_index(
            || keys(term.tag()),
            |index| {
                index.prepare(bag, 1 << key.lane(), below, all);
                Filed { holders: index.table.holders(key), end: index.end() }
            },
        );
        filed.unwrap_or(Filed { holders: Holders::NONE, end: 0 })
    }
}

impl Rows {
    #[inline(never)]
    fn among(bag: &Bag, posting: u32, positions: Range<u32>, backwards: bool) -> Rows {
        let index = bag.ledger().index.borrow();
        let rows = index.as_ref().map_or(0..0, |index| index.table.posting(posting).rows_within(positions));
        let (row, last_row) = if backwards { (rows.end, rows.start) } else { (rows.start, rows.end) };
        Rows { posting, row, last_row, block: u32::MAX }
    }

    /// The position in the next row, unless that was removed. Or all that are left, if they stand close together.
    #[inline(never)]
    fn next_run(mut self, bag: &Bag, bound: Option<&Bound<'_>>) -> (Rows, Range<u32>) {
        if let Some(bound) = bound.filter(|_| self.row.abs_diff(self.last_row) > 2 * BLOCK) {
            self.skip(bag, bound);
        }
        let index = bag.ledger().index.borrow();
        let Some(index) = index.as_ref().filter(|_| self.row != self.last_row && !has_failed()) else {
            return (Rows::default(), 0..0);
        };
        let (posting, forwards) = (index.table.posting(self.posting), self.row < self.last_row);
        let number = if forwards { self.row } else { self.row - 1 };
        let Row { position, run } = posting.row(number);
        self.row = match (run, forwards) {
            (0, true) if bound.is_none() && posting.is_dense() && !bag.flat().is_empty() => {
                return (Rows::default(), position..posting.row(self.last_row - 1).position + 1);
            }
            (0, true) => number + 1,
            (0, false) => number,
            (_, true) => posting.after_run(number).min(self.last_row),
            (_, false) => posting.before_run(number).max(self.last_row),
        };
        (self, position..position + u32::from(run == 0))
    }

    fn skip(&mut self, bag: &Bag, bound: &Bound<'_>) {
        let block = |rows: &Rows| (rows.row - u32::from(rows.row > rows.last_row)) / BLOCK;
        let mut index = bag.ledger().index.borrow_mut();
        let Some(index) = index.as_mut().filter(|_| block(self) != self.block && !has_failed()) else { return };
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
    /// Those of the positions that the term has.
    #[inline(always)]
    pub(super) fn within(&self, positions: Range<u32>) -> Range<u32> {
        positions.start.max(self.first())..positions.end.min(self.end())
    }

    /// A shared term may outlive a goal that fails while its operands are hashed. It is then left without an index.
    #[inline(always)]
    pub(super) fn change_index<R>(
        &self,
        keys_of: impl FnOnce() -> Option<KeysOf>,
        change: impl FnOnce(&mut Index) -> R,
    ) -> Option<R> {
        let home = &self.ledger().index;
        let mut index = home.take().or_else(|| keys_of().filter(|_| !has_failed()).map(Index::new))?;
        let result = change(&mut index);
        (!has_failed()).then(|| {
            // Nothing is there.
            std::mem::forget(home.replace(Some(index)));
            result
        })
    }

    /// To be called before a large term is changed that has other owners, or else each fork would index it.
    #[inline(never)]
    pub(crate) fn prepare_fork(&self, keys_of: Option<KeysOf>) {
        self.prepare_members_to_fork();
        self.change_index(|| keys_of, |index| index.prepare_fork(self));
    }

    /// To be called before a conjunct is lifted that may look for others. See [`Cursor::lookup_conjuncts`].
    #[inline]
    pub(crate) fn prepare_lookups(&mut self, oldest_are_pending: bool) {
        if self.end() - self.first() > SMALL as u32 {
            self.ledger_mut().oldest_are_pending = oldest_are_pending;
        }
    }
}
