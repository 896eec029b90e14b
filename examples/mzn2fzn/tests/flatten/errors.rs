//! Faulty models get a message with their place.

use mzn2fzn::Source;

#[track_caller]
fn fails(model: &str, expected: &str) {
    let error = mzn2fzn::flatten(vec![Source::new("m.mzn", model)]).expect_err(model);
    assert_eq!(error.to_string(), format!("m.mzn:{expected}"));
}

#[test]
fn syntax() {
    fails("int: n = 1\nint: m;", "2:1: error: syntax error: expected `;`, found `int`");
    fails("constraint 1 +", "1:15: error: syntax error: expected an expression, found the end of the text");
    fails("constraint 1 < 2 < 3;", "1:18: error: syntax error: `<` cannot follow `<` without brackets");
    fails("output [\"a\", 1 +];", "1:17: error: syntax error: expected an expression, found `]`");
    fails("string: s = \"a;\n", "1:13: error: the string is never closed");
    fails("int: n = 1 1 ?", "1:12: error: syntax error: expected `;`, found `1`");
    fails("% a\r\r\n\n ?", "4:2: error: unexpected character `?`");
    fails("\n /* a", "2:2: error: the comment is never closed");
    fails("int: é = 1 ? 2;", "1:12: error: unexpected character `?`");
    fails("int: n = 99999999999999999999;", "1:10: error: `99999999999999999999` is not a number of 64 bits");
    fails("constraint [| 1, 2 | 3 |];", "1:24: error: the rows of an array must have the same length");
    fails("include \"no.mzn\";", "1:9: error: `no.mzn` is neither beside this file nor one of the supported globals");
}

#[test]
fn names() {
    fails("\nint: n;", "2:6: error: the parameter `n` has no value; is a data file missing?");
    fails("constraint e > 1;", "1:12: error: `e` is not declared");
    fails("n = 1;", "1:1: error: `n` is assigned but not declared");
    fails("int: n = 1;\nn = 2;", "2:1: error: `n` already has a value");
    fails("int: n; n = 1;\nn = 2;", "2:1: error: `n` is assigned twice");
    fails("var bool: p;\nvar bool: p;", "2:11: error: `p` is declared twice");
    fails("solve satisfy;\nsolve satisfy;", "2:1: error: a model has only one solve item");
    fails(
        "int: n = n + 1;",
        "1:6: error: circular definition: the value of `n` is needed here, but depends on a cycle",
    );
    fails(
        "int: n :: output_only = 1; constraint n > 0;",
        "1:6: error: aborted: a parameter that is only for output is used elsewhere",
    );
    fails("predicate p(int: i); constraint p(1);", "1:33: error: `p` is declared without a body");
    fails("constraint f(1, [true]);", "1:12: error: there is no function or predicate `f(int, array of bool)`");
}

#[test]
fn values() {
    fails("int: n = 1;\nconstraint assert(n > 1, \"n is \\(n)\");", "2:12: error: assertion failed: n is 1");
    fails("array[1..2] of int: a = [1, 2];\nint: n = a[3];", "2:11: error: index 3 is out of range 1..2");
    fails("var 1..3: x;\nconstraint forall(i in 0..1)(x > [1][i]);", "2:37: error: index 0 is out of range 1..1");
    fails("var 1..[1][2]: x;", "1:11: error: index 2 is out of range 1..1");
    fails("int: n = 1 div 0;", "1:12: error: division by zero");
    fails("var 0..0: x; constraint 1 div lb(x) = x;", "1:27: error: division by zero");
    fails("var 1..2: x; constraint forall(x in 0..0)(1 div x = 1);", "1:45: error: division by zero");
    fails("var 1..2: x; constraint alldifferent([x, [1][2]]);", "1:45: error: index 2 is out of range 1..1");
    fails("var 1..2: x; constraint pow(2, 40) * x * pow(2, 40) > 1;", "1:40: error: integer overflow");
    fails("int: n = 3 ^ 50;", "1:12: error: integer overflow");
    fails("int: n = min([]);", "1:10: error: `min` of nothing is undefined");
    fails("array[1..2] of 1..3: a = [1, 4];", "1:22: error: the value 4 is outside the domain of `a`");
    fails("1..3: n = 4;", "1:7: error: the value 4 is outside the domain of `n`");
    fails(
        "array[0..1] of int: a = [1, 2];",
        "1:21: error: `a` is declared with the index sets [0..1], but its value has [1..2]",
    );
    fails("var int: x; int: n = card(1..ub(x));", "1:22: error: the set is infinite");
}

#[test]
fn types() {
    fails("constraint 1;", "1:1: error: expected a Boolean, found int");
    fails("var 1..2: x; int: n = x;", "1:19: error: expected an integer parameter, found var int");
    fails("var 1..2: x; array[1..1] of int: a = [x];", "1:34: error: expected an integer parameter, found var int");
    fails("int: n = 1 + \"a\";", "1:12: error: expected an integer, found string");
    fails("constraint inverse([1], 2);", "1:12: error: expected an array, found int");
}

#[test]
fn features_outside_the_subset() {
    fails("var set of 1..3: s;", "1:18: error: set variables are not supported");
    fails("var 1..2: x; constraint {1} < [{1}, {2}][x];", "1:29: error: set variables are not supported");
    fails("var 0.0..1.0: f;", "1:15: error: float variables are not supported");
    fails("var 1..2: x; constraint x / 2 < 1;", "1:27: error: float variables are not supported");
    fails("enum E = {A};", "1:1: error: enums are not supported");
    fails("var opt 1..2: x;", "1:5: error: option types are not supported");
    fails(
        "constraint not let { var bool: p } in p;",
        "1:32: error: a local variable without a definition cannot stand in a negated or mixed context",
    );
}

#[test]
fn a_count_of_formulas_with_free_variables_must_only_help() {
    for constraint in ["n = 0", "n <= x", "x - n > 0", "n * x > 1", "-2 * n >= x", "abs(n) > 0", "not (n > x)"] {
        let constraint = constraint.replace("n ", "bool2int(p(x)) ").replace("(n)", "(bool2int(p(x)))");
        fails(
            &format!(
                "predicate p(var int: y) = let {{ var 0..1: z }} in y = 2 * z; var 0..2: x; constraint {constraint};"
            ),
            "1:43: error: a local variable without a definition cannot stand in a negated or mixed context",
        );
    }
}

#[test]
fn endless_recursion() {
    fails(
        "function int: f(int: i) = f(i + 1);\nint: n = f(0);",
        "1:15: error: calls of this function are nested more than 100000 deep",
    );
}
