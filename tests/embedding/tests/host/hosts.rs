//! Foreign functions with Rust's own types, and the host that they are lent.

use cadmium_runtime::{Error, Limits, Term};
use embedding_tests::shapes::{Bindings, Expr, Expr::*, Reserved};
use embedding_tests::{lazy_typed, typed};
use std::time::Duration;

fn bindings() -> Bindings<'static> {
    Bindings { label: "outer", values: &[("x", 2)], ..Bindings::default() }
}

fn hosted(goal: &str) -> Result<String, Error> {
    let goal: Term = goal.parse()?;
    let result = typed::rewrite_in::<Term>(&bindings(), &goal);
    assert_eq!(result, lazy_typed::rewrite_in(&bindings(), &goal));
    Ok(result?.to_string())
}

#[test]
fn a_function_takes_the_host_or_does_not() {
    let result = hosted(r#"[name("x"), name("y"), label, total([1, 2]), negated(neg(7))]"#);
    assert_eq!(result.unwrap(), r#"[2, name("y"), "outer", 3, 7]"#);
    assert_eq!(typed::normalise_str("total([])").unwrap(), "0");
}

#[test]
fn without_a_host_the_call_is_an_error() {
    let message = "in the foreign function `value_of/1`: expected a host, which `rewrite_in` lends, found none";
    assert_eq!(hosted(r#"name("x")"#).unwrap(), "2");
    assert_eq!(typed::rewrite::<Expr>(&Name("x".into())).unwrap_err().to_string(), message);
    assert_eq!(hosted(r#"without_host("x")"#).unwrap_err().to_string(), message);
}

#[test]
fn an_inner_goal_has_its_own_host() {
    let result = hosted(r#"[scoped("x", 5, "x"), scoped("y", 5, "x"), name("x")]"#);
    assert_eq!(result.unwrap(), r#"[5, name("x"), 2]"#);
}

#[test]
fn the_loan_ends_with_a_goal_that_fails() {
    let limits = Limits::new().timeout(Duration::from_millis(10));
    assert!(matches!(typed::rewrite_in_with::<Expr>(&bindings(), &Forever, limits), Err(Error::Timeout(_))));
    assert!(typed::normalise_str("label").is_err());
}

#[test]
fn an_error_comes_back_whole() {
    for goal in [r#"g(name("_a"))"#, r#"scoped("x", 1, "_a")"#] {
        let error = hosted(goal).unwrap_err();
        assert_eq!(error.foreign(), Some(&Reserved("_a".into())));
        assert_eq!(error.foreign::<std::fmt::Error>(), None);
        assert_eq!(error.to_string(), "`_a` is reserved");
    }
    assert_eq!(hosted("total([200, 100])"), Err(Error::Foreign("too much".into())));
}

#[test]
fn an_argument_that_does_not_fit_is_an_error() {
    let message = |goal| hosted(goal).unwrap_err().to_string();
    assert_eq!(message("value_of(x)"), "in the foreign function `value_of/1`: expected a string, found `x`");
    assert_eq!(
        message("total([1, 256])"),
        "in the foreign function `total/1`: expected an integer that fits `u8`, found `256`"
    );
}

#[test]
fn a_value_is_rewritten_in_the_order_of_its_term() {
    let raw = Raw("log(4)".parse().unwrap());
    let value = vec![Log(1), Neg(Sum(vec![Log(2), Sum(vec![Log(3), Int(0)])]).into()), raw, Log(5)];
    let host = bindings();
    let result: Vec<Expr> = typed::rewrite_in(&host, &value).unwrap();
    assert_eq!(result, [Int(1), Neg(Int(5).into()), Raw(4.into()), Int(5)]);
    assert_eq!(host.log.take(), [1, 2, 3, 4, 5]);
}
