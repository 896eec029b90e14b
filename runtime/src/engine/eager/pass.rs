//! Normalising each conjunct of a conjunction in the context of the others, until none is new or woken.

use super::visit::Visit;
use crate::engine::Engine;
use crate::engine::context::Context;
use crate::limits::has_failed;
use crate::term::operands::{Key, Operator, Report};
use crate::term::{Ref, Term, tag};

/// After following so many outdated conjuncts, it pays to bring those up to date first.
const LONG_CHAIN: usize = 16;

pub(super) struct Pass<'e> {
    engine: &'e Engine,
    /// An AC term that is not collapsed.
    term: &'e mut Term,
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

/// What the engine had counted when a conjunct became active.
#[derive(Clone, Copy)]
struct Start {
    /// The end of the conjuncts that it need not look at again.
    seen: u32,
    missed: usize,
    relays: u64,
    outdated: usize,
}

impl<'e> Pass<'e> {
    /// New conjuncts go first, depth first and left to right; then the woken ones, in the order they were woken.
    /// True if any changed. The term loses its extras.
    pub fn run(engine: &'e Engine, term: &'e mut Term, pending: &'e mut Vec<u32>, first_addition: usize) -> bool {
        let whole = term.take().with_extras(None);
        term.fill(whole);
        let bag = term.view().operands();
        // Under `basic` the old conjuncts wait for nothing, and all of them are visited again.
        let (name, stale) = (bag.name().map(Ref::owned), bag.checked.get() > 0);
        engine.prepare_change(term.view());
        let mut pass = Pass { engine, term, name, pending, changed: false, stale, shortened: false };

        let outermost = engine.open_conjunctions.replace(engine.open_conjunctions.get() + 1) == 0;
        let first_miss = engine.context.missed.borrow().len();
        let mut miss_limit = first_miss + 4096;
        while !has_failed() {
            if outermost && engine.additions.borrow().len() > first_addition {
                pass.absorb_additions(first_addition);
            }
            if !pass.step() {
                break;
            }
            let mut missed = engine.context.missed.borrow_mut();
            if missed.len() > miss_limit {
                Context::deduplicate(&mut missed, first_miss);
                miss_limit = 2 * missed.len() + 4096;
            }
        }
        if let Some(neutral) = engine.rules.neutral.filter(|_| pass.shortened && pass.term.view().arity() == 0) {
            pass.term.bag_mut().push(Term::atom(neutral));
        }
        engine.open_conjunctions.set(engine.open_conjunctions.get() - 1);
        pass.changed
    }

    #[cold]
    fn absorb_additions(&mut self, first_addition: usize) {
        let additions = self.engine.additions.borrow_mut().split_off(first_addition);
        additions.into_iter().for_each(|addition| self.absorb(addition));
        self.changed = true;
    }

    /// False if there is nothing left to do.
    #[inline(always)]
    fn step(&mut self) -> bool {
        let bag = self.term.bag_mut();
        let unseen = bag.checked.replace(bag.end()).max(bag.first())..bag.end();
        for position in unseen.rev().filter(|&position| bag.get(position).is_some()) {
            self.pending.push(position);
        }
        bag.compact(self.pending);

        if let Some(position) = self.pending.pop() {
            self.welcome(position);
        } else if let Some((position, since)) = bag.next_woken() {
            self.engine.count_wake_up();
            self.activate(position, Visit { fresh: false, since });
        } else if !self.engine.rules.events && std::mem::take(&mut self.stale) {
            bag.checked.set(0);
        } else {
            return false;
        }
        true
    }

    /// Deals with a new conjunct. One that was brought forward is met again, if it is still there.
    #[inline(always)]
    fn welcome(&mut self, position: u32) {
        let (engine, bag) = (self.engine, self.term.view().operands());
        let Some(conjunct) = (position < bag.end()).then(|| bag.get(position)).flatten() else { return };
        if !engine.needs_visit(conjunct, true) {
            return self.announce(position);
        }
        match engine.welcome_fact(self.term, position) {
            Some(true) => (self.changed, self.shortened) = (true, true),
            Some(false) => self.announce(position),
            None => self.activate(position, Visit::FRESH),
        }
    }

