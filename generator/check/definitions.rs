//! Which functors a program may define.

use std::collections::HashMap;

use super::Checked;
use crate::diagnostics::{Diagnostic, Files, Place};
use crate::rules::{Arity, Functor, Term};

/// The names of the built-ins of each arity, from 1. `call` has every arity.
const BUILT_INS: [&[&str]; 2] = [
    &["$-", "$not", "functor", "arity", "deconstruct", "construct", "throw"],
    &[
        "$+",
        "$-",
        "$*",
        "$/",
        "$mod",
        "$=",
        "$!=",
        "$<",
        "$<=",
        "$>",
        "$>=",
        "$/\\",
        "$\\/",
        "$xor",
        "$->",
        "$<-",
        "$<->",
        "compare",
        "arg",
        "$top_level",
    ],
];

/// The built-ins other than `call`.
pub fn built_ins() -> impl Iterator<Item = Functor> {
    let functor = |name: &str, arity| Functor { name: name.to_owned(), arity: Arity::Fixed(arity) };
    BUILT_INS.into_iter().zip(1..).flat_map(move |(names, arity)| names.iter().map(move |name| functor(name, arity)))
}

pub fn is_built_in(functor: &Functor) -> bool {
    let Arity::Fixed(arity @ 1..) = functor.arity else { return false };
    functor.name == "call" || BUILT_INS.get(arity - 1).is_some_and(|names| names.contains(&functor.name.as_str()))
}

/// The functor that a rule with this head defines. A variable defines none.
pub fn head_functor(head: &Term) -> Option<&Functor> {
    match head {
        Term::Apply(functor, _) => Some(functor),
        Term::Named(_, inner) | Term::Annotated(inner, _) => head_functor(inner),
        _ => None,
    }
}

/// An error for each rule or foreign function whose functor has its meaning from elsewhere.
pub fn conflicts(checked: &Checked, files: &Files) -> Vec<Diagnostic> {
    let module_of = |place: Place| files[place.file].bundled_module();
    let bundled = bundled_functions(checked, files);
    let mut first_foreign = HashMap::new();
    for (functor, place) in foreign_functions(checked) {
        first_foreign.entry(functor).or_insert(place);
    }

    let conflict = |(functor, place): (&Functor, Place)| {
        let error = |reason: &str| Diagnostic::error(place, format!("`{functor}` cannot be defined: {reason}"));
        if is_constant(functor) {
            Some(error("it is a value of the language"))
        } else if is_built_in(functor) {
            Some(error("it is built in").help("choose another name"))
        } else if let Some(module) = bundled.get(functor).filter(|_| module_of(place).is_none()) {
            let help = format!("choose another name, or remove `import {module}.`");
            Some(error(&format!("it is a function of the bundled module `{module}`")).help(help))
        } else {
            let pragma = first_foreign.get(functor).filter(|pragma| **pragma != place)?;
            Some(error("it is a foreign function").label(*pragma, "declared here"))
        }
    };
    definitions(checked).filter_map(conflict).collect()
}

/// The module of each.
pub fn bundled_functions<'a>(checked: &'a Checked, files: &'a Files) -> HashMap<&'a Functor, &'a str> {
    definitions(checked).filter_map(|(functor, place)| Some((functor, files[place.file].bundled_module()?))).collect()
}

/// The functor of each foreign function, and then of each rule.
pub fn definitions(checked: &Checked) -> impl Iterator<Item = (&Functor, Place)> {
    let rules = checked.program.rules.iter().zip(&checked.places);
    foreign_functions(checked).chain(rules.filter_map(|(rule, places)| Some((head_functor(&rule.head)?, places.head))))
}

pub fn foreign_functions(checked: &Checked) -> impl Iterator<Item = (&Functor, Place)> {
    checked.program.foreign.iter().map(|foreign| &foreign.functor).zip(checked.foreign_places.iter().copied())
}

pub fn is_constant(functor: &Functor) -> bool {
    matches!(
        (functor.name.as_str(), functor.arity),
        ("true" | "false" | "[]", Arity::Fixed(0)) | ("[|]", Arity::Fixed(2))
    )
}
