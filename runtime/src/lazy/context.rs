//! The context of the active term, and what an evaluation has relied on in it.

use super::Graph;
use super::node::Node;
use crate::engine::context::{Frame, Lookup};
use crate::term::operands::{Cursor, Key, Operator, Slot};
use crate::term::{Term, tag};
use std::cell::{Cell, RefCell};

/// Where in the goal the active term is.
#[derive(Default)]
pub(super) struct Place {
    /// How many conjunctions are around it.
    depth: Cell<usize>,
    /// Differs whenever the context does.
    stamp: Cell<i64>,
    stamps_used: Cell<i64>,
    /// The outermost conjunction from which a rule has taken a conjunct since the innermost [`Observation`] began.
    reach: Cell<Option<usize>>,
    /// A match is looking at a term, and will not keep what it evaluates.
    looking: Cell<bool>,
}

impl Place {
    pub fn stamp(&self) -> i64 {
        self.stamp.get()
    }

    pub fn is_looking(&self) -> bool {
        self.looking.get()
    }

    fn look<R>(&self, evaluate: impl FnOnce() -> R) -> R {
        let outer = self.looking.replace(true);
        let result = evaluate();
        self.looking.set(outer);
        result
    }

    fn reach_to(&self, level: Option<usize>) {
        self.reach.set(self.reach.get().into_iter().chain(level).min());
    }

    /// Evaluates one conjunction further in.
    pub fn deeper<R>(&self, evaluate: impl FnOnce() -> R) -> R {
        self.stamps_used.set(self.stamps_used.get() + 1);
        let outer = (self.depth.replace(self.depth.get() + 1), self.stamp.replace(self.stamps_used.get()));
        let result = evaluate();
        self.depth.set(outer.0);
        self.stamp.set(outer.1);
        result
    }
}

/// Tells, until it is dropped, how evaluation has depended on the context that it began in.
pub(super) struct Observation<'g> {
    place: &'g Place,
    misses: &'g Cell<u64>,
    misses_before: u64,
    additions: &'g RefCell<Vec<Term>>,
    additions_before: usize,
    reach_before: Option<usize>,
    depth: usize,
}

impl Observation<'_> {
    /// A rule has fired because of a conjunct.
    pub fn relied(&self) -> bool {
        self.place.reach.get().is_some_and(|level| level <= self.depth)
    }

    /// A rule has failed for want of one.
    pub fn missed(&self) -> bool {
        self.misses.get() != self.misses_before
    }

    /// A `'$top_level'` has left a conjunct for a conjunction further out.
    pub fn added(&self) -> bool {
        self.additions.borrow().len() > self.additions_before
    }
}

impl Drop for Observation<'_> {
    fn drop(&mut self) {
        self.place.reach_to(self.reach_before);
    }
}

/// Conjuncts of the context that may match a pattern. Those that have not been active yet are not among them.
pub struct Conjuncts<'e>(Lookup<'e>, Option<(Frame, Cursor)>);

impl Iterator for Conjuncts<'_> {
    type Item = (Slot, Node);

    #[inline]
    fn next(&mut self) -> Option<(Slot, Node)> {
        loop {
            if let Some((frame, cursor)) = &mut self.1 {
                let mut conjuncts = frame.resume(cursor.clone());
                let found = conjuncts.find(|(_, conjunct)| conjunct.tag() != super::node::SUSPENDED);
                *cursor = conjuncts.cursor();
                if let Some((slot, conjunct)) = found {
                    return Some((slot, Node::new(conjunct.owned())));
                }
            }
            let frame = self.0.next()?;
            let cursor = frame.conjuncts().cursor();
            self.1 = Some((frame, cursor));
        }
    }
}

