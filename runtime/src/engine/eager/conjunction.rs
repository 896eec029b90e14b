//! Normalising a conjunction whose conjuncts are each other's context (2008, Figures 1 and 2).

use super::visit::Visit;
use crate::engine::Engine;
use crate::engine::context::Context;
use crate::term::operands::Operator;
use crate::term::{Ref, Term, tag};

/// One conjunction on its way to a fixed point.
struct Pass<'e> {
    engine: &'e Engine,
    /// An AC term that is not collapsed.
    term: Term,
    name: Option<Term>,
    /// Positions of conjuncts that have not been normalised here, the next one last.
    pending: &'e mut Vec<u32>,
    /// A conjunct has changed.
    changed: bool,
    /// Under `basic`: one has changed since the pass began.
    stale: bool,
    /// A neutral conjunct has been left out.
    shortened: bool,
}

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
            if !is_idle || self.additions.borrow().len() > first_addition {
                let name = bag.name().map(Ref::owned);
                let conjunction = term.take().with_extras(None);
                let mut pass =
                    Pass { engine: self, term: conjunction, name, pending, changed, stale: false, shortened: false };
                pass.run(first_addition);
                term.fill(pass.term);
                changed = pass.changed;
            } else {
                *term = term.take().with_extras(None);
                term.bag_mut().compact(&mut []);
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
}

