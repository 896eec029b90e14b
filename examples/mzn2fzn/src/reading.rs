//! Taking apart the terms that the rules produce.

use std::fmt;

use cadmium_runtime::{Term, View};

use crate::source::{Error, Fault, Place};
use crate::syntax::ESCAPE;

pub type Read<T> = Result<T, Error>;

impl From<fmt::Error> for Error {
    fn from(error: fmt::Error) -> Error {
        Error::unplaced(error.to_string())
    }
}

pub fn unreadable<T>(term: &Term) -> Read<T> {
    Err(Error::unplaced(format!("FlatZinc cannot express {term:.200}")))
}

pub fn parts<const N: usize>(term: &Term) -> Read<[Term; N]> {
    if term.arity() != N {
        return unreadable(term);
    }
    let mut arguments = term.arguments();
    Ok(std::array::from_fn(|_| arguments.next().expect("the arity was checked")))
}

pub fn list(term: &Term) -> Read<impl ExactSizeIterator<Item = Term>> {
    term.items().map_or_else(|| unreadable(term), Ok)
}

pub fn integer(term: &Term) -> Read<i64> {
    if let View::Int(value) = term.view() { Ok(value) } else { unreadable(term) }
}

/// A name of the model's, as the model spells it.
pub fn identifier(term: &Term) -> Read<&str> {
    Ok(term.name().map_or_else(|| unreadable(term), Ok)?.trim_start_matches(ESCAPE))
}

/// What the rules throw for a faulty model: `error(Place, Pieces)`.
pub fn fault(thrown: &Term) -> Read<Fault> {
    let [place, pieces] = parts(thrown)?;
    let text = |piece: Term| match piece.view() {
        View::String(text) => text.to_owned(),
        View::Atom(name) => name.trim_start_matches(ESCAPE).to_owned(),
        _ => piece.to_string(),
    };
    Ok(Fault { place: Place(integer(&place)? as usize), message: list(&pieces)?.map(text).collect() })
}
