//! Why a goal ends without a result.

use std::fmt;
use std::panic::{self, AssertUnwindSafe};
use std::time::Duration;

/// The API's `Error` has a case for each, and says what they mean.
#[derive(Debug)]
pub enum Failure {
    Timeout(Duration),
    OutOfMemory(usize),
    TooDeep,
    NoClock,
    Interrupted,
    DivisionByZero,
    NotFinite,
    /// The text of the term.
    Thrown(String),
    /// An error of a higher layer, which gets it back as it was.
    Other(Box<dyn std::error::Error + Send + Sync>),
}

impl Failure {
    /// The outcome of work that may [`fail`](super::fail). Any other panic is the outer error.
    pub fn catch<R>(work: impl FnOnce() -> R) -> std::thread::Result<Result<R, Failure>> {
        panic::catch_unwind(AssertUnwindSafe(work)).map(Ok).or_else(|payload| Ok(Err(*payload.downcast()?)))
    }
}

impl fmt::Display for Failure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Failure::Timeout(limit) => write!(f, "the goal passed its time limit of {} s", limit.as_secs_f64()),
            Failure::OutOfMemory(limit) => write!(f, "the goal passed its memory limit of {}", Size(*limit)),
            Failure::TooDeep => f.write_str("the goal recursed too deeply for its stack"),
            Failure::NoClock => f.write_str("a time limit needs a clock and a thread, and this system lacks one"),
            Failure::Interrupted => f.write_str("the goal was interrupted"),
            Failure::DivisionByZero => f.write_str("division by zero"),
            Failure::NotFinite => f.write_str("a float is too large, or not a number"),
            Failure::Thrown(term) => write!(f, "the goal threw {term}"),
            Failure::Other(error) => error.fmt(f),
        }
    }
}

/// A number of bytes, written as `--max-memory` takes it.
struct Size(usize);

impl fmt::Display for Size {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bytes = self.0 as u64;
        let fits = |&(shift, _): &(u32, char)| bytes >> shift >= 10 || bytes > 0 && bytes.trailing_zeros() >= shift;
        match [(30, 'G'), (20, 'M'), (10, 'K')].into_iter().find(fits) {
            Some((shift, unit)) => write!(f, "{}{unit}", bytes >> shift),
            None => write!(f, "{bytes} bytes"),
        }
    }
}
