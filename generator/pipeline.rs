//! The stages, chained: `files → syntax trees → checked rules → Rust`.

use std::path::PathBuf;

use crate::analysis::memo_errors;
use crate::backend::{self, Options, Refusal, Strategy};
use crate::check::{Checked, check};
use crate::diagnostics::{Diagnostic, Report};
use crate::lint::lint;
use crate::load::{Clause, load};

/// Every stage after `load` recurses over terms, which may be nested 1,000 deep. Only what is used is committed.
const STACK_BYTES: usize = 512 << 20;

/// What to compile, and how.
#[derive(Debug, Clone)]
pub struct Job {
    pub program: PathBuf,
    pub import_folders: Vec<PathBuf>,
    /// The Rust files whose derived types the rules are checked against.
    pub type_files: Vec<PathBuf>,
    pub strategy: Strategy,
    pub debug: bool,
    pub deny_warnings: bool,
}

#[derive(Debug)]
pub struct Compiled {
    /// Rust items, fit for `include!` or a module's file.
    pub rust: String,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only a standalone crate needs them"))]
    pub foreign: Vec<crate::rules::Foreign>,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only a standalone crate needs it"))]
    pub host: Option<crate::rules::Host>,
    #[cfg_attr(not(feature = "cli"), expect(dead_code, reason = "only a standalone crate needs them"))]
    pub tests: Vec<crate::check::Test>,
}

/// Runs stages on a stack that is large enough for them. Their terms must be dropped there too.
pub fn on_large_stack<R: Send>(stages: impl FnOnce() -> R + Send) -> Result<R, Diagnostic> {
    let finished = std::thread::scope(|scope| {
        let thread = std::thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, stages);
        thread.map(|thread| thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)))
    });
    finished.map_err(|error| Diagnostic::unplaced(format!("cannot start the compiler's thread: {error}")))
}

impl Job {
    /// Gives nothing if the report has an error.
    pub fn compile(&self, report: &mut Report) -> Option<Compiled> {
        let finished = on_large_stack(|| self.back_end(self.front_end(report).1, report));
        finished.unwrap_or_else(|error| {
            report.diagnostics.push(error);
            None
        })
    }

    /// Reports what [`Job::compile`] would, and says whether the program has no error.
    #[cfg(feature = "cli")]
    pub fn check(&self, report: &mut Report) -> bool {
        let finished = on_large_stack(|| {
            let program = self.front_end(report).1.program;
            if !report.has_errors()
                && let Err(refusal) = backend::verify(&program, &self.options())
            {
                report_refusal(refusal, report);
            }
        });
        report.diagnostics.extend(finished.err());
        !report.has_errors()
    }

    fn options(&self) -> Options {
        Options { strategy: self.strategy, debug: self.debug }
    }

    /// The clauses that could be read, and those that are right. Call it [`on_large_stack`].
    pub fn front_end(&self, report: &mut Report) -> (Vec<Clause>, Checked) {
        let clauses = load(&self.program, &self.import_folders, report);
        let mut checked = check(&clauses, report);
        if !report.has_errors() {
            report.diagnostics.extend(memo_errors(&checked));
        }
        if !report.has_errors() && !self.type_files.is_empty() {
            crate::types::check(&self.type_files, &mut checked, report);
        }
        // Warnings about a program with a clause missing would often be wrong.
        if !report.has_errors() {
            self.warn(&checked, report);
        }
        (clauses, checked)
    }

    fn back_end(&self, checked: Checked, report: &mut Report) -> Option<Compiled> {
        if report.has_errors() {
            return None;
        }
        let rust = backend::compile(&checked.program, &self.options());
        let rust = rust.map_err(|refusal| report_refusal(refusal, report)).ok()?;
        Some(Compiled { rust, foreign: checked.program.foreign, host: checked.program.host, tests: checked.tests })
    }

    fn warn(&self, checked: &Checked, report: &mut Report) {
        let warnings = lint(checked, self.strategy, &report.files);
        if self.deny_warnings && !(warnings.is_empty() && report.diagnostics.is_empty()) {
            report.diagnostics.push(Diagnostic::unplaced("the program has warnings, and they are denied"));
        }
        report.diagnostics.extend(warnings);
    }
}

/// Reports a rule or pragma that is right, but cannot be compiled as asked.
pub fn report_refusal(Refusal { message, source }: Refusal, report: &mut Report) {
    // Of a bundled module, the user can change only the import.
    let place = report.files.place(&source);
    let place = if source.bundled { place.and_then(|place| report.files[place.file].imported_at) } else { place };
    report.diagnostics.push(Diagnostic::unplaced(message).maybe_at(place));
}
