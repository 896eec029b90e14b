//! Rewrites that say what a built-in or a foreign function may give.

use super::Rewrite;
use crate::prove::terms::{Class, Sort, Symbol, Term};
use crate::prove::theory::{FOREIGN, Theory};

/// Why the system cannot follow a call of this symbol, if so.
pub fn gap(theory: &Theory, symbol: &Symbol) -> Option<&'static str> {
    let minds_conjunctions = || {
        let propagates = theory.rules.iter().any(|rule| rule.propagates);
        propagates || theory.reads_context || theory.symbols().any(|s| s.is_conjunction() && !theory.is_constructor(s))
    };
    match (symbol.class(), symbol.name()) {
        (Class::BuiltIn, "call" | "construct") => Some("a `call` or `construct`, which may reach any rule"),
        (Class::BuiltIn, "$top_level") if minds_conjunctions() => Some("'$top_level'"),
        (Class::Foreign, _) if !theory.harmless.contains(symbol) => Some(FOREIGN),
        _ => None,
    }
}

/// The rewrites of a built-in or foreign symbol, and its tests: the atoms that it may make and normalise.
pub fn model(theory: &Theory, symbol: &Symbol) -> (Vec<Rewrite>, Vec<Rewrite>) {
    let call = |wrap: &dyn Fn(Term) -> Term| Term::new(symbol, (0..symbol.arity()).map(Term::Var).map(wrap).collect());
    let rewrite = |left: Term, right: Term| Rewrite { is_certain: false, ..Rewrite::plain(left, right, None) };
    let gives = |results: &[Term]| results.iter().map(|right| rewrite(call(&|any| any), right.clone())).collect();
    let some = Term::Var(symbol.arity());
    let computes = |sort| rewrite(call(&|number| number.wrapped(sort)), some.clone().wrapped(sort));
    let atoms = || {
        let heads = theory.rules.iter().map(|rule| &rule.head);
        heads.filter(|head| head.arguments().is_empty() && !head.is_var()).cloned().collect::<Vec<_>>()
    };
    let (rewrites, tests): (Vec<Rewrite>, Vec<Term>) = match (symbol.class(), symbol.name()) {
        (Class::BuiltIn, "$+" | "$-" | "$*" | "$/" | "$mod") => {
            (vec![computes(Sort::Int), computes(Sort::Float)], vec![])
        }
        (Class::BuiltIn, "compare") => (gives(&["<", "=", ">"].map(Term::atom)), vec![]),
        (Class::BuiltIn, "arity") => (gives(&[some.clone().wrapped(Sort::Int)]), vec![]),
        (Class::BuiltIn, "functor" | "deconstruct") => (gives(std::slice::from_ref(&some)), atoms()),
        (Class::BuiltIn, "$top_level") => (gives(&[Term::Var(0)]), vec![]),
        (Class::BuiltIn, "throw") => (vec![], vec![]),
        (
            Class::BuiltIn,
            "$=" | "$!=" | "$<" | "$<=" | "$>" | "$>=" | "$not" | "$/\\" | "$\\/" | "$xor" | "$->" | "$<-" | "$<->",
        ) => (gives(&[true, false].map(Term::boolean)), vec![]),
        _ => (gives(std::slice::from_ref(&some)), vec![Term::atom("undefined")]),
    };
    (rewrites, gives(&tests))
}
