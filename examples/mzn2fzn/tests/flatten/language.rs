//! Parameters, scopes, functions and declarations.

use crate::solving::{means, positively_means, solutions};

/// Each line is a fact about parameters, which an assertion checks.
#[track_caller]
fn facts(items: &str, lines: &str) {
    for fact in lines.lines().filter(|line| !line.trim().is_empty()) {
        assert_eq!(solutions(&format!("{items} var 1..1: v; constraint assert({fact}, \"\");")).len(), 1);
    }
}

#[test]
fn integer_parameters() {
    facts(
        "",
        r"
        1 + 2 * 3 - 4 = 3 /\ -2 ^ 2 = 4 /\ 2 ^ 3 ^ 2 = 64 /\ 0x1F + 0o7 = 38
        -7 div 2 = -3 /\ -7 mod 2 = -1 /\ abs(-3) = 3 /\ 2 `max` 5 = 5
        sum([]) = 0 /\ product(i in 1..5)(i) = 120 /\ min([3, 1, 2]) = 1 /\ max(2..6) = 6
        not (false -> false -> false) /\ (true xor false) /\ bool2int(1 < 2) = 1
        if 1 > 2 then false elseif 2 > 1 then true else false endif
    ",
    );
}

#[test]
fn set_parameters() {
    facts(
        "set of int: s = {5, 1, 2, 2};",
        r"
        card(s) = 3 /\ s = 1..2 union {5} /\ s[3] = 5 /\ 3..1 = {}
        s intersect 2..9 = {2, 5} /\ s diff {1} = {2, 5} /\ s symdiff 2..3 = {1, 3, 5}
        {1, 5} subset s /\ not (s superset 1..3) /\ {1, 3} < {2}
        {i * i | i in -2..2} = {0, 1, 4} /\ sum(s) = 8
        array_union([s, {3}, {}]) = {1, 2, 3, 5} /\ array_intersect([s, 2..5]) = {2, 5}
        min({})..max({}) = {} /\ reverse(s) = [5, 2, 1]
    ",
    );
}

#[test]
fn float_and_string_parameters() {
    facts(
        "float: h = 1 / 2; string: s = \"a\\(1 + (2))b\";",
        r#"
        h = 0.5 /\ h * 3 > 1 /\ sum([h, 1]) = 1.5e0 /\ max(h, 0.25) = h
        floor(-h) = -1 /\ ceil(h) = 1 /\ round(2.5) = 3 /\ round(-2.5) = -3
        sqrt(int2float(16)) = 4.0 /\ ceil(log2(536870912)) = 29 /\ pow(2.0, 3) = 8.0
        s = "a3b" /\ s ++ show([1, 2]) = "a3b[1, 2]" /\ join("-", ["x", show({1, 3})]) = "x-{1,3}"
        show_float(6, 2, -1.046) = " -1.05" /\ format(-3, 1) = "1  " /\ format(0, 1, h) = "0.5"
        let { set of float: unit = 0.0..1.0 } in h in unit
    "#,
    );
}

#[test]
fn array_parameters() {
    facts(
        "array[1..2, 1..3] of int: m = [| 1, 2, 3 | 4, 5, 6 |]; array[int] of int: z = array1d(0..1, [7, 8]);",
        r"
        m[2, 1] = 4 /\ z[0] = 7 /\ length(m) = 6 /\ array1d(m)[5] = 5
        index_set(z) = 0..1 /\ index_set_1of2(m) = 1..2 /\ index_set_2of2(m) = 1..3
        row(m, 2) = [4, 5, 6] /\ col(m, 3) = [3, 6] /\ m[1, ..] = [1, 2, 3] /\ sum(m[.., 2..3]) = 16
        z ++ [9] = [7, 8, 9] /\ reverse([1, 2]) = [2, 1] /\ sort_by([1, 2, 3], [5, 4, 4]) = [2, 3, 1]
        [10 * i + j | i, j in 1..3 where i < j] = [12, 13, 23]
        [i + j | i, j in 0..2 where j > 1 /\ i < 2 /\ assert(i < 2, show(i), z[i] > 7)] = [3]
        [k | i in z where i > 7, k = i + 1] = [9]
        [| |1, 2 | 3, 4|, |5, 6 | 7, 8| |][2, 1, 2] = 6
        forall(i in 0..2)(i > 0 -> z[i - 1] > 6) /\ (z[5] = 1 \/ true)
    ",
    );
}

#[test]
fn reflection() {
    facts(
        "var {1, 3, 4}: y :: no_output = 3 + bool2int(v > 1); array[1..1] of var 2..2: w;",
        "lb(y) = 3 /\\ fix(w[1]) = 2",
    );
    means(1..=3, "lb(2 * a - b) = -1 /\\ ub(a * b) = 9 /\\ dom(a + 1) = 2..4 /\\ not is_fixed(a)", |[_, _]| true);
    means(1..=3, "lb_array(x) = 1 /\\ ub_array(x) = 3 /\\ dom_array([a, 5]) = {1, 2, 3, 5}", |[_, _]| true);
}

