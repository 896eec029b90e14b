//! Files to syntax trees.
//!
//! Afterwards no `import` is left: each module has been read once, and its clauses stand where it was first imported.

mod operators;
mod search;
mod tree;

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use cadmium_runtime::syntax::{self, Cause, Lexer, Operators, Reader};

use crate::diagnostics::{Diagnostic, FileId, Fix, Origin, Place, Report};
use crate::modules;
pub use operators::{Declared, declared_operators};
pub use search::identity;
#[cfg(feature = "cli")]
pub use search::{modules_in, without_extension};
pub use tree::{Clause, Shape, Syntax};

/// The clauses that could be read. The report gets the files, and an error for each of the other clauses.
pub fn load(program: &Path, import_folders: &[PathBuf], report: &mut Report) -> Vec<Clause> {
    let mut loader = Loader { import_folders, report, seen: HashMap::new(), clauses: Vec::new() };
    loader.include(Origin::Disk(program.to_owned()), None);
    loader.clauses
}

struct Loader<'a> {
    import_folders: &'a [PathBuf],
    report: &'a mut Report,
    /// Each file that has been begun, with the operators that hold where it has been read to.
    seen: HashMap<Origin, Operators>,
    clauses: Vec<Clause>,
}

impl Loader<'_> {
    fn include(&mut self, origin: Origin, import: Option<Place>) {
        let identity = search::identity(&origin);
        if self.seen.contains_key(&identity) {
            return;
        }
        self.seen.insert(identity.clone(), Operators::default());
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
        let file = self.report.files.add(origin, text.clone(), import);
        if let Some(error) = bad_bytes {
            return self.syntax_error(file, &error);
        }
        let mut reader = Reader::of_program(&text);
        while let Some(clause) = reader.next() {
            match clause {
                Err(error) => self.syntax_error(file, &error),
                Ok(clause) => {
                    if self.add(Clause::new(file, &text, clause), reader.operators_mut()) {
                        self.seen.insert(identity.clone(), reader.operators_mut().clone());
                    }
                }
            }
        }
    }

    /// True if the clause may have added to the operators of its file.
    fn add(&mut self, clause: Clause, operators: &mut Operators) -> bool {
        if let Some([module]) = clause.root().split("import").filter(|_| clause.name.is_none()) {
            let imported = self.import(module).and_then(|module| self.seen.get(&module));
            for (name, fixity, operator) in imported.into_iter().flat_map(Operators::declared) {
                operators.declare(name, fixity, operator);
            }
            return true;
        }
        // The checker reports what is wrong with a declaration.
        let declared = clause.pragma("operator").and_then(|pragma| declared_operators(pragma).ok());
        declared.iter().flatten().for_each(|it| operators.declare(it.name, it.fixity, it.operator));
        let declares = declared.is_some();
        self.clauses.push(clause);
        declares
    }

    /// Gives the module's identity.
    fn import(&mut self, module: Syntax) -> Option<Origin> {
        let mut missing = Vec::new();
        let found = search::find_module(module, &self.report.files, self.import_folders, &mut missing);
        self.report.files.missing.extend(missing);
        let origin = found.map_err(|error| self.report.diagnostics.push(error)).ok()?;
        let identity = search::identity(&origin);
        self.report.files.imports.push((module.place(), identity.clone()));
        self.include(origin, Some(module.place()));
        Some(identity)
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
