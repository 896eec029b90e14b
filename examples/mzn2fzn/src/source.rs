//! The texts of a model, and places in them.

use std::fmt;
use std::path::{Path, PathBuf};

/// Each ends a line, and so does the pair of them.
pub(crate) const LINE_ENDS: [char; 2] = ['\r', '\n'];

/// A byte in one of the [`Sources`], counted across all of them, so that a rule can carry it as one integer.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Place(pub usize);

/// A model file, a data file, or data from the command line.
#[derive(Debug, Clone)]
pub struct Source {
    pub(crate) path: PathBuf,
    pub(crate) text: String,
}

impl Source {
    /// Reads a file. Old models have comments in Latin-1, so bytes that are not UTF-8 are no error.
    pub fn read(path: &Path) -> Result<Source, Error> {
        match std::fs::read(path) {
            Ok(bytes) => Ok(Source::new(path, String::from_utf8_lossy(&bytes))),
            Err(error) => Err(Error::unplaced(format!("cannot read {}: {error}", path.display()))),
        }
    }

    /// Text that messages attribute to `path`, beside which its includes are looked for.
    pub fn new(path: impl Into<PathBuf>, text: impl Into<String>) -> Source {
        Source { path: path.into(), text: text.into() }
    }
}

/// The sources read so far, each with its first place.
#[derive(Default)]
pub(crate) struct Sources(Vec<(Place, Source)>);

impl Sources {
    pub fn add(&mut self, source: Source) -> (Place, &Source) {
        let start = Place(self.0.last().map_or(0, |(start, last)| start.0 + last.text.len() + 1));
        self.0.push((start, source));
        (start, &self.0[self.0.len() - 1].1)
    }

    pub fn locate(&self, Fault { place, message }: Fault) -> Error {
        let location = self.0.iter().rfind(|(start, _)| start.0 <= place.0).and_then(|(start, source)| {
            let before = source.text.get(..place.0 - start.0)?;
            let column = before.rsplit(LINE_ENDS).next()?.chars().count() + 1;
            let line = before.matches(LINE_ENDS).count() - before.matches("\r\n").count() + 1;
            Some(format!("{}:{line}:{column}", source.path.display()))
        });
        Error { location, message }
    }
}

/// An error whose place is not yet a file and line.
#[derive(Clone)]
pub(crate) struct Fault {
    pub place: Place,
    pub message: String,
}

/// Why a model was not flattened. It prints as `file:line:column: error: message`.
#[derive(Debug)]
pub struct Error {
    location: Option<String>,
    message: String,
}

impl Error {
    pub(crate) fn unplaced(message: String) -> Error {
        Error { location: None, message }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(location) = &self.location {
            write!(f, "{location}: ")?;
        }
        write!(f, "error: {}", self.message)
    }
}

impl std::error::Error for Error {}
