//! Building terms, taking them apart and converting them.

use cadmium_runtime::{BigInt, Error, Term, View};

fn term(text: &str) -> Term {
    text.parse().unwrap()
}

fn texts(terms: impl Iterator<Item = Term>) -> Vec<String> {
    terms.map(|term| term.to_string()).collect()
}

#[test]
fn each_kind_has_its_view() {
    let big = BigInt::from(u64::MAX);
    let views = [
        ("9223372036854775807", View::Int(i64::MAX)),
        ("1::a", View::Int(1)),
        ("18446744073709551615", View::BigInt(&big)),
        ("0.5", View::Float(0.5)),
        ("\"s\"", View::String("s")),
        ("X", View::Variable("X".into())),
        ("_", View::Variable("V_0".into())),
        ("[]", View::Atom("[]")),
        ("f(2, 1)", View::Compound("f", vec![2.into(), 1.into()])),
        ("3 + (2 + 1)", View::Compound("+", vec![1.into(), 2.into(), 3.into()])),
    ];
    for (text, view) in views {
        assert_eq!(term(text).view(), view);
    }
}

#[test]
fn parts_can_be_iterated() {
    assert_eq!(texts(term("[b, a]").items().unwrap()), ["b", "a"]);
    assert!(term("[a | T]").items().is_none());
    assert_eq!(texts(term("b /\\ a").operands("/\\")), ["a", "b"]);
    assert_eq!(texts(term("f(a)").operands("/\\")), ["f(a)"]);
    assert_eq!(term("(/\\)").operands("/\\").count(), 0);
    for whole in ["c /\\ a /\\ c /\\ b", "b + a", "f(a)", "(/\\)"].map(term) {
        let mut operands: Vec<Term> = whole.unsorted_operands("/\\").collect();
        operands.sort();
        assert!(operands.into_iter().eq(whole.operands("/\\")), "{whole}");
    }
    assert_eq!(texts(term("x::b").annotated([term("a")]).annotations()), ["a", "b"]);
    assert_eq!(texts(term("x::f(1, 2)").annotations()), ["f(1, 2)"]);
    assert_eq!(term("x").annotations().count(), 0);
}

#[test]
fn conversions_go_both_ways() {
    assert_eq!(u128::try_from(Term::from(u128::MAX)), Ok(u128::MAX));
    assert_eq!(i8::try_from(term("-128")), Ok(-128));
    assert_eq!(Term::try_from(0.1).and_then(f64::try_from), Ok(0.1));
    assert_eq!(bool::try_from(Term::from(true)), Ok(true));
    assert_eq!(String::try_from(Term::from("é")).unwrap(), "é");
    let nested = vec![vec![1_u8, 2], Vec::new()];
    assert_eq!(Term::from(nested.clone()), term("[[1, 2], []]"));
    assert_eq!(term("[[1, 2], []]").try_into(), Ok(nested));
    assert_eq!(term("[a]").try_into(), Ok(vec![term("a")]));
}

#[test]
fn a_failed_conversion_says_what_it_found() {
    let message = |error: Option<Error>| error.unwrap().to_string();
    assert_eq!(message(u8::try_from(term("256")).err()), "expected an integer that fits `u8`, found `256`");
    assert_eq!(message(f64::try_from(term("f(1)")).err()), "expected a float, found a term of `f/1`");
    assert_eq!(message(Vec::<bool>::try_from(term("[1]")).err()), "expected `true` or `false`, found `1`");
    assert_eq!(message(Term::variable("x").err()), "expected the name of a variable, found \"x\"");
    assert_eq!(Term::try_from(f64::NAN), Err(Error::NotFinite));
}

#[test]
fn order_is_standard_and_ignores_annotations() {
    let sorted = ["a", "f(z)", "f(a, a)", "1", "1.0", "2", "X", "\"s\""].map(term);
    assert!(sorted.is_sorted_by(|a, b| a < b));
    assert_eq!(std::collections::HashSet::from(["a * b", "(b::x * a)::y"].map(term)).len(), 1);
}
