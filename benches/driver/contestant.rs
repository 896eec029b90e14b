//! The commands that are raced: compiled programs, and the peers.

use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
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
        let scratch = scratch();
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
        Ok(Contestant { name: strategy, is_installed: true, command, answer: before_full_stop })
    }

    /// The same program for each peer that has a file beside it.
    pub fn twins(program: &Path) -> Result<Vec<Contestant>> {
        let twin = |extension| Some(program.with_extension(extension)).filter(|twin| twin.exists());
        let maude = twin("maude").map(|twin| {
            let command = ["maude", "-no-banner", "-no-wrap", "-no-advise", "-batch"];
            Contestant::peer("Maude", &command, &twin, |output| {
                Some(output.lines().find(|line| line.starts_with("result "))?.split_once(": ")?.1)
            })
        });
        let prolog = twin("pl").map(|twin| {
            let command = ["swipl", "-O", "-g", "main", "-t", "halt"];
            Contestant::peer("SWI CHR", &command, &twin, |output| Some(output.trim()))
        });
        let haskell = twin("hs").map(|twin| Contestant::haskell(&twin)).transpose()?;
        let form = twin("frm").map(|twin| {
            Contestant::peer("FORM", &["form", "-q", "-t", env!("CARGO_TARGET_TMPDIR")], &twin, before_full_stop)
        });
        let rust = twin("rs").map(|twin| Contestant::rust(&twin)).transpose()?;
        Ok([maude, prolog, haskell, form, rust].into_iter().flatten().collect())
    }

    fn rust(twin: &Path) -> Result<Contestant> {
        let (mut cargo, target) = (Command::new(env!("CARGO")), scratch().join("twins"));
        cargo.args(["build", "--release", "-p", "specialists", "--features", "twins", "--target-dir"]).arg(&target);
        succeed(cargo.env("CARGO_PROFILE_RELEASE_LTO", "true").env("CARGO_PROFILE_RELEASE_CODEGEN_UNITS", "1"))?;
        let peer = if fs::read_to_string(twin)?.contains("ascent!") { "Ascent" } else { "Rust" };
        let command = vec![target.join("release").join(name(twin)).into()];
        Ok(Contestant { name: peer, is_installed: true, command, answer: before_full_stop })
    }

    fn haskell(twin: &Path) -> Result<Contestant> {
        let binary = scratch().join(format!("{}-ghc", name(twin)));
        let is_installed = is_installed("ghc");
        if is_installed {
            let mut ghc = Command::new("ghc");
            // With its default nursery GHC would spend most of the time collecting.
            ghc.args(["-O2", "-with-rtsopts=-A32m"]).arg(twin).arg("-o").arg(&binary);
            succeed(ghc.arg("-outputdir").arg(binary.with_extension("objects")).current_dir(twin.with_file_name(".")))?;
        }
        Ok(Contestant { name: "GHC", is_installed, command: vec![binary.into()], answer: |output| Some(output.trim()) })
    }

    fn peer(name: &'static str, words: &[&str], twin: &Path, answer: fn(&str) -> Option<&str>) -> Contestant {
        let is_installed = is_installed(words[0]);
        // Maude recurses on the process's stack.
        let with_stack = ["sh", "-c", r#"ulimit -s "$(ulimit -Hs)" && exec "$@""#, "sh"];
        let command = with_stack.iter().chain(words).map(OsString::from).chain([twin.into()]).collect();
        Contestant { name, is_installed, command, answer }
    }
}

fn before_full_stop(output: &str) -> Option<&str> {
    output.trim().strip_suffix('.')
}

fn scratch() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("workloads")
}

fn is_installed(command: &str) -> bool {
    Command::new(command).arg("--version").stdin(Stdio::null()).output().is_ok()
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
