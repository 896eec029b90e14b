//! Compiling a program from a build script.

mod outputs;
mod watch;

use std::fmt;
use std::path::{Path, PathBuf};

use annotate_snippets::Renderer;

use crate::Strategy;
use crate::diagnostics::{Diagnostic, Report};
use crate::pipeline::Job;
use crate::replace::replace_if_changed;
use outputs::Author;

/// Compiles `NAME.cd` to `$OUT_DIR/NAME.rs`, for `cadmium_runtime::include_program!(NAME)`.
///
/// Call it from a build script. Warnings go to cargo, which runs the script again when the program or a file that it
/// imports changes, or a new file shadows an import. On an error it prints the messages and ends the process, which
/// fails the build. [`Builder`] has options, and returns the error instead.
///
/// ```no_run
/// cadmium_gen::build("src/rules.cd");
/// ```
pub fn build(program: impl AsRef<Path>) {
    if let Err(error) = Builder::new(program).build() {
        eprintln!("{error}");
        std::process::exit(1);
    }
}

/// [`build`] with options.
///
/// ```
/// use cadmium_gen::{Builder, Strategy};
///
/// let result = Builder::new("src/missing.cd").strategy(Strategy::Lazy).import_dir("rules").build();
/// assert!(result.unwrap_err().to_string().starts_with("error: cannot read `src/missing.cd`"));
/// ```
#[derive(Debug, Clone)]
#[must_use = "nothing is compiled until `build` is called"]
pub struct Builder {
    job: Job,
    output: Option<PathBuf>,
    show_warnings: bool,
}

impl Builder {
    /// Starts with the defaults of [`build`].
    pub fn new(program: impl AsRef<Path>) -> Builder {
        let job = Job {
            program: program.as_ref().to_owned(),
            import_folders: Vec::new(),
            type_files: Vec::new(),
            strategy: Strategy::Eager,
            debug: false,
            deny_warnings: false,
        };
        Builder { job, output: None, show_warnings: true }
    }

    /// Sets the order of evaluation. [`Strategy::Lazy`] needs the feature `lazy` of `cadmium-runtime`.
    pub fn strategy(mut self, strategy: Strategy) -> Builder {
        self.job.strategy = strategy;
        self
    }

    /// Adds a folder in which to look for imports, after the importing file's own and before the bundled modules.
    pub fn import_dir(mut self, folder: impl AsRef<Path>) -> Builder {
        self.job.import_folders.push(folder.as_ref().to_owned());
        self
    }

    /// Checks the rules against the types that derive `Term` in this Rust file and in its modules. It may be repeated.
    ///
    /// A misspelt constructor, a wrong arity, an argument of the wrong type and a pattern that nothing can build are
    /// then reported at their rules. Helper symbols need no declaration. The types also convert a little faster.
    pub fn types(mut self, file: impl AsRef<Path>) -> Builder {
        self.job.type_files.push(file.as_ref().to_owned());
        self
    }

    /// Sets the Rust file to write, in place of `$OUT_DIR/NAME.rs`.
    pub fn output(mut self, file: impl AsRef<Path>) -> Builder {
        self.output = Some(file.as_ref().to_owned());
        self
    }

    /// Makes a warning fail the build.
    pub fn deny_warnings(mut self, deny: bool) -> Builder {
        self.job.deny_warnings = deny;
        self
    }

    /// Sets whether a build that succeeds shows its warnings, as it does by default.
    pub fn show_warnings(mut self, show: bool) -> Builder {
        self.show_warnings = show;
        self
    }

    /// Compiles in what tracing and statistics need. That takes the feature `debug` of `cadmium-runtime`.
    pub fn debug(mut self, debug: bool) -> Builder {
        self.job.debug = debug;
        self
    }

    /// Writes the Rust file unless it is up to date, and returns its path.
    ///
    /// In a build script, it also gives cargo the warnings and the files to watch. Elsewhere warnings go to standard
    /// error.
    ///
    /// # Errors
    ///
    /// If the program is faulty, a file cannot be read or written, or the output is a file that something else wrote.
    /// Also if this build script has already compiled another program to the same `$OUT_DIR/NAME.rs`.
    pub fn build(&self) -> Result<PathBuf, Error> {
        let mut report = Report::default();
        let compiled = self.job.compile(&mut report);
        let out_dir = std::env::var_os("OUT_DIR").map(PathBuf::from);
        let written = compiled.and_then(|compiled| {
            let written = self.write(&compiled.rust, out_dir.as_deref(), &mut report);
            written.map_err(|error| report.diagnostics.push(error)).ok()
        });
        let messages = report.render(&Renderer::plain());
        if let Some(out_dir) = &out_dir {
            for path in watch::paths(&report.files, out_dir, (&self.job.program, &self.output)) {
                println!("cargo::rerun-if-changed={}", path.display());
            }
        }
        let Some(path) = written else { return Err(Error { messages }) };
        for line in messages.lines().filter(|_| self.show_warnings) {
            if out_dir.is_some() { println!("cargo::warning={line}") } else { eprintln!("{line}") }
        }
        Ok(path)
    }

    fn write(&self, rust: &str, out_dir: Option<&Path>, report: &mut Report) -> Result<PathBuf, Diagnostic> {
        const HEADER: &str = "// @generated by cadmium-gen. Edit the Cadmium program, not this file.\n";
        let mut name = self.job.program.file_stem().unwrap_or_default().to_owned();
        name.push(".rs");
        let path = self.output.clone().or_else(|| Some(out_dir?.join(name))).ok_or_else(|| {
            Diagnostic::unplaced("OUT_DIR is not set").help("call this from a build script, or name an output file")
        })?;
        if std::fs::read(&path).is_ok_and(|old| !old.is_empty() && !old.starts_with(HEADER.trim_end().as_bytes())) {
            let message = format!("will not overwrite `{}`, which cadmium-gen did not write", path.display());
            return Err(Diagnostic::unplaced(message));
        }
        let contents = format!("{HEADER}\n{rust}");
        if out_dir.is_some() {
            let author = Author { program: self.job.program.clone(), named_the_output: self.output.is_some() };
            report.diagnostics.extend(outputs::write(&path, contents.as_bytes(), author)?);
        } else {
            replace_if_changed(&path, contents.as_bytes())?;
        }
        Ok(path)
    }
}

/// Why a program was not compiled. It shows the same messages as the command, with `{}` or `{:?}`.
#[derive(Clone)]
pub struct Error {
    messages: String,
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.messages)
    }
}

// `unwrap`, and `?` in `main`, print this one.
impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\n{self}")
    }
}

impl std::error::Error for Error {}
