//! Normalising a conjunction whose conjuncts are each other's context (2008, Figures 1 and 2).

use super::pass::Pass;
use crate::engine::Engine;
use crate::term::operands::gather;
use crate::term::{Ref, Term, WordSet, tag};

impl Engine {
    /// Finishes what a `call_f` returned. It leaves a body's conjunction raw, so that in the place of a conjunct the
    /// conjunction can join its parent without nesting.
    #[inline]
    pub fn settle(&self, mut term: Term) -> Term {
        if term.tag().is_ac() && term.view().is_raw() {
            self.conclude(&mut term);
        }
        term
    }

    /// Brings a conjunction to its normal form, trusting what it records about its old conjuncts. True if it changed.
    pub(super) fn conclude(&self, term: &mut Term) -> bool {
        if self.stops() {
            return false;
        }
        let mut pending = self.work_lists.borrow_mut().pop().unwrap_or_default();
        let changed = self.alternate(term, &mut pending);
        self.work_lists.borrow_mut().push(pending);
        changed
    }

    /// Normalises the conjuncts and tries the rules for the conjunction, in turn, until no such rule applies.
    #[inline]
    fn alternate(&self, term: &mut Term, pending: &mut Vec<u32>) -> bool {
        let first_addition = self.additions.borrow().len();
        let mut changed = false;
        loop {
            let notes = term.view().notes().owned();
            let bag = term.view().operands();
            let is_idle = bag.checked.get() == bag.end() && !bag.has_woken() && self.rules.events;
            let has_additions = self.additions.borrow().len() > first_addition;
            // What a propagation mostly leaves.
            let (end, has_one_new) = (bag.end(), bag.checked.get() + 1 == bag.end() && !bag.has_waits());
            if has_one_new
                && !has_additions
                && term.view().is_bare_and_unshared()
                && let Some(has_gone) = self.welcome_fact(term, end - 1)
            {
                term.view().operands().checked.set(end);
                changed |= has_gone;
            } else if !is_idle || has_additions {
                changed |= Pass::run(self, term, pending, first_addition);
            } else {
                *term = term.take().with_extras(None);
                term.bag_mut().compact(pending);
            }

            term.view().mark_normal();
            if term.view().operands().len() < 2 {
                *term = self.annotate(term.take().collapsed(), notes);
                return true;
            }
            if !self.symbols.role(term.view()).rewrites() {
                *term = self.settled(term.take(), 0).with_notes(notes);
                return changed;
            }
            changed |= self.rewrite(term, notes, 0);
            if !(term.tag().is_ac() && term.view().is_raw()) {
                return changed;
            }
        }
    }

    /// `'$top_level'(T, C)`: leaves `C` for the outermost conjunction around the active term, or else for the goal.
    pub fn add_to_top_level(&self, conjunct: Term) {
        self.additions.borrow_mut().push(conjunct);
    }

    /// The normal form of a raw goal.
    pub fn normalise_goal(&self, goal: Term) -> Term {
        if let Some(solve) = self.rules.solve {
            return solve(self, goal);
        }
        self.goes_by_age.set(self.rules.goes_by_age && !self.mentions(goal.view(), "deconstruct"));
        let mut term = self.normalise(goal);
        while !self.additions.borrow().is_empty() {
            let additions = self.additions.take();
            term = self.normalise(gather(tag::AND, None, [term].into_iter().chain(additions)));
        }
        term
    }

    fn mentions(&self, term: Ref<'_>, name: &str) -> bool {
        let (mut left, mut seen) = (vec![term], WordSet::default());
        while let Some(term) = left.pop() {
            if self.symbols.name(term) == Some(name) {
                return true;
            }
            if term.has_cell() && (!term.is_shared() || seen.insert(term.address())) {
                let operands = term.bag().into_iter().flat_map(|bag| bag.iter());
                left.extend(term.arguments().iter().map(Term::view).chain(operands).chain([term.notes()]));
            }
        }
        false
    }
}
