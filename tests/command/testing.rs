//! `cadmium-gen test`.

use crate::manual;
use crate::project::{Outcome, Project, cadmium_gen};

/// The report without the time that it states.
fn untimed(report: &str) -> String {
    report
        .lines()
        .map(|line| line.split("; finished in ").next().unwrap())
        .collect::<Vec<_>>()
        .join("\n")
        .trim()
        .to_owned()
}

#[test]
fn the_report_is_the_one_in_the_manual() {
    let project = Project::new(&manual::blocks("testing.md", "prolog")[0]);
    let session = &manual::blocks("testing.md", "text")[0];
    let (command, report) = session.strip_prefix("$ cadmium-gen ").unwrap().split_once('\n').unwrap();
    let outcome = project.run(command);
    assert_eq!((outcome.status, untimed(&outcome.stdout), &*outcome.stderr), (1, untimed(report), ""));
}

#[test]
fn the_examples_and_the_tutorial_pass_their_tests() {
    let tutorial = manual::blocks("tutorial.md", "prolog").into_iter().find(|block| block.contains("pragma test"));
    let project = Project::new(tutorial.unwrap());
    let examples = manual::repository().join("examples").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let examples = examples.filter(|path| path.extension().is_some_and(|extension| extension == "cd"));
    for program in examples.chain([project.path("prog.cd")]) {
        let report = Outcome::of(cadmium_gen(manual::repository()).arg("test").arg(&program)).succeeds();
        assert!(report.contains(" ... ok\n"), "{} has no test", program.display());
    }
}

/// A goal, a result, and the end of what is said if the test must fail.
const COMPARISONS: &[(&str, &str, &str)] = &[
    ("a + (b + c)", "(c + a) + b", ""),
    ("f(x::a::b, 1.0, \"s\")", "f(x::b::a, 1.0, \"s\")", ""),
    ("x::a + x::b", "x::b + x::a", ""),
    ("same", "p(A, A)", ""),
    ("apart", "p(_, _)", ""),
    ("[X, V_0, apart]", "[X, V_0, p(V_2, V_1)]", ""),
    ("f(_)", "f(Y)", ""),
    ("named", "f(Z)", ""),
    ("ring", "e(C, A) + e(B, C) + e(F, D) + e(A, B) + e(E, F) + e(D, E)", ""),
    ("many(12)", "v(_) + v(_) + v(_) + v(_) + v(_) + v(_) + v(_) + v(_) + v(_) + v(_) + v(_) + v(_) + 0", ""),
    ("1 $+ 1", "1 $+ 1", "expected: 1 $+ 1\n   found: 2"),
    ("f(1)", "f(1.0)", "at argument 1 of `f`:\nexpected: 1.0\n   found: 1"),
    ("f('1')", "f(1)", "expected: 1\n   found: '1'"),
    ("f(a, g(b, c))", "f(a, g(b))", "at argument 2 of `f`:\nexpected: g(b)\n   found: g(b, c)"),
    (
        "f([1, 2, 3])",
        "f([1, 2])",
        "at the tail after item 2 of a list, in argument 1 of `f`:\nexpected: []\n   found: [3]",
    ),
    ("z + f(1)", "z + f(2)", "at argument 1 of `f`, in an operand of `+`:\nexpected: 2\n   found: 1"),
    (
        "a + a + b",
        "a + c + d + b",
        "at the top:\n missing: the operand c\n missing: the operand d\n   extra: the operand a",
    ),
    ("f(x::a)", "f(x)", "at argument 1 of `f`:\n   extra: the annotation a"),
    ("x::n(1)", "x::n(2)", "at argument 1 of `n`, in an annotation:\nexpected: 2\n   found: 1"),
    ("f(X, Y)", "f(Y, X)", "at argument 1 of `f`:\nexpected: Y\n   found: X"),
    ("f(X)", "f(Y)", "expected: Y\n   found: X"),
    ("f(a)", "f(Y)", "expected: Y\n   found: a"),
    ("[X, same]", "[X, p(X, X)]", "expected: X\n   found: V_0"),
    (
        "same",
        "p(A, B)",
        "at argument 2 of `p`:\nexpected: B\n   found: V_0\n    note: each variable that the goal lacks stands for a fresh one of its own",
    ),
    ("apart", "p(A, A)", "a fresh one of its own"),
    ("ring", "e(A, B) + e(B, C) + e(C, D) + e(D, E) + e(E, F) + e(F, A)", "a fresh one of its own"),
    ("throw(up)", "up", "expected: up\n   error: the goal threw up"),
    ("tower(200000)", "s(s(z))", "s(s(s(…"),
];

