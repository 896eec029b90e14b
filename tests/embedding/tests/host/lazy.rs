//! Foreign functions, limits and large goals under the lazy strategy. `modules` tests its bundled modules.

use crate::check;
use cadmium_runtime::{Error, Limits};
use embedding_tests::{lazy_host, lazy_pure};
use std::time::Duration;

const BRIEF: Duration = Duration::from_millis(50);
const SMALL: usize = 16 << 20;

#[test]
fn a_foreign_function_gets_normal_forms_and_its_flag_is_obeyed() {
    check(
        &lazy_host::PROGRAM,
        "double(answer $+ 1) ==> 86
         pick(1, g(x, h(f(a))::note)) ==> h(b)::note
         g(double(X)) /\\ X = 2 /\\ h(double(Y)) /\\ Y = 3 ==> X = 2 /\\ Y = 3 /\\ g(4) /\\ h(6)
         as_it_is(1) ==> outer([inner, 1])
         top_only(1) ==> rewritten([inner, 1])
         all_of_it(1) ==> rewritten([rewritten, 1])
         elsewhere(reverse([a, f])) ==> [f, a]",
    );
    assert_eq!(lazy_host::normalise_str("g(refuse(f(a)))").unwrap_err().to_string(), "the goal threw b");
}

#[test]
fn a_foreign_function_is_called_once_and_only_on_demand() {
    check(
        &lazy_host::PROGRAM,
        "arg(1, g(x, ticket, refuse(a))) ==> x
         copies(ticket) ==> [0, X = 1 /\\ g(0), 0]
         tickets ==> [1, 2]",
    );
}

#[test]
fn a_goal_that_fails_has_no_further_effects() {
    let result = lazy_host::normalise_str_with("dive(0)", Limits::new().max_memory(SMALL));
    assert_eq!(result, Err(Error::OutOfMemory(SMALL)));
    assert_eq!(lazy_host::normalise_str("ticket").unwrap(), "0");
}

#[test]
fn time_runs_out_wherever_it_is_spent() {
    let operands: Vec<String> = (0..60).map(|number| format!("x({number})")).collect();
    let long_match = format!("splits({})", operands.join(" + "));
    let limits = Limits::new().timeout(BRIEF);
    for goal in ["spin(0)", "dive(0)", "last(upto(-1))", "upto(-1) $= upto(-1)", "tree(80)", &long_match] {
        assert_eq!(lazy_pure::normalise_str_with(goal, limits), Err(Error::Timeout(BRIEF)), "{goal}");
        assert_eq!(lazy_pure::normalise_str("length([a])").unwrap(), "1");
    }
    for goal in ["spin(0)", "X = 1 /\\ g(spin(X))", "nest_conjunctions(1)", "again(\"spin(0)\")"] {
        assert_eq!(lazy_host::normalise_str_with(goal, limits), Err(Error::Timeout(BRIEF)), "{goal}");
    }
}

#[test]
fn memory_runs_out_wherever_it_is_spent() {
    let limits = Limits::new().max_memory(SMALL);
    for goal in ["hoard([])", "dive(0)", "upto(-1)", "dive_by_call(dive_by_call)", "inflate(\"x\")", "tree(80)"] {
        assert_eq!(lazy_pure::normalise_str_with(goal, limits), Err(Error::OutOfMemory(SMALL)), "{goal}");
        assert_eq!(lazy_pure::normalise_str_with("length(upto(1000))", limits).unwrap(), "1000");
    }
    // A result that holds itself has no normal form, though it takes no memory and nothing prints it.
    assert_eq!(lazy_pure::normalise_with(&"ones".parse().unwrap(), limits).err(), Some(Error::OutOfMemory(SMALL)));
    // The list takes no memory, but the delayed additions do, and then the stack that makes them.
    assert_eq!(lazy_pure::normalise_str_with("foldl($+, 0, upto(150000))", limits), Err(Error::OutOfMemory(SMALL)));
    for goal in ["depth(-1)", "nest_conjunctions(1)"] {
        assert_eq!(lazy_host::normalise_str_with(goal, limits), Err(Error::OutOfMemory(SMALL)), "{goal}");
        assert_eq!(lazy_host::normalise_str("g(X) /\\ X = 1").unwrap(), "X = 1 /\\ g(1)");
    }
}

#[test]
fn a_stream_is_freed_as_it_is_read() {
    // The list would take over four megabytes.
    for goal in ["last(upto(200000))", "head(drop(199999, upto(200000)))"] {
        assert_eq!(lazy_pure::normalise_str_with(goal, Limits::new().max_memory(1 << 20)).unwrap(), "1", "{goal}");
    }
}

#[test]
fn failed_goals_leak_nothing() {
    let heap = cadmium_runtime::__private::Heap::current();
    let fail = || {
        for goal in ["[upto(5000), 1 $/ 0]", "foldl($+, throw(bottom), upto(5000))"] {
            assert!(lazy_pure::normalise_str(goal).is_err());
        }
        assert!(lazy_host::normalise_str("X = [1, 2] /\\ g(copies(depth(2000)), refuse(X + b))").is_err());
        heap.trim();
        heap.used()
    };
    let at_first = fail();
    assert!((0..5).all(|_| fail() <= at_first));
}

#[test]
fn goals_a_million_deep() {
    const DEPTH: usize = 1_000_000;
    assert_eq!(lazy_pure::normalise_str(&format!("0{}", " $+ 1".repeat(DEPTH))).unwrap(), "1000000");

    let nest = |inside: &str| format!("X = 2 /\\ {}{inside}{}", "g(".repeat(DEPTH), ")".repeat(DEPTH));
    assert!(lazy_host::normalise_str(&nest("X")).unwrap() == nest("2"));
}

/// The work is in proportion to the depth. At its square this would take hours.
#[test]
fn a_binding_reaches_through_many_conjunctions() {
    const DEPTH: usize = 30_000;
    let nest = |inside: &str| format!("X = 2 /\\ {}h({inside}){}", "g(a /\\ ".repeat(DEPTH), ")".repeat(DEPTH));
    assert!(lazy_host::normalise_str(&nest("X")).unwrap() == nest("2"));
}
