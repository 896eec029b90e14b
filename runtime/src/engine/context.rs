//! The conjunctive context: a stack of the enclosing conjunctions, and lookups that remember what they missed.

use super::Engine;
use super::eager::Visit;
use super::frames::Frames;
use crate::term::operands::{Bag, Candidates, Key, Keys, Slot};
use crate::term::{Ref, Tag, Term};
use std::cell::{Cell, RefCell};
use std::ops::Range;

#[derive(Default)]
pub(crate) struct Context {
    pub frames: Frames,
    /// The keys of failed lookups. Each enclosing conjunct will wait for those that were added while it was active.
    pub missed: RefCell<Vec<Key>>,
    /// Where the innermost active conjunct's keys start.
    pub floor: Cell<usize>,
    /// Counts failed lookups. A term whose normalisation adds none is normal in every context.
    pub misses: Cell<u64>,
    /// Counts the times that a term taken from the context depended on the context itself.
    pub relays: Cell<u64>,
    /// The conjuncts from which such a term was taken and then rewritten, in the order that this ended.
    pub outdated: RefCell<Vec<Slot>>,
    /// Inside a guard a lookup counts even when it succeeds, since the guard may hold once the conjunct is gone.
    guards: Cell<u32>,
    /// So many terms that were taken from the context are being normalised.
    relaying: Cell<u32>,
    /// So many of the misses cannot be taken back.
    kept: Cell<u64>,
}

/// The number of failed lookups at some moment.
#[derive(Clone, Copy)]
pub struct Misses(u64);

impl Context {
    const MOST_OUTDATED: usize = 1 << 24;

    pub fn clear(&self) {
        self.frames.clear();
        self.outdated.take();
        self.missed.take();
        self.floor.set(0);
        self.guards.set(0);
        self.relaying.set(0);
    }

    #[cold]
    fn push_with_room(missed: &mut Vec<Key>, floor: usize, key: Key) {
        if missed.len() >= 4096 {
            Context::deduplicate(missed, floor);
        }
        missed.reserve(missed.len());
        missed.push(key);
    }

    /// Sorts the keys from `start` on and removes repeats.
    pub fn deduplicate(missed: &mut Vec<Key>, start: usize) {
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
    walked: u32,
}

impl Iterator for Lookup<'_> {
    type Item = Frame;

    #[inline(always)]
    fn next(&mut self) -> Option<Frame> {
        if let Some(frame) = self.beside.take() {
            return Some(frame);
        }
        let (frames, keys) = (&self.engine.context.frames, self.engine.rules.keys);
        self.walked += 1;
        if self.walked > Frames::WALKED {
            self.levels.end = frames.narrow(self.levels.end, keys, self.key);
        }
        let Some(index) = self.levels.next_back() else {
            self.engine.miss(self.key);
            return None;
        };
        Some(Frame { conjunction: frames.get(index), level: index + 1, keys, key: self.key, limit: self.since })
    }
}

/// One conjunction of a [`Lookup`].
pub struct Frame {
    conjunction: Term,
    level: usize,
    keys: Keys,
    key: Key,
    /// Where the search starts; in the head's own conjunction, where it ends.
    limit: u32,
}

impl Frame {
    /// Those that may have the key.
    #[inline(always)]
    pub fn conjuncts(&self) -> Candidates<'_> {
        let conjunction = self.conjunction.view();
        match self.level {
            0 => Candidates::by_key(conjunction, self.keys, Slot::new(0, self.limit), || self.key),
            level => Candidates::in_context(level, conjunction, self.keys, self.limit, self.key),
        }
    }

    #[cfg(feature = "lazy")]
    #[inline(always)]
    pub(crate) fn resume(&self, cursor: crate::term::operands::Cursor) -> Candidates<'_> {
        Candidates::resume(self.level, self.conjunction.view().operands(), cursor)
    }
}

