//! Each built-in, on goals.

mod no_rules;

use cadmium_runtime::Error;
use no_rules::PROGRAM;

fn check(cases: &str) {
    for (goal, expected) in cases.lines().filter_map(|case| case.split_once(" ==> ")) {
        assert_eq!(PROGRAM.normalise_str(goal).as_deref(), Ok(expected), "{goal}");
    }
}

#[test]
fn integers_never_wrap() {
    check(
        "[1 $+ 2, 1 $- 2, 3 $* 4, -7 $/ 2, $mod(-7, 2), $-(5), 1::a $+ 2::b] ==> [3, -1, 12, -3, -1, -5, 3]
         4611686018427387903 $+ 1 ==> 4611686018427387904
         4611686018427387904 $- 1 $= 4611686018427387903 ==> true
         [$-(-4611686018427387904), -4611686018427387904 $/ -1] ==> [4611686018427387904, 4611686018427387904]
         4294967296 $* 4294967296 ==> 18446744073709551616
         [-18446744073709551617 $/ 4294967296, $mod(-18446744073709551617, 2)] ==> [-4294967296, -1]",
    );
}

#[test]
fn floats_do_not_mix_with_integers() {
    check(
        "[0.5 $+ 1.0, 0.5 $- 1.0, 0.5 $* 3.0, 1.0 $/ 4.0, $-(0.5)] ==> [1.5, -0.5, 1.5, 0.25, -0.5]
         [1 $+ 1.0, $mod(1.0, 2.0), X $/ 0, $-a] ==> [1 $+ 1.0, $mod(1.0, 2.0), X $/ 0, $-a]",
    );
}

#[test]
fn errors_end_the_goal() {
    for goal in ["1 $/ 0", "$mod(1, 0)", "1.0 $/ 0.0", "f(100000000000000000000 $/ 0)"] {
        assert_eq!(PROGRAM.normalise_str(goal), Err(Error::DivisionByZero));
    }
    assert_eq!(PROGRAM.normalise_str("1.0e308 $* 10.0"), Err(Error::NotFinite));
    assert_eq!(PROGRAM.normalise_str("f(throw(g(1 $+ 1)))").unwrap_err().to_string(), "the goal threw g(2)");
}

#[test]
fn comparisons_and_connectives() {
    check(
        r#"[a + b $= b + a, 1 $!= 1.0, 1 $< 1.0, z $<= 0, X $> 9, X $>= ""] ==> [true, true, true, true, true, false]
           [compare(a, b), compare(a::x, a), compare(f(a, a), f(b))] ==> [<, =, >]
           [true $/\ false, true $\/ false, true $xor true, $not true] ==> [false, true, false, false]
           [true $-> false, true $<- false, false $<-> false] ==> [false, true, true]
           [false $/\ X, $not a] ==> [false $/\ X, $not a]"#,
    );
}

#[test]
fn terms_come_apart_and_go_together() {
    check(
        "[functor(g(1)), functor(a + b), functor(1), functor(X)] ==> [g, +, 1, functor(X)]
         [arity(g(1, 2)), arity(a + b + c), arity(a), arity(1), arity(X)] ==> [2, 3, 0, 0, arity(X)]
         [arg(2, g(a, b)), arg(0, f(a)), arg(2, f(a)), arg(1, a + b)] ==> [b, undefined, undefined, undefined]
         [deconstruct(g(b, a)), deconstruct(b + a), deconstruct(a)] ==> [[g, b, a], [+, a, b], [a]]
         [construct([g, 1]), construct([$+, 1, 2]), construct([*, a, b * c]), construct([a])] ==> [g(1), 3, a * b * c, a]
         [construct([]), construct([1, 2]), construct([f | T])] ==> [construct([]), construct([1, 2]), construct([f | T])]
         [call(g(1), 2), call($+(1), 2), call(a + b, c), call(+, a), call(1)] ==> [g(1, 2), 3, a + b + c, a, 1]
         [F(1), call(call, call, f, a), call('~or'(a, b), c)] ==> [call(F, 1), f(a), '~or'(a, b, c)]
         f('$top_level'(a, b)) ==> b /\\ f(a)",
    );
}
