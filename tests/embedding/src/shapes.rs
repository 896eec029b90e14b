//! The types and the foreign functions of `typed.cd`.
#![allow(clippy::missing_errors_doc, clippy::must_use_candidate)]

use cadmium_runtime::{Error, Term};
use std::cell::RefCell;
use std::fmt;

#[derive(Debug, Clone, PartialEq, Term)]
pub enum Expr {
    #[term(transparent)]
    Int(i64),
    Name(String),
    Neg(Box<Expr>),
    #[term(name = "+")]
    Sum(Vec<Expr>),
    #[term(name = "*")]
    Product(Box<Expr>, Box<Expr>),
    Log(i64),
    Raw(Term),
    Forever,
}

/// It is not `Term`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub struct Owner(pub &'static str);

#[derive(Debug, Clone, PartialEq, Term)]
#[term(transparent)]
pub struct Held(#[term(opaque)] pub Owner);

/// A host that borrows, and that changes.
#[derive(Default)]
pub struct Bindings<'a> {
    pub label: &'a str,
    pub values: &'a [(&'a str, i64)],
    pub log: RefCell<Vec<i64>>,
}

#[derive(Debug, PartialEq)]
pub struct Reserved(pub String);

impl fmt::Display for Reserved {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "`{}` is reserved", self.0)
    }
}

impl std::error::Error for Reserved {}

pub fn value_of(host: &Bindings<'_>, name: &str) -> Result<Option<i64>, Reserved> {
    let value = host.values.iter().find(|(known, _)| *known == name).map(|(_, value)| *value);
    if name.starts_with('_') {
        Err(Reserved(name.to_owned()))
    } else {
        Ok(value)
    }
}

pub fn label<'a>(host: &Bindings<'a>) -> &'a str {
    host.label
}

pub fn logged(host: &Bindings<'_>, number: i64) -> i64 {
    host.log.borrow_mut().push(number);
    number
}

pub fn total(numbers: &[u8]) -> Result<u8, &'static str> {
    numbers.iter().try_fold(0_u8, |sum, number| sum.checked_add(*number)).ok_or("too much")
}

pub fn negated(expr: &Expr) -> Expr {
    Expr::Neg(expr.clone().into())
}

/// The value of the name `wanted` under another host.
pub fn scoped(name: &str, value: i64, wanted: String) -> Result<Expr, Error> {
    crate::typed::rewrite_in(&Bindings { values: &[(name, value)], ..Bindings::default() }, &Expr::Name(wanted))
}

pub fn without_host(name: String) -> Result<Expr, Error> {
    crate::typed::rewrite(&Expr::Name(name))
}

pub fn owner_name(Held(owner): Held) -> &'static str {
    owner.0
}
