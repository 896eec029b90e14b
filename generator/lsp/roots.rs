//! Which program a file is part of. A module that is checked alone would get warnings for all that its importer defines.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::{Path, PathBuf};

use cadmium_runtime::syntax::{self, Lexer, TokenKind};

use crate::diagnostics::{Files, Report, real_path};
use crate::load::{load, without_extension};

/// An editor may have been started in a home folder.
const MOST_ENTRIES: usize = 20_000;
const SKIPPED_FOLDERS: [&str; 2] = ["target", "node_modules"];

pub struct Roots<'a> {
    import_folders: &'a [PathBuf],
    files: Files,
    /// The files that may import something, with the names after their `import`s as they are written.
    importers: Vec<(PathBuf, Vec<String>)>,
    /// The files that loading each of them reads.
    loaded: BTreeMap<PathBuf, BTreeSet<PathBuf>>,
}

impl<'a> Roots<'a> {
    /// Looks among the unsaved files, in the folders above them, and in all that is below the editor's folders.
    pub fn new(files: Files, folders: &[PathBuf], import_folders: &'a [PathBuf]) -> Roots<'a> {
        let above: BTreeSet<&Path> = files.unsaved.keys().flat_map(|path| path.ancestors().skip(1)).collect();
        let mut waiting: VecDeque<_> = above.into_iter().map(|folder| (folder.to_owned(), false)).collect();
        waiting.extend(folders.iter().map(|folder| (folder.clone(), true)));
        let (mut paths, mut allowance) = (BTreeSet::from_iter(files.unsaved.keys().cloned()), MOST_ENTRIES);
        while let Some((folder, descends)) = waiting.pop_front() {
            for entry in folder.read_dir().into_iter().flatten().flatten().take(allowance.min(MOST_ENTRIES / 4)) {
                allowance -= 1;
                let name = entry.file_name().to_string_lossy().into_owned();
                let is_wanted = descends && !name.starts_with('.') && !SKIPPED_FOLDERS.contains(&name.as_str());
                if without_extension(&name).is_some() && entry.path().is_file() {
                    paths.insert(real_path(&entry.path()));
                } else if is_wanted && entry.file_type().is_ok_and(|kind| kind.is_dir()) {
                    waiting.push_back((entry.path(), true));
                }
            }
        }
        let with_imports = |path: PathBuf| Some((imported_names(&syntax::decode(&files.read(&path).ok()?).0), path));
        let importers = paths.into_iter().filter_map(with_imports).map(|(names, path)| (path, names)).collect();
        Roots { import_folders, files, importers, loaded: BTreeMap::new() }
    }

    /// Goes from the file to its largest importer, for as long as there is one.
    pub fn of(&mut self, file: &Path) -> PathBuf {
        let mut root = file.to_owned();
        loop {
            let stem = root.file_stem().unwrap_or_default().to_string_lossy().into_owned();
            let candidates = self.importers.iter().filter(|(_, names)| names.iter().any(|name| name.contains(&stem)));
            let candidates: Vec<PathBuf> = candidates.map(|(path, _)| path.clone()).collect();
            let mut best = root.clone();
            for candidate in candidates {
                // Two files that import each other read as many.
                if self.reads(&candidate).contains(&root) && self.reads(&candidate).len() > self.reads(&best).len() {
                    best = candidate;
                }
            }
            if best == root {
                return root;
            }
            root = best;
        }
    }

    fn reads(&mut self, program: &Path) -> &BTreeSet<PathBuf> {
        self.loaded.entry(program.to_owned()).or_insert_with(|| {
            let mut report = Report::default();
            report.files.unsaved.clone_from(&self.files.unsaved);
            load(program, self.import_folders, &mut report);
            report.files.paths().map(real_path).collect()
        })
    }
}

fn imported_names(text: &str) -> Vec<String> {
    let tokens = Lexer::new(text).filter(|token| token.kind != TokenKind::Mark(b'('));
    let words: Vec<&str> = tokens.map(|token| &text[token.span.range()]).collect();
    words.windows(2).filter(|pair| pair[0] == "import").map(|pair| pair[1].to_owned()).collect()
}
