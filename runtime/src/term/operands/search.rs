//! Finding operands: by scanning, or by a key that the generator chose.

use super::bag::SMALL;
use super::cursor::Cursor;
use super::index::{Index, Row};
use super::key::LANES;
use super::ledger::Ledger;
use super::{Bag, Bound, Key, Keys};
use crate::limits::Depth;
use crate::memory::Array;
use crate::term::{Ref, Tag, Term};
use std::ops::Range;

/// The place of an operand in an AC term, or of a conjunct in the context. No two patterns may take the same.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Slot(u64);

impl Slot {
    /// After every operand.
    pub const END: Slot = Slot(u32::MAX as u64);

    /// Level 0 is the AC term that is being matched; the others count the enclosing conjunctions from outside.
    #[inline]
    pub(crate) fn new(level: usize, position: u32) -> Slot {
        Slot((level as u64) << 32 | u64::from(position))
    }

    #[inline]
    pub(crate) fn level(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline]
    pub(crate) fn position(self) -> u32 {
        self.0 as u32
    }
}

/// Operands that may match a pattern, oldest first.
pub struct Candidates<'a> {
    bag: &'a Bag,
    /// That of the cursor, so that one comparison tests for the end of the run and of the array.
    window: &'a [Option<Term>],
    cursor: Cursor,
    tag: Option<Tag>,
    level: usize,
}

impl<'a> Candidates<'a> {
    #[inline(always)]
    fn new(bag: &'a Bag, cursor: Cursor) -> Self {
        Candidates { bag, window: cursor.window(bag), cursor, tag: None, level: 0 }
    }

    /// Those before `below` that may have the key, which is computed only for a large term.
    #[inline(always)]
    pub(crate) fn by_key(term: Ref<'a>, keys: Keys, below: Slot, key: impl FnOnce() -> Key) -> Self {
        let bag = term.operands();
        Candidates::new(bag, Cursor::lookup(term, keys, bag.within(0..below.position()), key))
    }

    /// See [`Cursor::lookup_narrowing`].
    #[inline(always)]
    pub(crate) fn by_keys(
        term: Ref<'a>,
        keys: Keys,
        below: Slot,
        coarse: impl FnOnce() -> Key,
        fine: impl FnOnce() -> Key,
    ) -> Self {
        let bag = term.operands();
        Candidates::new(bag, Cursor::lookup_narrowing(term, keys, bag.within(0..below.position()), coarse, fine))
    }

    /// By key in the conjunction at this level of the context, from position `since` on.
    #[inline(always)]
    pub(crate) fn in_context(level: usize, term: Ref<'a>, keys: Keys, since: u32, key: Key) -> Self {
        let bag = term.operands();
        Candidates::resume(level, bag, Cursor::lookup_conjuncts(term, keys, bag.within(since..u32::MAX), key))
    }

    #[cfg(feature = "lazy")]
    pub(crate) fn cursor(self) -> Cursor {
        self.cursor
    }

    #[inline(always)]
    pub(crate) fn resume(level: usize, bag: &'a Bag, cursor: Cursor) -> Self {
        Candidates { level, ..Candidates::new(bag, cursor) }
    }

    /// Only those with this tag.
    #[inline(always)]
    pub fn tagged(self, tag: Tag) -> Self {
        Candidates { tag: Some(tag), ..self }
    }

    /// Leaves out many of those that do not meet the bound.
    #[inline(always)]
    pub fn bounded<'b>(self, bound: Bound<'b>) -> Bounded<'a, 'b> {
        Bounded(self, bound)
    }

    /// The same operands, for a search that goes through all of them and changes nothing meanwhile.
    #[inline(always)]
    pub fn exhaustive(mut self) -> Exhaustive<'a> {
        let (rows, left) = self.cursor.take_rows(self.bag);
        Exhaustive { rows, left, flat: self.bag.flat(), candidates: self }
    }

    #[inline(always)]
    fn accept(&self, position: u32, operand: Option<Ref<'a>>) -> Option<(Slot, Ref<'a>)> {
        let operand = operand.filter(|operand| self.tag.is_none_or(|tag| operand.tag() == tag))?;
        Some((Slot::new(self.level, position), operand))
    }

    #[inline(always)]
    fn next_within(&mut self, bound: Option<&Bound<'_>>) -> Option<(Slot, Ref<'a>)> {
        loop {
            let (position, operand) = match self.cursor.next_in(self.window) {
                Some((position, slot)) => (position, slot.as_ref().map(Term::view)),
                None => {
                    let position = self.cursor.next(self.bag, bound)?;
                    self.window = self.cursor.window(self.bag);
                    (position, self.bag.get(position))
                }
            };
            if let Some(found) = self.accept(position, operand) {
                return Some(found);
            }
        }
    }
}

impl<'a> Iterator for Candidates<'a> {
    type Item = (Slot, Ref<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        self.next_within(None)
    }
}

/// See [`Candidates::bounded`].
pub struct Bounded<'a, 'b>(Candidates<'a>, Bound<'b>);

impl<'a> Iterator for Bounded<'a, '_> {
    type Item = (Slot, Ref<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let bound = self.1;
        self.0.next_within(Some(&bound))
    }
}

/// See [`Candidates::exhaustive`]. It shares the rows of a posting, which a change would then have to copy.
pub struct Exhaustive<'a> {
    rows: Array<Row>,
    left: Range<u32>,
    /// That of the bag, which the optimiser would read again for each operand.
    flat: &'a [Option<Term>],
    candidates: Candidates<'a>,
}

