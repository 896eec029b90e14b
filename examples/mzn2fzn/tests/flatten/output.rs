//! The text of the FlatZinc: what is shown, shared and passed on.

use crate::solving::{flatten, solutions};

fn constraints(model: &str) -> Vec<String> {
    let declared = format!("var 0..9: a; var 0..9: b; var 0..9: c; {model}");
    flatten(&declared).lines().filter_map(|line| line.strip_prefix("constraint ")).map(str::to_owned).collect()
}

#[test]
fn variables_that_the_model_does_not_define_are_shown() {
    let model = "var 1..2: a; var int: hidden = a + 1; array[0..0, 1..2] of var bool: m; var 3..3: fixed;
        var 1..2: X_0; var int: asked :: add_to_output = 2 * a; constraint X_0 = a /\\ hidden = 3;";
    assert!(flatten(model).contains("m :: output_array([0..0,1..2])"));
    let first = solutions(model).pop_first().unwrap();
    assert_eq!(format!("{first:?}"), r#"{"X_0": [2], "a": [2], "asked": [4], "fixed": [3], "m": [0, 0]}"#);
}

#[test]
fn an_array_may_hold_a_variable_that_is_declared_later() {
    let found = solutions("array[1..2] of var 1..2: x; var 1..2: y; constraint x[1] = y /\\ x[2] < y;");
    assert_eq!(format!("{found:?}"), r#"{{"x": [2, 1], "y": [2]}}"#);
}

#[test]
fn parity_is_one_constraint() {
    let found = constraints("constraint xorall([a = 1, b = 1, c = 1, a = 2]);");
    assert_eq!(found.iter().filter(|constraint| !constraint.starts_with("int_eq_reif")).count(), 1);
}

#[test]
fn a_look_into_data_is_not_as_long_as_the_data() {
    assert_eq!(constraints("constraint a in [{i, 9 - i} | i in 0..9][b + 1];").len(), 2);
    let table = "table([a, b], array2d(0..9, 1..2, [i * j mod 10 | i in 0..9, j in [1, 3]]))";
    assert_eq!(constraints(&format!("constraint {table} \\/ c = 1;")).len(), 4);
}

#[test]
fn domain_consistency_is_passed_on() {
    assert_eq!(constraints("constraint (a + b = 7) :: domain;"), ["int_lin_eq([1,1], [a,b], 7) :: domain;"]);
    assert_eq!(constraints("constraint (a = b) :: domain /\\ (a < c) :: domain;"), ["int_lt(a, c);"]);
}

#[test]
fn an_equation_bounds_a_variable() {
    assert!(flatten("var 1..3: a; var int: b; constraint b + 2 * a = 1;").contains("var -5..-1: b "));
}

#[test]
fn linear_terms_are_collected() {
    assert_eq!(constraints("constraint 2 * (a + b) + c - a <= b + 7 + c;"), ["int_lin_le([1,1], [a,b], 7);"]);
}

#[test]
fn common_subexpressions_are_shared() {
    assert_eq!(constraints("constraint a != b; constraint b != a;").len(), 1);
    let shared = constraints("constraint a * b > c; constraint b * a + c < 50 \\/ abs(a * b - 3) = 1;");
    assert_eq!(shared.iter().filter(|constraint| constraint.starts_with("int_times")).count(), 1);
}

#[test]
fn constraints_that_substitution_makes_alike_are_shared() {
    let shared = constraints("constraint a * c > 5 \\/ b * c < 2; constraint a = b;");
    assert_eq!(shared.iter().filter(|constraint| constraint.starts_with("int_times")).count(), 1);
}

#[test]
fn equal_rows_are_one_array() {
    let flatzinc = flatten("var 1..2: a; var 1..2: b; any: m = [| 3, 5 | 3, 5 |]; constraint m[1, a] < m[2, b];");
    assert_eq!(flatzinc.matches("= [3,5];").count(), 1);
}

#[test]
fn a_long_sum_as_an_index_is_not_made_domain_consistent() {
    assert!(!constraints("constraint [i * i | i in 0..27][a + b + c + 1] = b;").concat().contains("domain"));
}

#[test]
fn what_holds_at_the_root_needs_no_reification() {
    assert_eq!(constraints("constraint a * b = c;"), ["int_times(a, b, c);"]);
    assert_eq!(constraints("constraint [4, 6, 5][a] = b;"), ["array_int_element(a, X_array0, b);"]);
    assert_eq!(constraints("constraint a < b \\/ c = 1; constraint c > 1;"), ["int_lt(a, b);"]);
}

#[test]
fn unary_constraints_become_domains() {
    let flatzinc =
        flatten("var 0..5: a; var 0..1000000: b; var int: c; constraint a != 2 /\\ a < 5 /\\ b != 7 /\\ c > 0;");
    let expected = "var {0,1,3,4}: a :: output_var;\nvar 0..1000000: b :: output_var;\nvar int: c :: output_var;\n\
        constraint int_ne(b, 7);\nconstraint int_le(1, c);\nsolve satisfy;\n";
    assert_eq!(flatzinc, expected);
}

#[test]
fn search_annotations_are_passed_on() {
    let flatzinc = flatten(
        "var 1..3: a; var bool: p; annotation tuned(float: rate); ann: order = first_fail;
        solve :: seq_search([int_search([a, 2], order, indomain_min), bool_search([p], input_order, indomain_max, complete)])
              :: tuned(0.5) maximize a;",
    );
    let expected = "solve :: seq_search([int_search([a,2],first_fail,indomain_min,complete),\
        bool_search([p],input_order,indomain_max,complete)]) :: tuned(0.5) maximize a;";
    assert_eq!(flatzinc.lines().last(), Some(expected));
}

#[test]
fn a_constant_objective_gets_a_variable() {
    assert_eq!(flatten("solve minimize 1 + 2;"), "var 3..3: X_objective;\nsolve minimize X_objective;\n");
}

#[test]
fn names_become_ones_that_flatzinc_allows() {
    let model =
        "var 1..1: 'start time'; var 2..2: start_time; var 3..3: 'start-time'; var 4..4: '2nd'; var 5..5: 'var';
        var 6..6: show; var 7..7: größe; array[1..1] of var 8..8: '+'; var 8..9: 'X 0'; var 9..9: '_1';
        annotation 'my hint'; constraint 'X 0' * 'X 0' < 70; solve :: 'my hint' satisfy;";
    let expected = r#"{{"X_0": [8], "gr__e": [7], "show_": [6], "start_time": [2], "start_time_2": [1], "#.to_owned()
        + r#""start_time_3": [3], "var_": [5], "x2nd": [4], "x_": [8], "x_1": [9]}}"#;
    assert_eq!(format!("{:?}", solutions(model)), expected);
}

#[test]
fn a_declared_annotation_may_be_assigned() {
    let model = "var 1..3: x; annotation a; a = seq_search([int_search([x], input_order, indomain_max)]);
        solve :: a satisfy;";
    let expected = "solve :: seq_search([int_search([x],input_order,indomain_max,complete)]) satisfy;";
    assert_eq!(flatten(model).lines().last(), Some(expected));
}
