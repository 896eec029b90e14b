//! The operands of an AC term.

use super::ledger::Ledger;
use crate::memory::{Array, Seq};
use crate::term::{Ref, Term};
use std::cell::{Cell, OnceCell};

/// Up to this many operands a scan beats an index.
pub(super) const SMALL: usize = 32;

/// A multiset kept as a log: an operand's position is its age, and a removed one leaves a gap until compaction.
/// So "the operands that are new to this rule" is one number.
///
/// Most AC terms are just this array. All that a large or busy one needs besides is in its [`Ledger`].
#[derive(Clone, Default)]
pub struct Bag {
    slots: Seq<Option<Term>>,
    len: u32,
    /// No operand stands before this position, whatever a shared array still holds there.
    first: u32,
    /// No rule for the operator matches among the operands before this position.
    pub(super) tried: u32,
    /// The operands before this position need no visit: they are inert, or as conjuncts they wait for events.
    pub(crate) checked: Cell<u32>,
    pub(super) ledger: OnceCell<Box<Ledger>>,
}

impl Bag {
    #[inline]
    pub(crate) fn new(name: Option<Term>, capacity: usize) -> Bag {
        let mut bag = Bag { slots: Array::with_capacity(capacity).into(), ..Bag::default() };
        if name.is_some() {
            bag.ledger_mut().name = name;
        }
        bag
    }

    /// The operands, if they are an array without gaps and nothing must be remembered of them.
    #[inline(always)]
    pub(crate) fn plain_array(&self) -> Option<&[Option<Term>]> {
        let is_plain =
            self.flat().len() == self.len() && self.ledger.get().is_none_or(|ledger| ledger.is_only_a_cache());
        is_plain.then(|| self.flat())
    }

    /// The plain term of an array without gaps.
    #[inline(always)]
    pub(crate) fn of_array(slots: Array<Option<Term>>, tried: u32, checked: u32) -> Bag {
        Bag {
            len: slots.len() as u32,
            slots: slots.into(),
            first: 0,
            tried,
            checked: checked.into(),
            ledger: OnceCell::new(),
        }
    }

    /// Its [`Bag::plain_array`]. It is left empty.
    #[inline]
    pub(crate) fn take_array(&mut self) -> Array<Option<Term>> {
        std::mem::take(self).slots.array().unwrap_or_default()
    }

    /// Gives up what its array holds, if that is its own and it has nothing else.
    #[inline]
    pub(in crate::term) fn dismantle(&mut self, mut give_up: impl FnMut(Term)) -> bool {
        self.ledger.get().is_none() && self.slots.drain(|slot| slot.into_iter().for_each(&mut give_up))
    }

    #[inline]
    pub fn len(&self) -> usize {
        self.len as usize
    }

    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    #[inline]
    pub(crate) fn is_large(&self) -> bool {
        self.len() > SMALL
    }