    #[inline(always)]
    fn announce(&mut self, position: u32) {
        if self.term.view().operands().has_waits() {
            self.engine.announce_at(self.term.tag(), self.term.bag_mut(), position);
        }
    }

    fn operator(&self) -> Operator<'_> {
        Operator(self.term.tag(), self.name.as_ref())
    }

    /// Normalises one conjunct in the context of the others.
    #[inline(never)]
    fn activate(&mut self, position: u32, visit: Visit) {
        let (engine, context) = (self.engine, &self.engine.context);
        let bag = self.term.bag_mut();
        let (missed, outdated) = (context.missed.borrow().len(), context.outdated.borrow().len());
        // A last conjunct that is still to be normalised mostly makes way for others, which can then have its position.
        let seen = bag.end() - u32::from(self.pending.last() == Some(&(bag.end() - 1)));
        let start = Start { seen, missed, relays: context.relays.get(), outdated };
        bag.prepare_lookups(self.pending.last().is_some_and(|&next| next < position));
        let mut conjunct = bag.lift(position);
        let keys_before = engine.rules.guards_read_context.then(|| self.keys_of(&conjunct));

        let changed = engine.needs_visit(conjunct.view(), visit.fresh) && self.visit(&mut conjunct, visit, start);
        let flattens = self.operator().heads(conjunct.view()) || self.operator().has_unit(conjunct.view());
        if changed || flattens {
            (self.changed, self.stale) = (self.changed | changed, self.stale | changed);
            let bag = self.term.bag_mut();
            bag.vacate(position);
            bag.trim();
            keys_before.into_iter().flatten().for_each(|key| bag.wake(key));
            self.replace(conjunct, flattens, start);
        } else {
            self.keep(conjunct, position, visit, start);
        }
        if context.outdated.borrow().len() > start.outdated {
            self.bring_forward(start);
        }
        if context.frames.is_empty() {
            context.missed.borrow_mut().clear();
        }
    }

    #[inline(always)]
    fn visit(&mut self, conjunct: &mut Term, visit: Visit, start: Start) -> bool {
        let (engine, context, operator) = (self.engine, &self.engine.context, self.term.tag());
        let floor = context.floor.replace(start.missed);
        context.frames.push(self.term.take());
        let changed = engine.visit_open(conjunct, visit);
        if conjunct.tag() != operator {
            let settled = engine.settle(conjunct.take());
            conjunct.fill(settled);
        }
        self.term.fill(context.frames.pop());
        context.floor.set(floor);
        if context.missed.borrow().len() > start.missed + 1 && engine.stops() {
            // Or else each conjunction on the way out would wait for them all.
            context.missed.borrow_mut().truncate(start.missed);
        }
        changed
    }

    /// Puts back a conjunct that has not changed.
    #[inline(always)]
    fn keep(&mut self, conjunct: Term, position: u32, visit: Visit, start: Start) {
        let (operator, bag) = (self.term.tag(), self.term.bag_mut());
        if visit.fresh {
            self.engine.announce(operator, bag, conjunct.view());
        }
        bag.put_back(position, conjunct);
        self.wait(position, start, visit.fresh);
    }

    /// Adds what a conjunct has become.
    #[inline(always)]
    fn replace(&mut self, result: Term, flattens: bool, start: Start) {
        let operator = self.term.tag();
        if flattens {
            return self.absorb(result);
        }
        if Some(result.tag()) == self.engine.rules.neutral && operator == tag::AND {
            return self.shortened = true;
        }
        let (bag, may_be_copy) = (self.term.bag_mut(), result.view().extras().is_some());
        self.engine.announce(operator, bag, result.view());
        let position = bag.push(result);
        bag.checked.set(position + 1);
        self.wait(position, Start { seen: position, ..start }, true);
        if may_be_copy {
            self.engine.admit(self.term, position);
        }
    }

    /// Makes a normal conjunct wait for what it has missed.
    #[inline(always)]
    fn wait(&mut self, position: u32, start: Start, is_new: bool) {
        let (engine, context) = (self.engine, &self.engine.context);
        let mut missed = context.missed.borrow_mut();
        let lookups = missed.len() - start.missed;
        let Some(conjunct) = self.term.view().operands().get(position).filter(|_| lookups > 0) else { return };
        // Any newcomer that a symmetric conjunct could use would use it first.
        let role = engine.symbols.role(conjunct);
        let is_found = role.is_symmetric()
            || role.is_ranked() && is_new && engine.wake_rivals(self.term, position, &missed[start.missed..]);
        let bag = self.term.bag_mut();
        if is_found && bag.get(position).is_some_and(|conjunct| engine.has_final_parts(conjunct)) {
            return bag.wait_passively();
        }
        // Repeats do no harm, and among few keys they cost less than sorting.
        if lookups > 256 {
            Context::deduplicate(&mut missed, start.missed);
        }
        // A guard that used a relayed term may hold next time for an old conjunct too.
        let since = if context.relays.get() == start.relays { start.seen } else { 0 };
        bag.wait(position, &missed[start.missed..], lookups, since);
    }

    /// A conjunct has followed a chain of others, such as `A = B /\ B = C`, that are all due to be normalised. From the
    /// far end that takes one step for each, and in any other order the chain would be followed again.
    #[inline(never)]
    fn bring_forward(&mut self, start: Start) {
        let mut outdated = self.engine.context.outdated.borrow_mut();
        let (level, bag) = (self.engine.context.frames.len() + 1, self.term.bag_mut());
        let is_long = outdated.len() - start.outdated >= LONG_CHAIN;
        let own = outdated[start.outdated..].iter().rev().filter(|slot| is_long && slot.level() == level);
        for position in own.map(|slot| slot.position()) {
            match bag.has(position).then(|| bag.get(position)).flatten() {
                Some(conjunct) if conjunct.is_raw() => self.pending.push(position),
                _ => bag.hurry(position),
            }
        }
        // A long chain further out is for that conjunction to deal with.
        let further_out = outdated.split_off(start.outdated).into_iter().filter(|slot| slot.level() < level);
        outdated.extend(further_out.filter(|slot| is_long && slot.level() > 0));
    }

    fn keys_of(&self, conjunct: &Term) -> Vec<Key> {
        let keys_of = (self.engine.rules.keys)(self.term.tag());
        keys_of.map_or_else(Vec::new, |keys_of| Report::all(keys_of, conjunct.view()))
    }

    /// Adds conjuncts that are still to be normalised here. If they bring more old conjuncts than there are here,
    /// these move instead, and are normalised after the new ones.
    fn absorb(&mut self, mut addition: Term) {
        let operator = Operator(self.term.tag(), self.name.as_ref());
        if operator.heads(addition.view()) && addition.view().is_raw() {
            let theirs = addition.view().operands();
            let old = theirs.len().saturating_sub((theirs.end() - theirs.checked.get()) as usize);
            if old > 2 * self.term.view().arity() + 8 {
                addition = std::mem::replace(self.term, addition.with_extras(None));
                self.pending.clear();
            }
        }
        let bag = self.term.bag_mut();
        let added = bag.end();
        operator.add(bag, addition);
        self.engine.admit(self.term, added);
    }
}

impl Engine {
    #[inline]
    fn has_final_parts(&self, conjunct: Ref<'_>) -> bool {
        !conjunct.has_notes() && conjunct.slots().iter().all(|part| self.is_final(part.view()))
    }
}
