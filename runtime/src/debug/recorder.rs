//! What the probes have seen of one goal.

use super::trace::{Firing, Step, Trace};
use super::{Request, RuleEntry};
use crate::engine::Engine;
use crate::memory::Heap;
use crate::term::Term;
use std::cell::RefCell;
use std::collections::HashSet;
use std::io;
use std::rc::Rc;

/// How many firings `--max-steps` shows.
const LAST_FIRINGS: u64 = 10;

/// The default one is off: it has no rules, and counts none.
#[derive(Default)]
pub(super) struct Recorder {
    pub(super) rules: &'static [RuleEntry],
    /// By rule.
    pub(super) counts: Vec<Counts>,
    pub(super) steps: u64,
    pub(super) wake_ups: u64,
    pub(super) peak_memory: usize,
    max_steps: Option<u64>,
    passed_limit: bool,
    /// The firings just before the limit. The limit is known in advance, so no earlier one is ever printed or kept.
    pub(super) last: Vec<Step>,

    pub(super) trace: Option<Rc<Trace>>,
    goal: u64,
    /// The rule that fired last.
    rule: usize,
    /// The calls that are under way, kept only for a trace.
    pub(super) frames: Vec<Frame>,
    /// The constants that this goal has computed.
    pub(super) constants: HashSet<usize>,

    /// The most symbols in a sketch.
    pub(super) size: usize,
    /// What a probe has collected so far.
    pub(super) values: Vec<Term>,
    pub(super) left_out: Vec<u32>,
    /// Where the explanation at hand has got furthest.
    pub(super) reason: Option<Reason>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Counts {
    pub firings: u64,
    pub last_step: u64,
    /// How often no rule of its symbol applied, if it is the last of them.
    pub given_up: u64,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Frame {
    /// Only rules that the trace shows add to it.
    pub depth: usize,
    pub guard_of: Option<u32>,
}

pub(super) struct Reason {
    pub rank: usize,
    pub text: String,
}

/// That of the goal which the engine is running.
pub(super) fn recorder(engine: &Engine) -> &RefCell<Recorder> {
    engine.attachment()
}

impl Recorder {
    pub(super) fn new(rules: &'static [RuleEntry], request: &Request, trace: Option<Rc<Trace>>, goal: u64) -> Recorder {
        let (counts, max_steps, size) = (vec![Counts::default(); rules.len()], request.max_steps, request.size());
        Recorder { rules, counts, max_steps, trace, goal, size, ..Recorder::default() }
    }

    pub(super) fn is_on(&self) -> bool {
        !self.counts.is_empty()
    }

    pub(super) fn passed_limit(&self) -> bool {
        self.passed_limit
    }

    pub(super) fn sample_memory(&mut self) {
        self.peak_memory = self.peak_memory.max(Heap::current().used());
    }

    /// Whether the firing is to be shown, or else the limit that it would pass.
    pub(super) fn count_firing(&mut self, rule: usize) -> Result<bool, u64> {
        if self.max_steps == Some(self.steps) {
            self.passed_limit = true;
            return Err(self.steps);
        }
        self.steps += 1;
        self.rule = rule;
        self.counts[rule].firings += 1;
        self.counts[rule].last_step = self.steps;
        self.sample_memory();
        Ok(self.is_near_limit() || self.trace.as_ref().is_some_and(|trace| trace.shows(rule)))
    }

    fn is_near_limit(&self) -> bool {
        self.max_steps.is_some_and(|limit| limit - self.steps < LAST_FIRINGS)
    }

    /// Shows the firing that was just counted.
    pub(super) fn show(&mut self, firing: Firing) -> io::Result<()> {
        let step = Step { number: self.steps, rule: &self.rules[self.rule], firing };
        if let Some(trace) = self.trace.as_ref().filter(|trace| trace.shows(self.rule)) {
            let Frame { depth, guard_of } = self.frames.last().copied().unwrap_or_default();
            trace.write(&step, self.goal, depth, guard_of.map(|rule| &self.rules[rule as usize]))?;
        }
        if self.is_near_limit() {
            self.last.push(step);
        }
        Ok(())
    }
}
