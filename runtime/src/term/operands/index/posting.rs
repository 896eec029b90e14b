//! The positions that share a key, side by side.

use super::extremes::Extremes;
use crate::memory::{Array, Seq};
use std::ops::Range;

/// A removed position keeps its row, so that the rows stay sorted and in their places.
#[derive(Clone, Copy)]
pub struct Row {
    pub position: u32,
    /// Zero unless it is removed. At both ends of a run of removed rows, the length of the run.
    pub run: u32,
}

impl Row {
    /// The row after a removed one, past its run if it is the first of that.
    #[inline]
    pub fn after_run(number: u32, row: impl Fn(u32) -> Row) -> u32 {
        number + if number == 0 || row(number - 1).run == 0 { row(number).run } else { 1 }
    }
}

#[derive(Default)]
pub struct Posting {
    rows: Seq<Row>,
    live: u32,
    /// Built by a lookup that compares.
    pub(super) extremes: Option<Box<Extremes>>,
}

impl Clone for Posting {
    fn clone(&self) -> Posting {
        Posting { rows: self.rows.clone(), live: self.live, extremes: None }
    }
}

impl Posting {
    pub fn of(position: u32) -> Posting {
        Posting { rows: Array::from_fn(1, 2, |_| Row { position, run: 0 }).into(), live: 1, extremes: None }
    }

    #[inline(always)]
    pub fn len(&self) -> u32 {
        self.rows.len() as u32
    }

    #[inline(always)]
    pub fn row(&self, number: u32) -> Row {
        *self.rows.get(number)
    }

    pub fn positions(&self) -> impl Iterator<Item = u32> {
        self.rows.iter().filter(|row| row.run == 0).map(|row| row.position)
    }

    #[inline(always)]
    pub fn array(&self) -> Option<Array<Row>> {
        self.rows.array()
    }

    /// Whether a scan from its first position to its last would mostly meet its own.
    #[inline]
    pub fn is_dense(&self) -> bool {
        self.row(self.len() - 1).position - self.row(0).position < 4 * self.live
    }

    #[inline]
    pub fn rows_within(&self, positions: Range<u32>) -> Range<u32> {
        let start = if positions.start <= self.row(0).position { 0 } else { self.rank(positions.start) };
        let end = if positions.end > self.row(self.len() - 1).position { self.len() } else { self.rank(positions.end) };
        start..end.max(start)
    }

    /// The number of rows before a position. Most come and go at the ends.
    #[inline]
    pub fn rank(&self, position: u32) -> u32 {
        let (mut low, mut high) = (0, self.len());
        let (first, last) = (self.row(0), self.row(high - 1));
        if position >= last.position {
            return high - u32::from(position == last.position);
        }
        if position <= first.position {
            return 0;
        }
        if first.run < high && self.row(first.run).position == position {
            return first.run;
        }
        while low < high {
            let middle = low + (high - low) / 2;
            (low, high) = if self.row(middle).position < position { (middle + 1, high) } else { (low, middle) };
        }
        low
    }

    pub fn last_before(&self, below: u32) -> Option<u32> {
        (0..self.rank(below)).rev().map(|number| self.row(number)).find(|row| row.run == 0).map(|row| row.position)
    }

    /// Does nothing if the position is the last already.
    #[inline]
    pub fn append(&mut self, position: u32) {
        let last = self.row(self.len() - 1);
        if last.position != position || last.run > 0 {
            self.rows.push(Row { position, run: 0 });
            self.live += 1;
        }
    }

    /// Does nothing if the position is there, so that a lookup reports it once.
    #[inline]
    pub fn insert(&mut self, position: u32) {
        if self.row(self.len() - 1).position < position {
            self.rows.push(Row { position, run: 0 });
            self.live += 1;
        } else {
            self.insert_among(position);
        }
    }

    #[cold]
    fn insert_among(&mut self, position: u32) {
        let rank = self.rank(position);
        if self.row(rank).position == position && self.row(rank).run == 0 {
            return;
        }
        let later: Vec<u32> =
            (rank..self.len()).map(|n| self.row(n)).filter(|row| row.run == 0).map(|row| row.position).collect();
        let kept = (0..rank).rfind(|&number| self.row(number).run == 0).map_or(0, |number| number + 1);
        self.truncate(kept);
        [position].into_iter().chain(later).for_each(|position| self.rows.push(Row { position, run: 0 }));
        self.live += 1;
    }

    fn truncate(&mut self, len: u32) {
        self.rows.truncate(len as usize);
        self.extremes.iter_mut().for_each(|extremes| extremes.truncate(len));
    }

    /// True if that was the last position.
    pub fn remove(&mut self, position: u32) -> bool {
        let number = self.rank(position);
        if number == self.len() || self.row(number).position != position || self.row(number).run > 0 {
            return false;
        }
        self.live -= 1;
        let first = number - number.checked_sub(1).map_or(0, |before| self.row(before).run);
        if number + 1 == self.len() && !self.rows.is_shared() {
            self.truncate(first);
        } else {
            let last = number + if number + 1 < self.len() { self.row(number + 1).run } else { 0 };
            self.rows.get_mut(number).run = 1;
            self.rows.get_mut(first).run = last + 1 - first;
            self.rows.get_mut(last).run = last + 1 - first;
        }
        self.live == 0
    }

    #[inline]
    pub fn after_run(&self, number: u32) -> u32 {
        Row::after_run(number, |number| self.row(number))
    }

    /// The same backwards: the number of rows that are left before it.
    #[inline]
    pub fn before_run(&self, number: u32) -> u32 {
        number + 1 - if number + 1 == self.len() || self.row(number + 1).run == 0 { self.row(number).run } else { 1 }
    }
}
