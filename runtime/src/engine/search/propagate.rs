//! Finding the next match of a propagation rule with an AC head.

use super::has_arguments;
use crate::engine::{Engine, Origin};
use crate::memory::Array;
use crate::term::operands::{Due, Key, Matches, Member, Memory, Slot};
use crate::term::{Ref, Tag, Term};

impl Engine {
    /// The next match for rule number `rule` of an AC term's operator to fire on. `search` finds all matches whose
    /// newest operand is the given one.
    #[inline]
    pub fn propagate<const S: usize, const V: usize>(
        &self,
        term: &mut Term,
        rule: usize,
        enough: usize,
        memory: Memory,
        search: impl FnMut(Ref<'_>, Slot, Ref<'_>, &mut Matches),
    ) -> Option<Due<S, V>> {
        self.search_due(term, rule, enough, memory, search, |_, _| ())
    }

    /// The same for a rule that goes by age, whose body is one fact of a plain set, which no earlier rule can match.
    /// `fact` gives that fact's arguments from a match's values. Most matches then fire here, without a return.
    #[inline]
    pub fn derive<const S: usize, const V: usize, const N: usize>(
        &self,
        (term, origin): (&mut Term, &mut Origin),
        rule: usize,
        enough: usize,
        (index, tag): (u32, Tag),
        fact: impl Fn([Ref<'_>; V]) -> [Ref<'_>; N],
        search: impl FnMut(Ref<'_>, Slot, Ref<'_>, &mut Matches),
    ) -> Option<Due<S, V>> {
        self.search_due(term, rule, enough, Memory::Ages, search, |term, matches| {
            let bag = term.view().operands();
            if matches.memory != Memory::Ages || bag.has_waits() || bag.len() < enough || term.view().is_shared() {
                return;
            }
            let end = bag.end();
            matches.fire_at_once::<S, V>(|values| self.add_fact(term, index, tag, fact(values)));
            let bag = term.view().operands();
            if bag.end() > end {
                bag.checked.set(bag.end());
                self.leave_passive(term);
                origin.forget_term();
            }
        })
    }

    /// Does what a conjunct that is a fact of a plain set would come to. False if its arguments need a visit.
    #[inline(always)]
    fn add_fact<const N: usize>(&self, conjunction: &mut Term, index: u32, tag: Tag, arguments: [Ref<'_>; N]) -> bool {
        let member = Member::new(tag, arguments.into_iter(), |atom| self.is_final(atom));
        let fact = || self.node(tag, arguments.map(Ref::owned));
        member.is_some_and(|member| {
            self.context.frames.is_empty() && conjunction.bag_mut().push_member(member, fact).is_some()
        }) || self.add_any_fact(conjunction, index, tag, arguments)
    }

    #[inline(never)]
    fn add_any_fact<const N: usize>(
        &self,
        conjunction: &mut Term,
        index: u32,
        tag: Tag,
        arguments: [Ref<'_>; N],
    ) -> bool {
        if !arguments.iter().all(|&argument| self.is_final(argument)) {
            return false;
        }
        let is_around = || {
            let mut outer = self.lookup(Key::new(index, arguments), 0);
            outer.any(|frame| frame.conjuncts().tagged(tag).any(|(_, fact)| has_arguments(fact, arguments)))
        };
        if !self.look_for(conjunction.view(), index, tag, arguments) && !is_around() {
            conjunction.bag_mut().push(self.node(tag, arguments.map(Ref::owned)));
        }
        true
    }

    /// Records that a conjunction has gained a normal conjunct which looked in vain for its twin.
    #[inline(always)]
    pub(in crate::engine) fn leave_passive(&self, conjunction: &mut Term) {
        self.context.misses.set(self.context.misses.get() + 1);
        if !conjunction.view().operands().has_passive() {
            conjunction.bag_mut().wait_passively();
        }
    }

    /// `fire` may deal with the matches of an operand before they go on the agenda.
    #[inline(always)]
    fn search_due<const S: usize, const V: usize>(
        &self,
        term: &mut Term,
        rule: usize,
        enough: usize,
        memory: Memory,
        mut search: impl FnMut(Ref<'_>, Slot, Ref<'_>, &mut Matches),
        mut fire: impl FnMut(&mut Term, &mut Matches),
    ) -> Option<Due<S, V>> {
        let mut from = 0;
        loop {
            if term.view().operands().has_due(rule)
                && let Some(due) = term.bag_mut().next_due(rule)
            {
                return Some(due);
            }
            from = from.max(term.view().operands().untried(rule));
            if from >= term.view().operands().end() {
                return None;
            }
            let by_age = memory == Memory::Ages && self.goes_by_age.get();
            let mut matches = Matches::new(rule, Memory::Ages, self.found.take());
            while matches.found.is_empty() && from < term.view().operands().end() && !self.check() {
                let (view, bag) = (term.view(), term.view().operands());
                matches.known = if by_age { bag.known() } else { Default::default() };
                let untried = from..bag.end();
                for position in untried {
                    from = position + 1;
                    let Some(active) = bag.get(position) else { continue };
                    if !by_age {
                        matches.memory = if active.identity().is_none() { Memory::NewHistory } else { Memory::History };
                    }
                    matches.floor = bag.floor(rule, position);
                    search(view, Slot::new(0, position), active, &mut matches);
                    if !matches.found.is_empty() {
                        break;
                    }
                }
                matches.known = Default::default();
                if !matches.found.is_empty() {
                    fire(term, &mut matches);
                }
            }
            let has_found = !matches.found.is_empty();
            if has_found || matches.has_absorbed {
                term.bag_mut().record_search(&mut matches, from, enough);
            }
            self.found.set(matches.found);
            if !has_found {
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
    ) -> Option<Due<S, V>> {
        let mut matches = Matches::new(rule, Memory::History, Array::new());
        search(term.view(), &mut matches);
        term.bag_mut().first_due(matches)
    }
}
