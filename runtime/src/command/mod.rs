//! The command line of a generated binary.

mod debugging;
mod input;
mod jobs;
mod options;
mod report;
mod signal;
mod terminal;

use crate::api::Error;
use crate::debug::{Catalogue, Session};
use crate::engine::{Engine, Loaded};
use crate::limits::Observer;
use crate::run::{self, Limits};
use crate::syntax::{self, Reader};
use crate::term::Term;
use crate::text::Text;
use input::{Source, Task};
use options::Options;
use report::{Closed, Failure, Report};
use std::io::{self, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;

/// Runs the goals that the process's arguments name.
pub fn main(program: &'static Loaded, catalogue: Option<Catalogue>) -> ExitCode {
    let mut arguments = std::env::args_os();
    let path = PathBuf::from(arguments.next().unwrap_or_default());
    let command = path.file_name().unwrap_or_default().to_string_lossy();
    let mut report = Report::default();
    let request = Options::parse(arguments)
        .and_then(|mut options| Ok((debugging::start(program, catalogue, &mut options)?, options)));
    let (Ok(()) | Err(Closed)) = match request {
        Ok((_, options)) if options.help => report.write(&options::help(&command)),
        Ok((session, options)) => run_all(program, options, session, &mut report),
        Err(problem) => {
            let _ = writeln!(io::stderr(), "error: {problem}\nRun `{command} --help` for the options.");
            return ExitCode::from(2);
        }
    };
    run::skip_cleanup();
    report.status()
}

fn run_all(
    program: &'static Loaded,
    options: Options,
    session: Option<Session>,
    report: &mut Report,
) -> Result<(), Closed> {
    let Options { sources, limits, jobs, .. } = options;
    if jobs > 1 {
        return jobs::run(program, limits, jobs, sources.into_iter().flat_map(Source::tasks), report);
    }
    let mut runner = Runner::new(program, limits);
    runner.shows_progress = io::stderr().is_terminal() && !session.as_ref().is_some_and(Session::traces);
    runner.session = session;
    for source in sources {
        if matches!(source, Source::StandardInput) && io::stdin().is_terminal() {
            terminal::converse(&mut runner, report)?;
        } else {
            source.tasks().try_for_each(|task| runner.run_and_report(task, |outcome| report.add(outcome)))?;
        }
    }
    Ok(())
}

/// Runs goals on one thread.
struct Runner {
    program: &'static Loaded,
    limits: Limits,
    shows_progress: bool,
    heeds_ctrl_c: bool,
    session: Option<Session>,
    /// Freed when another goal comes, so that no time is spent on it if the process ends instead.
    last_result: ManuallyDrop<Option<Term>>,
}

impl Runner {
    fn new(program: &'static Loaded, limits: Limits) -> Runner {
        Runner {
            program,
            limits,
            shows_progress: false,
            heeds_ctrl_c: false,
            session: None,
            last_result: ManuallyDrop::new(None),
        }
    }

    /// The memory of a goal that failed is released once the failure is known, without waiting for another goal.
    fn run_and_report<R>(&mut self, task: Result<Task, Failure>, report: impl FnOnce(Result<Text, Failure>) -> R) -> R {
        let outcome = task.and_then(|task| self.run(&task));
        let failed = outcome.is_err();
        let reported = report(outcome);
        if let Some(session) = &mut self.session {
            session.conclude(self.last_result.as_ref(), self.limits);
        }
        if failed {
            self.tidy();
        }
        reported
    }

    fn run(&mut self, task: &Task) -> Result<Text, Failure> {
        self.tidy();
        let shows_progress = self.shows_progress;
        let mut answer = || panic::catch_unwind(AssertUnwindSafe(|| self.answer(task)));
        let outcome = if shows_progress { terminal::with_progress(answer) } else { answer() };
        let outcome = outcome.map_err(|_| Failure::panicked(task));
        outcome?.map_err(|error| Failure::of(task, &error, self.limits))
    }

    fn answer(&mut self, Task { goal, stop_is_optional, .. }: &Task) -> Result<Text, Error> {
        let answer = |engine: &Engine, _: &_| {
            let reader = Reader::new(&goal.text);
            let clause = if *stop_is_optional { reader.with_optional_last_stop() } else { reader }.next();
            let nodes = clause.map_or_else(|| syntax::read_term(&goal.text), |clause| Ok(clause?.nodes));
            nodes.map(|nodes| match &mut self.session {
                Some(session) => session.record(engine, || run::answer(engine, nodes)),
                None => run::answer(engine, nodes),
            })
        };
        let observer = (self.shows_progress || self.heeds_ctrl_c).then_some(terminal::observe as Observer);
        let outcome = run::goal(self.program, self.limits, observer, answer).map_err(Error::of)?;
        let (text, result) = outcome.map_err(|error| Error::syntax(&error, &goal.text, goal.start))?;
        *self.last_result = Some(result);
        Ok(text)
    }

    fn tidy(&mut self) {
        self.last_result.take();
        run::tidy();
    }
}
