//! Which functors are built in, and the runtime's name for each.

use crate::rules::{Arity, Functor};

/// The runtime's function for a built-in that is neither a comparison nor `call`.
pub fn builtin(functor: &Functor) -> Option<&'static str> {
    let Arity::Fixed(arity) = functor.arity else { return None };
    Some(match (functor.name.as_str(), arity) {
        ("$+", 2) => "add",
        ("$-", 2) => "subtract",
        ("$*", 2) => "multiply",
        ("$/", 2) => "divide",
        ("$mod", 2) => "modulo",
        ("$-", 1) => "negate",
        ("$/\\", 2) => "both",
        ("$\\/", 2) => "either",
        ("$xor", 2) => "xor",
        ("$->", 2) => "implies",
        ("$<-", 2) => "implied",
        ("$<->", 2) => "iff",
        ("$not", 1) => "not",
        ("compare", 2) => "compare",
        ("functor", 1) => "functor",
        ("arity", 1) => "arity",
        ("arg", 2) => "arg",
        ("deconstruct", 1) => "deconstruct",
        ("construct", 1) => "construct",
        ("throw", 1) => "throw",
        ("$top_level", 2) => "top_level",
        _ => return None,
    })
}

/// These give a number or stay as they are, whatever the context.
pub fn is_arithmetic(builtin: &str) -> bool {
    matches!(builtin, "add" | "subtract" | "multiply" | "divide" | "modulo" | "negate")
}

pub fn is_comparison(functor: &Functor) -> bool {
    functor.arity == Arity::Fixed(2) && matches!(functor.name.as_str(), "$=" | "$!=" | "$<" | "$<=" | "$>" | "$>=")
}

pub fn is_call(functor: &Functor) -> bool {
    functor.name == "call" && functor.arity != Arity::Fixed(0)
}
