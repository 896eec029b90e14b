//! `cadmium-gen run`.

use std::ffi::OsString;
use std::process::{Command, ExitCode};

use super::arguments::Program;
use super::cache::Cache;
use crate::diagnostics::{Diagnostic, Report};
use crate::output::{ForeignFile, Names};

pub fn run(mut program: Program, passed_on: &[OsString]) -> Result<ExitCode, Report> {
    program.debug |= passed_on.iter().any(|word| needs_debug_build(&word.to_string_lossy()));
    let names = Names::new("program")?;
    let standalone = super::standalone(&program, &names, ForeignFile::Missing)?;
    let binary = Cache::locate()?.binary(&standalone, &names)?;
    let mut command = Command::new(&binary);
    command.args(passed_on);
    hand_over(command).map_err(|error| Diagnostic::io("run", &binary, &error).into())
}

fn needs_debug_build(word: &str) -> bool {
    let flag = word.split('=').next().unwrap_or_default();
    flag.starts_with("--trace") || matches!(flag, "--why" | "--stats" | "--max-steps" | "--abbreviate")
}

/// Becomes the program, so that signals reach it and its exit status is ours.
#[cfg(unix)]
fn hand_over(mut command: Command) -> std::io::Result<ExitCode> {
    use std::os::unix::process::CommandExt;
    // The program's help and errors show this as its name.
    Err(command.arg0("cadmium-gen run PROGRAM --").exec())
}

#[cfg(not(unix))]
fn hand_over(mut command: Command) -> std::io::Result<ExitCode> {
    let code = command.status()?.code().and_then(|code| u8::try_from(code).ok());
    Ok(code.map_or(ExitCode::FAILURE, ExitCode::from))
}
