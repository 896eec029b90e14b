//! One program, as the compiler's front end leaves it.

mod index;
mod indexer;
mod recovery;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::text::{Encoding, Text};
use crate::diagnostics::{FileId, Files, Origin, Report, real_path};
use crate::pipeline::Job;
pub use index::{Entry, EntryKind, Index, Meaning, Role, Symbol};

pub struct Program {
    pub report: Report,
    /// The path of each of the report's files.
    pub paths: BTreeMap<FileId, PathBuf>,
    pub texts: BTreeMap<PathBuf, Text>,
    pub index: Index,
}

impl Program {
    /// `report` brings the unsaved texts.
    pub fn new(job: &Job, mut report: Report, bundled_folder: &Path, encoding: Encoding) -> Program {
        let path_of = |origin: &Origin| match origin {
            Origin::Disk(path) => real_path(path),
            Origin::Bundled(module) => bundled_folder.join(format!("{module}.cd")),
        };
        let paths_of =
            |files: &Files| files.iter().map(|(id, file)| (id, path_of(&file.origin))).collect::<BTreeMap<_, _>>();
        let (clauses, checked) = job.front_end(&mut report);
        let recovered = recovery::swallowed_clauses(job, &report, &clauses);
        let (files, clauses, checked) = match &recovered {
            Some((report, clauses, checked)) => (&report.files, clauses, checked),
            None => (&report.files, &clauses, &checked),
        };
        let index = indexer::index(files, &paths_of(files), clauses, checked, &path_of);
        let mut texts = BTreeMap::new();
        for (_, file) in report.files.iter().chain(files.iter().filter(|_| recovered.is_some())) {
            texts.entry(path_of(&file.origin)).or_insert_with(|| Text::new(&file.text, encoding));
        }
        Program { paths: paths_of(&report.files), report, texts, index }
    }

    /// Takes the report of the whole compiler for its own, unless a text has changed since that began.
    pub fn adopt(&mut self, report: Report) {
        let (ours, theirs) = (self.report.files.iter(), report.files.iter());
        if ours.map(|(_, file)| (&file.origin, &file.text)).eq(theirs.map(|(_, file)| (&file.origin, &file.text))) {
            self.report = report;
        }
    }
}
