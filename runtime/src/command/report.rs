//! Results go to standard output, failures to standard error unless they are JSON, and the exit status remembers those.

use super::options::Format;
use crate::api::Error;
use crate::json::Quoted;
use crate::run::Limits;
use crate::syntax::{Cause, Position};
use crate::text::Text;
use std::io::{self, BufWriter, Write};
use std::process::ExitCode;

/// Why a goal has no result.
pub struct Failure {
    /// A word for a caller of `--json` to go by.
    pub kind: &'static str,
    pub message: String,
    /// `FILE:LINE:COLUMN: `, or nothing.
    pub place: String,
}

impl Failure {
    pub fn new(kind: &'static str, message: String) -> Failure {
        Failure { kind, message, place: String::new() }
    }

    pub fn at(self, source: &str, position: Position) -> Failure {
        Failure { place: format!("{source}:{position}: "), ..self }
    }

    pub fn unreadable(source: &str, error: &io::Error) -> Failure {
        Failure::new("io", format!("cannot read {source}: {error}"))
    }

    pub fn no_thread(error: &io::Error) -> Failure {
        Failure::new("io", format!("cannot start a thread for --jobs: {error}"))
    }

    /// The panic has printed its own message.
    pub fn panicked() -> Failure {
        Failure::new("panic", "the goal ended in a panic".to_owned())
    }

    pub fn syntax(cause: &Cause) -> Failure {
        let help = cause.help().map_or(String::new(), |help| format!("\n  help: {help}"));
        Failure::new("syntax", format!("{cause}{help}"))
    }

    pub fn of(error: &Error, limits: Limits) -> Failure {
        let (kind, option) = match error {
            Error::Thrown(_) => ("thrown", ""),
            Error::DivisionByZero | Error::NotFinite => ("arithmetic", ""),
            Error::Timeout(_) => ("timeout", " (--timeout)"),
            Error::OutOfMemory(limit) if *limit == limits.max_memory => ("memory", " (--max-memory)"),
            Error::OutOfMemory(_) => {
                ("memory", " (less than --max-memory, since the system allows no more; see ulimit -v)")
            }
            _ => ("other", ""),
        };
        Failure::new(kind, format!("{error}{option}"))
    }
}

pub struct Report {
    pub format: Format,
    failed: bool,
}

type Output = BufWriter<io::StdoutLock<'static>>;

/// Nothing more can be written, so the run is over.
pub struct Closed;

impl Report {
    pub fn new(format: Format) -> Report {
        Report { format, failed: false }
    }

    /// What stands before a result, and what ends its line.
    pub fn frame(&self) -> [&'static str; 2] {
        if self.format == Format::Json { ["{\"result\":", "}\n"] } else { ["", ".\n"] }
    }

    /// Writes the outcome of a goal at once.
    pub fn add(&mut self, outcome: Result<Text, Failure>) -> Result<(), Closed> {
        let [before, after] = self.frame().map(str::as_bytes);
        match outcome {
            Ok(text) => self.write_with(|out| {
                out.write_all(before)?;
                text.write_to(out)?;
                out.write_all(after)
            }),
            Err(_) if crate::library::output_is_closed() => Err(Closed),
            Err(Failure { kind, message, place }) if self.format == Format::Json => {
                self.note_failure();
                let message = Quoted(&(place + &message)).to_string();
                self.write(&format!("{{\"error\":{{\"kind\":\"{kind}\",\"message\":{message}}}}}\n"))
            }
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
                self.fail(&Failure::new("io", format!("cannot write to standard output: {error}")));
            }
            Closed
        })
    }

    pub fn note_failure(&mut self) {
        self.failed = true;
    }

    fn fail(&mut self, Failure { place, message, .. }: &Failure) {
        self.note_failure();
        // What the goal itself has written comes first.
        let _ = io::stdout().flush();
        let _ = io::stderr().write_all(format!("{place}error: {message}\n").as_bytes());
    }

    pub fn status(&self) -> ExitCode {
        ExitCode::from(u8::from(self.failed))
    }
}
