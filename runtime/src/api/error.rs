//! Why a goal has no result.

use super::Term;
use crate::limits::Failure;
use crate::syntax::{self, Position};
use std::any::TypeId;
use std::convert::Infallible;
use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;
use std::time::Duration;

/// Why a goal has no result, or a conversion failed. Unlike a term, an error can go to another thread.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The text is not a term.
    Syntax(SyntaxError),
    /// The goal reached `throw(T)`.
    Thrown(Thrown),
    /// The second argument of `$/` or `'$mod'` was zero.
    DivisionByZero,
    /// A float would be infinite or not a number, which no term is.
    NotFinite,
    /// The goal ran for longer than this.
    Timeout(Duration),
    /// The goal needed more than this many bytes.
    OutOfMemory(usize),
    /// The goal needed more than [`Limits::max_stack`](crate::Limits::max_stack).
    TooDeep,
    /// A timeout was asked for on a system without a clock, or without a thread to watch it.
    NoClock,
    /// The user pressed Ctrl-C at a generated binary's prompt.
    Interrupted,
    /// A foreign function failed with this message.
    Foreign(String),
    /// A foreign function failed with an error of its own type, which [`Error::foreign`] gives.
    Custom(CustomError),
    /// A term is not of the kind that a conversion needs.
    Conversion {
        /// What the conversion takes, such as "a string".
        expected: &'static str,
        /// A short description of what it was given.
        found: String,
    },
}

impl Error {
    /// The error of `throw(term)`, for a foreign function to return.
    pub fn thrown(term: &Term) -> Error {
        Error::Thrown(Thrown(term.to_string()))
    }

    /// The error that a foreign function returned, if it has this type.
    pub fn foreign<E: std::error::Error + 'static>(&self) -> Option<&E> {
        if let Error::Custom(CustomError(error)) = self { error.downcast_ref() } else { None }
    }

    /// What becomes of a foreign function's error: an `Error` stays as it is, and a string is an [`Error::Foreign`].
    #[cold]
    pub fn custom<E: Into<Box<dyn std::error::Error + Send + Sync>> + 'static>(error: E) -> Error {
        let is_message = [TypeId::of::<String>(), TypeId::of::<&str>()].contains(&TypeId::of::<E>());
        match error.into().downcast() {
            Ok(own) => *own,
            Err(message) if is_message => Error::Foreign(message.to_string()),
            Err(other) => Error::Custom(CustomError(other.into())),
        }
    }

    pub(crate) fn of(failure: Failure) -> Error {
        match failure {
            Failure::Timeout(limit) => Error::Timeout(limit),
            Failure::OutOfMemory(limit) => Error::OutOfMemory(limit),
            Failure::TooDeep => Error::TooDeep,
            Failure::NoClock => Error::NoClock,
            Failure::Interrupted => Error::Interrupted,
            Failure::DivisionByZero => Error::DivisionByZero,
            Failure::NotFinite => Error::NotFinite,
            Failure::Thrown(text) => Error::Thrown(Thrown(text)),
            Failure::Other(error) => {
                error.downcast().map_or_else(|other| Error::Foreign(other.to_string()), |own| *own)
            }
        }
    }

    /// For an error in a text that starts at `start`.
    pub(crate) fn syntax(error: &syntax::Error, text: &str, start: Position) -> Error {
        let position = start.after(&text.as_bytes()[..error.span.start()]);
        Error::Syntax(SyntaxError { position, cause: Box::new(error.cause.clone()) })
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Error::Syntax(error) => write!(f, "{}: {error}", error.position),
            Error::Thrown(term) => Failure::Thrown(term.0.clone()).fmt(f),
            Error::DivisionByZero => Failure::DivisionByZero.fmt(f),
            Error::NotFinite => Failure::NotFinite.fmt(f),
            Error::Timeout(limit) => Failure::Timeout(*limit).fmt(f),
            Error::OutOfMemory(limit) => Failure::OutOfMemory(*limit).fmt(f),
            Error::TooDeep => Failure::TooDeep.fmt(f),
            Error::NoClock => Failure::NoClock.fmt(f),
            Error::Interrupted => Failure::Interrupted.fmt(f),
            Error::Foreign(message) => f.write_str(message),
            Error::Custom(error) => error.0.fmt(f),
            Error::Conversion { expected, found } => write!(f, "expected {expected}, found {found}"),
        }
    }
}

impl std::error::Error for Error {
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        if let Error::Custom(error) = self { error.0.source() } else { None }
    }
}

/// The error of a foreign function. Two are equal if their messages are.
#[derive(Debug, Clone)]
pub struct CustomError(Arc<dyn std::error::Error + Send + Sync>);

impl PartialEq for CustomError {
    fn eq(&self, other: &CustomError) -> bool {
        self.0.to_string() == other.0.to_string()
    }
}

impl Eq for CustomError {}

// It is only ever read.
impl UnwindSafe for CustomError {}
impl RefUnwindSafe for CustomError {}

/// An [`Error::Foreign`].
impl From<String> for Error {
    fn from(message: String) -> Error {
        Error::Foreign(message)
    }
}

/// An [`Error::Foreign`].
impl From<&str> for Error {
    fn from(message: &str) -> Error {
        Error::Foreign(message.to_owned())
    }
}

impl From<Infallible> for Error {
    fn from(never: Infallible) -> Error {
        match never {}
    }
}

/// Where and why a text is not a term. It displays as the cause alone.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct SyntaxError {
    pub(crate) position: Position,
    pub(crate) cause: Box<syntax::Cause>,
}

impl SyntaxError {
    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.position.line
    }

    /// The column in characters, from 1.
    pub fn column(&self) -> usize {
        self.position.column
    }

    /// What to write instead, where that is known.
    pub fn help(&self) -> Option<&str> {
        self.cause.help()
    }
}

impl fmt::Display for SyntaxError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cause.fmt(f)
    }
}

/// The argument of `throw`, in a form that can go to another thread. It displays as the term.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Thrown(String);

impl Thrown {
    /// The term that was thrown, with its annotations.
    pub fn term(&self) -> Term {
        Term::read(&self.0).expect("what is printed reads back")
    }
}

impl fmt::Display for Thrown {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}