#[test]
fn results_are_compared_modulo_ac_and_fresh_names_and_with_annotations() {
    let tests: String =
        COMPARISONS.iter().map(|(goal, result, _)| format!("pragma test({goal}, {result}).\n")).collect();
    let project = Project::new(format!(
        "{tests}same <=> p(X, X). apart <=> p(_, _). named <=> f(^Z).
        ring <=> e(A, B) + e(B, C) + e(C, A) + e(D, E) + e(E, F) + e(F, D).
        many(0) <=> 0. many(N) <=> v(_) + many(N $- 1).
        tower(0) <=> z. tower(N) <=> s(tower(N $- 1))."
    ));
    let outcome = project.run("test prog.cd");
    assert_eq!((outcome.status, &*outcome.stderr), (1, ""));
    for (index, (goal, _, end)) in COMPARISONS.iter().enumerate() {
        let verdict = if end.is_empty() { "ok" } else { "FAILED" };
        assert!(
            outcome.stdout.contains(&format!("test prog.cd:{}: {goal} ... {verdict}\n", index + 1)),
            "{}",
            outcome.stdout
        );
        let said = outcome.stdout.split("\n\n").find(|part| part.starts_with(&format!("---- prog.cd:{} ", index + 1)));
        assert!(said.unwrap_or_default().ends_with(end), "{said:#?} should end with {end:?}");
    }
}

#[test]
fn a_test_reads_as_the_rules_of_its_file_do() {
    let project = Project::new(
        "import part. helper(_) <=> public.
        pragma test(helper(1), public).
        pragma test(max(b, max(a, c)) === eq(_, f(_)), max(a, b, c) === eq(f(A), B)).",
    );
    project.write(
        "part.cd",
        "pragma private(helper/1). pragma operator(700, xfx, ===). pragma ac(max). pragma commutative(eq/2).
        helper(X) <=> own(X).
        pragma test([helper(1), call(helper, 2)], [own(1), own(2)]).",
    );
    assert!(project.run("test prog.cd").succeeds().contains("ok. 3 passed"));
}

#[test]
fn options_select_and_limit_the_tests() {
    let project =
        Project::new("import io. import part.\npragma test(spin(0), done).\npragma test(put(noise, io), io).\n");
    project.write("lib/part.cd", "spin(N) <=> spin(N $+ 1).\npragma test(\n  1 $+\n  1, 2).\n");
    let outcome = project.run("test --timeout 0.5 prog.cd -I lib");
    assert_eq!((outcome.status, &*outcome.stderr), (1, "noise"));
    for part in
        ["part.cd:2: 1 $+ 1 ... ok", "time limit of 0.5 s (--timeout)", "FAILED. 2 passed; 1 failed; 0 filtered"]
    {
        assert!(outcome.stdout.contains(part), "{}", outcome.stdout);
    }
    assert!(project.run("test prog.cd -Ilib part.cd:2:").succeeds().contains("ok. 1 passed; 0 failed; 2 filtered out"));
    assert!(project.run("test prog.cd -Ilib spin --max-steps 9").stdout.contains("limit of 9 steps"));
    assert!(project.run("test prog.cd -Ilib -- --help").succeeds().contains("for at most 10 seconds"));
    for wrong in ["--timeout=never", "--json"] {
        assert_eq!(project.run(&format!("test prog.cd -Ilib {wrong}")).status, 2);
    }
    project.run("test prog.cd").fails_with("cannot find the module `part`");
}

#[test]
fn tests_add_nothing_to_a_normal_build() {
    let project = Project::new("f(X) <=> g(X).\n");
    project.run("prog.cd -o plain").succeeds();
    project.write("prog.cd", "f(X) <=> g(X).\npragma test(f(other::note), g(other::note)).\n");
    project.run("prog.cd -o tested").succeeds();
    let (plain, tested) = (project.texts("plain"), project.texts("tested"));
    let changed: Vec<_> = tested.keys().filter(|name| plain.get(*name) != tested.get(*name)).collect();
    assert_eq!(changed, [".cadmium-gen", "tests/pragmas.rs"]);
}

#[test]
fn a_program_may_have_the_name_of_a_subcommand() {
    let project = Project::new("");
    for name in ["test", "lsp", "prove", "run", "check", "test.cd"] {
        project.write(name, "a <=> b.");
        project.run(&format!("{name} -o out")).succeeds();
        project.run(&format!("--output=out {name}")).succeeds();
        assert!(project.read("out/src/program.rs").contains("a <=> b."));
    }
    assert!(project.run("tset prog.cd").stderr.contains("did you mean `test`?"));
}
