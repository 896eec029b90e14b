//! Normalising an AC term, one active operand at a time (2009, Sections 1 and 3).
//!
//! The active operand is brought to top-level normal form, and as much of its inside as some pattern looks at. It then
//! looks for partners for the operator's rules, and, as a conjunct, for the terms that it lets rewrite. Those are found
//! in the inverse context: each conjunct is indexed under the lookups that failed in it, which name a functor and the
//! arguments that were bound.

use super::Graph;
use super::node::{Node, SUSPENDED, is_normal};
use super::operands::{first_suspended, may_change};
use crate::engine::context::Context;
use crate::term::operands::Operator;
use crate::term::{Ref, Tag, Term};
use std::mem;

/// What the `call_f` of an AC operator gives back.
pub enum Outcome {
    /// The body of a rule, with what it left beside it.
    Fired(Node),
    Stays(Node),
}

/// How far a [`Pass`] goes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Aim {
    /// It stops after activating so many operands.
    Some(usize),
    Top,
    Normal,
}

/// One AC term on its way to a fixed point.
struct Pass<'g> {
    cx: &'g Graph<'g>,
    /// Not collapsed.
    term: Term,
    /// Its annotations, which it has only while its rules are tried.
    notes: Node,
    /// The operator's name, if the program never mentions it.
    name: Option<Term>,
    aim: Aim,
    has_rules: bool,
    shares_context: bool,
    /// Positions of operands that an active one was rewritten to, the next one last.
    newest: Vec<u32>,
    /// Positions of operands whose inside is still to be normalised, the next one last.
    unfinished: Vec<u32>,
    /// There are operands that the operator's rules have not been tried from.
    has_news: bool,
    /// The same for the rules that are tried on the term as a whole.
    has_changed: bool,
}

/// Lets a pattern try an AC term while more and more of its operands are activated.
pub struct Unfolding {
    operator: Tag,
    /// How many states have been given. `None` once the term is top-level normalised.
    states: Option<u32>,
}

const SINGLE_STEPS: u32 = 8;

impl Unfolding {
    /// For an operator without rules.
    pub fn of(operator: Tag) -> Unfolding {
        Unfolding { operator, states: Some(0) }
    }
}

impl Graph<'_> {
    /// The next step for an unnormalised AC term: its top-level normal form, or the body of a rule.
    #[inline(never)]
    pub(super) fn activate_operands(&self, term: Node) -> Node {
        Pass::new(self, term, Aim::Top).run()
    }

    /// The normal form of an AC term that is top-level normalised, unless a rule now rewrites it.
    pub(super) fn normalise_operands(&self, term: Node) -> Node {
        Pass::new(self, term, Aim::Normal).run()
    }

    /// As [`Graph::demand`], but first gives the operator for each state of a term that is on its way there.
    pub fn unfold(&self, node: &Node, unfolding: &mut Unfolding) -> Option<Tag> {
        let states = unfolding.states?;
        // One operand at a time at first, then ever more, since each state is searched from the start.
        let stride = if states == 0 { 0 } else { 1 << states.saturating_sub(SINGLE_STEPS).min(30) };
        let stop = Some(Operator(unfolding.operator, None));
        node.update(self.stand_in_for(node), |suspension| {
            let mut node = self.reduce(suspension, stop);
            if node.is_suspended() {
                node = self.for_all(node, |stopped| Pass::new(self, stopped.into_general(), Aim::Some(stride)).run());
            }
            self.unless_stopped(self.private(self.reduce(node, stop)))
        });
        unfolding.states = node.is_suspended().then_some(states + 1);
        Some(if node.is_suspended() { unfolding.operator } else { node.tag() })
    }

    /// The AC term as far as [`Graph::unfold`] has brought it.
    pub fn unfolded(&self, node: &Node) -> Node {
        node.peeled()
    }
}

