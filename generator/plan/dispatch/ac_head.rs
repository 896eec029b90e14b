//! Rules whose head is an AC term.
//!
//! Operands that were in normal form together need not be tried together again. So a rule is searched from each new
//! operand, once for every pattern that this operand could fill, with partners that are older than it.

use crate::analysis::{Clause, Pattern, variables_of};
use crate::plan::matcher::{Binding, Matcher, Standing};
use crate::plan::planner::Planner;
use crate::plan::search::matching::beside;
use crate::plan::search::operands::{BagGoal, Place, Single};
use crate::plan::steps::*;
use crate::rules::{Provenance, Refusal, Var};
use std::collections::BTreeSet;

/// With more patterns than this, one search of the whole term is planned instead of one for each.
const MOST_STARTS: usize = 8;
/// The runtime has a bit for each rule that goes by age.
const RULES_BY_AGE: usize = 64;

/// The pattern that the new operand fills.
#[derive(Clone, Copy)]
pub enum Start {
    Head(usize),
    Context(usize),
}

/// What a search hands to the firing. All searches of one rule hand over the same things in the same order.
#[derive(Default)]
struct Handover {
    slots: Vec<Local>,
    values: Vec<Local>,
}

/// What the firing knows about the head.
struct Matched {
    slots: Vec<Local>,
    /// The slots of the context's conjuncts, which may be among the head's.
    kept: Vec<Local>,
    taken: Vec<Local>,
    rest: Option<Local>,
    collector: Option<Var>,
}

impl<'a, 'p> Planner<'a, 'p> {
    pub fn ac_rules(&mut self, clauses: &'a [Clause<'p>]) -> Result<Block<'p>, Refusal> {
        let term = self.parameters[0];
        let mut enough = 0;
        for clause in clauses {
            let shares_context = self.shares_context(self.symbol);
            let goal = Matcher::new(self, clause).head_goal(term);
            if goal.collector.is_some() || goal.singles.iter().any(|single| single.free) {
                enough = enough.max(goal.fewest_operands() + if shares_context { clause.context.len() } else { 0 });
            }
        }

        let collapsed = Test::Has { subject: Value::Local(term), symbol: self.symbol, expected: false };
        let finish = |matcher: &mut Matcher<'_, 'a, 'p>| {
            let notes = matcher.notes_for_body();
            matcher.annotate(Value::Local(term), notes)
        };
        let firing = self.without_rule(&clauses[0], finish);
        let mut block = vec![Step::Attempt(vec![Step::Require(collapsed), Step::Fire(firing)])];
        for (number, clause) in clauses.iter().enumerate() {
            block.push(Step::Select(self.selection(number, clause, enough)?));
        }
        block.extend(self.probe_giving_up(clauses));
        block.push(Step::Fire(self.without_rule(&clauses[0], |matcher| {
            let term = matcher.run(Routine::Settled { enough }, [Value::Local(term)]);
            matcher.run(Routine::Stuck, [term])
        })));
        Ok(block)
    }

    fn without_rule(
        &mut self,
        any: &'a Clause<'p>,
        body: impl FnOnce(&mut Matcher<'_, 'a, 'p>) -> Value,
    ) -> Firing<'p> {
        let mark = self.scope.mark();
        let firing = Firing { rule: None, ..Matcher::new(self, any).fire(body) };
        self.scope.restore(mark);
        firing
    }

    fn selection(&mut self, number: usize, clause: &'a Clause<'p>, enough: usize) -> Result<Selection<'p>, Refusal> {
        let (term, bag) = (self.parameters[0], self.local("bag", None));
        let starts = Matcher::new(self, clause).starts(bag);
        let active = (!starts.is_empty()).then(|| (self.local("active", None), self.local("newest", Some(bag))));
        let starts: Vec<_> = if starts.is_empty() { vec![None] } else { starts.into_iter().map(Some).collect() };

        let mark = self.scope.mark();
        let mut search = Block::new();
        let (mut outcome, mut derives) = (None, None);
        // The variants of a rule share one history.
        let is_whole = matches!(clause.rule.provenance, Provenance::Written);
        let is_and = self.symbols[self.symbol].name == "/\\";
        let mut goes_by_age = self.keeps_ages
            && is_and
            && is_whole
            && clause.rule.propagates
            && active.is_some()
            && number < RULES_BY_AGE;
        for start in starts {
            let mut matcher = Matcher::new(self, clause);
            matcher.search_head(bag, start.zip(active));
            if !clause.rule.propagates {
                matcher.probe_firing();
            }
            goes_by_age &= matcher.choices.is_empty();
            if goes_by_age {
                matcher.try_absorbing(bag);
            }
            let mut handover = Handover::default();
            let (matched, received) = matcher.hand_over(&mut handover);
            let choices = if clause.rule.propagates { std::mem::take(&mut matcher.choices) } else { Vec::new() };
            let values = handover.values.into_iter().map(Value::Local).collect();
            matcher.steps.push(Step::Yield { slots: handover.slots, choices, values });
            let steps = std::mem::take(&mut matcher.steps);
            matcher.planner.scope.restore(mark);
            if outcome.is_none() {
                derives = goes_by_age.then(|| matcher.derivation(number)).flatten();
                outcome = Some((received, matcher.fire(|matcher| matcher.rewrite_head(term, matched))));
                self.scope.restore(mark);
            }
            self.check_size(clause.rule, &steps)?;
            search.push(Step::Attempt(steps));
        }
        let (Handover { slots, values }, firing) = outcome.expect("there is at least one search");
        let propagates = clause.rule.propagates;
        Ok(Selection {
            number,
            propagates,
            goes_by_age,
            derives: derives.filter(|_| goes_by_age).map(Box::new),
            enough,
            term,
            bag,
            active,
            search,
            slots,
            values,
            firing,
        })
    }
}

