//! The two sides of a call from generated code to a foreign function.

mod signature;

pub use crate::run::loan::{Host, borrow as call_in};
pub use signature::{Argument, MOST_ARGUMENTS, hosted, result};

use super::Error;
use crate::engine::Engine;
use crate::limits::Failure;
use crate::term::{Ref, Term as Word};

/// Runs the conversions and the call, each of which may fail.
#[inline(always)]
pub fn call(steps: impl FnOnce() -> Result<Word, Error>) -> Result<Word, Error> {
    steps()
}

pub fn normalised(cx: &Engine, function: &str, result: Result<Word, Error>) -> Word {
    let mut word = accepted(cx, function, result);
    if word.view().is_raw() {
        // The function may have kept the term, and `almost_normalised` promises nothing of its top.
        word.claim_normal();
        mark_parts_normal(word.view());
    }
    word
}

pub fn almost_normalised(cx: &Engine, function: &str, result: Result<Word, Error>) -> Word {
    cx.settle(cx.reduce(normalised(cx, function, result)))
}

pub fn unnormalised(cx: &Engine, function: &str, result: Result<Word, Error>) -> Word {
    cx.normalise(accepted(cx, function, result))
}

/// The result as it is, for a caller that deals with its parts.
pub fn accepted(cx: &Engine, function: &str, result: Result<Word, Error>) -> Word {
    match result {
        Ok(word) => word,
        Err(error @ (Error::Conversion { .. } | Error::Syntax(_))) => {
            cx.abandon(Failure::Other(format!("in the foreign function `{function}`: {error}").into()))
        }
        Err(error) => cx.abandon(Failure::Other(Box::new(error))),
    }
}

/// Only what the function built is raw, so its arguments are not walked.
fn mark_parts_normal(term: Ref<'_>) {
    let mut waiting = Vec::new();
    let mut next = Some(term);
    while let Some(term) = next {
        term.mark_normal();
        let operands = term.bag().into_iter().flat_map(|bag| bag.iter());
        let parts = term.arguments().iter().map(Word::view).chain(operands).chain([term.notes()]);
        waiting.extend(parts.filter(|part| part.is_raw()));
        next = std::iter::from_fn(|| waiting.pop()).find(|term| term.is_raw());
    }
}
