//! `--json` on a generated binary.

use std::fs::File;
use std::io::{BufRead, BufReader, Write};
use std::process::Stdio;

use crate::manual;
use crate::project::{Outcome, Project, cadmium_gen, other_program};

const PROGRAM: &str = r#"import io.
double(X) <=> X $* 2.
spin(N) <=> spin(N $+ 1).
hoard(Xs) <=> hoard([Xs | Xs]).
fresh <=> pair(X, X, _).
noted(_::A) <=> taken(A).
"#;

fn run(options: &[&str], input: impl AsRef<[u8]>) -> Outcome {
    let project = Project::new(PROGRAM);
    project.write("goals", input);
    let mut command = cadmium_gen(&project.path(""));
    Outcome::of(command.args(["run", "prog.cd"]).args(options).stdin(File::open(project.path("goals")).unwrap()))
}

fn result(term: &str) -> String {
    format!("{{\"result\":{term}}}\n")
}

fn error(kind: &str, message: &str) -> String {
    format!("{{\"error\":{{\"kind\":\"{kind}\",\"message\":{message:?}}}}}\n")
}

#[test]
fn every_kind_of_term_comes_back() {
    let terms = r#"0
        -9223372036854775808
        123456789012345678901234567890123456789012345678901234567890
        [1.0,-2.5,1.0e100,5.0e-324]
        ["","é😀","\"\\\n\u0000\u007f\u2028"]
        [true,false,[],[[]],{"null":[]},{"true":[1]},{"[]":[1]}]
        {"":[{"two words":[]},{"\"":[]},{"var":[]},{"var":["X"]},{"var":"X"},{"var":"V_7"},{"var":"Élan"}]}
        {"+":[{"a":[]},{"a":[]},1,{"var":"X"},"s"]}
        [{"+":[]},{"::":[]},{"$::":[]},{"$::":[1,2]},{"&set":[1,2,3]},{"-":[1]}]
        {"::":[{"f":[{"::":[1,2]}]},{"a":[]},{"a":[]},3]}
        {"::":[[1,2],{"+":[1,2]}]}
        {"[|]":[1,{"[|]":[2,{"var":"T"}]}]}
        {"[|]":[1,{"::":[[2],{"n":[]}]}]}
        {"[|]":[1,{"::":[[],{"n":[]}]}]}"#;
    let expected: String = terms.lines().map(|term| result(term.trim())).collect();
    assert_eq!(run(&["--json"], terms).succeeds(), expected);
}

