//! Finding the next match of a propagation rule with an AC head.

use crate::engine::{Engine, Origin};
use crate::memory::Array;
use crate::term::operands::{Due, Matches, Memory, Slot};
use crate::term::{Ref, Term};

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

    /// The same for a rule that goes by age, whose body is one fact which no earlier rule can match. Given a match's
    /// values, `add` does what that fact would come to, or declines. Most matches then fire here, without a return.
    #[inline]
    pub fn derive<const S: usize, const V: usize>(
        &self,
        (term, origin): (&mut Term, &mut Origin),
        rule: usize,
        enough: usize,
        add: impl Fn(&mut Term, [Ref<'_>; V]) -> bool,
        search: impl FnMut(Ref<'_>, Slot, Ref<'_>, &mut Matches),
    ) -> Option<Due<S, V>> {
        self.search_due(term, rule, enough, Memory::Ages, search, |term, matches| {
            let bag = term.view().operands();
            if matches.memory != Memory::Ages || bag.len() < enough || term.view().is_shared() {
                return;
            }
            let (end, gaps) = (bag.end(), bag.gaps());
            matches.fire_at_once::<S, V>(|positions, values| {
                let bag = term.view().operands();
                let is_spoilt = bag.gaps() != gaps && !positions.into_iter().all(|position| bag.has(position));
                is_spoilt || add(term, values)
            });
            let bag = term.view().operands();
            if bag.end() > end {
                bag.checked.set(bag.end());
                self.leave_passive(term);
                origin.forget_term();
            }
        })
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
                from = search_from(
                    term.view(),
                    from.max(term.view().operands().first()),
                    by_age,
                    &mut matches,
                    &mut search,
                );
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

/// Searches from each operand in turn, until one has matches. Gives the position after that.
#[inline(always)]
fn search_from(
    term: Ref<'_>,
    from: u32,
    by_age: bool,
    matches: &mut Matches,
    search: &mut impl FnMut(Ref<'_>, Slot, Ref<'_>, &mut Matches),
) -> u32 {
    let (bag, mut next) = (term.operands(), from);
    matches.known = if by_age { bag.known() } else { Default::default() };
    for position in from..bag.end() {
        next = position + 1;
        let Some(active) = bag.get(position) else { continue };
        if !by_age {
            matches.memory = if active.identity().is_none() { Memory::NewHistory } else { Memory::History };
        }
        matches.floor = bag.floor(matches.rule, position);
        search(term, Slot::new(0, position), active, matches);
        if !matches.found.is_empty() {
            break;
        }
    }
    matches.known = Default::default();
    next
}