impl<'a> Matcher<'_, 'a, '_> {
    fn head_goal(&self, bag: Local) -> BagGoal<'a> {
        let Pattern::Ac(operator, operands) = self.clause.head.core() else { unreachable!("the symbol is AC") };
        self.bag_goal(bag, *operator, operands, Place::Head)
    }

    /// The patterns that a new operand can fill, or none if a match can arise without a new operand in any of them.
    fn starts(&self, bag: Local) -> Vec<Start> {
        let (goal, rule) = (self.head_goal(bag), self.clause.rule);
        let guards = self.planner.analysis.effects.of_guards(rule, &self.planner.symbols);
        let shares_context = self.planner.shares_context(goal.operator);
        let sees_all = !goal.several.is_empty()
            || !matches!(self.clause.head, Pattern::Ac(..))
            || guards.reads_context && shares_context
            || rule.propagates && (goal.collector.is_some() || guards.reads_context);
        let mut starts = Vec::new();
        for (number, single) in goal.singles.iter().enumerate().filter(|(_, single)| !single.free) {
            // Interchangeable patterns find the same matches, which only a history tells apart.
            let is_alike = |earlier: &Single<'_>| self.clause.are_interchangeable(earlier.pattern, single.pattern);
            if rule.propagates || !goal.singles[..number].iter().any(is_alike) {
                starts.push(Start::Head(number));
            }
        }
        if !starts.is_empty() && shares_context {
            starts.extend((0..self.clause.context.len()).map(Start::Context));
        }
        if sees_all || starts.len() > MOST_STARTS { Vec::new() } else { starts }
    }

    pub fn search_head(&mut self, bag: Local, start: Option<(Start, (Local, Local))>) {
        let below = start.map(|(_, (slot, _))| slot);
        self.add_goal(BagGoal { below, ..self.head_goal(bag) });
        match start {
            Some((Start::Head(single), (slot, operand))) => self.found_single(0, single, slot, operand),
            Some((Start::Context(number), (slot, operand))) => self.found_context(number, slot, operand),
            None => {}
        }
        if !matches!(self.clause.head, Pattern::Ac(..)) {
            self.search_all();
            self.match_head_wrappers(|matcher| {
                let goal = &matcher.bags[0];
                let operands = goal.singles.iter().filter_map(|single| Some(single.found?.1));
                let parts = operands.chain(goal.taken.iter().copied()).map(Value::Local).collect();
                let part = Op::Join { operator: goal.operator, parts, state: State::Normal };
                matcher.subject(if goal.collector.is_some() { Op::Copy(Value::Local(bag)) } else { part })
            });
        }
        self.complete_match();
    }

    /// Lists what the firing needs in `sent`, and rebinds everything to the locals that receive it.
    fn hand_over(&mut self, sent: &mut Handover) -> (Matched, Handover) {
        let (rule, goal) = (self.clause.rule, &self.bags[0]);
        let (bag, collector, rest, taken, slots) =
            (goal.bag, goal.collector, goal.rest, goal.taken.clone(), goal.slots());
        let kept = self.reserved_slots(0).split_off(slots.len());
        let kept = if collector.is_some() || rest.is_some() { kept } else { Vec::new() };
        if rule.propagates && collector.is_some() {
            // A different rest is a different match.
            let rest = rest.unwrap_or_else(|| self.without(bag, slots.clone()));
            self.choices.push(Choice::Split(rest));
        }

        let mut courier = Courier { matcher: self, sent, received: Handover::default() };
        let matched = Matched {
            slots: courier.slots(&slots),
            kept: courier.slots(&kept),
            taken: taken.iter().filter(|_| rule.propagates).map(|&value| courier.value(value)).collect(),
            rest: rest.map(|rest| courier.value(rest)),
            collector,
        };
        // The probe of a propagation stands in its firing, and shows the head.
        let shown = (rule.propagates && courier.matcher.planner.probes.are_on()).then_some(&rule.head);
        for variable in [&rule.body]
            .into_iter()
            .chain(shown)
            .flat_map(variables_of)
            .filter(|&variable| Some(variable) != collector)
            .collect::<BTreeSet<_>>()
        {
            let binding = courier.matcher.bindings[variable.0].take();
            courier.matcher.bindings[variable.0] = binding.map(|binding| courier.binding(binding));
        }
        let notes = courier.matcher.passing_notes.take();
        courier.matcher.passing_notes = notes.map(|binding| courier.binding(binding));
        (matched, courier.received)
    }

    /// The body of a rule on `term`, with what it leaves of the term beside it.
    fn rewrite_head(&mut self, term: Local, Matched { slots, kept, taken, rest, collector }: Matched) -> Value {
        let (rule, operator) = (self.clause.rule, self.planner.symbol);
        let name = self.planner.symbols[operator].name.clone();
        let standing = Standing::Unsettled(operator);
        let whole = |bag| Binding::Rest { operator, bag, slots: Vec::new(), standing };
        let rest = rest.map_or_else(
            || Binding::Rest { operator, bag: term, slots: [&slots[..], &kept].concat(), standing },
            whole,
        );
        let mut others = Vec::new();
        if !kept.is_empty() {
            let kept = self.emit(Op::Only { bag: term, slots: kept }, "kept");
            let kept = self.as_local(kept);
            others.push(self.variable_for(whole(kept)));
        }
        match collector {
            Some(variable) => self.bindings[variable.0] = Some(rest.clone()),
            None => others.push(self.variable_for(rest.clone())),
        }

        if rule.propagates {
            self.probe_firing();
            let body = if collector.is_some() || name == "/\\" {
                let term = self.variable_for(whole(term));
                beside("/\\", &rule.body, [term])
            } else {
                let singles = self.emit(Op::Only { bag: term, slots }, "matched");
                let parts = [singles].into_iter().chain(taken.into_iter().map(Value::Local)).collect();
                let matched = self.emit(Op::Join { operator, parts, state: State::Normal }, "matched");
                let matched = self.hold(matched, Standing::Normal);
                beside(&name, &beside("/\\", &rule.body, [matched]), others)
            };
            self.passing_notes = None;
            let notes = self.notes_for_body();
            return self.open(&body, notes).0;
        }
        if others.is_empty() {
            return self.rewrite_to(&rule.body);
        }
        let mut notes = self.notes_for_body();
        if let (Some(all), None) = (notes, collector)
            && self.declines_notes(&rule.body)
        {
            let rest = self.uncollapsed(&rest);
            notes = Some(self.run(Routine::NotesIfRest, [rest, all]));
        }
        let body = beside(&name, &rule.body, others);
        self.take_rests(&body);
        self.open(&body, notes).0
    }
}

