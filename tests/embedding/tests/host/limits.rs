//! Limits on a call.

use cadmium_runtime::{Error, Limits, Term};
use embedding_tests::{host, library};
use std::time::Duration;

const BRIEF: Duration = Duration::from_millis(50);
const SMALL: usize = 16 << 20;

#[test]
fn time_runs_out_wherever_it_is_spent() {
    let operands: Vec<String> = (0..60).map(|number| format!("x({number})")).collect();
    let long_match = format!("splits({})", operands.join(" + "));
    for goal in ["spin(0)", "dive(0)", "square(3)", "tree(80)", &long_match] {
        let result = library::normalise_str_with(goal, Limits::new().timeout(BRIEF));
        assert_eq!(result, Err(Error::Timeout(BRIEF)), "{goal}");
        assert_eq!(library::normalise_str("length([a])").unwrap(), "1");
    }
}

#[test]
fn terms_that_share_their_parts_are_compared_in_time() {
    assert_eq!(library::normalise_str("tree(80) $= twice(tree(79))").unwrap(), "true");
}

#[test]
fn time_runs_out_on_the_way_back_from_a_recursion() {
    let goals = [
        "backwards(400000)",
        "pairs(0)",
        "copies(0, sum(20000))",
        "text(100000)",
        "all_equal(50000, upto(50000), upto(50000))",
        "all_ordered(50000, upto(50000), upto(50000))",
    ];
    for goal in goals {
        let result = library::normalise_str_with(goal, Limits::new().timeout(BRIEF));
        assert_eq!(result, Err(Error::Timeout(BRIEF)), "{goal}");
    }
}

#[test]
fn memory_runs_out_wherever_it_is_spent() {
    let goals = [
        "hoard([])",
        "dive(0)",
        "dive_by_call(dive_by_call)",
        "inflate(\"x\")",
        "tree(80)",
        "length(show(tree(80)))",
        "throw(tree(80))",
        "put_format(\"%999999999d\", [1], io)",
    ];
    for goal in goals {
        let result = library::normalise_str_with(goal, Limits::new().max_memory(SMALL));
        assert_eq!(result, Err(Error::OutOfMemory(SMALL)), "{goal}");
        assert_eq!(library::normalise_str_with("length(upto(1000))", Limits::new().max_memory(SMALL)).unwrap(), "1000");
    }
}

#[test]
fn the_length_of_a_list_needs_no_stack() {
    let goal = Term::compound("length", [(0..300_000).collect()]);
    assert_eq!(library::normalise_with(&goal, Limits::new().max_memory(SMALL)), Ok(300_000.into()));
}

#[test]
fn a_product_is_refused_before_it_is_computed() {
    let huge = Term::from(cadmium_runtime::BigInt::from(3) << (8 * SMALL));
    let goal = Term::compound("$*", [huge.clone(), huge]);
    assert_eq!(library::normalise_with(&goal, Limits::new().max_memory(SMALL)), Err(Error::OutOfMemory(SMALL)));
}

#[test]
fn a_deep_goal_that_fails_has_no_further_effects() {
    assert_eq!(host::normalise_str_with("dive(0)", Limits::new().max_memory(SMALL)), Err(Error::OutOfMemory(SMALL)));
    assert_eq!(host::normalise_str("ticket").unwrap(), "0");
}

#[test]
fn a_goal_can_fail_deep_in_its_context() {
    let result = host::normalise_str_with("nest_conjunctions(1)", Limits::new().max_memory(SMALL));
    assert_eq!(result, Err(Error::OutOfMemory(SMALL)));
    assert_eq!(host::normalise_str("g(X) /\\ X = 1").unwrap(), "X = 1 /\\ g(1)");
}

#[test]
fn limits_reach_into_the_goals_of_foreign_functions() {
    let limits = Limits::new().timeout(BRIEF);
    assert_eq!(host::normalise_str_with("again(\"spin(0)\")", limits), Err(Error::Timeout(BRIEF)));
    let limits = Limits::new().max_memory(SMALL);
    assert_eq!(host::normalise_str_with("nest(-1)", limits), Err(Error::OutOfMemory(SMALL)));
}

#[test]
fn a_timeout_that_passes_in_a_foreign_function_is_not_lost() {
    for goal in ["late(\"spin(0)\")", "[late(g(1)), spin(0)]"] {
        assert_eq!(host::normalise_str_with(goal, Limits::new().timeout(BRIEF)), Err(Error::Timeout(BRIEF)), "{goal}");
    }
}

#[test]
fn failed_goals_leak_nothing() {
    let heap = cadmium_runtime::__private::Heap::current();
    let fail = || {
        for goal in ["[upto(5000), 1 $/ 0]", "dive_and_throw(50000)", "throw(mutable_init(upto(500)))"] {
            assert!(library::normalise_str(goal).is_err());
        }
        assert!(host::normalise_str("X = [1, 2] /\\ g(X, refuse(a + b))").is_err());
        heap.trim();
        heap.used()
    };
    let at_first = fail();
    assert!((0..5).all(|_| fail() <= at_first));
}

#[test]
fn a_memory_limit_does_not_depend_on_earlier_goals() {
    let within = |goal, bytes| host::normalise_str_with(goal, Limits::new().max_memory(bytes));
    for _ in 0..4 {
        assert_eq!(within("f(a)", 64 << 10).unwrap(), "b");
        assert_eq!(within("arity(upto(100000))", 1 << 20), Err(Error::OutOfMemory(1 << 20)));
        assert_eq!(within("arity(upto(100000))", 3 << 20).unwrap(), "2");
    }
}

#[test]
fn no_limit_unwinds_through_a_foreign_function() {
    let sum: Vec<String> = (0..200).map(|number| format!("g(g(h(i(j({number}), 1), 1), 1), 1)")).collect();
    for goal in [format!("locked({})", sum.join(" + ")), "locked(g(tree(80)))".to_owned()] {
        assert_eq!(host::normalise_str_with(&goal, Limits::new().timeout(BRIEF)), Err(Error::Timeout(BRIEF)));
    }
    let result = host::normalise_str_with("locked(g(tree(80)))", Limits::new().max_memory(SMALL));
    assert_eq!(result, Err(Error::OutOfMemory(SMALL)));
    assert_eq!(host::normalise_str("locked(g(a))").unwrap(), "[1, true, 4]");
}

#[test]
fn a_remembered_function_that_calls_itself_runs_out_of_memory() {
    let limit = 64 << 20;
    assert_eq!(
        library::normalise_str_with("itself(1)", Limits::new().max_memory(limit)),
        Err(Error::OutOfMemory(limit))
    );
}