impl<'a> Iterator for Exhaustive<'a> {
    type Item = (Slot, Ref<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        while let Some(number) = self.left.next() {
            let Row { position, run } = self.rows[number as usize];
            if run > 0 {
                self.left.start = Row::after_run(number, |number| self.rows[number as usize]);
                continue;
            }
            let slot = self.flat.get(position as usize).map(|slot| slot.as_ref().map(Term::view));
            let operand = slot.unwrap_or_else(|| self.candidates.bag.get_patched(position));
            if let Some(found) = self.candidates.accept(position, operand) {
                return Some(found);
            }
        }
        self.candidates.next()
    }
}

/// The operands that have one tag, oldest first. The index is asked only once an operand has another.
pub struct Tagged<'a> {
    term: Ref<'a>,
    candidates: Candidates<'a>,
    /// Until then, what it will be asked.
    lookup: Option<(Keys, u32, Range<u32>)>,
}

impl<'a> Tagged<'a> {
    #[inline(always)]
    pub(crate) fn new(term: Ref<'a>, keys: Keys, below: Slot, class: u32, tag: Tag) -> Self {
        let bag = term.operands();
        let positions = bag.within(0..below.position());
        let lookup = (positions.len() > SMALL).then(|| (keys, class, positions.clone()));
        Tagged { term, candidates: Candidates::new(bag, Cursor::scan(positions)).tagged(tag), lookup }
    }
}

impl<'a> Iterator for Tagged<'a> {
    type Item = (Slot, Ref<'a>);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        if let Some((keys, class, left)) = &mut self.lookup {
            let position = left.next()?;
            if let Some(found) = self.candidates.accept(position, self.candidates.bag.get(position)) {
                return Some(found);
            }
            let cursor = look_up(self.term, *keys, left.clone(), *class);
            (self.candidates.window, self.candidates.cursor) = (cursor.window(self.candidates.bag), cursor);
            self.lookup = None;
        }
        self.candidates.next()
    }
}

#[inline(never)]
fn look_up(term: Ref<'_>, keys: Keys, positions: Range<u32>, class: u32) -> Cursor {
    Cursor::lookup(term, keys, positions, || Key::new(class, []))
}

impl<'a> Ref<'a> {
    /// The operands of a term whose tag was just tested.
    #[inline]
    pub fn operands(self) -> &'a Bag {
        self.bag().expect("the term is AC")
    }

    /// The part that these arguments lead to, or the one at which they lead nowhere.
    #[inline]
    pub fn part(self, path: &[usize]) -> Ref<'a> {
        path.iter().fold(self, |term, &index| term.slots().get(index).map_or(term, |part| part.view()))
    }

    /// Whether it is plain to see that this is a normal form in every context. The flag says so of atoms and variables.
    #[inline]
    pub fn is_final(self, without_cell: bool) -> bool {
        match self.has_cell() {
            true => self.is_inert() || !self.is_functor() && !self.is_var() && !self.has_notes(),
            false => without_cell || self.unboxed().is_some(),
        }
    }

    /// Whether there is an operand besides these, some of which may be in the context instead.
    pub fn has_spare<const N: usize>(self, slots: [Slot; N]) -> bool {
        self.operands().len() > slots.iter().filter(|slot| slot.level() == 0).count()
    }

    /// The [`Key::digest`] of the operands; or, with a `spare` one, of all but each in turn.
    pub fn digests(self, spare: bool) -> impl Iterator<Item = Ref<'static>> {
        let (bag, depth) = (self.operands(), Depth::default());
        let sum = bag.hash_sum(depth);
        let but_one =
            bag.iter().take_while(move |_| spare).map(move |operand| sum.wrapping_sub(operand.summand(depth)));
        but_one.chain((!spare).then_some(sum)).map(|sum| Ref::small(sum.into()))
    }

    /// One of the operands that this term gives an AC term of the operator: its first, or else itself.
    pub fn some_operand(self, operator: Tag) -> Ref<'a> {
        let bag = self.bag().filter(|_| self.tag() == operator);
        bag.and_then(|bag| bag.iter().next()).unwrap_or(self)
    }

    /// False only if a large term has no operand with this tag among those of a class of key.
    #[inline(always)]
    pub fn may_hold(self, class: u32, tag: Tag) -> bool {
        #[inline(never)]
        fn look(bag: &Bag, lane: u32, tag: Tag) -> bool {
            let holds = |index: &mut Index| {
                index.prepare(bag, 1 << lane, bag.end(), false);
                let mut unfiled = bag.within(index.end()..u32::MAX).filter_map(|position| bag.get(position));
                index.table.has_lane(lane) || unfiled.any(|operand| operand.tag() == tag)
            };
            bag.change_index(|| None, holds).unwrap_or(true)
        }
        let (bag, lane) = (self.operands(), class % LANES);
        let has_none =
            |ledger: &Ledger| ledger.index.borrow().as_ref().is_some_and(|index| !index.table.has_lane(lane));
        !bag.ledger.get().is_some_and(|ledger| has_none(ledger)) || look(bag, lane, tag)
    }

    /// All operands before `below`.
    #[inline]
    pub fn scan(self, below: Slot) -> Candidates<'a> {
        Candidates::new(self.operands(), Cursor::scan(self.operands().within(0..below.position())))
    }

    /// The operands that rule number `rule` of this operator has not tried as the newest one of a match.
    #[inline(always)]
    pub fn untried(self, rule: usize) -> Candidates<'a> {
        let bag = self.operands();
        Candidates::new(bag, Cursor::scan(bag.untried(rule)..bag.end()))
    }
}
