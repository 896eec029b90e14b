//! Which conjuncts of a conjunction wait for which keys, and which have been woken.
//!
//! This is part of the term, so the rest of a conjunction keeps its wake-up conditions when a rule moves it: the
//! conjunction collector optimisation.

use super::bag::Renumbering;
use super::{Bag, Key, KeysOf, Report, Table};
use crate::memory::{Array, Seq};
use crate::term::{Ref, WordSet};

/// An event looks through so many entries that are not in the table.
const SCANNED: usize = 16;
/// Each fork of a shared conjunction may have to file so many for itself.
const MOST_UNFILED: usize = 1 << 14;
/// A conjunct that has missed more often is costly to visit, so it lets the others go first.
const LIGHT: usize = 64;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Idle,
    Waiting,
    Woken,
}

#[derive(Clone, Copy, Default)]
struct State {
    phase: Phase,
    is_heavy: bool,
    /// The end of the conjunction when it last looked: later conjuncts are new to it.
    since: u32,
}

#[derive(Clone, Default)]
pub struct Waits {
    /// Who waits for which key. An entry stays when its conjunct stops waiting, and then wakes nobody.
    table: Option<Box<Table>>,
    /// The newest entries. Many conjunctions never see an event, so these are filed by one.
    unfiled: Seq<(Key, u32)>,
    /// How many entries were made since the idle ones were dropped, and how many were left then.
    entries: usize,
    entries_left: usize,
    /// The lanes of all their keys.
    lanes: u32,
    states: Seq<State>,
    waiting: u32,
    /// Woken conjuncts: those that jump the queue, the light and the heavy ones.
    first: Seq<u32>,
    queues: [Queue; 2],
    woken: u32,
    report: Report,
}

#[derive(Clone, Default)]
struct Queue {
    positions: Seq<u32>,
    served: u32,
}

impl Queue {
    fn left(&self) -> impl Iterator<Item = u32> {
        (self.served..self.positions.len() as u32).map(|index| *self.positions.get(index))
    }

    #[inline]
    fn pop(&mut self) -> Option<u32> {
        let position = self.left().next()?;
        self.served += 1;
        if self.served as usize == self.positions.len() {
            self.positions.truncate(0);
            self.served = 0;
        } else if self.served > 1024 && self.served as usize > self.positions.len() / 2 {
            *self = Queue { positions: self.left().collect::<Array<_>>().into(), served: 0 };
        }
        Some(position)
    }
}

impl Waits {
    pub fn entries(&self) -> usize {
        self.entries
    }

    #[inline]
    fn state(&self, position: u32) -> State {
        if (position as usize) < self.states.len() { *self.states.get(position) } else { State::default() }
    }

    #[inline]
    pub fn vacate(&mut self, position: u32) {
        match self.state(position).phase {
            Phase::Idle => return,
            Phase::Waiting => self.waiting -= 1,
            Phase::Woken => self.woken -= 1,
        }
        self.states.get_mut(position).phase = Phase::Idle;
    }

    #[inline]
    fn wake(&mut self, position: u32) {
        let state = self.state(position);
        if state.phase == Phase::Waiting {
            self.states.get_mut(position).phase = Phase::Woken;
            self.queues[usize::from(state.is_heavy)].positions.push(position);
            (self.waiting, self.woken) = (self.waiting - 1, self.woken + 1);
        }
    }

    #[inline]
    fn wake_for(&mut self, key: Key) {
        if let Some(mut table) = self.table.take() {
            table.drain(key, |position| self.wake(position));
            self.table = Some(table);
        }
        for index in 0..self.unfiled.len() as u32 {
            if let (true, position) = (self.unfiled.get(index).0 == key, self.unfiled.get(index).1) {
                self.wake(position);
            }
        }
    }

    #[inline(never)]
    fn file(&mut self) {
        let table = self.table.get_or_insert_default();
        self.unfiled.iter().for_each(|&(key, position)| table.append(key, position));
        self.unfiled.truncate(0);
    }

