//! `cadmium-gen run` and `cadmium-gen test`.

use std::ffi::OsString;
use std::process::{Command, ExitCode};

use super::arguments::Program;
use super::cache::Cache;
use crate::diagnostics::{Diagnostic, Report};
use crate::output::{Names, Purpose};

pub fn run(program: Program, passed_on: &[OsString]) -> Result<ExitCode, Report> {
    build_and_run(program, Purpose::Running, "cadmium-gen run PROGRAM --", passed_on)
}

pub fn test(program: Program, coverage: bool, mut passed_on: Vec<OsString>) -> Result<ExitCode, Report> {
    passed_on.splice(..0, coverage.then(|| "--coverage".into()));
    build_and_run(program, Purpose::Testing, "cadmium-gen test PROGRAM --", &passed_on)
}

/// The program's help and errors show `name` as its own.
fn build_and_run(
    mut program: Program,
    purpose: Purpose,
    name: &str,
    passed_on: &[OsString],
) -> Result<ExitCode, Report> {
    program.debug |= passed_on.iter().any(|word| needs_debug_build(&word.to_string_lossy()));
    let names = Names::new("program")?;
    let standalone = super::standalone(&program, &names, purpose)?;
    let binary = Cache::locate()?.binary(&standalone, &names)?;
    let mut command = Command::new(&binary);
    command.args(passed_on);
    hand_over(command, name).map_err(|error| Diagnostic::io("run", &binary, &error).into())
}

fn needs_debug_build(word: &str) -> bool {
    let flag = word.split('=').next().unwrap_or_default();
    flag.starts_with("--trace") || matches!(flag, "--why" | "--stats" | "--coverage" | "--max-steps" | "--abbreviate")
}

/// Becomes the program, so that signals reach it and its exit status is ours.
#[cfg(unix)]
fn hand_over(mut command: Command, name: &str) -> std::io::Result<ExitCode> {
    use std::os::unix::process::CommandExt;
    Err(command.arg0(name).exec())
}

#[cfg(not(unix))]
fn hand_over(mut command: Command, _name: &str) -> std::io::Result<ExitCode> {
    let code = command.status()?.code().and_then(|code| u8::try_from(code).ok());
    Ok(code.map_or(ExitCode::FAILURE, ExitCode::from))
}