#[test]
fn reflection_sees_the_constraints_before_it() {
    let items = "var int: y; var int: z; var bool: p;
        constraint y >= 1; constraint y < 5 /\\ y != 2 /\\ z = y + 1 /\\ p;";
    let fact = "dom(y) = {1, 3, 4} /\\ lb(z) = 2 /\\ ub(2 * z) = 10 /\\ fix(p) /\\ lb(p) /\\ not is_fixed(y)";
    assert_eq!(solutions(&format!("{items} constraint assert({fact}, \"\");")).len(), 3);
    assert_eq!(solutions("var int: y; constraint y in 0..3 /\\ pow(2, y) < 5;").len(), 3);
    assert_eq!(solutions("var 1..2: y; constraint 1 > 2 /\\ y = [1][2];").len(), 0);
}

#[test]
fn items_come_in_any_order() {
    let items = "constraint v < n; int: n = f(2); function int: f(int: i) = i + m; m = k; int: m; int: k = 1;";
    facts(items, "n = 3");
}

#[test]
fn names_have_no_meaning_of_their_own() {
    facts(
        "int: e = 1; int: pi = 2; int: done = 3; function int: and(int: or) = or; int: 'a b' = 4;",
        "and(e + pi + done) = 2 + 'a b'",
    );
    facts("int: i = sum(i in 1..3)(i);", "[j | i, j in i..i] = [6] /\\ let { int: i = i + 1 } in i = 7");
}

#[test]
fn overloading_picks_the_most_specific() {
    let items = "function int: f(var int: y) = 1; function int: f(int: y) = 2; function int: f(var bool: y) = 3;
        function int: f(array[int] of var int: y) = 4; function int: f(array[int] of int: y) = 5;
        function int: f(array[int, int] of int: y) = 6; function int: f(set of int: y) = 7; function int: f(float: y) = 8;";
    let calls = "[f(a), f(1), f(a > 1), f([1, a]), f([1]), f([| 1 |]), f({1}), f(1.0)] = [i | i in 1..8]";
    means(1..=2, &format!("{items} {calls}"), |[_]| true);
    means(1..=2, "function int: max(int: i, int: j, int: k) = 0; max(1, 2, 3) + max(a, 1) = 2", |[a]| a == 2);
}

#[test]
fn functions_are_inlined() {
    means(0..=3, "predicate near(var int: p, var int: q) = abs(p - q) <= 1; near(a, b + 1)", |[a, b]| {
        (a - b - 1).abs() <= 1
    });
    means(0..=3, "test odd(int: i) = i > 0 /\\ not odd(i - 1); exists(i in 0..3 where odd(i))(a = i)", |[a]| {
        a % 2 == 1
    });
    means(0..=3, "function var int: f(int: n) = if n = 0 then a else f(n - 1) + b endif; f(2) = 4", |[a, b]| {
        a + 2 * b == 4
    });
    means(0..=3, "predicate p(var 1..2: y) = y != 1; p(a)", |[a]| a == 2);
    positively_means(0..=3, "predicate even(var int: y) = let { var 0..1: z } in y = 2 * z; even(a) = true", |[a]| {
        a % 2 == 0
    });
}

#[test]
fn a_result_outside_its_declared_domain_is_undefined() {
    means(0..=3, "function var 1..2: f(var int: y) = y + 1; f(a) = b", |[a, b]| a < 2 && a + 1 == b);
    means(0..=3, "function 1..2: f(int: i) = i; a = f(1) \\/ a = f(3)", |[a]| a == 1);
    means(0..=3, "function array[int] of var 1..2: f(var int: y) = [y, 1]; f(a)[2] = 1", |[a]| a == 1 || a == 2);
}

#[test]
fn local_definitions_constrain_the_nearest_boolean() {
    means(0..=3, "let { var 1..2: y = a + b } in y = c", |[a, b, c]| a + b == c && (1..=2).contains(&c));
    means(0..=3, "let { var {0, 3}: y = a } in y >= b", |[a, b]| a % 3 == 0 && a >= b);
    means(0..=2, "let { var bool: p = a > 0 /\\ b > 0 } in (p /\\ c = 1) \\/ (not p /\\ c = 2)", |[a, b, c]| {
        c == if a > 0 && b > 0 { 1 } else { 2 }
    });
    means(0..=3, "b = 1 + let { constraint a > 0, int: k = 1 } in a - k", |[a, b]| a > 0 && a == b);
}

