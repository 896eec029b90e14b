//! Every function of the bundled modules. Those of `io` that use the standard streams are in `command`.

use cadmium_runtime::Term;
use embedding_tests::{lazy_pure, lazy_strings, library, only_strings};

/// Under the eager and the lazy strategy.
fn check(cases: &str) {
    check_eagerly(cases);
    crate::check(&lazy_pure::PROGRAM, cases);
}

fn check_eagerly(cases: &str) {
    crate::check(&library::PROGRAM, cases);
}

#[test]
fn list_basics() {
    check(
        "[is_list([]), is_list([a]), is_list([a | T]), is_list(a)] ==> [true, true, false, false]
         [append([1, 2], [3]), append([], []), reverse([1, 2, 3])] ==> [[1, 2, 3], [], [3, 2, 1]]
         [length([]), length([a, b]), head([1, 2]), tail([1, 2]), last([1, 2])] ==> [0, 2, 1, [2], 2]
         [member(a + b, [c, b + a]), member(a, [b])] ==> [true, false]
         [take(2, [a, b, c]), take(5, [a]), take(-1, [a])] ==> [[a, b], [a], []]
         [drop(2, [a, b, c]), drop(5, [a]), drop(0, [a])] ==> [[c], [], [a]]
         remove_dups([b, a + c, b::x, c + a, 1, 1.0]) ==> [b, a + c, 1, 1.0]",
    );
}

#[test]
fn list_functions_of_functions() {
    check(
        "[map($+(1), [1, 2]), filter(odd, [1, 2, 3]), filter(g, [1])] ==> [[2, 3], [1, 3], []]
         [foldl(g, s, [1, 2]), foldl(g, [1, 2, 3]), foldl(g, s, [])] ==> [g(g(s, 1), 2), g(g(1, 2), 3), s]
         [foldr(g, s, [1, 2]), foldr(g, [1, 2, 3]), foldr(g, s, [])] ==> [g(1, g(2, s)), g(1, g(2, 3)), s]
         [zip($+, [1, 2, 3], [10, 20]), zip(t, [1], [2], [3]), zip(t, [], [1])] ==> [[11, 22], [t(1, 2, 3)], []]
         [zip(t, [1], [2], [3], [4]), zip(t, [1], [2], [3], [4], [5])] ==> [[t(1, 2, 3, 4)], [t(1, 2, 3, 4, 5)]]
         zip(t, [1], [2], [3], [4], [5], [6]) ==> [t(1, 2, 3, 4, 5, 6)]
         zip(t, [1], [2], [3], [4], [5], [6], [7]) ==> [t(1, 2, 3, 4, 5, 6, 7)]
         [unzip([1 - a, 2 - b]), unzip([t(1, 2, 3)])] ==> [[1, 2] - [a, b], t([1], [2], [3])]",
    );
}

#[test]
fn sorted_lists() {
    check(
        r#"[sort([3, "s", X, 1, a, 3]), sort([]), sort(down, [1, 3, 2])] ==> [[a, 1, 3, 3, X, "s"], [], [3, 2, 1]]
           sort(by_key, [2 - c, 1 - z, 2 - a, 1 - y, 2 - b]) ==> [1 - z, 1 - y, 2 - c, 2 - a, 2 - b]
           [sort_and_remove_dups([2, 1, 2, 2]), sort_and_remove_dups(by_key, [1 - b, 1 - a])] ==> [[1, 2], [1 - b]]
           [element(2, [1, 2]), element(2, [1, 3]), element(2, [])] ==> [true, false, false]
           [merge([1, 3], [1, 2]), merge(down, [3, 1], [2])] ==> [[1, 1, 2, 3], [3, 2, 1]]
           merge_and_remove_dups(compare, [1, 1, 3], [1, 2, 3]) ==> [1, 2, 3]
           [insert(2, [1, 3]), insert(1, [1]), insert(down, 2, [3, 1])] ==> [[1, 2, 3], [1, 1], [3, 2, 1]]
           [delete(2, [1, 2, 2]), delete(5, [1]), delete(down, 2, [3, 2, 1])] ==> [[1, 2], [1], [3, 1]]
           [union([1, 2], [2, 3]), union(down, [2, 1], [3, 2])] ==> [[1, 2, 3], [3, 2, 1]]
           [intersect([1, 2, 4], [2, 3, 4]), intersect(down, [2, 1], [3, 2])] ==> [[2, 4], [2]]
           [difference([1, 2, 4], [0, 2]), difference(down, [2, 1], [3, 2])] ==> [[1, 4], [1]]"#,
    );
}

