//! Finding operands: by scanning, or by a key that the generator chose.

use super::cursor::Run;
use super::index::Row;
use super::key::LANES;
use super::{Bag, Bound, Key, Keys};
use crate::limits::Depth;
use crate::memory::Array;
use crate::term::{Ref, Tag};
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
    run: Run<'a>,
    tag: Option<Tag>,
    level: usize,
}

impl<'a> Candidates<'a> {
    #[inline(always)]
    fn new(bag: &'a Bag, run: Run<'a>) -> Self {
        Candidates { bag, run, tag: None, level: 0 }
    }

    /// Those before `below` that may have the key, which is computed only for a large term.
    #[inline(always)]
    pub(crate) fn by_key(term: Ref<'a>, keys: Keys, below: Slot, key: impl FnOnce() -> Key) -> Self {
        Candidates::new(term.operands(), Run::lookup(term, keys, 0..below.position(), key))
    }

    /// The same in the conjunction at this level of the context, from position `since` on.
    #[inline(always)]
    pub(crate) fn in_context(level: usize, term: Ref<'a>, keys: Keys, since: u32, key: Key) -> Self {
        Candidates { level, ..Candidates::new(term.operands(), Run::lookup_conjuncts(term, keys, since, key)) }
    }

    #[cfg(feature = "lazy")]
    pub(crate) fn cursor(&self) -> super::Cursor {
        self.run.cursor()
    }

    #[cfg(feature = "lazy")]
    pub(crate) fn resume(level: usize, bag: &'a Bag, cursor: super::Cursor) -> Self {
        Candidates { level, ..Candidates::new(bag, Run::resume(bag, cursor)) }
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
        let (rows, left) = self.run.take_rows(self.bag);
        Exhaustive { rows, left, candidates: self }
    }

    #[inline(always)]
    fn accept(&self, position: u32, operand: Option<Ref<'a>>) -> Option<(Slot, Ref<'a>)> {
        let operand = operand.filter(|operand| self.tag.is_none_or(|tag| operand.tag() == tag))?;
        Some((Slot::new(self.level, position), operand))
    }

    #[inline(always)]
    fn next_within(&mut self, bound: Option<&Bound<'_>>) -> Option<(Slot, Ref<'a>)> {
        loop {
            while let [slot, later @ ..] = self.run.slots {
                self.run.slots = later;
                let position = self.run.end - 1 - later.len() as u32;
                if let Some(found) = self.accept(position, slot.as_ref().map(|operand| operand.view())) {
                    return Some(found);
                }
            }
            self.run = self.run.rest?.next_run(self.bag, bound);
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
            } else if let Some(found) = self.candidates.accept(position, self.candidates.bag.get(position)) {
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
        let small = Run::small(bag, 0..below.position());
        let lookup = small.is_none().then(|| (keys, class, bag.first()..below.position().min(bag.end())));
        let run = small.unwrap_or(Run { slots: &[], end: 0, rest: None });
        Tagged { term, candidates: Candidates::new(bag, run).tagged(tag), lookup }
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
            self.candidates.run = Run::lookup(self.term, *keys, left.clone(), || Key::new(*class, []));
            self.lookup = None;
        }
        self.candidates.next()
    }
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
    #[inline]
    pub fn may_hold(self, class: u32, tag: Tag) -> bool {
        let bag = self.operands();
        let Some(mut index) = bag.ledger.get().map(|ledger| ledger.index.borrow_mut()) else { return true };
        index.as_deref_mut().is_none_or(|index| {
            index.prepare(bag, 1 << (class % LANES), bag.end(), false);
            index.table.has_lane(class)
                || Candidates::new(bag, Run::scan(bag, index.end()..u32::MAX)).tagged(tag).next().is_some()
        })
    }

    /// All operands before `below`.
    #[inline]
    pub fn scan(self, below: Slot) -> Candidates<'a> {
        Candidates::new(self.operands(), Run::scan(self.operands(), 0..below.position()))
    }

    /// The operands that rule number `rule` of this operator has not tried as the newest one of a match.
    #[inline]
    pub fn untried(self, rule: usize) -> Candidates<'a> {
        let bag = self.operands();
        Candidates::new(bag, Run::scan(bag, bag.untried(rule)..u32::MAX))
    }
}
