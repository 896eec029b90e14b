//! Models that end at once, but would not if their work grew quadratically or exponentially.

use crate::solving::flatten;

fn size(model: &str) -> usize {
    flatten(model).matches("constraint ").count()
}

#[test]
fn recursive_calls_are_remembered() {
    let fibonacci = "function int: f(int: i) = if i < 2 then i else f(i - 1) + f(i - 2) endif;";
    assert_eq!(size(&format!("{fibonacci} constraint f(80) = 23416728348467685;")), 0);
    let best = "function var int: f(int: i) = if i < 1 then 0 else max(f(i - 1), f(i - 2) + x[i]) endif;";
    assert!(size(&format!("array[1..80] of var 0..9: x; {best} constraint f(80) < 99;")) <= 160);
}

#[test]
fn a_chain_of_equations_in_either_direction() {
    for i in ["i", "n - i"] {
        let chain = format!("forall(i in 1..n - 1)(x[{i}] = x[{i} + 1])");
        let variables = "int: n = 5000; array[1..n] of var 1..5: x; array[1..n] of var 1..5: y;";
        assert_eq!(size(&format!("{variables} constraint forall(i in 1..n)(x[i] < y[i]) /\\ {chain};")), 5000);
    }
}

#[test]
fn a_long_array_is_looked_through_once() {
    let arrays = "int: n = 5000; array[1..n] of var 1..n: x; array[1..n] of var bool: p = [v != 1 | v in x];";
    assert_eq!(size(&format!("{arrays} constraint forall(v in x)(v <= ub_array(x) /\\ p[v]);")), 10000);
}

#[test]
fn cumulative_looks_only_at_the_times_that_are_left() {
    let starts = "array[1..3] of var int: s; constraint forall(v in s)(v in 0..4);";
    let declared = "array[1..3] of var 0..4: s;";
    let cumulative = "constraint cumulative(s, [2, 3, 2], [1, 1, 1], 2);";
    assert_eq!(size(&format!("{starts} {cumulative}")), size(&format!("{declared} {cumulative}")));
}
