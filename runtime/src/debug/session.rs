//! One run of a debug build.

use super::recorder::{Recorder, recorder};
use super::trace::{self, Trace, say};
use super::{Catalogue, Request, stats, why};
use crate::engine::{Engine, Loaded};
use crate::run::{self, Limits};
use crate::term::Term;
use std::rc::Rc;
use std::time::{Duration, Instant};

/// Watches the goals of one run of a binary.
pub struct Session {
    program: &'static Loaded,
    rules: Catalogue,
    request: Request,
    trace: Option<Rc<Trace>>,
    goals: u64,
    /// For each rule, whether any goal has fired it.
    fired: Vec<bool>,
    /// The goal that ran last, until it is reported.
    finished: Option<(Recorder, Duration)>,
}

/// Takes the recorder back from the engine, also when the goal unwinds.
struct Recording<'a> {
    engine: &'a Engine,
    start: Instant,
    finished: &'a mut Option<(Recorder, Duration)>,
}

impl Drop for Recording<'_> {
    fn drop(&mut self) {
        let mut recorder = recorder(self.engine).take();
        recorder.wake_ups = self.engine.wake_ups.take();
        // A goal that retreats from a deep stack still counts the stack that it has given back.
        if !std::thread::panicking() {
            recorder.sample_memory();
        }
        *self.finished = Some((recorder, self.start.elapsed()));
    }
}

impl Session {
    /// An error says what is wrong with the request.
    pub fn start(program: &'static Loaded, rules: Catalogue, request: Request) -> Result<Session, String> {
        let trace = request.trace.as_ref().map(|wanted| Trace::new(rules, wanted).map(Rc::new)).transpose()?;
        Ok(Session { program, rules, request, trace, goals: 0, fired: vec![false; rules.len()], finished: None })
    }

    pub fn traces(&self) -> bool {
        self.trace.is_some()
    }

    /// Whether the last goal was ended by `--max-steps`.
    pub fn passed_step_limit(&self) -> bool {
        self.finished.as_ref().is_some_and(|(recorded, _)| recorded.passed_limit())
    }

    /// The report of `--coverage`, if that was asked for.
    pub fn coverage(&self) -> Option<String> {
        self.request.coverage.then(|| stats::coverage(self.rules, &self.fired))
    }

    /// Runs a goal under the probes.
    pub fn record<R>(&mut self, engine: &Engine, goal: impl FnOnce() -> R) -> R {
        self.goals += 1;
        engine.wake_ups.set(0);
        recorder(engine).replace(Recorder::new(self.rules, &self.request, self.trace.clone(), self.goals));
        let _recording = Recording { engine, start: Instant::now(), finished: &mut self.finished };
        goal()
    }

    /// Says what was asked about the last goal, once its result or error is out.
    pub fn conclude(&mut self, result: Option<&Term>, limits: Limits) {
        let Some((recorded, time)) = self.finished.take() else { return };
        self.fired.iter_mut().zip(&recorded.counts).for_each(|(fired, counts)| *fired |= counts.firings > 0);
        if recorded.passed_limit() {
            say(&trace::last_firings(&recorded));
        }
        if let Some(result) = result.filter(|_| self.request.why) {
            let explain = |engine: &Engine, _: &_| {
                recorder(engine).borrow_mut().size = recorded.size;
                why::explain(engine, self.rules, result.view());
            };
            if let Err(error) = run::goal(self.program, limits, None, explain) {
                say(&format!("note: --why stopped early: {error}\n"));
            }
        }
        if self.request.stats {
            say(&stats::report(&recorded, time));
        }
    }
}