#[test]
fn a_goal_means_what_its_text_does() {
    let cases = [
        (r#" { "double" : [ 4611686018427387904 ] } "#, "9223372036854775808"),
        (r#"[1e2,-0,25E-1,"\ud83d\ude00\/\t",{"true":[]},{"[]":[]}]"#, r#"[100.0,0,2.5,"😀/\u0009",true,[]]"#),
        (r#"{"+":[3,{"+":[2,{"+":[]}]},{"+":[1]}]}"#, r#"{"+":[1,2,3]}"#),
        (r#"{"[|]":[1,[2]]}"#, "[1,2]"),
        (r#"[{"::":[1]},{"::":[{"::":[1,4]},{"::":[3,2]}]}]"#, r#"[1,{"::":[1,2,3,4]}]"#),
        (r#"{"noted":[{"::":[1,2,3]}]}"#, r#"{"taken":[{"$::":[2,3]}]}"#),
        (r#"{"$=":[{"var":"\u0058"},{"var":"X"}]}"#, "true"),
        (r#"{"$=":[{"var":"_"},{"var":"_"}]}"#, "false"),
        (r#"{"fresh":[]}"#, r#"{"pair":[{"var":"V_0"},{"var":"V_0"},{"var":"V_1"}]}"#),
    ];
    let (goals, results): (String, String) =
        cases.iter().map(|(goal, term)| (format!("{goal}\r\n\n"), result(term))).unzip();
    assert_eq!(run(&["--json"], format!("\u{feff}{goals}")).succeeds(), results);
    assert_eq!(run(&["-e", "[1]", "--json"], "").succeeds(), result("[1]"));
}

#[test]
fn a_bad_line_gets_its_error_and_the_next_one_runs() {
    let cases: &[(&[u8], usize, &str)] = &[
        (b"double(1).", 1, "expected a JSON value, found `d`"),
        (b"[1,", 4, "expected a JSON value, found the end of the line"),
        (b"[1,]", 4, "expected a JSON value, found `]`"),
        (b"[1 2]", 4, "expected `,` or `]`, found `2`"),
        (b"1 2", 3, "expected one value on a line, found `2`"),
        (b"[null]", 2, r#"`null` is no term; the atom of that name is {"null": []}"#),
        (b"{}", 2, r#"expected a name, as in {"f": [ARGUMENTS]} or {"var": "X"}, found `}`"#),
        (br#"{"f" []}"#, 6, "expected `:`, found `[`"),
        (br#"{"f":"X"}"#, 6, "expected an array of arguments, found `\"`"),
        (br#"{"f":[],"g":[]}"#, 8, "expected `}`, since a term has one key, found `,`"),
        (br#"{"var":"x"}"#, 8, "the name of a variable is a word that starts with a capital or `_`"),
        (b"01", 1, "a number cannot start with a needless 0"),
        (b"1.", 3, "expected a digit, found the end of the line"),
        (b"-x", 2, "expected a digit, found `x`"),
        (b"1e999", 1, "this number is too large for a 64-bit float"),
        (b"\"open", 1, "this string is never closed"),
        (b"\"a\tb\"", 3, "a control character in a string must be escaped"),
        ("\"é\\é\"".as_bytes(), 3, "invalid escape"),
        (br#""\u+123""#, 2, "invalid escape"),
        (br#""\ud83d\u0041""#, 2, "this escape is half of a character"),
        (b"\"\xff\"", 2, "the byte 0xFF is not valid UTF-8\n  help: save the file as UTF-8"),
    ];
    let input: Vec<u8> = cases.iter().flat_map(|(line, ..)| [*line, b"\n1\n"].concat()).collect();
    let lines = cases.iter().enumerate().map(|(index, (_, column, message))| {
        error("syntax", &format!("<stdin>:{}:{column}: {message}", 2 * index + 1)) + &result("1")
    });
    let expected = Outcome { status: 1, stdout: lines.collect(), stderr: String::new() };
    for jobs in ["1", "3"] {
        assert_eq!(run(&["--json", "--jobs", jobs], &input), expected);
    }
}

#[test]
fn each_failure_has_its_kind() {
    let said = |options: &[&str], goal: &str| {
        let outcome = run(&[&["--json"], options].concat(), format!("{goal}\n1"));
        assert_eq!((outcome.status, outcome.stdout.lines().count()), (1, 2), "{outcome:#?}");
        outcome.stdout.strip_suffix(&result("1")).unwrap().to_owned()
    };
    assert_eq!(said(&[], r#"{"throw":["up"]}"#), error("thrown", "<stdin>:1:1: the goal threw \"up\""));
    assert_eq!(said(&[], r#"{"$/":[1,0]}"#), error("arithmetic", "<stdin>:1:1: division by zero"));
    let message = "<stdin>:1:1: the goal passed its time limit of 0.5 s (--timeout)";
    assert_eq!(said(&["--timeout", "0.5"], r#"{"spin":[0]}"#), error("timeout", message));
    let message = "<stdin>:1:1: the goal passed its memory limit of 20M (--max-memory)";
    assert_eq!(said(&["--max-memory", "20M"], r#"{"hoard":[0]}"#), error("memory", message));
    assert!(said(&["--max-steps", "5"], r#"{"spin":[0]}"#).starts_with(r#"{"error":{"kind":"steps","#));
    assert!(said(&["missing", "-"], "").starts_with(r#"{"error":{"kind":"io","message":"cannot read missing: "#));
    assert_eq!(run(&["--json=yes"], "").status, 2);
}

#[test]
fn what_a_goal_writes_stays_out_of_the_answers() {
    let outcome = run(&["--json"], r#"{"put_string":["noise\n",{"io":[]}]}"#);
    assert_eq!(outcome, Outcome { status: 0, stdout: result(r#"{"io":[]}"#), stderr: "noise\n".into() });
}

#[test]
fn terms_of_any_depth_come_back() {
    const COUNT: usize = 300_000;
    let nested = |open: &str, close: &str| format!("{}0{}", open.repeat(COUNT), close.repeat(COUNT));
    let terms = [
        nested("[", "]"),
        nested(r#"{"s":["#, "]}"),
        nested(r#"{"f":["#, ",1]}"),
        nested(r#"{"[|]":[1,"#, "]}"),
        nested(r#"{"::":[{"f":["#, "]},1]}"),
        nested(r#"{"+":[{"f":["#, "]},1]}"),
        format!("[{}0]", "1,".repeat(COUNT)),
        "9".repeat(COUNT),
    ];
    let expected: String = terms.iter().map(|term| result(term)).collect();
    assert!(run(&["--json"], terms.join("\n")).succeeds() == expected);
    assert!(run(&["--json"], "[".repeat(COUNT)).stdout.contains("found the end of the line"));
}

#[test]
fn each_answer_comes_before_the_next_line() {
    let project = Project::new(PROGRAM);
    for jobs in ["1", "2"] {
        let mut command = cadmium_gen(&project.path(""));
        command.args(["run", "prog.cd", "--json", "--jobs", jobs]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut answers = BufReader::new(child.stdout.take().unwrap()).lines();
        for (goal, start) in [("1", r#"{"result":1}"#), ("?", r#"{"error":"#), ("2", r#"{"result":2}"#)] {
            writeln!(child.stdin.as_ref().unwrap(), "{goal}").unwrap();
            assert!(answers.next().unwrap().unwrap().starts_with(start));
        }
        assert_eq!(child.wait().unwrap().code(), Some(1));
    }
}

#[test]
fn the_python_caller_of_the_manual_prints_what_it_shows() {
    let Some(mut python) = other_program("python3", manual::repository()) else { return };
    let outcome = Outcome::of(python.arg("-c").arg(&manual::blocks("json.md", "python")[0]));
    assert_eq!(outcome.succeeds().replace('\r', ""), manual::blocks("json.md", "text")[0]);
}