impl Engine {
    /// Searches the context. With a `since` other than 0, only the innermost conjunction from that position on.
    #[inline(always)]
    pub fn lookup(&self, key: Key, since: u32) -> Lookup<'_> {
        if self.context.guards.get() > 0 {
            self.miss(key);
        }
        let depth = self.context.frames.len();
        let outermost = if since > 0 { depth.saturating_sub(1) } else { 0 };
        Lookup { engine: self, key, since, beside: None, levels: outermost..depth, walked: 0 }
    }

    /// For a head that is a conjunction: searches its own conjuncts before `below`, and then the context.
    #[inline(always)]
    pub fn lookup_beside(&self, conjunction: Ref<'_>, below: Slot, key: Key) -> Lookup<'_> {
        let own =
            Frame { conjunction: conjunction.owned(), level: 0, keys: self.rules.keys, key, limit: below.position() };
        Lookup { beside: Some(own), ..self.lookup(key, 0) }
    }

    /// The `since` for a rule's last lookup: a match must have a new conjunct, and if none of `earlier` is, the last is.
    #[inline]
    pub fn unless_new<const N: usize>(&self, since: u32, earlier: [Slot; N]) -> u32 {
        let innermost = self.context.frames.len();
        if earlier.iter().any(|slot| slot.level() == innermost && slot.position() >= since) { 0 } else { since }
    }

    #[inline(never)]
    fn miss(&self, key: Key) {
        let context = &self.context;
        context.misses.set(context.misses.get() + 1);
        if !self.rules.events || context.frames.is_empty() {
            return;
        }
        let mut missed = context.missed.borrow_mut();
        if missed.len() < missed.capacity() {
            missed.push(key);
        } else {
            // That may sort the keys.
            context.kept.set(context.misses.get());
            Context::push_with_room(&mut missed, context.floor.get(), key);
        }
    }

    #[inline(always)]
    pub fn misses(&self) -> Misses {
        Misses(self.context.misses.get())
    }

    /// For a rule that fires after others have failed: the term is gone, so nothing need wait for what it has missed.
    #[inline(always)]
    pub fn take_back(&self, Misses(before): Misses) {
        let (context, count) = (&self.context, self.context.misses.get() - before);
        // A guard may come out otherwise once an earlier rule applies.
        if count > 0 && context.kept.get() <= before && context.guards.get() | context.relaying.get() == 0 {
            context.misses.set(before);
            if self.rules.events && !context.frames.is_empty() {
                let mut missed = context.missed.borrow_mut();
                let left = missed.len() - count as usize;
                missed.truncate(left);
            }
        }
    }

    /// Evaluates a guard that may read the context.
    #[inline]
    pub fn guard<R>(&self, evaluate: impl FnOnce() -> R) -> R {
        self.context.guards.set(self.context.guards.get() + 1);
        let result = evaluate();
        self.context.guards.set(self.context.guards.get() - 1);
        self.context.kept.set(self.context.misses.get());
        result
    }

    /// Evaluates with the operands of an AC term added to the context.
    pub fn within<R>(&self, conjunction: Term, evaluate: impl FnOnce() -> R) -> R {
        self.context.frames.push(conjunction);
        let result = evaluate();
        self.context.frames.pop();
        if self.context.frames.is_empty() {
            self.context.missed.borrow_mut().clear();
            self.context.outdated.borrow_mut().clear();
        }
        result
    }

    /// The normal form, here, of a term that was taken from the context: early application, repaired on the spot.
    /// `sources` are the conjuncts that it may be a part of.
    #[inline]
    pub fn refresh<const N: usize>(&self, term: Ref<'_>, sources: [Slot; N]) -> Term {
        #[cold]
        fn renormalise<const N: usize>(engine: &Engine, term: Ref<'_>, sources: [Slot; N]) -> Term {
            engine.renormalise(term.owned(), &sources)
        }
        match term.unboxed() {
            Some(value) => Term::small(value),
            None if term.is_inert() => term.owned(),
            None => renormalise(self, term, sources),
        }
    }

    fn renormalise(&self, mut term: Term, sources: &[Slot]) -> Term {
        let (context, misses) = (&self.context, self.context.misses.get());
        context.relaying.set(context.relaying.get() + 1);
        let changed = self.visit(&mut term, Visit::FRESH);
        context.relaying.set(context.relaying.get() - 1);
        if changed && context.outdated.borrow().len() < Context::MOST_OUTDATED {
            context.outdated.borrow_mut().extend(sources);
        }
        if context.misses.get() != misses {
            context.relays.set(context.relays.get() + 1);
            context.kept.set(context.misses.get());
        }
        term
    }

    /// As [`Engine::announce`], for a conjunct that stands in the conjunction.
    #[inline]
    pub(crate) fn announce_at(&self, operator: Tag, conjunction: &mut Bag, position: u32) {
        if let Some(conjunct) = conjunction.has_waits().then(|| conjunction.get(position)).flatten().map(Ref::owned) {
            self.announce(operator, conjunction, conjunct.view());
        }
    }

    /// Wakes the conjuncts that wait for this one to come or go.
    #[inline]
    pub(crate) fn announce(&self, operator: Tag, conjunction: &mut Bag, conjunct: Ref<'_>) {
        if conjunction.has_waits()
            && let Some(keys_of) = (self.rules.keys)(operator)
        {
            conjunction.announce(keys_of, conjunct);
        }
    }
}
