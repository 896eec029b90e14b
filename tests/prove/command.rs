//! Options, exit statuses and the report.

use crate::run;

const ORDERED: &str = "f(a) <=> b.\nf(_) <=> c.\n";

fn outcome(program: &str, words: &str) -> (Option<i32>, String, String) {
    let output = run(program, words);
    (output.status.code(), String::from_utf8(output.stdout).unwrap(), String::from_utf8(output.stderr).unwrap())
}

/// Each program of the manual's page is followed by its report.
#[test]
fn the_manual_shows_real_reports() {
    let blocks: Vec<&str> = include_str!("../../docs/proving.md").split("```").skip(1).step_by(2).collect();
    let examples: Vec<_> =
        blocks.windows(2).filter_map(|it| it[0].strip_prefix("prolog\n").zip(it[1].strip_prefix("text\n"))).collect();
    assert_eq!(examples.len(), 2);
    for (program, report) in examples {
        assert_eq!(outcome(program, "prove prog.cd --timeout 600"), (Some(0), report.to_owned(), String::new()));
    }
}

#[test]
fn only_a_required_property_decides_the_status() {
    assert_eq!(outcome(ORDERED, "prove prog.cd").0, Some(0));
    assert_eq!(outcome(ORDERED, "prove prog.cd --require termination --timeout 600").0, Some(0));
    let (status, report, errors) = outcome(ORDERED, "prove prog.cd --require termination,confluence --timeout 600");
    assert_eq!((status, errors.trim()), (Some(1), "error: confluence is required, but was not proved"));
    assert!(report.contains("confluence: no"), "{report}");
}

#[test]
fn a_maybe_names_its_rules() {
    let (_, report, _) = outcome("ok <=> done.\ntwice(F) <=> F(F).\n", "prove prog.cd --timeout 0.5");
    assert!(report.contains("may reach any rule:\n    prog.cd:2: twice(F) <=> F(F).\n"), "{report}");
}

#[test]
fn bad_input_is_refused() {
    let (status, report, errors) = outcome("1 <=> a.", "prove prog.cd --json");
    assert!(status == Some(1) && report.is_empty() && errors.contains("prog.cd:1:1"), "{errors}");
    for words in ["--timeout 0", "--timeout=-1", "--timeout nan", "--require speed"] {
        assert_eq!(outcome(ORDERED, &format!("prove prog.cd {words}")).0, Some(2), "{words}");
    }
}

#[test]
fn a_program_may_be_called_prove() {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("prove"), ORDERED).unwrap();
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_cadmium-gen"));
    assert!(command.current_dir(&folder).args(["prove", "-o", "out"]).status().unwrap().success());
    assert!(folder.path().join("out/Cargo.toml").exists());
}
