//! Building the terms that the rules take as a syntax tree.

use cadmium_runtime::Term;

use crate::source::Place;

pub fn node<const N: usize>(constructor: &str, parts: [Term; N]) -> Term {
    Term::compound(constructor, parts)
}

pub fn literal(value: Term) -> Term {
    node("literal", [value])
}

/// A call, or the use of an operator.
pub fn apply(function: &str, arguments: impl IntoIterator<Item = Term>, place: Place) -> Term {
    let function = match function {
        "/\\" => Term::atom("and"),
        "\\/" => Term::atom("or"),
        _ => name(function),
    };
    node("apply", [function, Term::list(arguments), place.into()])
}

/// Marks a name of the model that is an atom with a meaning in the rules. No MiniZinc name can hold it.
pub const ESCAPE: char = '\'';

pub fn name(name: &str) -> Term {
    match name {
        "and" | "or" | "done" | "integers" | "infinity" | "e" | "pi" => Term::atom(&format!("{ESCAPE}{name}")),
        _ => Term::atom(name),
    }
}

impl From<Place> for Term {
    fn from(place: Place) -> Term {
        Term::from(place.0 as i64)
    }
}
