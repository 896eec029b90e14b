//! Variables that take several operands: subtracted when they are bound, enumerated when they are not.

use crate::engine::Engine;
use crate::term::operands::{Key, Operator, Slot};
use crate::term::{Ref, Term};

impl Engine {
    /// An AC term less the operands that `part` stands for, not collapsed. `index` holds whole operands.
    pub fn minus(&self, term: Ref<'_>, part: Ref<'_>, index: u32) -> Option<Term> {
        let find = |term: Ref<'_>, wanted: Ref<'_>| {
            let mut candidates = self.find(term, Slot::END, || Key::new(index, [wanted]));
            candidates.find(|(_, operand)| operand.equals(wanted)).map(|(slot, _)| slot)
        };
        if part.tag() != term.tag() {
            return find(term, part).map(|slot| self.without(term.owned(), [slot]));
        }
        // Most attempts fail, and should do so before anything is copied.
        if part.arity() > term.arity() || !part.operands().iter().all(|wanted| find(term, wanted).is_some()) {
            return None;
        }
        let subtract = |rest: Term, wanted| find(rest.view(), wanted).map(|slot| self.without(rest, [slot]));
        part.operands().iter().try_fold(term.owned(), subtract)
    }

    /// Each value that a variable occurring `copies` times can take from an AC term, smallest first, with what it
    /// leaves. With `whole`, only the value that leaves nothing.
    pub fn splits(&self, term: Ref<'_>, copies: usize, whole: bool) -> Splits<'_> {
        let mut entries: Vec<_> =
            term.operands().entries().map(|(at, operand)| (operand.hash(), at, operand)).collect();
        entries.sort_unstable_by_key(|&(hash, position, _)| (hash, position));
        let mut groups: Vec<Vec<Slot>> = Vec::new();
        for run in entries.chunk_by(|a, b| a.0 == b.0) {
            let first = groups.len();
            for &(_, position, operand) in run {
                let equal =
                    |group: &Vec<Slot>| term.operands().get(group[0].position()).is_some_and(|o| o.equals(operand));
                match groups[first..].iter().position(equal) {
                    Some(offset) => groups[first + offset].push(Slot::new(0, position)),
                    None => groups.push(vec![Slot::new(0, position)]),
                }
            }
        }
        groups.sort_unstable_by_key(|group| group[0].position());
        let shares = |(number, group): (usize, &Vec<Slot>)| std::iter::repeat_n(number, group.len() / copies);
        let mut available: Vec<usize> = groups.iter().enumerate().flat_map(shares).collect();
        if whole && available.len() * copies != term.arity() {
            available.clear();
        }
        let size = if whole { available.len() } else { 1 };
        let chosen = available.get(..size).unwrap_or_default().to_vec();
        Splits { engine: self, term: term.owned(), copies, groups, available, chosen }
    }
}

/// See [`Engine::splits`].
pub struct Splits<'e> {
    engine: &'e Engine,
    term: Term,
    copies: usize,
    /// The slots of equal operands.
    groups: Vec<Vec<Slot>>,
    /// Each group's number, as often as the variable can take from it, ascending.
    available: Vec<usize>,
    /// The next value, as an ascending selection of `available`; empty at the end.
    chosen: Vec<usize>,
}

impl Splits<'_> {
    /// Steps to the next selection of the same size, or else to the first of the next size.
    fn step(&mut self) {
        let (size, all) = (self.chosen.len(), &self.available);
        match (0..size).rfind(|&index| self.chosen[index] < all[all.len() - size + index]) {
            Some(index) => {
                let from = all.partition_point(|&group| group <= self.chosen[index]);
                self.chosen[index..].copy_from_slice(&all[from..from + size - index]);
            }
            None => self.chosen = all.get(..size + 1).unwrap_or_default().to_vec(),
        }
    }
}

impl Iterator for Splits<'_> {
    /// The variable's value, and the rest, which is not collapsed.
    type Item = (Term, Term);

    fn next(&mut self) -> Option<(Term, Term)> {
        if self.chosen.is_empty() || self.engine.check() {
            return None;
        }
        let mut value = Operator(self.term.tag(), None).empty(self.chosen.len());
        let mut taken = Vec::new();
        for run in self.chosen.chunk_by(|a, b| a == b) {
            let slots = &self.groups[run[0]][..run.len() * self.copies];
            let operands =
                slots[..run.len()].iter().filter_map(|slot| self.term.view().operands().get(slot.position()));
            operands.for_each(|operand| _ = value.bag_mut().push(operand.owned()));
            taken.extend(slots);
        }
        self.step();
        Some((value.collapsed(), self.engine.remove(self.term.clone(), &taken)))
    }
}
