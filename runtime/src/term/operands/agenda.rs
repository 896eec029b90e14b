//! Matches of propagation rules that are found and still to fire.
//!
//! One search finds all matches of a new operand, but they fire one at a time: each firing gives earlier rules their
//! turn, and those may remove operands.

use super::bag::Renumbering;
use super::index::Known;
use super::{Bag, Slot};
use crate::memory::Array;
use crate::term::{Ref, Term};
use std::array::from_fn;

/// A stack of records `[positions.., choices.., values.., layout]`. Earlier rules finish first, so theirs are on top.
#[derive(Clone, Default)]
pub struct Agenda(Array<Term>);

/// How a propagation rule knows that a match has fired.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Memory {
    History,
    /// As `History`, for a match whose newest operand had taken part in no propagation, so that no history has it.
    NewHistory,
    /// It finds each match only once; see `ages`.
    Ages,
}

/// The last field of a record.
#[derive(Clone, Copy)]
struct Layout {
    rule: usize,
    positions: usize,
    /// Of the whole record.
    len: usize,
    memory: Memory,
}

fn number(field: &Term) -> i64 {
    field.view().unboxed().unwrap_or_default()
}

impl Layout {
    #[inline]
    fn field(self) -> Term {
        let sizes = (self.positions as i64) << 20 | self.len as i64;
        Term::small((self.rule as i64) << 34 | (self.memory as i64) << 32 | sizes)
    }

    /// Of the record that ends these fields.
    #[inline]
    fn of_last(fields: &[Term]) -> Option<Layout> {
        let bits = number(fields.last()?) as u64;
        Some(Layout {
            rule: (bits >> 34) as usize,
            memory: [Memory::History, Memory::NewHistory, Memory::Ages, Memory::Ages][(bits >> 32 & 3) as usize],
            positions: (bits >> 20 & 0xfff) as usize,
            len: (bits & 0xf_ffff) as usize,
        })
    }
}

impl Agenda {
    #[inline]
    pub(super) fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// From the bottom to the top.
    fn records(&self) -> Vec<(Layout, &[Term])> {
        let (mut fields, mut records) = (&self.0[..], Vec::new());
        while let Some(layout) = Layout::of_last(fields) {
            let (older, record) = fields.split_at(fields.len() - layout.len);
            records.push((layout, record));
            fields = older;
        }
        records.reverse();
        records
    }

    /// For operands that are to stand without gaps from position `start` on. Drops the records of removed ones.
    pub(super) fn renumbered(&self, renumbering: &Renumbering, start: u32) -> Agenda {
        let mut kept = Array::new();
        for (layout, record) in self.records() {
            let (positions, others) = record.split_at(layout.positions);
            let positions = positions.iter().map(|position| number(position) as u32);
            if positions.clone().all(|position| renumbering.keeps(position)) {
                positions.for_each(|position| kept.push(Term::small((start + renumbering.apply(position)).into())));
                others.iter().for_each(|field| kept.push(field.clone()));
            }
        }
        Agenda(kept)
    }

    /// Adds the matches of another term that will not be found again.
    pub(super) fn merge(&mut self, other: &Agenda) {
        let mut records = other.records();
        records.retain(|(layout, _)| layout.memory == Memory::Ages);
        if !records.is_empty() {
            records.extend(self.records());
            let mut merged = Array::new();
            while let Some(rule) = records.iter().map(|(layout, _)| layout.rule).max() {
                for (_, record) in records.extract_if(.., |(layout, _)| layout.rule == rule) {
                    merged.push_many(record.len(), |index| record[index].clone());
                }
            }
            self.0 = merged;
        }
    }

    /// Moves the matches here, with the first one found on top.
    #[inline(always)]
    fn take(&mut self, found: &mut Array<Term>) {
        while let Some(layout) = Layout::of_last(found) {
            found.move_last(layout.len, &mut self.0);
        }
    }
}

/// The matches that one search finds.
pub struct Matches {
    pub(crate) rule: usize,
    pub(crate) memory: Memory,
    /// See [`Bag::floor`].
    pub(crate) floor: u32,
    pub(crate) found: Array<Term>,
    pub(crate) known: Known,
    /// A match has fired at once; see [`Matches::absorb`].
    pub(crate) has_absorbed: bool,
    /// The next match goes after so many fields, before the others that were found.
    hastened: usize,
    is_hasty: bool,
}

impl Matches {
    #[inline(always)]
    pub(crate) fn new(rule: usize, memory: Memory, found: Array<Term>) -> Matches {
        Matches {
            rule,
            memory,
            floor: u32::MAX,
            found,
            known: Known::default(),
            has_absorbed: false,
            hastened: 0,
            is_hasty: false,
        }
    }

