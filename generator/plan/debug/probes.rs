//! The probes of a debug build: operations that tell the runtime what happens, and only read their terms.
//!
//! The match, the calls and what they share are planned as in an ordinary build, so the results are the same. The call
//! that ends a body gets no probes around it, so it is still a jump.

use super::picture::{Painter, Picture, Style};
use crate::analysis::{Clause, Form, Part};
use crate::plan::matcher::{Matcher, Stage};
use crate::plan::planner::Planner;
use crate::plan::steps::*;
use crate::rules::{Program, Rule};
use std::collections::HashMap;

/// Which probes a plan gets.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Probing {
    Off,
    /// Of firings, and around the calls that guards and bodies make.
    Eager,
    /// The same, but around each whole match instead of its guards, since a pattern makes demands too.
    Lazy,
}

/// Each is described at the runtime's function of its name. A rule is given by its position in the program.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Probe {
    Fires { rule: usize, picture: Picture },
    GivesUp { rule: usize },
    Enter { rule: Option<usize>, in_guard: bool },
    Leave,
    Constant(usize),
    Reaches { rank: usize, sentence: String, picture: Picture },
}

impl Probe {
    pub fn reads(&self) -> Vec<Value> {
        match self {
            Probe::Fires { picture, .. } | Probe::Reaches { picture, .. } => {
                picture.holes.iter().map(|shown| shown.value()).collect()
            }
            Probe::GivesUp { .. } | Probe::Enter { .. } | Probe::Leave | Probe::Constant(_) => Vec::new(),
        }
    }
}

/// What the planner keeps for its probes.
pub struct Probes {
    pub probing: Probing,
    numbers: HashMap<*const Rule, usize>,
    /// While an explanation is planned, how many points it has so far.
    pub points: Option<usize>,
}

impl Probes {
    pub fn new(program: &Program, probing: Probing) -> Probes {
        let mut written: Vec<_> = program.rules.iter().filter_map(Rule::written).map(std::ptr::from_ref).collect();
        written.dedup();
        let numbers = written.into_iter().zip(0..).collect();
        Probes { probing, numbers, points: None }
    }

    /// Among the rules that were written, if it is one or a variant of one.
    pub fn number(&self, rule: &Rule) -> Option<usize> {
        Some(self.numbers[&std::ptr::from_ref(rule.written()?)])
    }

    pub fn are_on(&self) -> bool {
        self.probing != Probing::Off && self.points.is_none()
    }
}

/// Whether a rule can fire inside this operation.
fn may_fire(op: &Op) -> bool {
    use Routine::*;
    match op {
        // These make atoms, which may have rules.
        Op::Run(Builtin(name), _) => matches!(*name, "construct" | "deconstruct" | "functor" | "compare" | "arg"),
        Op::Call { .. } | Op::Run(CallBuiltin | Refresh | Normalise | Settle | Annotate, _) => true,
        Op::Probe(probe) => matches!(probe, Probe::Constant(_)),
        _ => false,
    }
}

/// Takes the probes from around the call that gives a body's result, if that is its last operation.
pub fn free_last_call(lets: &mut Vec<Let>, result: Value) {
    if let [.., _, call, Let { op: Op::Probe(Probe::Leave), .. }] = &lets[..]
        && Value::Local(call.local) == result
    {
        lets.pop();
        lets.swap_remove(lets.len() - 2);
    }
}

impl<'p> Planner<'_, 'p> {
    pub fn probe(&mut self, probe: Probe) -> Let {
        Let { local: self.local("probe", None), op: Op::Probe(probe), setting: Setting::Plain }
    }

    /// Whether the match at hand stands between probes. The operands of an AC head are demanded before it begins.
    fn frames_match(&self) -> bool {
        self.probes.probing == Probing::Lazy && !self.symbols[self.symbol].is_ac()
    }

    /// For the point where the first of these clauses is about to be tried.
    pub fn probe_match(&mut self, clauses: &[Clause<'_>]) -> Option<Step<'p>> {
        let rule = clauses.iter().find_map(|clause| self.probes.number(clause.rule));
        self.frames_match().then(|| Step::Let(self.probe(Probe::Enter { rule, in_guard: false })))
    }

    /// For the point where they have all failed.
    pub fn probe_giving_up(&mut self, clauses: &[Clause<'_>]) -> Block<'p> {
        let Some(last) = clauses.last().filter(|_| self.probes.are_on()) else { return Block::new() };
        let probes = [
            self.frames_match().then_some(Probe::Leave),
            self.probes.number(last.rule).map(|rule| Probe::GivesUp { rule }),
        ];
        probes.into_iter().flatten().map(|probe| Step::Let(self.probe(probe))).collect()
    }
}

impl Matcher<'_, '_, '_> {
    pub fn probe(&mut self, probe: Probe) {
        self.steps.push(Step::Let(self.planner.probe(probe)));
    }

    /// For the point from which the rule is certain to fire.
    pub fn probe_firing(&mut self) {
        if !self.planner.probes.are_on() {
            return;
        }
        if self.planner.frames_match() {
            self.probe(Probe::Leave);
        }
        let Some(rule) = self.planner.probes.number(self.clause.rule) else { return };
        let symbol = self.planner.symbols[self.planner.symbol].clone();
        let notes = (self.planner.annotations() && !symbol.is_ac()).then(|| self.run(Routine::OriginNotes, []));
        let mut painter = Painter::new(self);
        if symbol.is_ac() {
            // Only the operands that were matched.
            painter.pattern(&self.clause.head, Style::FilledIn);
        } else {
            self.planner.parameters.iter().for_each(|&parameter| painter.value(Value::Local(parameter)));
            if symbol.form != Form::Variable {
                painter.part(Part::Apply(symbol.name, self.planner.parameters.len()));
            }
        }
        if let Some(notes) = notes {
            painter.value(notes);
            painter.part(Part::Annotated(1));
        }
        painter.term(&self.clause.rule.body, Style::FilledIn);
        self.clause.context.iter().for_each(|conjunct| painter.pattern(conjunct, Style::FilledIn));
        let picture = painter.finish();
        self.probe(Probe::Fires { rule, picture });
    }

    /// Adds a step, between the probes that follow the depth if rules can fire inside it.
    pub fn push_let(&mut self, step: Let) {
        if !self.watches_calls() || !may_fire(&step.op) {
            return self.steps.push(Step::Let(step));
        }
        // A constant serves many rules, and its top is one call with the place that uses it.
        let rule = self.planner.probes.number(self.clause.rule).filter(|_| self.stage != Stage::Constant);
        self.probe(Probe::Enter { rule, in_guard: self.stage == Stage::Guard });
        self.steps.push(Step::Let(step));
        self.probe(Probe::Leave);
    }

    fn watches_calls(&self) -> bool {
        self.planner.probes.are_on() && (self.planner.probes.probing == Probing::Eager || self.stage == Stage::Body)
    }

    /// For a place that uses a constant. The lazy strategy keeps no constant that a rule fired for.
    pub fn probe_constant(&mut self, number: usize) {
        let is_kept = self.planner.probes.probing == Probing::Eager;
        if is_kept && self.watches_calls() && self.planner.constants[number].ops().any(may_fire) {
            let probe = self.planner.probe(Probe::Constant(number));
            self.push_let(probe);
        }
    }
}