#[test]
fn lists_of_a_million_items() {
    check_eagerly(
        "length(append(reverse(upto(1000000)), map(odd, filter(odd, upto(1000000))))) ==> 1500000
         foldr($+, take(1000000, zip($-, upto(1000000), upto(1000000)))) ==> 0
         last(union(reverse(upto(1000000)), [0])) ==> 1000000
         head(drop(99999, sort_and_remove_dups(remove_dups(upto(100000))))) ==> 100000",
    );
}

#[test]
fn strings() {
    check(
        r#"[length("naïve"), append("a", "ß"), index("naïve", 2), index("a+", 1)] ==> [5, "aß", ï, +]
           [substring("naïve", 1, 3), substring("abc", -5, 99999999999999999999), substring("abc", 2, 1)] ==> ["aïv", "abc", ""]
           [to_list("aB1"), from_list([a, 'B', '1']), from_list([]), from_char(ß)] ==> [[a, 'B', '1'], "aB1", "", "ß"]
           [to_int("-12"), to_int("123456789012345678901234567890")] ==> [-12, 123456789012345678901234567890]
           [to_float("2.5e3"), to_float("1"), to_var("X") $= X] ==> [2500.0, 1.0, true]
           [show(g("s")::n), show_with_annots(g(1::m)::n)] ==> ["g(\"s\")", "g(1::m)::n"]"#,
    );
}

#[test]
fn a_module_works_alone_and_its_results_meet_the_rules() {
    for program in [&only_strings::PROGRAM, &lazy_strings::PROGRAM] {
        crate::check(
            program,
            r#"[length("ab"), length([x]), append([], []), reverse([])] ==> [2, undefined, undefined, reverse([])]
               [index("a", 0), to_list("ab")] ==> [letter, [letter, b]]"#,
        );
    }
}

#[test]
fn math() {
    let cases = [
        ("pi", std::f64::consts::PI),
        ("log(e)", 1.0),
        ("sin(pi $/ 6.0)", 0.5),
        ("cos(pi $/ 3.0)", 0.5),
        ("tan(pi $/ 4.0)", 1.0),
        ("asin(sin(0.5))", 0.5),
        ("acos(cos(0.5))", 0.5),
        ("atan(tan(0.5))", 0.5),
        ("sinh(log(2.0))", 0.75),
        ("cosh(log(2.0))", 1.25),
        ("tanh(log(2.0))", 0.6),
        ("exp(log(3.0))", 3.0),
        ("log10(1000.0)", 3.0),
        ("pow(2.0, 10.0)", 1024.0),
        ("sqrt(2.25)", 1.5),
        ("floor(-1.5)", -2.0),
        ("ceil(-1.5)", -1.0),
    ];
    for (goal, expected) in cases {
        let result = library::normalise(&goal.parse().unwrap()).and_then(f64::try_from).unwrap();
        assert!((result - expected).abs() < 1e-12, "{goal} is {result}");
    }
    check(
        "[int_to_float(3), int_to_float(100000000000000000000)] ==> [3.0, 1.0e20]
         [float_to_int(-2.9), float_to_int(1.0e20)] ==> [-2, 100000000000000000000]",
    );
}

