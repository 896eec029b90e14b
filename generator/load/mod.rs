//! Files to syntax trees.
//!
//! Afterwards no `import` is left: each module has been read once, and its clauses stand where it was first imported.

mod search;
mod tree;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use cadmium_runtime::syntax::{self, Cause, Lexer, Reader};

use crate::diagnostics::{Diagnostic, FileId, Fix, Origin, Place, Report};
use crate::modules;
#[cfg(feature = "cli")]
pub use search::{modules_in, without_extension};
pub use tree::{Clause, Shape, Syntax};

/// The clauses that could be read. The report gets the files, and an error for each of the other clauses.
pub fn load(program: &Path, import_folders: &[PathBuf], report: &mut Report) -> Vec<Clause> {
    let mut loader = Loader { import_folders, report, seen: HashSet::new(), clauses: Vec::new() };
    loader.include(Origin::Disk(program.to_owned()), None);
    loader.clauses
}

struct Loader<'a> {
    import_folders: &'a [PathBuf],
    report: &'a mut Report,
    seen: HashSet<Origin>,
    clauses: Vec<Clause>,
}

impl Loader<'_> {
    fn include(&mut self, origin: Origin, import: Option<Place>) {
        if !self.seen.insert(search::identity(&origin)) {
            return;
        }
        let bytes = match &origin {
            Origin::Bundled(module) => modules::source(module).unwrap_or_default().into(),
            Origin::Disk(path) => match self.report.files.read(path) {
                Ok(bytes) => bytes,
                Err(error) => {
                    return self.report.diagnostics.push(Diagnostic::io("read", path, &error).maybe_at(import));
                }
            },
        };
        let (text, bad_bytes) = syntax::decode(&bytes);
        let file = self.report.files.add(origin, text, import);
        if let Some(error) = bad_bytes {
            return self.syntax_error(file, &error);
        }
        let text = &self.report.files[file].text;
        let clauses: Vec<_> =
            Reader::of_program(text).map(|clause| clause.map(|clause| Clause::new(file, text, clause))).collect();
        for clause in clauses {
            match clause {
                Err(error) => self.syntax_error(file, &error),
                Ok(clause) => match clause.root().split("import").filter(|_| clause.name.is_none()) {
                    Some([module]) => self.import(module),
                    None => self.clauses.push(clause),
                },
            }
        }
    }

    fn import(&mut self, module: Syntax) {
        let mut missing = Vec::new();
        let found = search::find_module(module, &self.report.files, self.import_folders, &mut missing);
        self.report.files.missing.extend(missing);
        match found {
            Ok(origin) => {
                self.report.files.imports.push((module.place(), search::identity(&origin)));
                self.include(origin, Some(module.place()));
            }
            Err(error) => self.report.diagnostics.push(error),
        }
    }

    fn syntax_error(&mut self, file: FileId, error: &syntax::Error) {
        let place = Place { file, span: error.span };
        let diagnostic = Diagnostic::error(place, error.to_string());
        let before = &self.report.files[file].text[..error.span.start()];
        let diagnostic = match error.cause {
            Cause::ExpectedCloser { opened, .. } => diagnostic.label(Place { file, span: opened }, "opened here"),
            Cause::ExpectedFullStop(_) if before.ends_with('\n') => {
                // Finding the clause's last token takes a pass over the text.
                let is_shown = self.report.diagnostics.len() < Diagnostic::MOST_SHOWN;
                let end = is_shown.then(|| Lexer::new(before).last()).flatten();
                let fix = end.map(|token| Fix::replace(Place { file, span: token.span }.after(), "."));
                diagnostic
                    .help("the clause above may lack its full stop")
                    .fixes(fix.map(|fix| fix.titled("Add a full stop")))
            }
            _ => diagnostic,
        };
        let fix = error.cause.replacement().map(|text| Fix::replace(place, text));
        self.report.diagnostics.push(diagnostic.maybe_help(error.cause.help()).fixes(fix));
    }
}