    /// The operator, if the program never mentions it.
    #[inline]
    pub(crate) fn name(&self) -> Option<Ref<'_>> {
        self.ledger.get()?.name.as_ref().map(Term::view)
    }

    #[inline]
    pub(crate) fn first(&self) -> u32 {
        self.first
    }

    /// The position that the next operand gets.
    #[inline]
    pub(crate) fn end(&self) -> u32 {
        self.slots.len() as u32
    }

    /// The number of positions whose operands have gone.
    #[inline]
    pub(crate) fn gaps(&self) -> u32 {
        self.end() - self.len
    }

    /// Whether an operand stands at a position, which may be any.
    #[inline]
    pub(crate) fn has(&self, position: u32) -> bool {
        (self.first..self.end()).contains(&position) && self.get(position).is_some()
    }

    /// For a position from [`Bag::first`] on.
    #[inline(always)]
    pub(crate) fn get(&self, position: u32) -> Option<Ref<'_>> {
        self.slots.get(position).as_ref().map(Term::view)
    }

    /// The same for a position that is not in [`Bag::flat`].
    #[cold]
    #[inline(never)]
    pub(super) fn get_patched(&self, position: u32) -> Option<Ref<'_>> {
        self.get(position)
    }

    /// The array, or none of it while it is shared and patched.
    #[inline(always)]
    pub(crate) fn flat(&self) -> &[Option<Term>] {
        self.slots.flat()
    }

    #[inline(always)]
    pub(crate) fn flat_from_first(&self) -> &[Option<Term>] {
        self.flat().get(self.first as usize..).unwrap_or_default()
    }

    /// The positions from the first on, if they are few and in one array.
    #[inline(always)]
    pub(in crate::term) fn small_array(&self) -> Option<&[Option<Term>]> {
        Some(self.flat_from_first()).filter(|slots| (1..=SMALL).contains(&slots.len()))
    }

    /// The positions from the first on, if they are in one array and no rule for the operator applies.
    #[inline(always)]
    pub(crate) fn settled_array(&self) -> Option<&[Option<Term>]> {
        Some(self.flat_from_first()).filter(|slots| !slots.is_empty() && self.tried as usize == self.flat().len())
    }

    /// For changes to an operand's extras only.
    pub(super) fn get_mut(&mut self, position: u32) -> &mut Term {
        self.slots.get_mut(position).as_mut().expect("an operand stands there")
    }

    /// Positions and operands, oldest first.
    #[inline]
    pub(crate) fn entries(&self) -> impl Iterator<Item = (u32, Ref<'_>)> {
        (self.first..self.end()).filter_map(|position| Some((position, self.get(position)?)))
    }

    /// The operands, oldest first.
    #[inline]
    pub fn iter(&self) -> impl Iterator<Item = Ref<'_>> {
        self.entries().map(|(_, operand)| operand)
    }

    /// Adds one operand as it is, without flattening. No other may be lifted.
    #[inline(always)]
    pub(crate) fn push(&mut self, operand: Term) -> u32 {
        let position = self.end();
        if let Some(ledger) = self.ledger.get_mut() {
            ledger.count_in(operand.view());
        }
        self.len += 1;
        self.slots.push(Some(operand));
        position
    }

    /// Moves all operands of another term here, oldest first.
    #[inline]
    pub(super) fn append(&mut self, other: &mut Bag) {
        // Hashing an operand for a cache can fail the goal, which must not happen while they move.
        let has_caches = self.ledger.get().is_some_and(|ledger| ledger.has_caches());
        if has_caches || other.first > 0 || !other.dismantle(|operand| _ = self.push(operand)) {
            other.iter().for_each(|operand| _ = self.push(operand.owned()));
        }
    }

    #[inline(always)]
    fn take(&mut self, position: u32) -> Term {
        self.len -= 1;
        self.slots.get_mut(position).take().expect("an operand stands there")
    }

    /// Takes an operand out of sight but keeps its place. [`Bag::put_back`] or [`Bag::vacate`] must follow.
    #[inline]
    pub(crate) fn lift(&mut self, position: u32) -> Term {
        let operand = self.take(position);
        if let Some(ledger) = self.ledger.get_mut() {
            ledger.lift(position, operand.view());
        }
        operand
    }

    /// The operand must equal the one that was lifted.
    #[inline]
    pub(crate) fn put_back(&mut self, position: u32, operand: Term) {
        if let Some(ledger) = self.ledger.get_mut() {
            ledger.put_back(position, operand.view());
        }
        self.len += 1;
        *self.slots.get_mut(position) = Some(operand);
    }

    #[inline]
    pub(crate) fn vacate(&mut self, position: u32) {
        if let Some(ledger) = self.ledger.get_mut() {
            ledger.vacate(position);
        }
        if position == self.first {
            self.pass_gaps();
        }
    }

    #[inline]
    fn pass_gaps(&mut self) {
        let end = self.end();
        while end - self.first > self.len && self.get(self.first).is_none() {
            self.first += 1;
        }
    }

    #[inline(always)]
    pub(crate) fn remove(&mut self, position: u32) {
        if position == self.first || self.ledger.get().is_some() {
            return self.remove_with_care(position);
        }
        self.take(position);
    }

    #[inline(never)]
    fn remove_with_care(&mut self, position: u32) {
        if position == self.first && self.can_pass_first() {
            if let Some(ledger) = self.ledger.get_mut().filter(|ledger| ledger.has_caches()) {
                self.slots.get(position).iter().for_each(|operand| ledger.count_out(operand.view()));
            }
            self.len -= 1;
            self.first += 1;
            // Patches are slow to read, and a walk that has come so far pays for a copy without them.
            if self.flat().is_empty() && self.first == self.end() / 16 {
                self.slots.write_through();
                self.ledger.get_mut().into_iter().for_each(|ledger| *ledger.index.get_mut() = None);
            }
            return self.pass_gaps();
        }
        let operand = self.take(position);
        if let Some(ledger) = self.ledger.get_mut() {
            ledger.remove(position, operand.view());
        }
        if position == self.first {
            self.pass_gaps();
        }
    }

    /// A walk along a shared term leaves the array as it is, if nothing remembers the operand's position.
    #[inline]
    fn can_pass_first(&mut self) -> bool {
        self.slots.is_shared() && self.ledger.get_mut().is_none_or(|ledger| ledger.lets_pass())
    }

    /// An operand that may be replaced by one with the same keys that matches the same patterns, unless something else is
    /// remembered of it.
    #[inline(always)]
    pub(crate) fn exchangeable(&mut self, position: u32) -> Option<&mut Term> {
        let is_free =
            position >= self.checked.get() && self.ledger.get_mut().is_none_or(|ledger| ledger.lets_exchange());
        is_free.then(|| self.slots.get_mut(position).as_mut())?
    }

    /// Closes the gaps at the end, and all once they well outnumber the operands. Renumbers the positions in `held`.
    #[inline(always)]
    pub(crate) fn compact(&mut self, held: &mut Vec<u32>) {
        self.trim();
        self.limit_gaps(held);
    }

    #[inline(always)]
    pub(crate) fn limit_gaps(&mut self, held: &mut Vec<u32>) {
        if self.slots.len() > 2 * self.len() + 8 && self.has_too_many_gaps() {
            self.close_gaps(held);
        }
    }

    /// Each fork of a shared term would pay again, and a ledger is work to renumber, so these wait for more gaps.
    #[inline(never)]
    fn has_too_many_gaps(&mut self) -> bool {
        let (len, span) = (self.len(), (self.end() - self.first) as usize);
        let (places, allowed) = if self.slots.is_shared() { (span, 8 * len + 8) } else { (self.slots.len(), 2 * len) };
        places > allowed && places > allowed + self.ledger.get_mut().map_or(0, |ledger| ledger.upkeep(len))
    }

    /// Most operands of a busy term die young, so their positions are used again.
    #[inline(always)]
    pub(crate) fn trim(&mut self) {
        if let Some(None) = self.slots.flat().last() {
            self.trim_gaps();
        }
    }

    #[inline(never)]
    fn trim_gaps(&mut self) {
        let pinned = self.ledger.get_mut().map_or(0, |ledger| ledger.pinned());
        if pinned >= self.end() {
            return;
        }
        let end = self.slots.pop_while(pinned, Option::is_none);
        (self.first, self.tried) = (self.first.min(end), self.tried.min(end));
        self.checked.set(self.checked.get().min(end));
        if let Some(ledger) = self.ledger.get_mut() {
            ledger.trim(end);
        }
    }

    /// A small term that is to stay keeps no room for more.
    #[inline(always)]
    pub(super) fn tighten(&mut self) {
        #[inline(never)]
        fn shrink(bag: &mut Bag) {
            bag.first -= bag.slots.keep_only(bag.first, bag.len(), Option::is_some).unwrap_or(0);
        }
        let is_loose = || self.slots.flat().len() > self.len() || self.slots.room() > 1;
        if self.ledger.get().is_none() && is_loose() && !self.is_large() && self.checked.get() == 0 {
            shrink(self);
        }
    }

    #[inline(never)]
    fn close_gaps(&mut self, held: &mut Vec<u32>) {
        let renumbering = Renumbering::of(self);
        held.retain(|&position| renumbering.keeps(position));
        let marks = [&mut self.tried, self.checked.get_mut()];
        held.iter_mut().chain(marks).for_each(|position| *position = renumbering.apply(*position));
        if let Some(ledger) = self.ledger.get_mut() {
            ledger.renumber(&renumbering);
        }
        // Moving the operands, where that is possible, saves a visit to each one's cell.
        let capacity = self.len() + 10;
        if self.slots.keep_only(self.first, capacity, Option::is_some).is_none() {
            let mut kept = Array::with_capacity(capacity);
            self.iter().for_each(|operand| kept.push(Some(operand.owned())));
            self.slots = kept.into();
        }
        self.first = 0;
    }
}

/// Where the positions of a term go when its gaps are closed.
pub(super) struct Renumbering {
    first: u32,
    /// For each position from the first to the end, the number of operands before it.
    before: Array<u32>,
}

impl Renumbering {
    pub fn of(bag: &Bag) -> Renumbering {
        let (mut count, end) = (0, bag.end());
        let before = Array::from_fn((bag.end() - bag.first) as usize + 1, 0, |index| {
            let (position, before) = (bag.first + index as u32, count);
            count += u32::from(position < end && bag.get(position).is_some());
            before
        });
        Renumbering { first: bag.first, before }
    }

    #[inline]
    pub fn apply(&self, position: u32) -> u32 {
        self.before[(position.saturating_sub(self.first) as usize).min(self.before.len() - 1)]
    }

    /// Whether an operand stands there.
    pub fn keeps(&self, position: u32) -> bool {
        self.apply(position + 1) > self.apply(position)
    }
}