#[test]
fn maps() {
    check(
        "map_lookup(map_insert(a + b, 2, map_insert(b + a, 1, map_init)), a + b) ==> 2
         map(map_lookup(map_delete(2, map_of([1, 2, 3]))), [1, 2, 3, 4]) ==> [v(1), undefined, v(3), undefined]
         length(filter(has(map_of(upto(20000))), upto(30000))) ==> 20000
         map_of(upto(500)) $= map_of(reverse(upto(500))) ==> true
         foldl(drop_key, map_of(upto(500)), take(300, upto(500))) $= map_of(upto(200)) ==> true
         map_delete(a, map_init) $= map_init ==> true",
    );
}

#[test]
fn mutable_cells() {
    check_eagerly(
        "mutable_get_val(foldl(bump, mutable_init(0), upto(100))) ==> 100\ntwo_cells ==> [1, 0]\ntwo_cells ==> [1, 0]",
    );
}

#[test]
fn files() {
    let folder = tempfile::tempdir().unwrap();
    let path = Term::from(folder.path().join("notes.txt").to_str().unwrap());
    let missing = library::normalise_str(&format!("open_input({path}, io)")).unwrap_err().to_string();
    assert!(
        missing.starts_with("the goal threw io_error(\"cannot open ") && missing.contains("notes.txt"),
        "{missing}"
    );
    check_eagerly(&format!(
        r#"write_file({path}, "één\r\ntwo\nthree") ==> io
           read_file({path}) ==> [é, "én", "two\nthree", eof, eof, io]
           put_int(get(open_output({path}, io)), 7, io) ==> io
           get(get_contents(get(open_input({path}, io)), io)) ==> "7"
           get(set(g(1), io)) ==> g(1)"#
    ));
    let wrong_way = library::normalise_str("get_line(stdout, io)").unwrap_err().to_string();
    assert_eq!(wrong_way, "the goal threw io_error(\"the stream is not open for input\")");
}

#[test]
fn the_wrong_kind_of_argument_gives_undefined() {
    let goals = r#"length(1); length([a | b]); append([a | b], []); append([a], b); append("a", []); reverse([a | b])
        head([]); tail([]); last([]); member(a, b); take(a, []); take(2, [a | b]); drop(1, a); drop(a, [a])
        remove_dups(a); map(g, [a | b]); filter(g, a); foldl(g, s, a); foldl(g, []); foldr(g, s, a); foldr(g, [])
        zip(g, [], a); unzip([]); unzip([p(1), q(1)]); unzip([a + b]); sort(a); sort(g, [1, 2, 3]); element(a, b)
        sort_and_remove_dups(a); merge([], a); merge_and_remove_dups(g, a, []); insert(a, b); delete(a, b)
        union(g, [1], [2]); intersect([], a); difference(a, [])
        index("a", 1); index("a", -1); substring(a, 0, 1); to_list(a); from_list([ab]); from_char(1); to_int("12x")
        to_int(""); to_int("1_0"); to_float("inf"); to_float("x"); to_var("x")
        sin(1); sqrt(-1.0); log(0.0); exp(1000.0); pow(2.0, 2); int_to_float(1.0); float_to_int(1)
        map_lookup(a, k); map_insert(k, v, a); map_delete(k, a)"#;
    let with_effects = r#"mutable_get_val(a); mutable_set_val(a, 1)
        mutable_get_val('$mutable'(0)); get(io); put(a, b); put_string(a, io); put_int(1.0, io); put_float(1, io)
        put_var(a, io); put_char(ab, io); put_format("%d", [], io); put_format("", [1], io); put_format("%q", [1], io)
        put_format("%", [], io); get_line(a, io); open_input(a, io); close_output(a, io)"#;
    for goal in goals.split([';', '\n']) {
        check(&format!("{goal} ==> undefined"));
    }
    for goal in with_effects.split([';', '\n']) {
        check_eagerly(&format!("{goal} ==> undefined"));
    }
}
