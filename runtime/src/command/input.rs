//! The goals of a run, from all of its sources in turn.

use super::Failure;
use super::options::Format;
use crate::syntax::{BadBytes, Cause, Goal, Goals, Position};
use std::fs::File;
use std::io::{self, BufRead, BufReader, Read};
use std::path::PathBuf;
use std::sync::Arc;

pub enum Source {
    StandardInput,
    File(PathBuf),
    /// The text of one `-e`.
    Argument(String),
}

/// A goal that is still to be read and run.
pub struct Task {
    pub source: Arc<str>,
    pub goal: Goal,
    pub stop_is_optional: bool,
}

impl Source {
    pub fn name(&self) -> Arc<str> {
        match self {
            Source::StandardInput => "<stdin>".into(),
            Source::File(path) => path.to_string_lossy().into(),
            Source::Argument(_) => "<argument>".into(),
        }
    }

    fn open(self) -> io::Result<Box<dyn Read + Send>> {
        Ok(match self {
            Source::StandardInput => Box::new(io::stdin()),
            Source::File(path) => Box::new(File::open(path)?),
            Source::Argument(text) => Box::new(io::Cursor::new(text)),
        })
    }

    pub fn tasks(self, format: Format) -> impl Iterator<Item = Result<Task, Failure>> + Send {
        let (name, stop_is_optional) = (self.name(), matches!(self, Source::Argument(_)));
        let (goals, unopened) = match self.open() {
            Ok(input) if format == Format::Json => (Some(Box::new(lines(input)) as Box<GoalsRead>), None),
            Ok(input) => (Some(Box::new(Goals::new(input)) as Box<GoalsRead>), None),
            Err(error) => (None, Some(Err(error))),
        };
        goals.into_iter().flatten().chain(unopened).map(move |goal| match goal {
            Ok(goal) => Task::new(&name, goal, stop_is_optional),
            Err(error) => Err(Failure::unreadable(&name, &error)),
        })
    }
}

type GoalsRead = dyn Iterator<Item = io::Result<Result<Goal, BadBytes>>> + Send;

/// Each line that is not blank, as soon as it has arrived. An I/O error ends them.
fn lines(input: impl Read) -> impl Iterator<Item = io::Result<Result<Goal, BadBytes>>> {
    let mut is_broken = false;
    let mut lines = BufReader::new(input).split(b'\n').zip(1..);
    let lines = std::iter::from_fn(move || {
        let (bytes, line) = if is_broken { None } else { lines.next() }?;
        is_broken = bytes.is_err();
        Some(bytes.map(|bytes| line_as_goal(bytes, Position { line, column: 1 })))
    });
    lines.filter(|line| !matches!(line, Ok(Ok(goal)) if goal.text.trim_ascii().is_empty()))
}

fn line_as_goal(mut bytes: Vec<u8>, start: Position) -> Result<Goal, BadBytes> {
    const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
    if bytes.starts_with(BYTE_ORDER_MARK) {
        bytes.drain(..BYTE_ORDER_MARK.len());
    }
    String::from_utf8(bytes).map(|text| Goal { text, start }).map_err(|error| {
        let (valid, invalid) = error.as_bytes().split_at(error.utf8_error().valid_up_to());
        BadBytes { position: start.after(valid), cause: Cause::NotUtf8(invalid[0]) }
    })
}

impl Task {
    pub fn new(source: &Arc<str>, goal: Result<Goal, BadBytes>, stop_is_optional: bool) -> Result<Task, Failure> {
        match goal {
            Ok(goal) => Ok(Task { source: source.clone(), goal, stop_is_optional }),
            Err(BadBytes { position, cause }) => Err(Failure::syntax(&cause).at(source, position)),
        }
    }
}
