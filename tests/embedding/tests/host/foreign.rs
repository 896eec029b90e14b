//! Rules that call Rust.

use crate::check;
use cadmium_runtime::Error;
use embedding_tests::host::{normalise_str, PROGRAM};

#[test]
fn arguments_arrive_normalised() {
    check(
        &PROGRAM,
        "double(answer $+ 1) ==> 86
         call(double, 4611686018427387904) ==> 9223372036854775808
         pick(1, g(x, h(f(a))::note)) ==> h(b)::note
         X = 2 /\\ g(double(X)) ==> X = 2 /\\ g(4)",
    );
}

#[test]
fn the_flag_says_what_is_left_to_do() {
    check(
        &PROGRAM,
        "as_it_is(1) ==> outer([inner, 1])
         top_only(1) ==> rewritten([inner, 1])
         all_of_it(1) ==> rewritten([rewritten, 1])",
    );
}

#[test]
fn a_function_may_keep_its_result() {
    check(&PROGRAM, "[kept_top(1), kept_whole(2), kept_top(3)] ==> [rewritten(1), rewritten(1), rewritten(1)]");
}

#[test]
fn each_call_is_made() {
    check(&PROGRAM, "tickets ==> [0, 1]\ntickets ==> [2, 3]");
}

#[test]
fn an_error_ends_the_goal() {
    let message = |goal| normalise_str(goal).unwrap_err().to_string();
    assert_eq!(message("g(refuse(f(a)))"), "the goal threw b");
    assert_eq!(normalise_str("pick(3, g(x))"), Err(Error::Foreign("there is no such argument".into())));
    assert_eq!(
        message("double(g(1))"),
        "in the foreign function `double/1`: expected an integer that fits `i64`, found a term of `g/1`"
    );
}

#[test]
fn a_panic_reaches_the_caller_and_the_engine_stays_usable() {
    assert!(std::panic::catch_unwind(|| normalise_str("X = 1 /\\ g(refuse(panic))")).is_err());
    check(&PROGRAM, "g(X) /\\ f(a) ==> b /\\ g(X)");
}

#[test]
fn a_function_may_start_goals_of_its_own() {
    check(
        &PROGRAM,
        r#"nest(2000) ==> 2000
           X = 1 /\ g(X, again("X")) ==> X = 1 /\ g(1, X)
           elsewhere(reverse([a, f])) ==> [f, a]
           [elsewhere(hoard([])), depth(100000)] ==> ["the goal passed its memory limit of 8M", 100000]"#,
    );
}
