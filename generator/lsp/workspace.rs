//! The editor's texts, and the programs that they are part of. Every path here is a `real_path`.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use cadmium_runtime::syntax::Span;
use lsp_types::{Location, Uri};

use super::back_end::Order;
use super::program::Program;
use super::roots::Roots;
use super::text::{Encoding, Text};
use super::uri;
use crate::diagnostics::{Report, real_path};
use crate::pipeline::Job;
use crate::replace::replace_if_changed;

pub struct Settings {
    /// How every program is compiled. Its own `program` plays no part.
    pub job: Job,
    /// Where a bundled module is written when the editor is sent to it. Nothing is, if the path is relative.
    pub bundled_folder: PathBuf,
}

pub struct Document {
    /// As the editor spells it.
    pub uri: Uri,
    pub version: i32,
    pub text: Text,
}

pub struct Workspace {
    pub settings: Settings,
    pub encoding: Encoding,
    /// Those that the editor has open.
    pub folders: Vec<PathBuf>,
    pub documents: BTreeMap<PathBuf, Document>,
    /// By their roots.
    pub programs: BTreeMap<PathBuf, Program>,
    /// The documents that were opened or edited since the last refresh.
    pub edited: BTreeSet<PathBuf>,
    /// Whether any document may have become part of another program since then.
    pub is_rearranged: bool,
}

pub fn path_of(uri: &Uri) -> PathBuf {
    real_path(&uri::to_path(uri))
}

impl Workspace {
    pub fn new(Settings { job, bundled_folder }: Settings) -> Workspace {
        let (encoding, folders, documents, programs, edited) = Default::default();
        let settings = Settings { job, bundled_folder: real_path(&bundled_folder) };
        Workspace { settings, encoding, folders, documents, programs, edited, is_rearranged: false }
    }

    /// Brings the programs up to date, and gives an order for each that the back end should now look at.
    pub fn refresh(&mut self) -> Vec<Order> {
        let edited = std::mem::take(&mut self.edited);
        let is_stale = |program: &Program| edited.iter().any(|path| program.texts.contains_key(path));
        let stale = self.programs.iter().filter(|(_, program)| is_stale(program));
        let mut roots: BTreeSet<PathBuf> = stale.map(|(root, _)| root.clone()).collect();
        for root in &roots {
            if !self.is_rearranged {
                let program = self.analyse(root);
                self.is_rearranged = !program.texts.keys().eq(self.programs[root].texts.keys());
                self.programs.insert(root.clone(), program);
            }
        }
        if std::mem::take(&mut self.is_rearranged) {
            let mut finder = Roots::new(self.unsaved().files, &self.folders, &self.settings.job.import_folders);
            let own = self.documents.keys().filter(|path| !self.is_bundled(path));
            roots = own.map(|path| finder.of(path)).collect();
            self.programs = roots.iter().map(|root| (root.clone(), self.analyse(root))).collect();
        }
        roots.retain(|root| !self.programs[root].report.has_errors());
        roots.into_iter().map(|root| (root.clone(), self.job(&root), self.unsaved())).collect()
    }

    fn analyse(&self, root: &Path) -> Program {
        Program::new(self.job(root), self.unsaved(), self.settings.bundled_folder.clone(), self.encoding)
    }

    fn job(&self, root: &Path) -> Job {
        Job { program: root.to_owned(), ..self.settings.job.clone() }
    }

    /// A report in which the compiler finds the editor's texts.
    fn unsaved(&self) -> Report {
        let mut report = Report::default();
        // The compiler drops a byte-order mark, and one that the editor sent must keep its column.
        let marked =
            |(path, document): (&PathBuf, &Document)| (path.clone(), format!("\u{feff}{}", document.text.as_str()));
        report.files.unsaved = self.documents.iter().filter(|(path, _)| !self.is_bundled(path)).map(marked).collect();
        report
    }

    pub fn is_bundled(&self, path: &Path) -> bool {
        path.parent() == Some(&self.settings.bundled_folder)
    }

    /// The programs that read the file, the largest first.
    pub fn programs_with(&self, path: &Path) -> Vec<&Program> {
        let mut programs: Vec<_> = self.programs.values().filter(|program| program.texts.contains_key(path)).collect();
        programs.sort_by_key(|program| std::cmp::Reverse(program.texts.len()));
        programs
    }

    pub fn uri(&self, path: &Path) -> Option<Uri> {
        self.documents.get(path).map(|document| document.uri.clone()).or_else(|| uri::from_path(path))
    }

    /// A place that the editor can open.
    pub fn location(&self, program: &Program, path: &Path, span: Span) -> Option<Location> {
        let (uri, text) = (self.uri(path)?, program.texts.get(path)?);
        if self.is_bundled(path) {
            replace_if_changed(path, text.as_str().as_bytes()).ok()?;
        }
        Some(Location::new(uri, text.range(span)))
    }
}