/// Carries locals from a search to the firing.
struct Courier<'c, 'm, 'a, 'p> {
    matcher: &'c mut Matcher<'m, 'a, 'p>,
    sent: &'c mut Handover,
    received: Handover,
}

impl Courier<'_, '_, '_, '_> {
    fn slots(&mut self, slots: &[Local]) -> Vec<Local> {
        let received: Vec<Local> = slots.iter().map(|_| self.matcher.planner.local("slot", None)).collect();
        self.sent.slots.extend(slots);
        self.received.slots.extend(&received);
        received
    }

    fn value(&mut self, value: Local) -> Local {
        let locals = &mut self.matcher.planner.locals;
        locals.push(LocalInfo { parent: None, ..locals[value.0].clone() });
        let received = Local(locals.len() - 1);
        self.sent.values.push(value);
        self.received.values.push(received);
        received
    }

    fn binding(&mut self, binding: Binding) -> Binding {
        match binding {
            Binding::Term(local, standing) => Binding::Term(self.value(local), standing),
            // The slots of a propagation's match are its head's alone.
            Binding::Rest { operator, bag, slots, standing } if self.matcher.clause.rule.propagates => {
                let rest = self.matcher.without(bag, slots);
                Binding::Rest { operator, bag: self.value(rest), slots: Vec::new(), standing }
            }
            Binding::Rest { operator, bag, slots, standing } => {
                Binding::Rest { operator, bag: self.value(bag), slots: self.slots(&slots), standing }
            }
        }
    }
}
