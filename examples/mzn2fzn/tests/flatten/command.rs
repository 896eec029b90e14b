//! The binary: its files, messages and exit status.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

fn run(test: &str, files: &[(&str, &str)], arguments: &[&str]) -> (PathBuf, Output) {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("mzn2fzn").join(test);
    fs::remove_dir_all(&folder).ok();
    fs::create_dir_all(folder.join("parts")).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.join(name), text).unwrap());
    let output = Command::new(env!("CARGO_BIN_EXE_mzn2fzn")).current_dir(&folder).args(arguments).output().unwrap();
    (folder, output)
}

#[test]
fn joins_model_includes_and_data() {
    let files = [
        ("m.mzn", "include \"parts/low.mzn\"; include \"parts/high.mzn\"; var low..high: x; output [\"\\(x)\"]"),
        ("parts/low.mzn", "include \"high.mzn\"; int: low;"),
        ("parts/high.mzn", "include \"../m.mzn\"; int: high;"),
        ("d.dzn", "low = 2;"),
    ];
    let (folder, output) = run("joins", &files, &["m.mzn", "d.dzn", "-D", "high=8;", "-o", "m.fzn"]);
    assert!(output.status.success(), "{output:?}");
    assert_eq!(fs::read_to_string(folder.join("m.fzn")).unwrap(), "var 2..8: x :: output_var;\nsolve satisfy;\n");
}

#[test]
fn an_error_names_its_file_and_leaves_no_output() {
    let files = [("m.mzn", "1..3: n;"), ("d.dzn", "% data\nn = 4;")];
    let (folder, output) = run("error", &files, &["m.mzn", "d.dzn", "-o", "m.fzn"]);
    assert_eq!(output.status.code(), Some(1));
    assert_eq!(String::from_utf8_lossy(&output.stderr), "d.dzn:2:1: error: the value 4 is outside the domain of `n`\n");
    assert!(!folder.join("m.fzn").exists());
}

#[test]
fn endless_nesting_is_an_error() {
    let model = format!("constraint {}", "(".repeat(100_000));
    let (_, output) = run("nesting", &[("m.mzn", &model)], &["m.mzn"]);
    assert_eq!(
        String::from_utf8_lossy(&output.stderr),
        "m.mzn:1:1012: error: expressions may be nested only 1000 deep\n"
    );
}
