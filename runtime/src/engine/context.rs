//! The conjunctive context: a stack of the enclosing conjunctions, and lookups that remember what they missed.

use super::Engine;
use crate::term::operands::{Bag, Candidates, Cursor, Key, Slot};
use crate::term::{Ref, Tag, Term};
use std::cell::{Cell, RefCell};
use std::ops::Range;

#[derive(Default)]
pub(crate) struct Context {
    /// AC terms, outermost first. The conjunct that is being normalised is lifted out of each.
    frames: RefCell<Vec<Term>>,
    /// The keys of failed lookups. Each enclosing conjunct will wait for those that were added while it was active.
    pub missed: RefCell<Vec<u32>>,
    /// Where the innermost active conjunct's keys start.
    pub floor: Cell<usize>,
    /// Counts failed lookups. A term whose normalisation adds none is normal in every context.
    pub misses: Cell<u64>,
    /// Counts the times that a term taken from the context depended on the context itself.
    pub relays: Cell<u64>,
    /// Inside a guard a lookup counts even when it succeeds, since the guard may hold once the conjunct is gone.
    guards: Cell<u32>,
}

impl Context {
    #[inline]
    pub fn is_empty(&self) -> bool {
        self.frames.borrow().is_empty()
    }

    #[inline]
    pub fn push(&self, conjunction: Term) {
        self.frames.borrow_mut().push(conjunction);
    }

    #[inline]
    pub fn pop(&self) -> Term {
        self.frames.borrow_mut().pop().expect("pushes and pops are paired")
    }

    pub fn clear(&self) {
        self.frames.borrow_mut().clear();
        self.missed.take();
        self.floor.set(0);
        self.guards.set(0);
    }

    #[cold]
    fn push_with_room(missed: &mut Vec<u32>, floor: usize, key: Key) {
        if missed.len() >= 4096 {
            Context::deduplicate(missed, floor);
        }
        missed.reserve(missed.len());
        missed.push(key.0);
    }

    /// Sorts the keys from `start` on and removes repeats.
    pub fn deduplicate(missed: &mut Vec<u32>, start: usize) {
        missed[start..].sort_unstable();
        let mut end = start;
        for index in start..missed.len() {
            if end == start || missed[end - 1] != missed[index] {
                missed[end] = missed[index];
                end += 1;
            }
        }
        missed.truncate(end);
    }
}

/// The conjunctions in which to look for a key, from the innermost outwards. At its end the key counts as missed.
pub struct Lookup<'e> {
    engine: &'e Engine,
    key: Key,
    since: u32,
    /// The head's own conjunction, while it is still to be searched.
    beside: Option<Frame>,
    /// The levels that are still to be searched.
    levels: Range<usize>,
}

impl Iterator for Lookup<'_> {
    type Item = Frame;

    #[inline(always)]
    fn next(&mut self) -> Option<Frame> {
        if let Some(frame) = self.beside.take() {
            return Some(frame);
        }
        let Some(index) = self.levels.next_back() else {
            self.engine.miss(self.key);
            return None;
        };
        let conjunction = self.engine.context.frames.borrow()[index].clone();
        Some(Frame { conjunction, level: index + 1, key: self.key, positions: self.since..u32::MAX })
    }
}

/// One conjunction of a [`Lookup`].
pub struct Frame {
    conjunction: Term,
    level: usize,
    key: Key,
    positions: Range<u32>,
}

impl Frame {
    /// Those that may have the key.
    #[inline(always)]
    pub fn conjuncts(&self) -> Candidates<'_> {
        let bag = self.conjunction.view().operands();
        let backwards = self.positions.start > 0 || self.level > 0 && bag.oldest_are_pending;
        self.resume(Cursor::lookup(bag, self.positions.clone(), backwards, || self.key))
    }

    #[inline(always)]
    pub(crate) fn resume(&self, cursor: Cursor) -> Candidates<'_> {
        Candidates::at_level(self.level, self.conjunction.view().operands(), cursor)
    }
}

impl Engine {
    /// Searches the context. With a `since` other than 0, only the innermost conjunction from that position on.
    #[inline(always)]
    pub fn lookup(&self, key: Key, since: u32) -> Lookup<'_> {
        if self.context.guards.get() > 0 {
            self.miss(key);
        }
        let depth = self.context.frames.borrow().len();
        let outermost = if since > 0 { depth.saturating_sub(1) } else { 0 };
        Lookup { engine: self, key, since, beside: None, levels: outermost..depth }
    }

    /// For a head that is a conjunction: searches its own conjuncts before `below`, and then the context.
    #[inline(always)]
    pub fn lookup_beside(&self, conjunction: Ref<'_>, below: Slot, key: Key) -> Lookup<'_> {
        self.ensure_index(conjunction);
        let own = Frame { conjunction: conjunction.owned(), level: 0, key, positions: 0..below.position() };
        Lookup { beside: Some(own), ..self.lookup(key, 0) }
    }

    /// The `since` for a rule's last lookup: a match must have a new conjunct, and if none of `earlier` is, the last is.
    #[inline]
    pub fn unless_new<const N: usize>(&self, since: u32, earlier: [Slot; N]) -> u32 {
        let innermost = self.context.frames.borrow().len();
        if earlier.iter().any(|slot| slot.level() == innermost && slot.position() >= since) { 0 } else { since }
    }

    #[inline(never)]
    fn miss(&self, key: Key) {
        let context = &self.context;
        context.misses.set(context.misses.get() + 1);
        if !self.rules.events || context.is_empty() {
            return;
        }
        let mut missed = context.missed.borrow_mut();
        if missed.len() < missed.capacity() {
            missed.push(key.0);
        } else {
            Context::push_with_room(&mut missed, context.floor.get(), key);
        }
    }

    /// Evaluates a guard that may read the context.
    #[inline]
    pub fn guard<R>(&self, evaluate: impl FnOnce() -> R) -> R {
        self.context.guards.set(self.context.guards.get() + 1);
        let result = evaluate();
        self.context.guards.set(self.context.guards.get() - 1);
        result
    }

    /// Evaluates with the operands of an AC term added to the context.
    pub fn within<R>(&self, conjunction: Term, evaluate: impl FnOnce() -> R) -> R {
        self.ensure_index(conjunction.view());
        self.context.push(conjunction);
        let result = evaluate();
        self.context.pop();
        if self.context.is_empty() {
            self.context.missed.borrow_mut().clear();
        }
        result
    }

    /// The normal form, here, of a term that was taken from the context: early application, repaired on the spot.
    #[inline]
    pub fn refresh(&self, term: Ref<'_>) -> Term {
        if term.unboxed().is_some() || term.is_inert() { term.owned() } else { self.renormalise(term.owned()) }
    }

    fn renormalise(&self, term: Term) -> Term {
        let misses = self.context.misses.get();
        let term = self.normalise(term);
        if self.context.misses.get() != misses {
            self.context.relays.set(self.context.relays.get() + 1);
        }
        term
    }

    /// Wakes the conjuncts that wait for this one to come or go.
    #[inline]
    pub(crate) fn announce(&self, operator: Tag, conjunction: &mut Bag, conjunct: Ref<'_>) {
        if conjunction.has_waits()
            && let Some(keys_of) = (self.rules.keys)(operator)
        {
            keys_of(conjunct, &mut |key| conjunction.wake(key.0));
        }
    }
}
