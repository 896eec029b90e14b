//! `#[derive(Term)]` and `rewrite`.

use cadmium_runtime::{Error, FromTerm, Limits, Term, ToTerm};
use embedding_tests::shapes::{Expr, Expr::*, Held, Owner};
use embedding_tests::{lazy_typed, no_rules, typed};
use std::fmt::Debug;
use std::rc::Rc;

fn spells<T: ToTerm + FromTerm + PartialEq + Debug>(value: T, text: &str) {
    let term: Term = text.parse().unwrap();
    assert_eq!(value.to_term(), Ok(term.clone()));
    assert_eq!(T::from_term(&term), Ok(value));
}

/// The same under both strategies.
fn rewritten<T: ToTerm + FromTerm + PartialEq + Debug>(value: &T) -> T {
    let result = typed::rewrite(value).unwrap();
    assert_eq!(lazy_typed::rewrite(value).as_ref(), Ok(&result));
    result
}

fn misfit<T: FromTerm + Debug>(text: &str) -> String {
    T::from_term(&text.parse().unwrap()).unwrap_err().to_string()
}

#[test]
fn a_variant_is_its_name_and_its_fields() {
    #[derive(Debug, PartialEq, Term)]
    enum Request<T, const N: usize> {
        HTTPGet { r#type: char, retries: Option<(u8, bool)> },
        r#Loop([T; N]),
        Next(Box<Self>),
        Stop,
    }
    #[derive(Debug, PartialEq, Term)]
    struct PlanePoint(f32, Vec<String>);
    #[derive(Debug, PartialEq, Term)]
    struct Origin;

    spells(Request::<u8, 0>::HTTPGet { r#type: 'é', retries: Some((3, true)) }, "http_get(é, some(tuple(3, true)))");
    spells(Request::Next(Request::r#Loop([Origin, Origin]).into()), "next(loop([origin, origin]))");
    spells(Request::<(), 1>::Stop, "stop");
    spells(PlanePoint(0.5, vec!["a".into()]), r#"plane_point(0.5, ["a"])"#);
    spells((None::<u8>, (), u128::MAX), "tuple(none, tuple, 340282366920938463463374607431768211455)");
}

#[test]
fn a_parameter_may_be_opaque_or_have_a_type_that_converts() {
    trait Phase {
        type Name;
    }
    #[derive(Debug, PartialEq)]
    struct Parsed;
    impl Phase for Parsed {
        type Name = String;
    }
    #[derive(Debug, PartialEq, Term)]
    enum Chain<P: Phase, O> {
        Link(P::Name, #[term(opaque)] O, Box<Chain<P, O>>),
        End,
    }
    let chain = Chain::<Parsed, _>::Link("a".into(), Owner("me"), Chain::End.into());
    assert_eq!(no_rules::rewrite(&chain).as_ref(), Ok(&chain));
}

#[test]
fn transparent_variants_are_tried_in_turn() {
    #[derive(Debug, PartialEq, Term)]
    enum Value {
        #[term(transparent)]
        Small(u8),
        #[term(transparent)]
        Large(i64),
        #[term(transparent)]
        Bracketed(Box<Value>),
        #[term(transparent)]
        Flags(Vec<bool>),
        #[term(transparent)]
        List(Vec<Value>),
    }
    spells(Value::List(vec![Value::Small(1), Value::Large(-1), Value::Flags(vec![true])]), "[1, -1, [true]]");
    assert_eq!(no_rules::rewrite(&Value::Bracketed(Value::Small(1).into())), Ok(Value::Small(1)));
    assert_eq!(misfit::<Value>("a"), "expected a term of the type `Value`, found `a`");
}

#[test]
fn an_ac_name_takes_a_vector_or_two_fields() {
    let (a, b) = (Raw(Term::atom("a")), Raw(Term::atom("b")));
    let product = |a: &Expr, b: &Expr| Product(a.clone().into(), b.clone().into());
    assert_eq!(rewritten(&Sum(vec![Int(1), Sum(vec![Int(2), Sum(vec![])]), Sum(vec![Int(3)])])), Int(6));
    assert_eq!(rewritten(&Neg(Sum(vec![]).into())), Neg(Sum(vec![]).into()));
    let result: Expr = typed::rewrite(&product(&product(&Int(2), &a), &product(&b, &Int(3)))).unwrap();
    assert!(matches!(&result, Product(left, _) if matches!(**left, Product(..))));
    assert_eq!(result.to_term(), "6 * raw(a) * raw(b)".parse());

    #[derive(Debug, PartialEq, Term)]
    #[term(name = "&all")]
    struct All(Vec<Scaled>);
    #[derive(Debug, PartialEq, Term)]
    enum Scaled {
        #[term(name = "*")]
        By(f64, Box<Scaled>),
        Unit,
    }
    spells(All(vec![]), "'&all'");
    spells(All(vec![Scaled::By(2.0, Scaled::By(2.0, Scaled::Unit.into()).into())]), "2.0 * unit * 2.0");
    assert!(misfit::<Scaled>("unit * unit").starts_with("expected a float, found `unit`"));
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Term)]
struct Span(u32, u32);

#[derive(Debug, Clone, PartialEq, Term)]
enum Node {
    Number(i64, #[term(annotation)] Span),
    Minus {
        operand: Box<Node>,
        #[term(annotation)]
        span: Span,
    },
    Plus(Box<Node>, Box<Node>, #[term(annotation)] Span),
    Pair(Box<Node>, Box<Node>),
    Twice(Box<Node>),
    Same(Box<Node>),
    Owned(Held),
    Text(String, #[term(annotation, opaque)] Option<Owner>),
}

#[test]
fn annotations_are_carried_along_and_equality_ignores_them() {
    let number = |value, at| Box::new(Node::Number(value, Span(at, at + 1)));
    let minus = |operand, at| Box::new(Node::Minus { operand, span: Span(at, 9) });
    assert_eq!(number(1, 4).to_term().unwrap().to_string(), "number(1)::span(span(4, 5))");
    assert_eq!(rewritten(&Node::Plus(number(1, 0), number(2, 4), Span(0, 5))), Node::Number(3, Span(0, 5)));
    assert_eq!(rewritten(&Node::Twice(number(1, 4))), Node::Same(number(1, 4)));
    assert!(matches!(rewritten(&Node::Pair(number(1, 0), number(1, 4))), Node::Same(_)));
    assert_eq!(typed::rewrite(&minus(minus(minus(minus(number(1, 4), 3), 2), 1), 0)), Ok(number(1, 4)));
    assert_eq!(Node::from_term(&"number(1)".parse().unwrap()), Ok(Node::Number(1, Span(0, 0))));

    #[derive(Debug, Term)]
    struct Located(#[term(annotation, name = "at")] Expr);
    assert_eq!(
        misfit::<Located>("located"),
        "expected an annotation whose type has no `Default`, found `located` without `at`"
    );
}

#[test]
fn opaque_values_are_moved_compared_and_given_to_functions() {
    #[derive(Debug, PartialEq, Term)]
    enum Both {
        #[term(opaque)]
        Pair(Owner, Owner),
        Same(#[term(opaque)] Owner),
    }
    assert_eq!(rewritten(&Both::Pair(Owner("a"), Owner("a"))), Both::Same(Owner("a")));
    assert_eq!(rewritten(&Both::Pair(Owner("a"), Owner("b"))), Both::Pair(Owner("a"), Owner("b")));
    assert_eq!(rewritten(&Node::Owned(Held(Owner("a")))), Node::Text("a".into(), None));
    let text = Node::Text("t".into(), Some(Owner("a")));
    assert_eq!(rewritten(&text), text);
}

#[test]
fn an_opaque_value_lasts_as_long_as_its_call() {
    #[derive(Debug, Clone, PartialEq, Eq, Hash, Term)]
    #[term(opaque)]
    struct Counted(Rc<u8>);
    let value = Counted(Rc::new(1));
    let stale: Term = no_rules::rewrite(&value).unwrap();
    assert_eq!(Rc::strong_count(&value.0), 1);
    assert!(no_rules::rewrite::<(Counted, Counted)>(&(&value, stale)).is_err());
    assert!(matches!(value.to_term(), Err(Error::Conversion { .. })));
}

#[test]
fn a_result_that_does_not_fit_shows_the_subterm() {
    assert_eq!(misfit::<Expr>("neg(log(f(a)))"), "expected an integer that fits `i64`, found `f(a)` in `log(f(a))`");
    assert_eq!(
        misfit::<Expr>("neg(neg(1, 2))"),
        "expected a term of the type `Expr`, found `neg(1, 2)` in `neg(neg(1, 2))`"
    );
    assert_eq!(misfit::<Vec<u8>>("[1 | T]"), "expected `[]` at the end of a list, found `T` in `[1 | T]`");
    let overflow = typed::rewrite::<Expr>(&Sum(vec![Int(i64::MAX), Int(1)])).unwrap_err();
    assert_eq!(overflow.to_string(), "expected an integer that fits `i64`, found `9223372036854775808`");
    let huge = typed::rewrite::<bool>(&"tree(80)".parse::<Term>().unwrap()).unwrap_err().to_string();
    assert!(huge.starts_with("expected `true` or `false`, found `fork(fork(") && huge.len() < 400, "{huge}");
    assert_eq!(no_rules::rewrite::<Term>(&[1.0, f64::NAN]), Err(Error::NotFinite));
}

#[test]
fn a_conversion_can_be_written_by_hand() {
    #[derive(Debug, PartialEq)]
    struct Word(String);
    impl ToTerm for Word {
        fn to_term(&self) -> Result<Term, Error> {
            Ok(Term::atom(&self.0))
        }
    }
    impl FromTerm for Word {
        fn from_term(term: &Term) -> Result<Word, Error> {
            term.name().map(|name| Word(name.to_owned())).ok_or("no word".into())
        }
    }
    assert_eq!(typed::rewrite(&[Word("a".into())]), Ok(vec![Word("a".into())]));
    assert_eq!(misfit::<Option<Word>>("some(1)"), "no word");
}

#[test]
fn long_lists_and_deep_trees_need_no_stack_of_the_caller() {
    const SIZE: i64 = 200_000;
    let work = || {
        let list: Vec<i64> = (0..SIZE).collect();
        assert_eq!(rewritten(&list), list);
        let deep = (0..SIZE).fold(Node::Number(0, Span(0, 0)), |node, _| Node::Same(node.into()));
        let (copy, term) = (typed::rewrite(&deep).unwrap(), deep.to_term().unwrap());
        for mut node in [deep, copy, Node::from_term(&term).unwrap()] {
            let mut depth = 0;
            while let Node::Same(inner) = node {
                (node, depth) = (*inner, depth + 1);
            }
            assert_eq!(depth, SIZE);
        }
    };
    std::thread::Builder::new().stack_size(128 << 10).spawn(work).unwrap().join().unwrap();
}

#[test]
fn shared_parts_stay_shared_and_copies_count_towards_the_limit() {
    #[derive(Term)]
    enum Shared {
        Leaf,
        Fork(Rc<Shared>, Rc<Shared>),
    }
    #[derive(Debug, Term)]
    enum Copied {
        Leaf,
        Fork(Box<Copied>, Box<Copied>),
    }
    let tree = (0..80).fold(Rc::new(Shared::Leaf), |tree, _| Rc::new(Shared::Fork(tree.clone(), tree)));
    assert!(matches!(typed::rewrite(&tree), Ok(Shared::Fork(left, right)) if Rc::ptr_eq(&left, &right)));
    let copied = typed::rewrite_with::<Copied>(&tree, Limits::new().max_memory(1 << 20));
    assert_eq!(copied.unwrap_err(), Error::OutOfMemory(1 << 20));
}

#[test]
fn declarations_and_segments_hold_for_derived_types() {
    use Item::*;
    #[derive(Debug, PartialEq, Term)]
    enum Item {
        #[term(transparent)]
        Whole(i64),
        Greatest(Vec<Item>),
        Alike(Box<Item>, Box<Item>),
        Code(Vec<Item>),
        Skip,
    }
    assert_eq!(
        rewritten(&Greatest(vec![Whole(2), Skip, Greatest(vec![Whole(7), Whole(3)])])),
        Greatest(vec![Skip, Whole(7)])
    );
    assert_eq!(rewritten(&Greatest(vec![Whole(0), Skip])), Skip);
    assert_eq!(rewritten(&Alike(Whole(2).into(), Whole(1).into())), Alike(Whole(1).into(), Whole(2).into()));
    assert_eq!(rewritten(&Code(vec![Skip, Whole(1), Skip, Whole(2)])), Code(vec![Whole(1), Whole(2)]));
}
