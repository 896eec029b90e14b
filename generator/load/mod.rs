//! Files to syntax trees.
//!
//! Afterwards no `import` is left: each module has been read once, and its clauses stand where it was first imported.

mod search;
mod tree;

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use cadmium_runtime::syntax::{self, Cause, Reader};

use crate::diagnostics::{Diagnostic, FileId, Origin, Place, Report};
use crate::modules;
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
            Origin::Disk(path) => match std::fs::read(path) {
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
        let clauses: Vec<_> = Reader::of_program(&self.report.files[file].text)
            .map(|clause| clause.map(|clause| Clause::new(file, clause)))
            .collect();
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
        let importer = &self.report.files[module.place().file];
        let mut missing = Vec::new();
        let found = search::find_module(module, importer, self.import_folders, &mut missing);
        self.report.files.missing.extend(missing);
        match found {
            Ok(origin) => self.include(origin, Some(module.place())),
            Err(error) => self.report.diagnostics.push(error),
        }
    }

    fn syntax_error(&mut self, file: FileId, error: &syntax::Error) {
        let diagnostic = Diagnostic::error(Place { file, span: error.span }, error.to_string());
        let starts_line = self.report.files[file].text[..error.span.start()].ends_with('\n');
        let diagnostic = match error.cause {
            Cause::ExpectedCloser { opened, .. } => diagnostic.label(Place { file, span: opened }, "opened here"),
            Cause::ExpectedFullStop(_) if starts_line => diagnostic.help("the clause above may lack its full stop"),
            _ => diagnostic,
        };
        self.report.diagnostics.push(diagnostic.maybe_help(error.cause.help()));
    }
}