    /// Removes all entries, and gives each one of a waiting conjunct once.
    fn take_entries(&mut self) -> Vec<(Key, u32)> {
        let (table, unfiled) = (self.table.take(), std::mem::take(&mut self.unfiled));
        let all = table.iter().flat_map(|table| table.entries()).chain(unfiled.iter().copied());
        let mut entries: Vec<_> = all.filter(|entry| self.state(entry.1).phase == Phase::Waiting).collect();
        if self.entries > 2 * self.entries_left + 256 {
            let mut seen = WordSet::default();
            entries.retain(|&entry| seen.insert(entry));
            self.entries_left = entries.len();
        }
        (self.entries, self.lanes) = (0, 0);
        entries
    }

    fn enter(&mut self, entries: impl Iterator<Item = (Key, u32)>) {
        for entry in entries {
            self.unfiled.push(entry);
            self.lanes |= 1 << entry.0.lane();
            self.entries += 1;
        }
        if self.unfiled.len() > MOST_UNFILED {
            self.file();
        }
    }

    pub(super) fn renumber(&mut self, renumbering: &Renumbering) {
        let entries = self.take_entries();
        self.enter(entries.into_iter().map(|(key, position)| (key, renumbering.apply(position))));
        let moved = |positions: &mut dyn Iterator<Item = u32>| -> Seq<u32> {
            let kept = positions.filter(|&position| renumbering.keeps(position));
            kept.map(|position| renumbering.apply(position)).collect::<Array<_>>().into()
        };
        let first = moved(&mut self.first.iter().copied());
        self.first = first;
        self.queues = self.queues.each_ref().map(|queue| Queue { positions: moved(&mut queue.left()), served: 0 });
        let kept = (0..).zip(self.states.iter()).filter(|&(position, _)| renumbering.keeps(position));
        let states = kept.map(|(_, &state)| State { since: renumbering.apply(state.since), ..state });
        self.states = states.collect::<Array<_>>().into();
    }
}

impl Bag {
    #[inline]
    fn waits(&self) -> Option<&Waits> {
        self.ledger.get()?.waits.as_deref()
    }

    #[inline]
    fn waits_mut(&mut self) -> Option<&mut Waits> {
        self.ledger.get_mut()?.waits.as_deref_mut()
    }

    /// Makes a conjunct that has failed so many `lookups` wait for their keys. It has seen the conjuncts before `since`.
    pub(crate) fn wait(&mut self, position: u32, keys: &[Key], lookups: usize, since: u32) {
        let ledger = self.ledger_mut();
        ledger.pin(since.max(position + 1));
        let waits = ledger.waits.get_or_insert_default();
        waits.vacate(position);
        if waits.waiting == 0 && waits.entries > SCANNED || waits.entries > 4 * waits.entries_left + MOST_UNFILED {
            let entries = waits.take_entries();
            waits.enter(entries.into_iter());
        }
        let state = State { phase: Phase::Waiting, is_heavy: lookups > LIGHT, since };
        waits.states.set(position, state, State::default());
        waits.waiting += 1;
        waits.enter(keys.iter().map(|&key| (key, position)));
    }

    /// For a conjunct that must wake in a new context, and for nothing else.
    #[inline]
    pub(crate) fn wait_passively(&mut self) {
        self.ledger_mut().has_passive = true;
    }

    pub(crate) fn has_passive(&self) -> bool {
        self.ledger.get().is_some_and(|ledger| ledger.has_passive)
    }

    /// Whether any conjunct is waiting, or has been woken.
    #[inline]
    pub(crate) fn has_waits(&self) -> bool {
        self.waits().is_some_and(|waits| waits.waiting + waits.woken > 0)
    }

    #[inline]
    pub(crate) fn has_woken(&self) -> bool {
        self.waits().is_some_and(|waits| waits.woken > 0)
    }

