//! `cadmium-gen prove`: its answers on chosen and on random programs, and how it gives them.

mod answers;
mod command;
mod random;

use std::process::{Command, Output};

use serde_json::Value;

/// Runs the command, with these words, in a folder that holds the program as `prog.cd`.
fn run(program: &str, words: &str) -> Output {
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("prog.cd"), program).unwrap();
    Command::new(env!("CARGO_BIN_EXE_cadmium-gen")).current_dir(&folder).args(words.split(' ')).output().unwrap()
}

fn findings(program: &str, seconds: f64) -> Value {
    let output = run(program, &format!("prove prog.cd --json --timeout {seconds}"));
    assert!(output.status.success(), "{program}\n{}", String::from_utf8_lossy(&output.stderr));
    serde_json::from_slice(&output.stdout).unwrap()
}
