//! The commands that are raced: compiled programs, and the peers.

use std::ffi::OsString;
use std::path::Path;
use std::process::Command;
use std::{env, fs};

use crate::{Result, name};

const GENERATOR: &str = env!("CARGO_BIN_EXE_cadmium-gen");

pub struct Contestant {
    pub name: &'static str,
    pub is_installed: bool,
    pub command: Vec<OsString>,
    /// Finds the answer in what the command printed.
    pub answer: fn(&str) -> Option<&str>,
}

impl Contestant {
    /// Builds the program as a user would. One folder serves for all, so that the runtime is compiled once.
    pub fn compiled(program: &Path, strategy: &'static str) -> Result<Contestant> {
        let scratch = Path::new(env!("CARGO_TARGET_TMPDIR")).join("workloads");
        let binary = scratch.join(format!("{}-{strategy}", name(program)));
        if !is_up_to_date(&binary, program)? {
            let folder = scratch.join("crate");
            succeed(
                Command::new(GENERATOR)
                    .arg(program)
                    .args(["--name", "program", "--strategy", strategy, "-o"])
                    .arg(&folder),
            )?;
            succeed(
                Command::new(env!("CARGO")).args(["build", "--release", "--target-dir", "target"]).current_dir(&folder),
            )?;
            fs::copy(folder.join("target/release/program"), &binary)?;
        }
        let command = vec![binary.into(), program.with_extension("in").into()];
        Ok(Contestant { name: strategy, is_installed: true, command, answer: |output| output.trim().strip_suffix('.') })
    }

    pub fn twin(program: &Path) -> Result<Contestant> {
        let (maude, prolog) = (program.with_extension("maude"), program.with_extension("pl"));
        if maude.exists() {
            let command = ["maude", "-no-banner", "-no-wrap", "-no-advise", "-batch"];
            Ok(Contestant::peer("Maude", &command, &maude, |output| {
                Some(output.lines().find(|line| line.starts_with("result "))?.split_once(": ")?.1)
            }))
        } else if prolog.exists() {
            let command = ["swipl", "-O", "-g", "main", "-t", "halt"];
            Ok(Contestant::peer("SWI CHR", &command, &prolog, |output| Some(output.trim())))
        } else {
            Err("it has no .maude or .pl twin".into())
        }
    }

    fn peer(name: &'static str, words: &[&str], twin: &Path, answer: fn(&str) -> Option<&str>) -> Contestant {
        let is_installed = Command::new(words[0]).arg("--version").output().is_ok();
        // Maude recurses on the process's stack.
        let with_stack = ["sh", "-c", r#"ulimit -s "$(ulimit -Hs)" && exec "$@""#, "sh"];
        let command = with_stack.iter().chain(words).map(OsString::from).chain([twin.into()]).collect();
        Contestant { name, is_installed, command, answer }
    }
}

/// Whether the binary is newer than the generator, and than the program and all that it could import.
fn is_up_to_date(binary: &Path, program: &Path) -> Result<bool> {
    let Ok(built) = fs::metadata(binary).and_then(|binary| binary.modified()) else { return Ok(false) };
    let mut latest = fs::metadata(GENERATOR)?.modified()?;
    for entry in fs::read_dir(program.with_file_name("."))? {
        let path = entry?.path();
        if path.extension() == program.extension() {
            latest = latest.max(fs::metadata(path)?.modified()?);
        }
    }
    Ok(built > latest)
}

fn succeed(command: &mut Command) -> Result<()> {
    let output = command.output()?;
    if output.status.success() {
        return Ok(());
    }
    Err(format!("{command:?} failed:\n{}", String::from_utf8_lossy(&output.stderr)).into())
}
