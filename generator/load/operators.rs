//! `pragma operator`, which changes how the clauses after it are read.

use cadmium_runtime::syntax::{CONS, Fixity, MAX_PRIORITY, NIL, Operator};

use super::{Shape, Syntax};
use crate::diagnostics::{Diagnostic, Place};
use crate::rules::Literal;

const FORM: &str = "write `pragma operator(700, xfx, ===).`";

pub struct Declared<'a> {
    pub name: &'a str,
    pub place: Place,
    pub fixity: Fixity,
    pub operator: Operator,
}

/// What `operator(Priority, Type, Name)` declares. The name may be a list of names.
pub fn declared_operators(pragma: Syntax<'_>) -> Result<Vec<Declared<'_>>, Diagnostic> {
    let expected = |found: Syntax, what: &str| Diagnostic::error(found.place(), format!("expected {what}"));
    let [priority, kind, names] =
        pragma.split("operator").ok_or_else(|| expected(pragma, "three arguments").help(FORM))?;
    let value =
        if let Shape::Literal(Literal::Int(value)) = priority.shape() { u16::try_from(value).ok() } else { None };
    let value = value.filter(|value| (1..=MAX_PRIORITY).contains(value)).ok_or_else(|| {
        expected(priority, "a priority from 1 to 1200")
            .help("a lower one binds tighter: `*` has 400, `+` 500 and `=` 700")
    })?;
    let (fixity, operator) = kind.atom().and_then(|kind| Operator::of_type(kind, value)).ok_or_else(|| {
        expected(kind, "the type of an operator")
            .help("`xfx`, `xfy` and `yfx` are infix, `fx` and `fy` prefix, and `xf` and `yf` postfix")
    })?;
    let mut names = names.operands(|names| names.split::<2>(CONS).is_some());
    if names.len() > 1 {
        names.pop_if(|end| end.atom() == Some(NIL));
    }
    let declared = names.into_iter().map(|written| match written.atom() {
        None => Err(expected(written, "the name of an operator").help(FORM)),
        Some(name @ ("," | "|" | NIL | CONS)) => {
            Err(Diagnostic::error(written.place(), format!("`{name}` cannot be an operator"))
                .help("it is part of the syntax of lists, so choose another name"))
        }
        Some(name) => Ok(Declared { name, place: written.place(), fixity, operator }),
    });
    declared.collect()
}
