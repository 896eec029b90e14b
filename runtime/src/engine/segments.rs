//! Segments of lists: where one can end, whether it is the start of another list, and its items before a new tail.

use super::Engine;
use crate::term::{Ref, Shell, Term, tag};

/// How many items a segment takes.
#[derive(Clone, Copy)]
pub struct Cut(pub(crate) usize);

impl Cut {
    /// What tells a match from those with other cuts.
    #[inline]
    pub fn choice(self) -> i64 {
        self.0 as i64
    }
}

/// The first item of a list and its tail.
#[inline(always)]
fn cell(list: Ref<'_>) -> Option<[Ref<'_>; 2]> {
    (list.tag() == tag::CONS).then(|| list.args())
}

fn items(list: Ref<'_>) -> impl Iterator<Item = Ref<'_>> {
    std::iter::successors(cell(list), |&[_, tail]| cell(tail)).map(|[item, _]| item)
}

/// A type of its own, since Rust lets a firing give up the list only if it can see that this has no destructor.
pub struct Cuts<'a>(Option<(Cut, Ref<'a>)>);

impl<'a> Iterator for Cuts<'a> {
    type Item = (Cut, Ref<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let (cut, rest) = self.0?;
        self.0 = cell(rest).map(|[_, tail]| (Cut(cut.0 + 1), tail));
        Some((cut, rest))
    }
}

impl Engine {
    /// Each way for a segment to start a list, shortest first, with what follows it.
    #[inline(always)]
    pub fn cuts<'a>(&self, list: Ref<'a>) -> Cuts<'a> {
        Cuts(Some((Cut(0), list)))
    }

    /// What follows in `list`, if it starts with the items of `known`: those before a cut, or else all of a whole list.
    #[inline]
    pub fn after<'a>(&self, mut list: Ref<'a>, mut known: Ref<'_>, cut: Option<Cut>) -> Option<Ref<'a>> {
        (!self.check()).then_some(())?;
        for _ in 0..cut.map_or(usize::MAX, |cut| cut.0) {
            let Some([wanted, more]) = cell(known) else { return (known.tag() == tag::NIL).then_some(list) };
            let [item, tail] = cell(list)?;
            (list, known) = item.equals(wanted).then_some((tail, more))?;
        }
        Some(list)
    }

    /// The list of the items before a cut.
    #[inline]
    pub fn segment(&self, list: Ref<'_>, cut: Cut) -> Term {
        if self.check() {
            return Engine::PLACEHOLDER;
        }
        let mut copy = Term::HOLE;
        self.copy_into(&mut copy, list, cut.0).fill(Term::atom(tag::NIL));
        if list.is_raw() {
            // It is part of a conjunct that has not had its turn, and its atoms have not met their rules.
            self.cuts(copy.view()).for_each(|(_, rest)| rest.mark_raw());
        }
        copy
    }

    /// The items before a cut, and then `tail`. As far as the list has no other owner, its cells stay where they are.
    pub fn splice(&self, mut list: Term, cut: Cut, tail: Term) -> Term {
        let (mut place, mut left) = (&mut list, cut.0);
        while left > 0 && place.tag() == tag::CONS && place.view().is_bare_and_unshared() {
            (place, left) = (&mut place.slots_mut()[1], left - 1);
        }
        let old = std::mem::replace(place, Term::HOLE);
        self.copy_into(place, old.view(), left).fill(tail);
        list
    }

    /// Copies so many cells into a hole, and gives the hole after them.
    #[inline]
    fn copy_into<'h>(&self, hole: &'h mut Term, list: Ref<'_>, count: usize) -> &'h mut Term {
        let extend = |hole, item: Ref<'_>| self.extend(hole, Shell::NONE, tag::CONS, [item.owned(), Term::HOLE], 1);
        items(list).take(count).fold(hole, extend)
    }
}

const NO_HIT: usize = usize::MAX;

/// One pass over a list for `N` rules, each of which has a segment and then a window of items.
///
/// The pass goes only as far as the rule at hand needs, and keeps the places that fit other rules until their turn.
pub struct Windows<'a, const N: usize> {
    /// Where the pass goes on.
    rest: Option<(Cut, Ref<'a>)>,
    hits: Vec<Hit<'a>>,
    /// By rule, the ends of the chain of its hits.
    first: [usize; N],
    last: [usize; N],
    /// The hit that the rule at hand was given last.
    given: usize,
}

struct Hit<'a> {
    cut: Cut,
    rest: Ref<'a>,
    /// The next hit of the same rule.
    next: usize,
}

impl<'a, const N: usize> Windows<'a, N> {
    #[inline]
    pub fn of(list: Ref<'a>) -> Self {
        Windows { rest: Some((Cut(0), list)), hits: Vec::new(), first: [NO_HIT; N], last: [NO_HIT; N], given: NO_HIT }
    }

    /// The next cut that may fit the rule. A rule asks until it fires or there is none, and then another may start.
    /// `sift` tells [`Windows::fits`] of each rule whose window may fit what follows a cut.
    #[inline]
    pub fn next_cut(&mut self, rule: usize, sift: impl Fn(&mut Self, Cut, Ref<'a>)) -> Option<(Cut, Ref<'a>)> {
        let next = |windows: &Self| windows.hits.get(windows.given).map_or(windows.first[rule], |hit| hit.next);
        if next(self) == NO_HIT && self.rest.is_some() {
            self.go_on(rule, sift);
        }
        self.given = next(self);
        self.hits.get(self.given).map(|hit| (hit.cut, hit.rest))
    }

    /// Up to the rule's next hit.
    #[inline(never)]
    fn go_on(&mut self, rule: usize, sift: impl Fn(&mut Self, Cut, Ref<'a>)) {
        let Some((mut cut, mut rest)) = self.rest.take() else { return };
        let known = self.last[rule];
        while let Some([_, tail]) = cell(rest) {
            if self.last[rule] != known {
                self.rest = Some((cut, rest));
                return;
            }
            sift(self, cut, rest);
            (cut, rest) = (Cut(cut.0 + 1), tail);
        }
    }

    #[inline(never)]
    pub fn fits(&mut self, rule: usize, cut: Cut, rest: Ref<'a>) {
        let hit = self.hits.len();
        let last = std::mem::replace(&mut self.last[rule], hit);
        *self.hits.get_mut(last).map_or(&mut self.first[rule], |last| &mut last.next) = hit;
        self.hits.push(Hit { cut, rest, next: NO_HIT });
    }
}
