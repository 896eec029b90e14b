//! The command line of a generated binary.

mod debugging;
mod input;
mod jobs;
mod options;
mod report;
mod signal;
mod terminal;
mod testing;

pub use testing::{run_test, run_tests};

use crate::api::Error;
use crate::debug::{Catalogue, Session};
use crate::engine::{Engine, Loaded};
use crate::json;
use crate::limits::Observer;
use crate::run::{self, Limits};
use crate::syntax::Node;
use crate::term::Term;
use crate::text::Text;
use input::{Source, Task};
use options::{Format, Options, Use};
use report::{Closed, Failure, Report};
use std::io::{self, IsTerminal, Write};
use std::mem::ManuallyDrop;
use std::panic::{self, AssertUnwindSafe};
use std::path::PathBuf;
use std::process::ExitCode;

/// Runs the goals that the process's arguments name.
pub fn main(program: &'static Loaded, catalogue: Option<Catalogue>) -> ExitCode {
    serve(program, catalogue, Use::Goals, |options, session, report| run_all(program, options, session, report))
}

/// Reads the process's arguments, and does the work unless they are wrong or ask for help.
fn serve(
    program: &'static Loaded,
    catalogue: Option<Catalogue>,
    purpose: Use,
    work: impl FnOnce(Options, Option<Session>, &mut Report) -> Result<(), Closed>,
) -> ExitCode {
    let mut arguments = std::env::args_os();
    let path = PathBuf::from(arguments.next().unwrap_or_default());
    let command = path.file_name().unwrap_or_default().to_string_lossy();
    let request = Options::parse(purpose, arguments)
        .and_then(|mut options| Ok((debugging::start(program, catalogue, &mut options)?, options)));
    let (session, options) = match request {
        Ok(request) => request,
        Err(problem) => {
            let _ = writeln!(io::stderr(), "error: {problem}\nRun `{command} --help` for the options.");
            return ExitCode::from(2);
        }
    };
    let mut report = Report::new(options.format);
    let (Ok(()) | Err(Closed)) =
        if options.help { report.write(&purpose.help(&command)) } else { work(options, session, &mut report) };
    report.status()
}

fn run_all(
    program: &'static Loaded,
    options: Options,
    session: Option<Session>,
    report: &mut Report,
) -> Result<(), Closed> {
    let Options { sources, limits, jobs, format, .. } = options;
    if format == Format::Json {
        crate::library::divert_output();
    }
    if jobs > 1 {
        let tasks = sources.into_iter().flat_map(move |source| source.tasks(format));
        return jobs::run(program, limits, jobs, tasks, report);
    }
    let mut runner = Runner::new(program, limits, format);
    runner.shows_progress = io::stderr().is_terminal() && !session.as_ref().is_some_and(Session::traces);
    runner.session = session;
    for source in sources {
        if matches!(source, Source::StandardInput) && io::stdin().is_terminal() && format == Format::Text {
            terminal::converse(&mut runner, report)?;
        } else {
            source.tasks(format).try_for_each(|task| runner.run_and_report(task, |outcome| report.add(outcome)))?;
        }
    }
    Ok(())
}

/// Runs goals on one thread.
struct Runner {
    program: &'static Loaded,
    limits: Limits,
    format: Format,
    shows_progress: bool,
    heeds_ctrl_c: bool,
    session: Option<Session>,
    /// Freed when another goal comes, so that no time is spent on it if the process ends instead.
    last_result: ManuallyDrop<Option<Term>>,
}

impl Runner {
    fn new(program: &'static Loaded, limits: Limits, format: Format) -> Runner {
        Runner {
            program,
            limits,
            format,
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
        self.conclude();
        if failed {
            self.tidy();
        }
        reported
    }

    fn run(&mut self, task: &Task) -> Result<Text, Failure> {
        let format = self.format;
        let outcome = self.attempt(|engine, session| {
            let nodes = read(engine, task, format)?;
            Ok(watched(engine, session, || match format {
                Format::Text => run::answer(engine, nodes),
                Format::Json => {
                    let result = run::result(engine, nodes);
                    (json::print(engine.symbols(), result.view()), result)
                }
            }))
        });
        let (text, result) = outcome.unwrap_or_else(|failure| Err(failure.at(&task.source, task.goal.start)))?;
        *self.last_result = Some(result);
        Ok(text)
    }

    /// Does the work of one goal within the limits.
    fn attempt<R>(&mut self, work: impl FnOnce(&Engine, Option<&mut Session>) -> R) -> Result<R, Failure> {
        self.tidy();
        let (program, limits, session) = (self.program, self.limits, self.session.as_mut());
        let observer = (self.shows_progress || self.heeds_ctrl_c).then_some(terminal::observe as Observer);
        let goal = || run::goal(program, limits, observer, |engine, _| work(engine, session));
        let caught = || panic::catch_unwind(AssertUnwindSafe(goal));
        let outcome = if self.shows_progress { terminal::with_progress(caught) } else { caught() };
        outcome.map_err(|_| Failure::panicked())?.map_err(|failure| {
            let failure = Failure::of(&Error::of(failure), limits);
            let passed_step_limit = self.session.as_ref().is_some_and(Session::passed_step_limit);
            if passed_step_limit { Failure { kind: "steps", ..failure } } else { failure }
        })
    }

    /// Says what the debugging options ask about the last goal.
    fn conclude(&mut self) {
        if let Some(session) = &mut self.session {
            session.conclude(self.last_result.as_ref(), self.limits);
        }
    }

    fn tidy(&mut self) {
        self.last_result.take();
        run::tidy();
    }
}

fn watched<R>(engine: &Engine, session: Option<&mut Session>, goal: impl FnOnce() -> R) -> R {
    match session {
        Some(session) => session.record(engine, goal),
        None => goal(),
    }
}

fn read<'t>(
    engine: &Engine,
    Task { source, goal, stop_is_optional }: &'t Task,
    format: Format,
) -> Result<Vec<Node<'t>>, Failure> {
    if format == Format::Json {
        return json::read(&goal.text)
            .map_err(|error| Failure::new("syntax", error.message).at(source, goal.position(error.at)));
    }
    let reader = || run::reader(engine, &goal.text);
    let clause = if *stop_is_optional { reader().with_optional_last_stop() } else { reader() }.next();
    let nodes = clause.map_or_else(|| reader().only_term(), |clause| Ok(clause?.nodes));
    nodes.map_err(|error| Failure::syntax(&error.cause).at(source, goal.position(error.span.start())))
}