impl<'g> Pass<'g> {
    fn new(cx: &'g Graph<'g>, term: Node, aim: Aim) -> Pass<'g> {
        let notes = Node::new(term.view().notes().owned());
        let mut term = term.into_term().with_extras(None);
        term.bag_mut().forget_hash();
        let is_new = aim != Aim::Normal;
        let mut pass = Pass {
            cx,
            name: term.view().operands().name().map(Ref::owned),
            aim,
            has_rules: cx.role(term.view()).rewrites(),
            shares_context: cx.shares_context(term.view()),
            newest: Vec::new(),
            unfinished: Vec::new(),
            has_news: is_new,
            has_changed: is_new,
            term,
            notes,
        };
        pass.list_unfinished();
        pass
    }

    fn list_unfinished(&mut self) {
        if self.aim == Aim::Normal {
            let raw = self.term.view().operands().entries().filter(|&(_, operand)| !is_normal(operand));
            self.unfinished = raw.map(|(position, _)| position).collect();
            self.unfinished.reverse();
        }
    }

    fn operator(&self) -> Operator<'_> {
        Operator(self.term.tag(), self.name.as_ref())
    }

    fn run(mut self) -> Node {
        let (cx, engine) = (self.cx, self.cx.engine);
        let counted = u32::from(cx.role(self.term.view()).is_conjunction());
        let outermost = engine.open_conjunctions.replace(engine.open_conjunctions.get() + counted) == 0 && counted == 1;
        let first_addition = engine.additions.borrow().len();
        let first_miss = engine.context.missed.borrow().len();
        let mut miss_limit = first_miss + 4096;
        let result = loop {
            if cx.stops() {
                break Node::placeholder();
            }
            if outermost && engine.additions.borrow().len() > first_addition {
                let additions = engine.additions.borrow_mut().split_off(first_addition);
                additions.into_iter().for_each(|addition| self.absorb(cx.moved(Node::new(addition))));
            }
            if let Some(result) = self.step() {
                break result;
            }
            let mut missed = engine.context.missed.borrow_mut();
            if missed.len() > miss_limit {
                Context::deduplicate(&mut missed, first_miss);
                miss_limit = 2 * missed.len() + 4096;
            }
        };
        engine.open_conjunctions.set(engine.open_conjunctions.get() - counted);
        result
    }

    /// Does the most urgent thing that is left, and gives the result once there is one.
    fn step(&mut self) -> Option<Node> {
        let is_whole = self.term.view().arity() > 1;
        if is_whole && self.aim == Aim::Some(0) && may_change(self.term.view()) {
            return Some(self.cx.suspend(self.take_whole()));
        }
        if is_whole
            && mem::take(&mut self.has_news)
            && let Some(body) = self.try_rules(false)
        {
            return Some(body);
        }
        if let Some(position) = self.next_suspended() {
            self.activate(position, false);
        } else if let Some((position, _)) = self.term.bag_mut().next_woken() {
            self.cx.engine.count_wake_up();
            self.activate(position, true);
        } else if !is_whole {
            return Some(self.cx.annotate(self.cx.collapse(Node::new(self.term.take())), self.notes.take()));
        } else if mem::take(&mut self.has_changed) {
            return self.try_rules(true);
        } else if let Some(position) = self.unfinished.pop() {
            self.finish(position);
        } else {
            if self.aim == Aim::Normal {
                self.mark_normal();
            }
            return Some(self.take_whole());
        }
        None
    }

    fn take_whole(&mut self) -> Node {
        self.cx.restore_notes(Node::new(self.term.take()), self.notes.clone())
    }

    fn try_rules(&mut self, is_complete: bool) -> Option<Node> {
        if !self.has_rules {
            return None;
        }
        let sees_notes = (self.cx.procedures.sees_notes)(self.term.tag());
        let term = if sees_notes { self.take_whole() } else { Node::new(self.term.take()) };
        match (self.cx.procedures.rewrite_ac)(self.cx, term, is_complete) {
            Outcome::Fired(body) if sees_notes => return Some(body),
            Outcome::Fired(body) => return Some(self.cx.annotate(body, self.notes.take())),
            Outcome::Stays(term) => self.term = term.into_term(),
        }
        None
    }

    /// What an operand was rewritten to goes first, left to right; then the oldest.
    fn next_suspended(&mut self) -> Option<u32> {
        if self.unfinished.is_empty() {
            self.term.bag_mut().compact(&mut self.newest);
        }
        self.newest.pop().or_else(|| first_suspended(self.term.view()))
    }

    fn mark_normal(&mut self) {
        let term = self.term.view();
        term.mark_normal();
        if !self.cx.role(term).is_sensitive() && term.operands().iter().all(|operand| self.cx.is_inert(operand)) {
            term.mark_inert();
        }
    }

    /// Lifts an operand out and evaluates it where it stood. Also gives where its failed lookups start.
    fn among_siblings(&mut self, position: u32, evaluate: impl FnOnce(Node) -> Node) -> (Node, usize) {
        let context = &self.cx.engine.context;
        let first_miss = context.missed.borrow().len();
        if !self.shares_context {
            return (evaluate(Node::new(self.term.bag_mut().lift(position))), first_miss);
        }
        self.term.bag_mut().prepare_lookups(false);
        let operand = Node::new(self.term.bag_mut().lift(position));
        let floor = context.floor.replace(first_miss);
        context.frames.push(self.term.take());
        let operand = self.cx.place.deeper(|| evaluate(operand));
        self.term = context.frames.pop();
        context.floor.set(floor);
        (operand, first_miss)
    }

    /// Makes an operand the active one: for the first time, or again because a new conjunct has found it.
    fn activate(&mut self, position: u32, again: bool) {
        let (cx, tag, name, shares_context) = (self.cx, self.term.tag(), self.name.clone(), self.shares_context);
        let operator = Operator(tag, name.as_ref());
        if let Aim::Some(left) = &mut self.aim {
            *left = left.saturating_sub(1);
        }
        let mut before = None;
        let (mut operand, first_miss) = self.among_siblings(position, |mut operand| {
            if again || cx.engine.rules().propagates {
                before = Some(operand.peeled()).filter(|before| again || before.view().identity().is_some());
            }
            operand = cx.reduce(if again { cx.moved(operand) } else { operand }, Some(operator));
            if operand.is_suspended() {
                return operand.into_general();
            }
            operand = if cx.contextual { cx.private(operand) } else { operand };
            if !operand.is_normal() && !operator.heads(operand.view()) {
                (cx.procedures.prepare_operand)(cx, tag, &mut operand);
                shares_context.then(|| (cx.procedures.prepare_conjunct)(cx, &mut operand));
            }
            operand
        });

        let unchanged = before.as_ref().is_some_and(|before| cx.unchanged(before, &operand));
        if again && unchanged {
            return self.put_back(position, operand, first_miss);
        }
        if !unchanged && before.as_ref().is_some_and(|before| before.view().identity() == operand.view().identity()) {
            operand = renewed(operand);
        }
        self.vacate(position, before.filter(|_| again));
        if operator.heads(operand.view()) || operator.has_unit(operand.view()) {
            self.wait(None, first_miss);
            return self.absorb(operand);
        }
        let is_finished = operand.is_normal();
        let position = cx.add_operand(&mut self.term, operand);
        self.unfinished.extend((self.aim == Aim::Normal && !is_finished).then_some(position));
        self.wait(Some(position), first_miss);
    }

    /// Normalises the inside of an operand. No pattern looks there, but a guard may.
    fn finish(&mut self, position: u32) {
        let cx = self.cx;
        let Some(before) = self.term.view().operands().get(position).filter(|&operand| !is_normal(operand)) else {
            return;
        };
        let (before, late_changes) = (Node::new(before.owned()), cx.late_changes.get());
        let mut relied = false;
        let (operand, first_miss) = self.among_siblings(position, |operand| {
            let observation = cx.observe();
            let operand = cx.normal(operand);
            relied = observation.relied();
            operand
        });
        let may_matter = relied && self.shares_context || cx.late_changes.get() != late_changes;
        let is_sought = before.tag() != operand.tag() || (cx.procedures.seeks)(self.term.tag(), operand.tag());
        if may_matter && !is_sought {
            // Only the terms around this one need to know. Going over it again would do so at every level.
            cx.late_changes.set(cx.late_changes.get() + 1);
        }
        if !may_matter || !is_sought || cx.unchanged(&before, &operand) {
            return self.put_back(position, operand, first_miss);
        }
        self.vacate(position, Some(before));
        self.wait(None, first_miss);
        self.absorb(cx.moved(renewed(operand)));
    }

    fn put_back(&mut self, position: u32, operand: Node, first_miss: usize) {
        if !operand.is_normal() {
            self.term.view().mark_raw();
            self.unfinished.extend((self.aim == Aim::Normal).then_some(position));
        }
        self.term.bag_mut().put_back(position, operand.into_term());
        self.wait(Some(position), first_miss);
    }

    /// Gives up the place of a lifted operand. A guard may hold now that `gone` is no longer in its context.
    fn vacate(&mut self, position: u32, gone: Option<Node>) {
        let (tag, bag) = (self.term.tag(), self.term.bag_mut());
        bag.vacate(position);
        if let Some(gone) = gone.filter(|_| self.cx.engine.rules().guards_read_context) {
            self.cx.engine.announce(tag, bag, gone.view());
        }
        self.note_change();
    }

    fn note_change(&mut self) {
        (self.has_news, self.has_changed) = (true, true);
        if self.aim == Aim::Normal {
            self.cx.late_changes.set(self.cx.late_changes.get() + 1);
        }
    }

    /// Enters a conjunct in the inverse context, under the lookups that have failed since `first_miss`.
    fn wait(&mut self, position: Option<u32>, first_miss: usize) {
        let context = &self.cx.engine.context;
        let mut missed = context.missed.borrow_mut();
        if let Some(position) = position.filter(|_| self.shares_context && missed.len() > first_miss) {
            Context::deduplicate(&mut missed, first_miss);
            self.term.bag_mut().wait(position, &missed[first_miss..], 0, 0);
        }
        if context.frames.is_empty() {
            missed.clear();
        }
    }

    /// Flattens a term into this one. If it is much the larger, this one's operands move instead.
    fn absorb(&mut self, mut part: Node) {
        if self.operator().heads(part.view()) && part.view().arity() > 2 * self.term.view().arity() + 8 {
            part = Node::new(mem::replace(&mut self.term, part.into_term().with_extras(None)));
            self.term.bag_mut().forget_hash();
            self.newest.clear();
            self.list_unfinished();
        }
        let added = self.term.view().operands().end();
        let operator = Operator(self.term.tag(), self.name.as_ref());
        self.cx.add_part(&mut self.term, operator, part);

        let bag = self.term.view().operands();
        for (position, operand) in (added..bag.end()).rev().filter_map(|position| Some((position, bag.get(position)?)))
        {
            if operand.tag() == SUSPENDED {
                self.newest.push(position);
            } else if self.aim == Aim::Normal && operand.is_raw() {
                self.unfinished.push(position);
            }
        }
        self.note_change();
    }
}

/// A term that was rewritten inside is a new occurrence.
fn renewed(operand: Node) -> Node {
    if operand.view().identity().is_some() { Node::new(operand.into_term().renewed()) } else { operand }
}
