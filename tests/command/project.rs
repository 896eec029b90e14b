//! A scratch folder in which to run the command.

use std::collections::BTreeMap;
use std::fs;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::SystemTime;

use tempfile::TempDir;

pub struct Project(TempDir);

#[derive(Debug, PartialEq, Eq)]
pub struct Outcome {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Outcome {
    pub fn of(command: &mut Command) -> Outcome {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Outcome { status: output.status.code().unwrap(), stdout: text(output.stdout), stderr: text(output.stderr) }
    }

    /// Standard output, after a success without any message.
    #[track_caller]
    pub fn succeeds(self) -> String {
        assert_eq!((self.status, self.stderr.as_str()), (0, ""));
        self.stdout
    }

    #[track_caller]
    pub fn fails_with(self, message: &str) {
        assert!(self.status == 1 && self.stderr.contains(message), "{self:#?}");
    }
}

pub fn cadmium_gen(folder: &Path) -> Command {
    in_folder(env!("CARGO_BIN_EXE_cadmium-gen"), folder)
}

/// A program that finds `cadmium-gen` on its PATH. Where it is not installed the test is skipped, but never in CI.
pub fn other_program(name: &str, folder: &Path) -> Option<Command> {
    if Command::new(name).arg("--version").output().is_err() {
        assert!(std::env::var_os("CADMIUM_REQUIRE_TOOLS").is_none(), "`{name}` is not installed");
        // The test harness would swallow `eprintln!`.
        _ = writeln!(std::io::stderr(), "skipped a test, since `{name}` is not installed");
        return None;
    }
    let ours = Path::new(env!("CARGO_BIN_EXE_cadmium-gen")).with_file_name("");
    let path = std::env::var_os("PATH").unwrap_or_default();
    let mut command = in_folder(name, folder);
    command.env("PATH", std::env::join_paths([ours].into_iter().chain(std::env::split_paths(&path))).unwrap());
    Some(command)
}

fn in_folder(program: &str, folder: &Path) -> Command {
    let mut command = Command::new(program);
    command.current_dir(folder).env("CADMIUM_CACHE_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("run-cache"));
    command
}

impl Project {
    /// A folder that holds `prog.cd`.
    pub fn new(program: impl AsRef<[u8]>) -> Project {
        let project = Project(TempDir::new().unwrap());
        project.write("prog.cd", program);
        project
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs the command with these words, which hold no spaces.
    pub fn run(&self, words: &str) -> Outcome {
        Outcome::of(cadmium_gen(self.0.path()).args(words.split(' ')))
    }

    /// The text of each file below a folder, and when it was written.
    pub fn files(&self, folder: &str) -> BTreeMap<String, (String, SystemTime)> {
        let (mut files, mut waiting) = (BTreeMap::new(), vec![self.path(folder)]);
        while let Some(path) = waiting.pop() {
            if path.is_dir() {
                waiting.extend(path.read_dir().unwrap().map(|entry| entry.unwrap().path()));
            } else {
                let name = path.strip_prefix(self.path(folder)).unwrap().to_str().unwrap().replace('\\', "/");
                files.insert(name, (fs::read_to_string(&path).unwrap(), path.metadata().unwrap().modified().unwrap()));
            }
        }
        files
    }

    pub fn texts(&self, folder: &str) -> BTreeMap<String, String> {
        self.files(folder).into_iter().map(|(name, (text, _))| (name, text)).collect()
    }
}