#[test]
fn free_local_variables() {
    positively_means(0..=5, "let { var 0..9: half } in a = 2 * half", |[a]| a % 2 == 0);
    positively_means(0..=2, "forall(i in 1..2)(let { var 1..2: y } in x[i] = y)", |[a, b]| a > 0 && b > 0);
    let total =
        "function var int: twice(var int: y) :: promise_total = let { var 0..9: z, constraint z = y + y } in z;";
    means(0..=3, &format!("{total} twice(a) = b"), |[a, b]| 2 * a == b);
}

#[test]
fn formulas_with_free_variables_can_be_counted() {
    let even = "predicate even(var int: y) = let { var 0..1: z } in y = 2 * z;";
    let is = |value: i64| i64::from(value % 2 == 0);
    positively_means(0..=2, &format!("{even} sum(v in x)(even(v)) >= 2"), |[a, b, c]| is(a) + is(b) + is(c) >= 2);
    positively_means(0..=2, &format!("{even} b - 2 * bool2int(even(a)) < 1"), |[a, b]| b - 2 * is(a) < 1);
}

#[test]
fn each_call_has_its_own_free_variables() {
    let some = "function var int: some(int: n) = let { var 0..1: z } in sum(i in 1..n)(z);";
    positively_means(0..=2, &format!("{some} a = some(1) + some(1)"), |[_]| true);
}

#[test]
fn declarations_constrain_at_the_root() {
    let count = |model| solutions(model).len();
    assert_eq!(count("var 0..3: a; var 0..3: b; var 1..2: s = a + b;"), 5);
    assert_eq!(count("var 1..0: a;"), 0);
    assert_eq!(count("var 1..2: a = 3;"), 0);
    assert_eq!(count("array[1..3] of var 1..2: x = [1, _, _];"), 4);
    assert_eq!(count("array[1..0] of var bool: x; var bool: p; var bool: q = not p; constraint q;"), 1);
    assert_eq!(count("var int: a; constraint a >= 0 /\\ a * a < 10 /\\ a < 15;"), 4);
    assert_eq!(count("var int: a; constraint a in -2..2 /\\ (a = 0 \\/ 2 div a = 1);"), 2);
}

#[test]
fn values_spread_through_flat_constraints() {
    means(1..=3, "alldifferent(x) /\\ a = 1 /\\ b < 3", |x| x == [1, 2, 3]);
    means(0..=2, "a = b /\\ b = c /\\ a + b + c != 3 /\\ (a < c \\/ d * c = x[d])", |x @ [a, b, c, d]| {
        a == b && b == c && a != 1 && d > 0 && d * c == x[d as usize - 1]
    });
    means(0..=2, "(a = 1 <-> b = 1) /\\ (b = 1 xor c = 1) /\\ c = 1", |[a, b, c]| a != 1 && b != 1 && c == 1);
}

#[test]
fn a_comment_ends_with_its_line() {
    for end in ["\n", "\r\n", "\r"] {
        assert_eq!(solutions(&format!("var 1..5: x; % few{end}constraint x < 3;{end}")).len(), 2);
    }
}

#[test]
fn a_variable_with_one_value_is_no_parameter() {
    let count = |items: &str| solutions(&format!("var 0..0: h; var 1..3: x; {items};")).len();
    for undefined in [
        "constraint x = 12 div h",
        "constraint x = 12 mod (x - x)",
        "constraint x = pow(h, -1)",
        "constraint x = h ^ -1",
        "constraint x = [1, 2][h]",
        "constraint element(h, [1, 2], x)",
        "constraint inverse([h, x], [x, h])",
        "constraint circuit([h, x])",
        "constraint regular([h, x], 1, 1, [| 1 |], 1, {1})",
        "var int: y = 12 div h",
        "var int: y = 0; constraint x = 12 div y",
        "constraint let { var 0..0: y } in x = 12 div y",
        "constraint forall(y in [h])(x = 12 div y)",
        "constraint h = 1 \\/ x = [1][5]",
        "constraint h = 0 -> x = [1][5]",
        "constraint exists([h = 1, x = [1][5]])",
        "constraint x = if h = 0 then [1][5] else 1 endif",
        "constraint forall(i in 1..2 where h = 0)(x = [1][i])",
        "predicate p(var int: y) = x = 12 div y; constraint p(h)",
        "function var int: f() = h; constraint x = 12 div f()",
        "function int: f(int: i) = 1 div i; function var int: f(var int: y) = 1 div y; constraint x = f(h)",
        "predicate p(var int: y) = if y = 0 then true else p(y - 1) endif; constraint p(-1 div h)",
    ] {
        assert_eq!(count(undefined), 0, "{undefined}");
    }
    for declaration in ["var bool: b = (12 div h = 4)", "var bool: b = ([1][h] = 1)", "bool: b = (12 div 0 = 4)"] {
        assert_eq!(count(&format!("{declaration}; constraint b \\/ x = 1")), 1, "{declaration}");
    }
}
