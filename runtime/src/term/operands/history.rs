//! Which matches of propagation rules have fired (2006, Definitions 4 to 6).
//!
//! An entry of the history names a rule and the identities of the matched operands. It is kept in the extras of the
//! newest of them, so it moves, is copied and is freed with that term.

use super::entry::{Entry, root};
use super::{Bag, Key, Slot};
use crate::term::{Ref, Term, WordMap};
use std::cell::Cell;

thread_local! {
    /// The thread's, since a result with its history may go into another engine's goal.
    static IDENTITIES: Cell<i64> = const { Cell::new(0) };
}

/// Records a match of a rule whose head is one term. False if it was recorded before.
pub(crate) fn record_single(term: &mut Term, rule: usize, choices: &[i64]) -> bool {
    Entry { rule, identities: &[], choices }.add_to(term)
}

fn identity_key(identity: i64) -> Key {
    Key::of_number(identity as u64)
}

impl Bag {
    fn identify(&mut self, position: u32) -> i64 {
        let identity = IDENTITIES.replace(IDENTITIES.get() + 1);
        self.get_mut(position).set_identity(identity);
        self.file_identity(position, identity);
        identity
    }

    /// The entry outlives the operand, until the next compaction.
    fn file_identity(&mut self, position: u32, identity: i64) {
        if let Some(ledger) = self.ledger.get_mut()
            && let Some(identities) = &mut ledger.identities
        {
            identities.insert(identity_key(identity), position);
            ledger.pin(position + 1);
        }
    }

    /// Records a match of these operands. False if one of them is gone, or if the match was recorded before, which
    /// one that `is_new` was not.
    #[inline]
    pub(super) fn record<const S: usize>(
        &mut self,
        rule: usize,
        slots: [Slot; S],
        choices: &[i64],
        is_new: bool,
    ) -> bool {
        let (positions, mut identities) = (slots.map(Slot::position), [0; S]);
        for (identity, position) in identities.iter_mut().zip(positions) {
            let Some(operand) = self.get(position) else { return false };
            *identity = operand.identity().unwrap_or_else(|| self.identify(position));
        }
        let entry = Entry { rule, identities: &identities, choices };
        // Variables alone may have taken the operands; the history then needs some operand to live in.
        let holder = positions.into_iter().max().unwrap_or(self.first());
        let holds = |position| self.get(position).is_some_and(|operand| entry.is_in(operand.history()));
        let others = positions.into_iter().filter(|&position| position != holder);
        let first_time = is_new || !std::iter::once(holder).chain(others).any(holds);
        if first_time {
            entry.insert(self.get_mut(holder).history_mut());
        }
        first_time
    }

    /// Notes the identity of the operand just added at `position`. False if an older operand has the same.
    fn enrol(&mut self, position: u32, identity: i64) -> bool {
        if self.is_large() && self.ledger().identities.is_none() {
            self.ledger_mut().identities = Some(Box::default());
            for older in self.first()..position {
                if let Some(theirs) = self.get(older).and_then(Ref::identity) {
                    self.file_identity(older, theirs);
                }
            }
        }
        let has = |other| other != position && self.get(other).and_then(Ref::identity) == Some(identity);
        let is_first = match self.ledger.get().and_then(|ledger| ledger.identities.as_ref()) {
            Some(identities) => !identities.positions(identity_key(identity)).any(has),
            None => !(self.first()..position).any(has),
        };
        if is_first {
            self.file_identity(position, identity);
        }
        is_first
    }
}

/// Two copies of a term in one AC term are different occurrences. Each copy from position `added` on gets an identity
/// of its own, and the history is renamed for it (2006, Definition 6).
#[inline(always)]
pub(crate) fn separate_copies(term: &mut Term, added: u32) {
    let bag = term.view().operands();
    if (added..bag.end()).any(|position| bag.get(position).and_then(Ref::identity).is_some()) {
        rename_copies(term.bag_mut(), added);
    }
}

#[inline(never)]
fn rename_copies(bag: &mut Bag, added: u32) {
    let mut renamed = WordMap::default();
    for position in added..bag.end() {
        let Some(identity) = bag.get(position).and_then(Ref::identity) else { continue };
        if !bag.enrol(position, identity) {
            // A third copy starts another renaming.
            if renamed.contains_key(&identity) {
                copy_history(bag, &std::mem::take(&mut renamed));
            }
            renamed.insert(identity, bag.identify(position));
        }
    }
    if !renamed.is_empty() {
        copy_history(bag, &renamed);
    }
}

fn copy_history(bag: &mut Bag, renamed: &WordMap<i64, i64>) {
    let mut copies = Vec::new();
    let mut positions = WordMap::default();
    for (position, operand) in bag.entries() {
        positions.extend(operand.identity().map(|identity| (identity, position)));
        let mut nodes = vec![operand.history()];
        while let Some(node) = nodes.pop() {
            let Some((mut entry, subtrees)) = root(node) else { continue };
            nodes.extend(subtrees.iter().map(Term::view));
            let identities = Entry::of(&entry).identities.len();
            let mut holder = None;
            for identity in &mut entry[1..=identities] {
                if let Some(&new) = renamed.get(identity) {
                    (*identity, holder) = (new, Some(new));
                }
            }
            copies.extend(holder.map(|holder| (holder, entry)));
        }
    }
    for (holder, entry) in copies {
        Entry::of(&entry).add_to(bag.get_mut(positions[&holder]));
    }
}
