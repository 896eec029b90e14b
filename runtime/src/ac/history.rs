//! Propagation: which matches have fired, and which are found and still to fire.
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
fn contains(mut history: Ref<'_>, entry: &Entry) -> bool {
    let mut path = if history.has_cell() { path(entry) } else { 0 };
    while let [left, right, stored @ ..] = history.slots() {
        if integers(stored).eq(entry.iter().copied()) {
            return true;
        }
        history = if path & 1 == 0 { left } else { right }.view();
        path = path.rotate_right(1);
    }
    false
}

fn insert(mut history: &mut Term, entry: &Entry) {
    let mut path = path(entry);
    while history.view().has_cell() {
        history = &mut history.slots_mut()[(path & 1) as usize];
        path = path.rotate_right(1);
    }
    let slot = |index: usize| index.checked_sub(2).map_or(Term::atom(tag::NIL), |index| Term::small(entry[index]));
    *history = Term::from_slots(tag::RECORD, (0..entry.len() + 2).map(slot));
}

/// Records a match of a rule whose head is one term. False if it was recorded before.
pub(crate) fn record_single(term: &mut Term, rule: usize, choices: &[i64]) -> bool {
    let entry = [&[heading(rule, 0)], choices].concat();
    let first_time = !contains(term.view().history(), &entry);
    if first_time {
        insert(term.history_mut(), &entry);
    }
    first_time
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

    /// Records a match of these operands. False if it was recorded before.
    fn record(&mut self, engine: &Engine, rule: usize, positions: &[Term], choices: &[Term]) -> bool {
        let positions = || integers(positions).map(|position| position as u32);
        let mut entry = engine.scratch.take();
        entry.clear();
        entry.push(heading(rule, positions().count()));
        for position in positions() {
            let identity = self.get(position).and_then(Ref::identity);
            entry.push(identity.unwrap_or_else(|| self.identify(engine, position)));
        }
        entry.extend(integers(choices));
        // Variables alone may have taken the operands; the history then needs some operand to live in.
        let holder = positions().max().unwrap_or(self.first());
        let holds = |position| self.get(position).is_some_and(|operand| contains(operand.history(), &entry));
        let first_time = !holds(holder) && !positions().filter(|&position| position != holder).any(holds);
        if first_time {
            insert(self.get_mut(holder).history_mut(), &entry);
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
#[inline]
pub(super) fn separate_copies(engine: &Engine, term: &mut Term, added: u32) {
    let bag = term.view().operands();
    if (added..bag.end()).any(|position| bag.get(position).and_then(Ref::identity).is_some()) {
        rename_copies(engine, term.bag_mut(), added);
    }
}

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
        let history = bag.get_mut(positions[&holder]).history_mut();
        if !contains(history.view(), &entry) {
            insert(history, &entry);
        }
    }
}

/// The matches that one search finds, as records `[next, rule and slot count, positions.., choices.., values..]`.
pub struct Matches {
    rule: usize,
    found: Vec<Term>,
}

impl Matches {
    /// Adds a match of these operands, with the values that the body needs.
    #[inline]
    pub fn add<const S: usize, const C: usize, const V: usize>(
        &mut self,
        slots: [Slot; S],
        choices: [i64; C],
        values: [Term; V],
    ) {
        let heading = [Term::atom(tag::NIL), Term::small(heading(self.rule, S))];
        let numbers = slots.map(|slot| i64::from(slot.position())).into_iter().chain(choices).map(Term::small);
        let mut fields = heading.into_iter().chain(numbers).chain(values);
        let record = (0..2 + S + C + V).map(|_| fields.next().expect("they were counted"));
        self.found.push(Term::from_slots(tag::RECORD, record));
    }
}

impl Slot {
    /// What tells a match from others that differ in this operand of a nested AC term.
    pub fn choice(self) -> i64 {
        self.position().into()
    }
}

impl Ref<'_> {
    /// What tells a match from others in which a variable of several operands has another value.
    pub fn choice(self) -> i64 {
        self.hash().into()
    }
}

/// The rule, the positions, and the remaining fields of a record of the agenda.
fn read(record: Ref<'_>) -> (usize, &[Term], &[Term]) {
    let heading = record.slots()[1].view().unboxed().unwrap_or_default();
    let (positions, rest) = record.slots()[2..].split_at((heading & 0xffff) as usize);
    ((heading >> 16) as usize, positions, rest)
}