impl<'e> Graph<'e> {
    pub(super) fn observe(&self) -> Observation<'_> {
        let (place, misses) = (&self.place, &self.engine.context.misses);
        Observation {
            place,
            misses,
            misses_before: misses.get(),
            additions: &self.engine.additions,
            additions_before: self.engine.additions.borrow().len(),
            reach_before: place.reach.take(),
            depth: place.depth.get(),
        }
    }

    /// For a result that was computed earlier in this very context.
    pub(super) fn depend_again(&self, relied: bool) {
        let misses = &self.engine.context.misses;
        misses.set(misses.get() + 1);
        self.place.reach_to(relied.then_some(self.place.depth.get()));
    }

    #[inline]
    pub fn lookup(&self, key: Key) -> Conjuncts<'e> {
        Conjuncts(self.engine.lookup(key, 0), None)
    }

    /// For a head that is a conjunction: its own conjuncts before `below`, and then the context.
    #[inline]
    pub fn lookup_beside(&self, conjunction: &Node, below: Slot, key: Key) -> Conjuncts<'e> {
        Conjuncts(self.engine.lookup_beside(conjunction.view(), below, key), None)
    }

    /// Records that a rule fires because of this conjunct.
    #[inline]
    pub fn rely_on(&self, slot: Slot) {
        self.place.reach_to(Some(slot.level()).filter(|&level| level > 0));
    }

    /// The normal form of a term that stays where it is.
    pub(super) fn look_at(&self, term: &Node) -> Node {
        if self.contextual {
            self.demand_spine(term);
        }
        self.place.look(|| self.normal(self.share(term)))
    }

    /// Demands are made in place, so this occurrence keeps their results, and their effects happen once.
    fn demand_spine(&self, mut term: &Node) {
        loop {
            if self.check() {
                return;
            }
            self.demand(term);
            let Some((last, front)) = term.arguments().split_last().filter(|_| !term.is_normal()) else { return };
            front.iter().for_each(|argument| self.demand_spine(argument));
            term = last;
        }
    }

    /// Evaluates a guard that reads the context.
    pub fn guard(&self, guard: Node) -> Node {
        self.engine.guard(|| self.place.look(|| self.top(guard)))
    }

    /// The same with the conjuncts that the head has left unmatched. They are at hand only now, so all of it is done.
    pub fn guard_beside(&self, conjuncts: &Node, guard: Node) -> Node {
        let mut context = Operator(tag::AND, None).empty(1);
        let conjuncts = conjuncts.peeled();
        if conjuncts.tag().is_ac() {
            context = conjuncts.into_term();
        } else {
            context.bag_mut().push(conjuncts.into_term());
        }
        self.engine.guard(|| self.place.look(|| self.within(&context, |cx| cx.normal(guard))))
    }

    fn within(&self, conjuncts: &Term, evaluate: impl FnOnce(&Self) -> Node) -> Node {
        self.engine.within(conjuncts.clone(), || self.place.deeper(|| evaluate(self)))
    }

    /// Normalises both arguments of `'$cc'(C, T)`. A rule that took `T` out any earlier would rob it of `C`.
    pub(super) fn normalise_scope(&self, scope: Node) -> Node {
        let mut context = Operator(tag::AND, None).empty(4);
        let mut is_first = true;
        self.map_arguments(scope, |argument| match std::mem::take(&mut is_first) {
            true => self.normalise_in_sequence(self.top(argument), &mut context),
            false => self.within(&context, |cx| cx.normal(argument)),
        })
    }

    /// Normalises each item of a list in the context of those before it, and adds them all to `context`.
    fn normalise_in_sequence(&self, mut list: Node, context: &mut Term) -> Node {
        let mut items = Vec::new();
        while list.tag() == tag::CONS {
            let [item, tail] = list.args().each_ref().map(|part| self.moved(part.clone()));
            let item = self.within(context, |cx| cx.normal(item));
            self.engine.add_conjuncts(context, item.view());
            items.push((item, Node::new(list.view().notes().owned())));
            list = self.within(context, |cx| cx.top(tail));
        }
        let last = self.within(context, |cx| cx.normal(list));
        self.engine.add_conjuncts(context, last.view());
        items.into_iter().rfold(last, |tail, (item, notes)| {
            self.restore_notes(Node::new(Term::node(tag::CONS, [item.into_term(), tail.into_term()])), notes)
        })
    }
}