impl Pass<'_> {
    /// New conjuncts go first, depth first and left to right; then the woken ones, in the order they were woken.
    fn run(&mut self, first_addition: usize) {
        let engine = self.engine;
        let outermost = engine.open_conjunctions.replace(engine.open_conjunctions.get() + 1) == 0;
        let first_miss = engine.context.missed.borrow().len();
        let mut miss_limit = first_miss + 4096;
        // Under `basic` the old conjuncts wait for nothing, and all of them are visited again.
        self.stale = self.term.view().operands().checked.get() > 0;
        while !crate::limits::has_failed() {
            if outermost && engine.additions.borrow().len() > first_addition {
                let additions = engine.additions.borrow_mut().split_off(first_addition);
                additions.into_iter().for_each(|addition| self.absorb(addition));
                self.changed = true;
            }
            let bag = self.term.bag_mut();
            let unseen = bag.checked.replace(bag.end())..bag.end();
            for position in unseen.rev().filter(|&position| bag.get(position).is_some()) {
                self.pending.push(position);
            }
            bag.compact(self.pending);

            if let Some(position) = self.pending.pop() {
                match bag.get(position).filter(|&conjunct| !engine.needs_visit(conjunct, true)) {
                    Some(conjunct) if bag.has_waits() => {
                        let (conjunct, operator) = (conjunct.owned(), self.term.tag());
                        engine.announce(operator, self.term.bag_mut(), conjunct.view());
                        continue;
                    }
                    Some(_) => continue,
                    None => self.activate(position, Visit::FRESH),
                }
            } else if let Some((position, since)) = bag.next_woken() {
                engine.count_wake_up();
                self.activate(position, Visit { fresh: false, since });
            } else if !engine.rules.events && std::mem::take(&mut self.stale) {
                bag.checked.set(0);
            } else {
                break;
            }

            let mut missed = engine.context.missed.borrow_mut();
            if missed.len() > miss_limit {
                Context::deduplicate(&mut missed, first_miss);
                miss_limit = 2 * missed.len() + 4096;
            }
        }
        if let Some(neutral) = engine.rules.neutral.filter(|_| self.shortened && self.term.view().arity() == 0) {
            self.term.bag_mut().push(Term::atom(neutral));
        }
        engine.open_conjunctions.set(engine.open_conjunctions.get() - 1);
    }

    fn operator(&self) -> Operator<'_> {
        Operator(self.term.tag(), self.name.as_ref())
    }

    /// Normalises one conjunct in the context of the others.
    fn activate(&mut self, position: u32, visit: Visit) {
        let (engine, context, operator) = (self.engine, &self.engine.context, self.term.tag());
        engine.ensure_index(self.term.view());
        let bag = self.term.bag_mut();
        let seen = bag.end();
        bag.oldest_are_pending = self.pending.last().is_some_and(|&next| next < position);
        let mut conjunct = bag.lift(position);
        let before = engine.rules.guards_read_context.then(|| self.keys_of(&conjunct));

        let first_miss = context.missed.borrow().len();
        let relays = context.relays.get();
        let mut changed = false;
        if engine.needs_visit(conjunct.view(), visit.fresh) {
            let floor = context.floor.replace(first_miss);
            context.push(self.term.take());
            changed = engine.visit_open(&mut conjunct, visit);
            if conjunct.tag() != operator {
                conjunct = engine.settle(conjunct);
            }
            self.term = context.pop();
            context.floor.set(floor);
        }
        self.changed |= changed;
        self.stale |= changed;

        let flattens = self.operator().heads(conjunct.view()) || self.operator().has_unit(conjunct.view());
        let bag = self.term.bag_mut();
        if changed || flattens {
            bag.vacate(position);
            before.into_iter().flatten().for_each(|key| bag.wake(key));
        }
        let mut missed = context.missed.borrow_mut();
        if missed.len() > first_miss + 1 && engine.stops() {
            // Or else each conjunction on the way out would wait for them all.
            missed.truncate(first_miss);
        }
        if flattens {
            self.absorb(conjunct);
        } else if changed && Some(conjunct.tag()) == engine.rules.neutral && operator == tag::AND {
            self.shortened = true;
        } else {
            if changed || visit.fresh {
                engine.announce(operator, bag, conjunct.view());
            }
            let may_be_copy = changed && conjunct.view().extras().is_some();
            let is_passive = missed.len() > first_miss && engine.is_passive(conjunct.view());
            let position = if changed {
                bag.checked.set(seen + 1);
                bag.push(conjunct)
            } else {
                bag.put_back(position, conjunct);
                position
            };
            if is_passive {
                bag.has_passive = true;
            } else if missed.len() > first_miss {
                // Repeats do no harm, and among few keys they cost less than sorting.
                if missed.len() > first_miss + 256 {
                    Context::deduplicate(&mut missed, first_miss);
                }
                // A guard that used a relayed term may hold next time for an old conjunct too.
                bag.wait(position, &missed[first_miss..], if context.relays.get() == relays { seen } else { 0 });
            }
            if may_be_copy {
                engine.admit(&mut self.term, seen);
            }
        }
        if context.is_empty() {
            missed.clear();
        }
    }

    fn keys_of(&self, conjunct: &Term) -> Vec<u32> {
        let mut keys = Vec::new();
        if let Some(keys_of) = (self.engine.rules.keys)(self.term.tag()) {
            keys_of(conjunct.view(), &mut |key| keys.push(key.0));
        }
        keys
    }

    /// Adds conjuncts that are still to be normalised here. If they bring more old conjuncts than there are here,
    /// these move instead, and are normalised after the new ones.
    fn absorb(&mut self, mut addition: Term) {
        let operator = Operator(self.term.tag(), self.name.as_ref());
        if operator.heads(addition.view()) && addition.view().is_raw() {
            let theirs = addition.view().operands();
            let old = theirs.len().saturating_sub((theirs.end() - theirs.checked.get()) as usize);
            if old > 2 * self.term.view().arity() + 8 {
                addition = std::mem::replace(&mut self.term, addition.with_extras(None));
                self.pending.clear();
            }
        }
        let bag = self.term.bag_mut();
        let added = bag.end();
        operator.add(bag, addition);
        self.engine.admit(&mut self.term, added);
    }
}

impl Engine {
    /// Whether any newcomer that this normal conjunct could use would use it first.
    #[inline]
    fn is_passive(&self, conjunct: Ref<'_>) -> bool {
        self.symbols.role(conjunct).is_symmetric()
            && !conjunct.has_notes()
            && !conjunct.slots().iter().any(|part| self.needs_visit(part.view(), false))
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
        let mut term = self.normalise(goal);
        while !self.additions.borrow().is_empty() {
            let additions = self.additions.take();
            term = self.normalise(crate::term::operands::gather(tag::AND, None, [term].into_iter().chain(additions)));
        }
        term
    }
}