fn is_alive(record: Ref<'_>, bag: &Bag) -> bool {
    integers(read(record).1).all(|position| bag.get(position as u32).is_some())
}

fn pop(agenda: &mut Option<Term>) -> Option<Term> {
    let mut record = agenda.take()?;
    *agenda = Some(record.slots_mut()[0].take()).filter(|next| next.view().has_cell());
    Some(record)
}

fn push_all(agenda: &mut Option<Term>, records: &mut Vec<Term>) {
    while let Some(mut record) = records.pop() {
        record.slots_mut()[0] = agenda.take().unwrap_or(Term::atom(tag::NIL));
        *agenda = Some(record);
    }
}

/// For the compaction of `bag`, after which position `p` is `before[p]`.
pub(super) fn renumber_agenda(mut agenda: Option<Term>, bag: &Bag, before: &[u32]) -> Option<Term> {
    let mut records: Vec<Term> = std::iter::from_fn(|| pop(&mut agenda)).filter(|r| is_alive(r.view(), bag)).collect();
    for record in &mut records {
        let count = read(record.view()).1.len();
        for position in &mut record.slots_mut()[2..2 + count] {
            *position = Term::small(before[position.view().unboxed().unwrap_or_default() as usize].into());
        }
    }
    push_all(&mut agenda, &mut records);
    agenda
}

impl Bag {
    /// The next match on the agenda that is of this rule, whole, and not in the history, where it is then recorded.
    fn next_due<const S: usize, const V: usize>(
        &mut self,
        engine: &Engine,
        rule: usize,
    ) -> Option<([Slot; S], [Term; V])> {
        // Earlier rules finish first, so this rule's matches are on top.
        while self.agenda.as_ref().is_some_and(|record| read(record.view()).0 == rule) {
            let record = pop(&mut self.agenda)?;
            let (_, positions, rest) = read(record.view());
            let (choices, values) = rest.split_at(rest.len() - V);
            if is_alive(record.view(), self) && self.record(engine, rule, positions, choices) {
                let slot = |index: usize| Slot::new(0, positions[index].view().unboxed().unwrap_or_default() as u32);
                return Some((std::array::from_fn(slot), std::array::from_fn(|index| values[index].clone())));
            }
        }
        None
    }
}

impl Engine {
    /// The next match for rule number `rule` of an AC term's operator to fire on.
    ///
    /// `search` finds all matches whose newest operand is the given one. They fire one at a time, since each firing
    /// gives earlier rules their turn.
    #[inline]
    pub fn propagate<const S: usize, const V: usize>(
        &self,
        term: &mut Term,
        rule: usize,
        enough: usize,
        mut search: impl FnMut(Ref<'_>, Slot, Ref<'_>, &mut Matches),
    ) -> Option<([Slot; S], [Term; V])> {
        let mut from = term.view().untried(rule).next().map_or(u32::MAX, |(slot, _)| slot.position());
        loop {
            if term.view().operands().agenda.is_some()
                && let Some(due) = term.bag_mut().next_due(self, rule)
            {
                return Some(due);
            }
            let (view, bag) = (term.view(), term.view().operands());
            let mut matches = Matches { rule, found: self.found.take() };
            while from < bag.end() && matches.found.is_empty() {
                bag.get(from).into_iter().for_each(|active| search(view, Slot::new(0, from), active, &mut matches));
                from += 1;
            }
            let exhausted = matches.found.is_empty();
            if !exhausted {
                let bag = term.bag_mut();
                push_all(&mut bag.agenda, &mut matches.found);
                if bag.len() >= enough {
                    bag.advance(rule, from);
                }
            }
            self.found.set(matches.found);
            if exhausted {
                return None;
            }
        }
    }

    /// As [`Engine::propagate`], for a rule whose matches any change may spoil: `search` finds all of them each time.
    pub fn propagate_anew<const S: usize, const V: usize>(
        &self,
        term: &mut Term,
        rule: usize,
        search: impl FnOnce(Ref<'_>, &mut Matches),
    ) -> Option<([Slot; S], [Term; V])> {
        let mut matches = Matches { rule, found: Vec::new() };
        search(term.view(), &mut matches);
        let bag = term.bag_mut();
        let others = bag.agenda.take();
        push_all(&mut bag.agenda, &mut matches.found);
        let due = bag.next_due(self, rule);
        bag.agenda = others;
        due
    }
}
