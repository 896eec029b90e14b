//! What a build with `--debug` adds: `--trace`, `--why`, `--stats` and `--max-steps`.
//!
//! Generated code calls `probes`, which tell the goal's `recorder`. A probe only reads the terms that it is given, and
//! what is printed is a `sketch` of them, so watching a goal never changes its result.

mod catalogue;
mod probes;
mod recorder;
mod sketch;
mod stats;
mod trace;
mod why;

pub use catalogue::RuleEntry;
#[cfg(feature = "lazy")]
pub use probes::Shown;

use crate::command::debugging::Request;
use crate::engine::{Engine, Program};
use crate::term::Term;
use crate::{Limits, run};
pub(crate) use recorder::Recorder;
use std::io::{self, Write};
use std::rc::Rc;
use std::time::{Duration, Instant};
use trace::Trace;

/// Watches the goals of one run of a binary.
pub(crate) struct Session {
    program: &'static Program,
    rules: &'static [RuleEntry],
    request: Request,
    trace: Option<Rc<Trace>>,
    goals: u64,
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
        let mut recorder = self.engine.recorder.take();
        // A goal that retreats from a deep stack still counts the stack that it has given back.
        if !std::thread::panicking() {
            recorder.sample_memory();
        }
        *self.finished = Some((recorder, self.start.elapsed()));
    }
}

impl Session {
    /// `None` if the program has no probes. An error says what is wrong with the request.
    pub fn start(program: &'static Program, request: Request) -> Option<Result<Session, String>> {
        let rules = program.catalogue?;
        let trace = request.trace.as_ref().map(|wanted| Trace::new(rules, wanted).map(Rc::new)).transpose();
        Some(trace.map(|trace| Session { program, rules, request, trace, goals: 0, finished: None }))
    }

    pub fn traces(&self) -> bool {
        self.trace.is_some()
    }

    /// Runs a goal under the probes.
    pub fn record<R>(&mut self, engine: &Engine, goal: impl FnOnce() -> R) -> R {
        self.goals += 1;
        engine.recorder.replace(Recorder::new(self.rules, &self.request, self.trace.clone(), self.goals));
        let _recording = Recording { engine, start: Instant::now(), finished: &mut self.finished };
        goal()
    }

    /// Says what was asked about the last goal, once its result or error is out.
    pub fn conclude(&mut self, result: Option<&Term>, limits: Limits) {
        let Some((recorder, time)) = self.finished.take() else { return };
        if recorder.passed_limit() {
            say(&trace::last_firings(&recorder));
        }
        if let Some(result) = result.filter(|_| self.request.why) {
            let explain = |engine: &Engine| {
                engine.recorder.borrow_mut().size = recorder.size;
                why::explain(engine, self.rules, result.view());
            };
            if let Err(error) = run::goal(self.program, limits, None, explain) {
                say(&format!("note: --why stopped early: {error}\n"));
            }
        }
        if self.request.stats {
            say(&stats::report(&recorder, time));
        }
    }
}

/// Reports go to standard error, so that standard output still holds just the results.
fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}
