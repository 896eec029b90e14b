//! Results go to standard output, failures to standard error, and the exit status remembers those.

use super::input::Task;
use crate::api::{Error, SyntaxError};
use crate::run::Limits;
use crate::text::Text;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

/// The whole message for a goal without a result.
pub struct Failure(String);

impl Failure {
    pub fn unreadable(source: &str, error: &io::Error) -> Failure {
        Failure(format!("error: cannot read {source}: {error}"))
    }

    pub fn no_thread(error: &io::Error) -> Failure {
        Failure(format!("error: cannot start a thread for --jobs: {error}"))
    }

    /// The panic has printed its own message.
    pub fn panicked(task: &Task) -> Failure {
        Failure(format!("{}:{}: error: the goal ended in a panic", task.source, task.goal.start))
    }

    pub fn syntax(source: &str, error: &SyntaxError) -> Failure {
        let help = error.help().map_or(String::new(), |help| format!("\n  help: {help}"));
        Failure(format!("{source}:{}: error: {error}{help}", error.position))
    }

    pub fn of(task: &Task, error: &Error, limits: Limits) -> Failure {
        let option = match error {
            Error::Syntax(error) => return Failure::syntax(&task.source, error),
            Error::Timeout(_) => " (--timeout)",
            Error::OutOfMemory(limit) if *limit == limits.max_memory => " (--max-memory)",
            Error::OutOfMemory(_) => " (less than --max-memory, since the system allows no more; see ulimit -v)",
            _ => "",
        };
        Failure(format!("{}:{}: error: {error}{option}", task.source, task.goal.start))
    }
}

#[derive(Default)]
pub struct Report {
    failed: bool,
}

type Output = BufWriter<io::StdoutLock<'static>>;

/// Nothing more can be written, so the run is over.
pub struct Closed;

impl Report {
    /// Writes the outcome of a goal at once.
    pub fn add(&mut self, outcome: Result<Text, Failure>) -> Result<(), Closed> {
        match outcome {
            Ok(text) => self.write_with(|out| text.write_to(out).and_then(|()| out.write_all(b".\n"))),
            Err(_) if crate::library::output_is_closed() => Err(Closed),
            Err(failure) => {
                self.fail(&failure);
                Ok(())
            }
        }
    }

    pub fn write(&mut self, text: &str) -> Result<(), Closed> {
        self.write_with(|out| out.write_all(text.as_bytes()))
    }

    fn write_with(&mut self, write: impl FnOnce(&mut Output) -> io::Result<()>) -> Result<(), Closed> {
        let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
        write(&mut out).and_then(|()| out.flush()).map_err(|error| {
            if error.kind() != io::ErrorKind::BrokenPipe {
                self.fail(&Failure(format!("error: cannot write to standard output: {error}")));
            }
            Closed
        })
    }

    fn fail(&mut self, Failure(message): &Failure) {
        self.failed = true;
        // What the goal itself has written comes first.
        let _ = io::stdout().flush();
        let _ = io::stderr().write_all(format!("{message}\n").as_bytes());
    }

    pub fn status(&self) -> ExitCode {
        ExitCode::from(u8::from(self.failed))
    }
}
