//! Finding the next match of a propagation rule with an AC head.

use crate::engine::Engine;
use crate::term::operands::{Due, Matches, Slot};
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
        mut search: impl FnMut(Ref<'_>, Slot, Ref<'_>, &mut Matches),
    ) -> Option<Due<S, V>> {
        let mut from = term.view().operands().untried(rule);
        loop {
            if term.view().operands().has_due(rule)
                && let Some(due) = term.bag_mut().next_due(rule)
            {
                return Some(due);
            }
            let (view, bag) = (term.view(), term.view().operands());
            if from >= bag.end() {
                return None;
            }
            let mut matches = Matches { rule, is_new: false, found: self.found.take() };
            while from < bag.end() && matches.found.is_empty() {
                if let Some(active) = bag.get(from) {
                    matches.is_new = active.identity().is_none();
                    search(view, Slot::new(0, from), active, &mut matches);
                }
                from += 1;
            }
            if !matches.found.is_empty() {
                let bag = term.bag_mut();
                bag.put_on_agenda(&mut matches);
                if bag.len() >= enough {
                    bag.advance(rule, from);
                }
            }
            self.found.set(matches.found);
        }
    }

    /// As [`Engine::propagate`], for a rule whose matches any change may spoil: `search` finds all of them each time.
    pub fn propagate_anew<const S: usize, const V: usize>(
        &self,
        term: &mut Term,
        rule: usize,
        search: impl FnOnce(Ref<'_>, &mut Matches),
    ) -> Option<Due<S, V>> {
        let mut matches = Matches { rule, is_new: false, found: Vec::new() };
        search(term.view(), &mut matches);
        term.bag_mut().first_due(matches)
    }
}