    /// Lets `fire` deal with the matches in their order, given the positions and values of each, until it declines one.
    #[inline(always)]
    pub(crate) fn fire_at_once<const S: usize, const V: usize>(
        &mut self,
        mut fire: impl FnMut([u32; S], [Ref<'_>; V]) -> bool,
    ) {
        let mut fired = 0;
        while let Some(record) = self.found.get(fired..=fired + S + V)
            && fire(from_fn(|index| number(&record[index]) as u32), from_fn(|index| record[S + index].view()))
        {
            fired += S + V + 1;
        }
        if fired < self.found.len() {
            self.found.make_mut().rotate_left(fired);
        }
        self.found.truncate(self.found.len() - fired);
        self.has_absorbed = true;
    }

    /// For a match whose body would vanish. True if it hereby counts as fired, and is not to be added.
    #[inline(always)]
    pub fn absorb(&mut self) -> bool {
        self.has_absorbed = true;
        self.memory == Memory::Ages
    }

    /// What a debug build does in its place: the next match is to fire before any that has an effect.
    pub fn hasten(&mut self) {
        self.is_hasty = self.absorb();
    }

    /// Adds a match of these operands, with the values that the body needs.
    #[inline(always)]
    pub fn add<const S: usize, const C: usize, const V: usize>(
        &mut self,
        slots: [Slot; S],
        choices: [i64; C],
        mut values: [Term; V],
    ) {
        let is_hasty = cfg!(feature = "debug") && std::mem::take(&mut self.is_hasty);
        if S > 0 && slots.iter().all(|slot| slot.position() >= self.floor) {
            return;
        }
        // Matches that differ only in their choices may still be one to the history.
        let memory = if C == 0 { self.memory } else { Memory::History };
        let layout = Layout { rule: self.rule, positions: S, len: S + C + V + 1, memory };
        self.found.push_many(layout.len, |index| match index {
            _ if index < S => Term::small(slots[index].choice()),
            _ if index < S + C => Term::small(choices[index - S]),
            _ if index < S + C + V => values[index - S - C].take(),
            _ => layout.field(),
        });
        // Only placeholders are left.
        std::mem::forget(values);
        if is_hasty {
            self.found.make_mut()[self.hastened..].rotate_right(layout.len);
            self.hastened += layout.len;
        }
    }
}

impl Slot {
    /// What tells a match from others that differ in this operand of a nested AC term.
    #[inline]
    pub fn choice(self) -> i64 {
        self.position().into()
    }
}

impl Ref<'_> {
    /// What tells a match from others in which a variable of several operands has another value.
    pub fn choice(self) -> i64 {
        self.hash().into()
    }
}

pub type Due<const S: usize, const V: usize> = ([Slot; S], [Term; V]);

impl Bag {
    #[inline]
    pub(crate) fn has_due(&self, rule: usize) -> bool {
        self.top_of_agenda(rule).is_some()
    }

    /// Keeps what a rule has found among the positions before `end`. See [`Bag::settle`] for `enough`.
    #[inline]
    pub(crate) fn record_search(&mut self, matches: &mut Matches, end: u32, enough: usize) {
        self.put_on_agenda(matches);
        if matches.memory == Memory::Ages {
            self.goes_by_age(matches.rule);
        }
        self.advance(matches.rule, end);
        if self.len() < enough {
            self.unsettle();
        }
    }

    #[inline]
    fn put_on_agenda(&mut self, matches: &mut Matches) {
        let end = self.end();
        let ledger = self.ledger_mut();
        ledger.pin(end);
        ledger.agenda.take(&mut matches.found);
        matches.hastened = 0;
    }

    /// The first of these matches that is due. The others are forgotten.
    pub(crate) fn first_due<const S: usize, const V: usize>(&mut self, mut matches: Matches) -> Option<Due<S, V>> {
        if matches.found.is_empty() {
            return None;
        }
        let others = std::mem::take(&mut self.ledger_mut().agenda);
        self.put_on_agenda(&mut matches);
        let due = self.next_due(matches.rule);
        self.ledger_mut().agenda = others;
        due
    }

    #[inline]
    fn top_of_agenda(&self, rule: usize) -> Option<Layout> {
        Layout::of_last(&self.ledger.get()?.agenda.0).filter(|layout| layout.rule == rule)
    }

    /// The rule's next match that is still whole and is not in the history, where it is then recorded.
    #[inline]
    pub(crate) fn next_due<const S: usize, const V: usize>(&mut self, rule: usize) -> Option<Due<S, V>> {
        loop {
            let layout = self.top_of_agenda(rule)?;
            let fields = &mut self.ledger.get_mut()?.agenda.0;
            let (_layout, values) = (fields.pop_many::<1>(), fields.pop_many::<V>());
            let mut choices = Vec::new();
            (S + V + 1..layout.len).for_each(|_| choices.insert(0, number(&fields.pop_many::<1>()[0])));
            let slots = fields.pop_many::<S>().map(|position| Slot::new(0, number(&position) as u32));
            let is_due = match layout.memory {
                Memory::Ages => slots.iter().all(|slot| self.get(slot.position()).is_some()),
                memory => self.record(rule, slots, &choices, memory == Memory::NewHistory),
            };
            if is_due {
                return Some((slots, values));
            }
        }
    }
}
