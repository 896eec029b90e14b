//! Fresh variables differ from all others while a goal runs, and are ordinary ones afterwards.

use crate::check;
use cadmium_runtime::{Error, Term};
use embedding_tests::{host, lazy_host, library};

fn check_both(cases: &str) {
    check(&host::PROGRAM, cases);
    check(&lazy_host::PROGRAM, cases);
}

#[test]
fn no_foreign_function_captures_one() {
    check_both(
        r#"same(new, again("new")) ==> no
           same(again("new"), again("new")) ==> no
           same(box(V_0), again("new")) ==> no
           same(new, as_text("new")) ==> no
           same(as_text("new"), as_text("new")) ==> no
           same(new, parsed("box(V_0)")) ==> no
           same(new, parsed("box(_)")) ==> no
           same(parsed("_"), parsed("_")) ==> no
           same(new, again("box(V_0)")) ==> no"#,
    );
}

#[test]
fn one_keeps_its_identity_through_foreign_functions() {
    let twins = r"X = new /\ same(X, pick(0, g(X))) /\ same(X, elsewhere(X))";
    assert_eq!(host::normalise_str(twins).unwrap(), r"X = box(V_0) /\ yes /\ yes");
    check_both(r#"[new, same(parsed("V_0"), parsed("V_0"))] ==> [box(V_1), yes]"#);
}

#[test]
fn a_result_gives_them_names_that_it_does_not_use() {
    check(&host::PROGRAM, r#"[new, parsed("[V_0, V_1]"), new] ==> [box(V_2), [V_0, V_1], box(V_3)]"#);
    let goal: Term = r#"[new, parsed("V_0")]"#.parse().unwrap();
    assert_eq!(host::normalise(&goal), "[box(V_1), V_0]".parse());
    let Err(Error::Thrown(thrown)) = library::normalise_str(r#"throw([_, to_var("V_0")])"#) else {
        panic!("it throws")
    };
    assert_eq!(thrown.to_string(), "[V_1, V_0]");
}

#[test]
fn a_name_in_a_pattern_is_not_one() {
    check_both("is_first(box(V_0)) ==> yes\nis_first(new) ==> no\nis_first(box(_)) ==> no\nis_first(box(V_0)) ==> yes");
}

#[test]
fn those_of_a_finished_goal_are_ordinary() {
    let [a, b] = [(); 2].map(|()| host::normalise(&Term::atom("new")).unwrap());
    assert_eq!(host::normalise(&Term::compound("same", [a, b])), Ok(Term::atom("yes")));
    check(
        &host::PROGRAM,
        "stash(new) ==> nothing
         same(new, stash(new)) ==> no
         same(box(V_1), stash(a)) ==> yes",
    );
}
