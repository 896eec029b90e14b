//! The goals of a run, from all of its sources in turn.

use super::Failure;
use crate::api::SyntaxError;
use crate::syntax::{BadBytes, Goal, Goals};
use std::fs::File;
use std::io::{self, Read};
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

    pub fn tasks(self) -> impl Iterator<Item = Result<Task, Failure>> + Send {
        let (name, stop_is_optional) = (self.name(), matches!(self, Source::Argument(_)));
        let (goals, unopened) = match self.open() {
            Ok(input) => (Some(Goals::new(input)), None),
            Err(error) => (None, Some(Err(error))),
        };
        goals.into_iter().flatten().chain(unopened).map(move |goal| match goal {
            Ok(goal) => Task::new(&name, goal, stop_is_optional),
            Err(error) => Err(Failure::unreadable(&name, &error)),
        })
    }
}

impl Task {
    pub fn new(source: &Arc<str>, goal: Result<Goal, BadBytes>, stop_is_optional: bool) -> Result<Task, Failure> {
        match goal {
            Ok(goal) => Ok(Task { source: source.clone(), goal, stop_is_optional }),
            Err(BadBytes { position, cause }) => {
                Err(Failure::syntax(source, &SyntaxError { position, cause: Box::new(cause) }))
            }
        }
    }
}
