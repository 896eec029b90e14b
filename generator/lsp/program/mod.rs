//! One program, as the compiler's front end leaves it.

mod index;
mod indexer;
mod recovery;

use std::cell::OnceCell;
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::text::{Encoding, Text};
use crate::check::Checked;
use crate::diagnostics::{FileId, Files, Origin, Report, real_path};
use crate::load::Clause;
use crate::pipeline::Job;
pub use index::{Entry, EntryKind, Index, Meaning, Role};

pub struct Program {
    pub report: Report,
    /// The path of each of the report's files.
    pub paths: BTreeMap<FileId, PathBuf>,
    pub texts: BTreeMap<PathBuf, Text>,
    job: Job,
    bundled_folder: PathBuf,
    clauses: Vec<Clause>,
    checked: Checked,
    /// Messages do not wait for it.
    index: OnceCell<Index>,
}

fn path_of(origin: &Origin, bundled_folder: &Path) -> PathBuf {
    match origin {
        Origin::Disk(path) => real_path(path),
        Origin::Bundled(module) => bundled_folder.join(format!("{module}.cd")),
    }
}

impl Program {
    /// `report` brings the unsaved texts.
    pub fn new(job: Job, mut report: Report, bundled_folder: PathBuf, encoding: Encoding) -> Program {
        let (clauses, checked) = job.front_end(&mut report);
        let paths: BTreeMap<_, _> =
            report.files.iter().map(|(id, file)| (id, path_of(&file.origin, &bundled_folder))).collect();
        let texts =
            paths.iter().map(|(&id, path)| (path.clone(), Text::new(&report.files[id].text, encoding))).collect();
        Program { report, paths, texts, job, bundled_folder, clauses, checked, index: OnceCell::new() }
    }

    pub fn index(&self) -> &Index {
        let index = |files: &Files, clauses: &[Clause], checked: &Checked| {
            indexer::index(files, clauses, checked, &|origin| path_of(origin, &self.bundled_folder))
        };
        self.index.get_or_init(|| match recovery::swallowed_clauses(&self.job, &self.report, &self.clauses) {
            Some((report, clauses, checked)) => index(&report.files, &clauses, &checked),
            None => index(&self.report.files, &self.clauses, &self.checked),
        })
    }

    /// Takes the report of the whole compiler for its own, unless a text has changed since that began.
    pub fn adopt(&mut self, report: Report) {
        let (ours, theirs) = (self.report.files.iter(), report.files.iter());
        if ours.map(|(_, file)| (&file.origin, &file.text)).eq(theirs.map(|(_, file)| (&file.origin, &file.text))) {
            self.report = report;
        }
    }
}