    /// The event: a conjunct with this key has come or gone.
    pub(crate) fn wake(&mut self, key: Key) {
        if let Some(waits) = self.waits_mut().filter(|waits| waits.waiting > 0) {
            if waits.unfiled.len() > SCANNED {
                waits.file();
            }
            waits.wake_for(key);
        }
    }

    /// The same for each key of a conjunct.
    pub(crate) fn announce(&mut self, keys_of: KeysOf, conjunct: Ref<'_>) {
        let Some(waits) = self.waits_mut().filter(|waits| waits.waiting > 0) else { return };
        let (mut report, lanes) = (std::mem::take(&mut waits.report), waits.lanes);
        report.of(keys_of, conjunct, lanes).iter().for_each(|&key| self.wake(key));
        self.waits_mut().into_iter().for_each(|waits| std::mem::swap(&mut waits.report, &mut report));
    }

    /// Whether announcing a conjunct might wake another.
    #[inline(never)]
    pub(crate) fn awaits(&mut self, keys_of: KeysOf, conjunct: Ref<'_>) -> bool {
        let Some(waits) = self.waits_mut() else { return false };
        if waits.unfiled.len() > 0 {
            waits.file();
        }
        let Waits { table, report, lanes, .. } = waits;
        let keys = report.of(keys_of, conjunct, *lanes);
        table.as_ref().is_some_and(|table| keys.iter().any(|&key| table.positions(key).next().is_some()))
    }

    /// Wakes a conjunct, whether it waits or is passive.
    pub(crate) fn wake_at(&mut self, position: u32) {
        let is_idle = self.waits().is_none_or(|waits| waits.state(position).phase == Phase::Idle);
        if is_idle {
            self.wait(position, &[], 0, 0);
        }
        self.waits_mut().into_iter().for_each(|waits| waits.wake(position));
    }

    /// For a conjunction in a new context, of which no conjunct has seen anything.
    pub(crate) fn wake_all(&mut self) {
        let mut due = Vec::new();
        if self.has_passive() {
            // Passive conjuncts are on no list, so any that is not inert may be one.
            let visited = self.entries().take_while(|&(position, _)| position < self.checked.get());
            due.extend(visited.filter(|(_, conjunct)| !conjunct.is_inert()).map(|(position, _)| position));
        } else if !self.has_waits() {
            return;
        }
        let ledger = self.ledger_mut();
        ledger.has_passive = false;
        let waits = ledger.waits.get_or_insert_default();
        due.extend(waits.take_entries().into_iter().map(|(_, position)| position));
        let queued = waits.queues.iter().flat_map(Queue::left).chain(waits.first.iter().copied());
        due.extend(queued.filter(|&position| waits.state(position).phase == Phase::Woken));
        due.sort_unstable();
        due.dedup();
        for &position in &due {
            waits.states.set(position, State { phase: Phase::Woken, ..State::default() }, State::default());
        }
        (waits.waiting, waits.woken, waits.first) = (0, due.len() as u32, Seq::default());
        waits.queues = [Queue { positions: Array::copied(&due, 0).into(), served: 0 }, Queue::default()];
        ledger.pin(due.last().map_or(0, |last| last + 1));
    }

    /// Lets a conjunct go before the others, if it is woken.
    pub(crate) fn hurry(&mut self, position: u32) {
        if let Some(waits) = self.waits_mut().filter(|waits| waits.state(position).phase == Phase::Woken) {
            waits.first.push(position);
        }
    }

    /// The position of the next woken conjunct, and of the first conjunct that is new to it.
    #[inline]
    pub(crate) fn next_woken(&mut self) -> Option<(u32, u32)> {
        let waits = self.waits_mut().filter(|waits| waits.woken > 0)?;
        loop {
            let position = waits.first.pop().or_else(|| waits.queues.iter_mut().find_map(Queue::pop))?;
            let state = waits.state(position);
            if state.phase == Phase::Woken {
                waits.vacate(position);
                return Some((position, state.since));
            }
        }
    }
}
