//! The command line of a generated binary.

use std::io::{BufRead, BufReader, Write};
use std::process::{Child, Command, Stdio};

pub const BINARY: &str = env!("CARGO_BIN_EXE_embedding-tests");

fn start(command: &mut Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Standard output, standard error and the exit status.
fn finish(mut child: Child, input: &[u8]) -> (String, String, Option<i32>) {
    let mut stdin = child.stdin.take().unwrap();
    let output = std::thread::scope(|scope| {
        scope.spawn(move || stdin.write_all(input));
        child.wait_with_output().unwrap()
    });
    (String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap(), output.status.code())
}

fn run(arguments: &[&str], input: impl AsRef<[u8]>) -> (String, String, Option<i32>) {
    finish(start(Command::new(BINARY).args(arguments)), input.as_ref())
}

fn outcome(out: &str, errors: &str, status: i32) -> (String, String, Option<i32>) {
    (out.to_owned(), errors.to_owned(), Some(status))
}

#[test]
fn goals_come_from_each_source_in_turn() {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, "\u{feff}odd(1).\r\n% a comment\r\nodd(2).").unwrap();
    let arguments = ["-e", "a. -1", file.path().to_str().unwrap(), "-", "--eval=(<)"];
    assert_eq!(run(&arguments, "b.\n"), outcome("a.\n-1.\ntrue.\nfalse.\nb.\n(<).\n", "", 0));
    assert_eq!(run(&[], ""), outcome("", "", 0));
}

#[test]
fn a_failure_names_its_place_and_later_goals_run() {
    let errors = "<stdin>:1:8: error: expected a term, found `)`\n\
                  <stdin>:2:3: error: the goal threw oops(1)\n\
                  <stdin>:3:1: error: division by zero\n";
    for jobs in ["1", "3"] {
        let input = "a. f(b,). c.\n  throw(oops(1)).\n1 $/ 0. d.";
        assert_eq!(run(&["--jobs", jobs], input), outcome("a.\nc.\nd.\n", errors, 1));
    }
    let (out, errors, status) = run(&["no-such-file", "-"], b"f(\xff). a. b");
    assert_eq!((out.as_str(), errors.matches("error: ").count(), status), ("a.\n", 3, Some(1)), "{errors}");
    assert!(errors.starts_with("error: cannot read no-such-file: ") && errors.contains("\n<stdin>:1:3: error: "));
}

#[test]
fn wrong_arguments_are_refused() {
    let cases: [(&[&str], _); 5] = [
        (&["--fast"], "unknown option `--fast`"),
        (&["-e"], "`-e` needs a value: -e GOAL"),
        (&["--timeout", "-1"], "`--timeout` needs a number of seconds above 0, such as 10 or 0.5, not `-1`"),
        (&["--max-memory=lots"], "`--max-memory` needs a size such as 200M or 8G, not `lots`"),
        (&["-j0"], "`-j` needs a number from 1 to 1024, not `0`"),
    ];
    for (arguments, message) in cases {
        let (out, errors, status) = run(arguments, "");
        assert_eq!((&*out, errors.lines().next(), status), ("", Some(&*format!("error: {message}")), Some(2)));
    }
    assert!(run(&["--help"], "").0.contains("--max-memory SIZE"));
}

#[test]
fn each_goal_has_its_own_limits() {
    let errors = "<stdin>:1:1: error: the goal passed its time limit of 0.5 s (--timeout)\n";
    assert_eq!(run(&["--timeout", "0.5"], "spin(0). a."), outcome("a.\n", errors, 1));
    let errors = "<stdin>:1:1: error: the goal passed its memory limit of 20M (--max-memory)\n\
                  <stdin>:2:1: error: the goal passed its memory limit of 20M (--max-memory)\n";
    let input = "hoard([]).\ndive(0).\nlength(upto(500000)).";
    assert_eq!(run(&["--max-memory", "20M"], input), outcome("500000.\n", errors, 1));
    assert_eq!(run(&[], "dive_and_throw(100000)."), outcome("", "<stdin>:1:1: error: the goal threw bottom\n", 1));
}

