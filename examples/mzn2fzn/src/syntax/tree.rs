//! Building the terms that the rules take as a syntax tree.

use cadmium_runtime::{Term, View};

use crate::source::Place;

pub fn node<const N: usize>(constructor: &str, parts: [Term; N]) -> Term {
    Term::compound(constructor, parts)
}

/// Any constant but an integer, which stands for itself.
pub fn literal(value: Term) -> Term {
    node("literal", [value])
}

pub fn as_integer(tree: &Term) -> Option<i64> {
    if let Some(View::Int(value)) = (tree.arity() == 0).then(|| tree.view()) { Some(value) } else { None }
}

/// An array literal. One of constants, as most data is, comes in the form of its value, which is much smaller.
pub fn array(elements: Vec<Term>) -> Term {
    if !elements.iter().all(|element| as_integer(element).is_some() || element.name() == Some("literal")) {
        return node("list", [Term::list(elements)]);
    }
    let index_set = node("..", [1.into(), (elements.len() as i64).into()]);
    let value = |element: Term| element.arguments().next().unwrap_or_else(|| element.clone());
    literal(node("array", [Term::list([index_set]), Term::compound("cells", elements.into_iter().map(value))]))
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
