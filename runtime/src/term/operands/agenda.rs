//! Matches of propagation rules that are found and still to fire.
//!
//! One search finds all matches of a new operand, but they fire one at a time: each firing gives earlier rules their
//! turn, and those may remove operands.

use super::{Bag, Slot};
use crate::memory::Array;
use crate::term::{Ref, Term};

/// A stack of records `[positions.., choices.., values.., layout]`. Earlier rules finish first, so theirs are on top.
#[derive(Clone, Default)]
pub struct Agenda(Array<Term>);

/// The last field of a record.
#[derive(Clone, Copy)]
struct Layout {
    rule: usize,
    positions: usize,
    /// Of the whole record.
    len: usize,
    /// When it was found, its newest operand had taken part in no propagation, so no history can have it.
    is_new: bool,
}

fn number(field: &Term) -> i64 {
    field.view().unboxed().unwrap_or_default()
}

impl Layout {
    #[inline]
    fn field(self) -> Term {
        let sizes = (self.positions as i64) << 20 | self.len as i64;
        Term::small((self.rule as i64) << 33 | i64::from(self.is_new) << 32 | sizes)
    }

    /// Of the record that ends these fields.
    #[inline]
    fn of_last(fields: &[Term]) -> Option<Layout> {
        let bits = number(fields.last()?) as u64;
        Some(Layout {
            rule: (bits >> 33) as usize,
            is_new: bits >> 32 & 1 == 1,
            positions: (bits >> 20 & 0xfff) as usize,
            len: (bits & 0xf_ffff) as usize,
        })
    }
}

impl Agenda {
    /// For the compaction of `bag`, after which position `p` is `before[p]`. Drops the records of removed operands.
    pub(super) fn renumbered(self, bag: &Bag, before: &[u32]) -> Agenda {
        let (mut fields, mut records) = (&self.0[..], Vec::new());
        while let Some(layout) = Layout::of_last(fields) {
            let (older, record) = fields.split_at(fields.len() - layout.len);
            records.push(record.split_at(layout.positions));
            fields = older;
        }
        let mut kept = Array::new();
        for (positions, others) in records.into_iter().rev() {
            if positions.iter().all(|position| bag.get(number(position) as u32).is_some()) {
                positions.iter().for_each(|position| kept.push(Term::small(before[number(position) as usize].into())));
                others.iter().for_each(|field| kept.push(field.clone()));
            }
        }
        Agenda(kept)
    }

    /// Moves the matches here, with the first one found on top.
    #[inline]
    fn take(&mut self, found: &mut Vec<Term>) {
        let mut left = &mut found[..];
        while let Some(layout) = Layout::of_last(left) {
            let (earlier, record) = left.split_at_mut(left.len() - layout.len);
            self.0.push_many(record.len(), |index| record[index].take());
            left = earlier;
        }
        // Only placeholders are left.
        found.drain(..).for_each(std::mem::forget);
    }
}

/// The matches that one search finds.
pub struct Matches {
    pub(crate) rule: usize,
    pub(crate) is_new: bool,
    pub(crate) found: Vec<Term>,
}

impl Matches {
    /// Adds a match of these operands, with the values that the body needs.
    #[inline(always)]
    pub fn add<const S: usize, const C: usize, const V: usize>(
        &mut self,
        slots: [Slot; S],
        choices: [i64; C],
        values: [Term; V],
    ) {
        self.found.extend(slots.map(|slot| Term::small(slot.choice())));
        self.found.extend(choices.map(Term::small));
        self.found.extend(values);
        // Matches that differ only in their choices may still be one to the history.
        let is_new = self.is_new && C == 0;
        self.found.push(Layout { rule: self.rule, positions: S, len: S + C + V + 1, is_new }.field());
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

    #[inline]
    pub(crate) fn put_on_agenda(&mut self, matches: &mut Matches) {
        self.agenda.take(&mut matches.found);
    }

    /// The first of these matches that is due. The others are forgotten.
    pub(crate) fn first_due<const S: usize, const V: usize>(&mut self, mut matches: Matches) -> Option<Due<S, V>> {
        let others = std::mem::take(&mut self.agenda);
        self.put_on_agenda(&mut matches);
        let due = self.next_due(matches.rule);
        self.agenda = others;
        due
    }

    #[inline]
    fn top_of_agenda(&self, rule: usize) -> Option<Layout> {
        Layout::of_last(&self.agenda.0).filter(|layout| layout.rule == rule)
    }

    /// The rule's next match that is still whole and is not in the history, where it is then recorded.
    #[inline]
    pub(crate) fn next_due<const S: usize, const V: usize>(&mut self, rule: usize) -> Option<Due<S, V>> {
        loop {
            let layout = self.top_of_agenda(rule)?;
            let fields = &mut self.agenda.0;
            let (_layout, values) = (fields.pop_many::<1>(), fields.pop_many::<V>());
            let mut choices = Vec::new();
            (S + V + 1..layout.len).for_each(|_| choices.insert(0, number(&fields.pop_many::<1>()[0])));
            let slots = fields.pop_many::<S>().map(|position| Slot::new(0, number(&position) as u32));
            if self.record(rule, slots, &choices, layout.is_new) {
                return Some((slots, values));
            }
        }
    }
}