#[test]
#[cfg(target_os = "linux")]
fn a_limited_address_space_is_a_memory_limit() {
    let shell = start(Command::new("sh").args(["-c", "ulimit -v 400000 && exec \"$0\"", BINARY]));
    let (out, errors, status) = finish(shell, b"hoard([]). dive(0). inflate(\"x\"). a.");
    assert_eq!((&*out, errors.matches("ulimit -v").count(), status), ("a.\n", 3, Some(1)), "{errors}");
}

#[test]
fn goals_of_a_million_parts() {
    const COUNT: usize = 1_000_000;
    let deep = format!("{}a{}.\n", "g(".repeat(COUNT), ", b)".repeat(COUNT));
    let names: Vec<String> = (0..COUNT).map(|number| format!("n{number:07}")).collect();
    let list = format!("[{}].\n", names.join(", "));
    let conjunction = format!("{}.\n", names.join(" /\\ "));
    let nested_sum = format!("arity({}{}).", names.join(" + ("), ")".repeat(COUNT - 1));
    let (out, errors, _) = run(&[], [&*deep, &list, &conjunction, &nested_sum].concat());
    assert!(out == [&*deep, &list, &conjunction, "1000000.\n"].concat(), "{errors}");
}

#[test]
fn results_come_before_the_input_ends() {
    for jobs in ["1", "2"] {
        let mut child = start(Command::new(BINARY).args(["--jobs", jobs]));
        let mut results = BufReader::new(child.stdout.take().unwrap()).lines();
        for number in 0..3 {
            writeln!(child.stdin.as_ref().unwrap(), "{number} $* 2.").unwrap();
            assert_eq!(results.next().unwrap().unwrap(), format!("{}.", number * 2));
        }
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn jobs_keep_the_order_of_the_goals() {
    let sizes = (0..3000).map(|number| if number % 1000 == 0 { 200_000 } else { number % 50 });
    let (goals, results): (String, String) =
        sizes.map(|n| (format!("length(upto({n})).\n"), format!("{n}.\n"))).unzip();
    assert_eq!(run(&["--jobs", "4"], goals), outcome(&results, "", 0));
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    for (jobs, input) in [("1", "a. spin(0)."), ("2", "a. spin(0)."), ("1", "chatter(io). spin(0).")] {
        let mut child = start(Command::new(BINARY).args(["--jobs", jobs]));
        child.stdout.take();
        assert_eq!(finish(child, input.as_bytes()), outcome("", "", 0));
    }
}

#[test]
fn actions_use_the_standard_streams() {
    let goal = r#"put_char(z, put_var(X, put_float(0.5, put_int(1, put_string("s", put_with_annots(a::n, put("q"::n, io)))))))"#;
    assert_eq!(run(&["-e", goal], ""), outcome("\"q\"a::ns10.5Xzio.\n", "", 0));
    assert_eq!(run(&["-e", "put(stderr, a, put(stdout, b, io))"], ""), outcome("bio.\n", "a", 0));
    let goal = "[get(get_char(io)), get(get_line(stdin, io)), get(get_contents(io)), get(get_line(io))]";
    assert_eq!(run(&["-e", goal], "abc\nd\ne"), outcome("[a, \"bc\", \"d\\ne\", eof].\n", "", 0));
}

#[test]
fn formats() {
    let goal = r#"put_format("%d %i %u %o %x %X %f %s %c %% %v %p %P|%5d|%-3s|%06.2f|%+d|%.1s\n",
        [-1, 2, 3, 8, 255, 255, 0.5, "s", c, X, a::n, a::n, 42, "l", -1.5, 7, "xy"], io)"#;
    let line = "-1 2 3 10 ff FF 0.500000 s c % X a a::n|   42|l  |-01.50|+7|x\nio.\n";
    assert_eq!(run(&["-e", goal], ""), outcome(line, "", 0));
}
