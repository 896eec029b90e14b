//! Which matches of propagation rules have fired (2006, Definitions 4 to 6).
//!
//! An entry of the history names a rule and the identities of the matched operands. It is kept in the extras of the
//! newest of them, so it moves, is copied and is freed with that term.

use super::chains::Chains;
use super::{Bag, Slot};
use crate::engine::Engine;
use crate::term::{Ref, Term, mix, tag};
use std::collections::HashMap;

/// `[rule << 16 | number of identities, identities.., choices..]`. Choices tell apart matches of the same operands.
type Entry = [i64];

fn heading(rule: usize, identities: usize) -> i64 {
    (rule as i64) << 16 | identities as i64
}

fn integers(terms: &[Term]) -> impl Iterator<Item = i64> {
    terms.iter().filter_map(|term| term.view().unboxed())
}

fn path(entry: &Entry) -> u64 {
    entry.iter().fold(0, |state, &word| mix(state, word as u64))
}

/// A history is a digital search tree of records `[left, right, entry..]`, steered by the bits of the entry's hash.
#[inline]
fn contains(mut history: Ref<'_>, entry: &Entry, mut path: u64) -> bool {
    while let [left, right, stored @ ..] = history.slots() {
        if stored.len() == entry.len() && stored.iter().zip(entry).all(|(a, &b)| a.view().is(Ref::small(b))) {
            return true;
        }
        history = if path & 1 == 0 { left } else { right }.view();
        path = path.rotate_right(1);
    }
    false
}

#[inline]
fn insert(mut history: &mut Term, entry: &Entry, mut path: u64) {
    while history.view().has_cell() {
        history = &mut history.slots_mut()[(path & 1) as usize];
        path = path.rotate_right(1);
    }
    let slot = |index: usize| index.checked_sub(2).map_or(Term::atom(tag::NIL), |index| Term::small(entry[index]));
    *history = Term::from_slots(tag::RECORD, (0..entry.len() + 2).map(slot));
}

/// False if the term's history has the entry already.
fn add_entry(term: &mut Term, entry: &Entry) -> bool {
    let first_time = !contains(term.view().history(), entry, path(entry));
    if first_time {
        insert(term.history_mut(), entry, path(entry));
    }
    first_time
}

/// Records a match of a rule whose head is one term. False if it was recorded before.
pub(crate) fn record_single(term: &mut Term, rule: usize, choices: &[i64]) -> bool {
    add_entry(term, &[&[heading(rule, 0)], choices].concat())
}

fn identity_key(identity: i64) -> u32 {
    mix(u64::MAX, identity as u64) as u32
}

impl Bag {
    fn identify(&mut self, engine: &Engine, position: u32) -> i64 {
        let identity = engine.new_identity();
        self.get_mut(position).set_identity(identity);
        if let Some(identities) = &mut self.identities {
            identities.insert(position, identity_key(identity));
        }
        identity
    }

    /// Records a match of these operands. False if it was recorded before, which one that `is_new` was not.
    #[inline]
    pub(super) fn record(
        &mut self,
        engine: &Engine,
        rule: usize,
        slots: &[Slot],
        choices: &[i64],
        is_new: bool,
    ) -> bool {
        let mut entry = engine.scratch.take();
        entry.clear();
        entry.push(heading(rule, slots.len()));
        // Variables alone may have taken the operands; the history then needs some operand to live in.
        let mut holder = self.first();
        for position in slots.iter().map(|slot| slot.position()) {
            let identity = self.get(position).and_then(Ref::identity);
            entry.push(identity.unwrap_or_else(|| self.identify(engine, position)));
            holder = holder.max(position);
        }
        entry.extend(choices);
        let path = path(&entry);
        let holds = |position| self.get(position).is_some_and(|operand| contains(operand.history(), &entry, path));
        let first_time =
            is_new || !holds(holder) && !slots.iter().any(|slot| slot.position() != holder && holds(slot.position()));
        if first_time {
            insert(self.get_mut(holder).history_mut(), &entry, path);
        }
        engine.scratch.set(entry);
        first_time
    }

    /// Notes the identity of the operand just added at `position`. False if an older operand has the same.
    fn enrol(&mut self, position: u32, identity: i64) -> bool {
        if self.identities.is_none() && self.is_large() {
            let mut identities = Chains::with_capacity(0);
            for (older, operand) in self.entries().take_while(|&(older, _)| older < position) {
                operand.identity().into_iter().for_each(|theirs| identities.insert(older, identity_key(theirs)));
            }
            self.identities = Some(Box::new(identities));
        }
        let has = |older| self.get(older).and_then(Ref::identity) == Some(identity);
        let is_first = match &self.identities {
            Some(identities) => !identities.owners(identity_key(identity)).any(has),
            None => !(self.first()..position).any(has),
        };
        if let Some(identities) = self.identities.as_mut().filter(|_| is_first) {
            identities.insert(position, identity_key(identity));
        }
        is_first
    }
}

/// Two copies of a term in one AC term are different occurrences. Each copy from position `added` on gets an identity
/// of its own, and the history is renamed for it (2006, Definition 6).
#[inline(always)]
pub(super) fn separate_copies(engine: &Engine, term: &mut Term, added: u32) {
    let bag = term.view().operands();
    if (added..bag.end()).any(|position| bag.get(position).and_then(Ref::identity).is_some()) {
        rename_copies(engine, term.bag_mut(), added);
    }
}

#[inline(never)]
fn rename_copies(engine: &Engine, bag: &mut Bag, added: u32) {
    let mut renamed = HashMap::new();
    for position in added..bag.end() {
        let Some(identity) = bag.get(position).and_then(Ref::identity) else { continue };
        if !bag.enrol(position, identity) {
            // A third copy starts another renaming.
            if renamed.contains_key(&identity) {
                copy_history(bag, &std::mem::take(&mut renamed));
            }
            renamed.insert(identity, bag.identify(engine, position));
        }
    }
    if !renamed.is_empty() {
        copy_history(bag, &renamed);
    }
}

fn copy_history(bag: &mut Bag, renamed: &HashMap<i64, i64>) {
    let mut copies = Vec::new();
    let mut positions = HashMap::new();
    for (position, operand) in bag.entries() {
        positions.extend(operand.identity().map(|identity| (identity, position)));
        let mut nodes = vec![operand.history()];
        while let Some(node) = nodes.pop() {
            let [left, right, stored @ ..] = node.slots() else { continue };
            nodes.extend([left.view(), right.view()]);
            let mut entry: Vec<i64> = integers(stored).collect();
            let identities = (entry[0] & 0xffff) as usize;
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
        add_entry(bag.get_mut(positions[&holder]), &entry);
    }
}
