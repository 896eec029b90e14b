//! The texts that a program was read from.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::{Index, Range};
use std::path::{Path, PathBuf};

use cadmium_runtime::syntax::{Position, Span};

use super::Place;
use crate::rules::Source;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FileId(usize);

#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub enum Origin {
    Disk(PathBuf),
    Bundled(String),
}

#[derive(Debug)]
pub struct File {
    pub origin: Origin,
    pub text: String,
    /// The module's name in the `import` that it was read for.
    pub imported_at: Option<Place>,
    line_starts: Vec<usize>,
}

#[derive(Debug, Default)]
pub struct Files {
    read: Vec<File>,
    /// Those that an import would have read, had they existed.
    pub missing: BTreeSet<PathBuf>,
    /// The module's name in each `import` that found one, and where that is, by its [`real_path`].
    pub imports: Vec<(Place, Origin)>,
    /// An editor's texts, by [`real_path`], which count instead of what is on the disk.
    pub unsaved: BTreeMap<PathBuf, String>,
}

/// Equal for two paths to one file, which need not exist yet.
pub fn real_path(path: &Path) -> PathBuf {
    let in_real_folder = || Some(path.parent()?.canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_real_folder).unwrap_or_else(|| path.to_owned())
}

impl Files {
    pub fn can_read(&self, path: &Path) -> bool {
        path.is_file() || self.unsaved.contains_key(&real_path(path))
    }

    pub fn read(&self, path: &Path) -> std::io::Result<Vec<u8>> {
        self.unsaved.get(&real_path(path)).map_or_else(|| std::fs::read(path), |text| Ok(text.clone().into()))
    }

    pub fn add(&mut self, origin: Origin, text: String, imported_at: Option<Place>) -> FileId {
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        self.read.push(File { origin, text, imported_at, line_starts });
        FileId(self.read.len() - 1)
    }

    /// In the order in which they were read.
    pub fn iter(&self) -> impl Iterator<Item = (FileId, &File)> {
        self.read.iter().enumerate().map(|(id, file)| (FileId(id), file))
    }

    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.read.iter().filter_map(File::path)
    }

    pub fn text(&self, place: Place) -> &str {
        &self[place.file].text[place.span.range()]
    }

    pub fn source(&self, clause: Place) -> Source {
        let file = &self[clause.file];
        let Position { line, column } = file.position(clause.span.start());
        Source { file: file.name(), bundled: file.path().is_none(), line, column, text: self.text(clause).to_owned() }
    }

    /// The inverse of [`Files::source`].
    pub fn place(&self, source: &Source) -> Option<Place> {
        self.iter().filter(|(_, file)| file.name() == source.file).find_map(|(id, file)| {
            let line = *file.line_starts.get(source.line.checked_sub(1)?)?;
            let start = line + file.text[line..].char_indices().nth(source.column.checked_sub(1)?)?.0;
            let span = Span::new(start, start + source.text.len());
            file.text[start..].starts_with(&source.text).then_some(Place { file: id, span })
        })
    }
}

impl Index<FileId> for Files {
    type Output = File;

    fn index(&self, id: FileId) -> &File {
        &self.read[id.0]
    }
}

impl File {
    pub fn path(&self) -> Option<&Path> {
        match &self.origin {
            Origin::Disk(path) => Some(path),
            Origin::Bundled(_) => None,
        }
    }

    pub fn bundled_module(&self) -> Option<&str> {
        match &self.origin {
            Origin::Disk(_) => None,
            Origin::Bundled(module) => Some(module),
        }
    }

    /// The name without a folder.
    fn name(&self) -> String {
        match &self.origin {
            Origin::Disk(path) => path.file_name().unwrap_or_default().to_string_lossy().into_owned(),
            Origin::Bundled(module) => format!("{module}.cd"),
        }
    }

    pub fn shown_path(&self) -> String {
        self.path().map_or_else(|| format!("<bundled>/{}", self.name()), |path| path.display().to_string())
    }

    pub(super) fn position(&self, offset: usize) -> Position {
        let line = self.line_starts.partition_point(|&start| start <= offset);
        Position { line, column: 1 }.after(&self.text[self.line_starts[line - 1]..offset])
    }

    /// The whole lines that a range of bytes touches.
    pub(super) fn lines_around(&self, bytes: Range<usize>) -> Range<usize> {
        let (first, last) = (self.position(bytes.start).line, self.position(bytes.end).line);
        self.line_starts[first - 1]..self.line_starts.get(last).copied().unwrap_or(self.text.len())
    }
}
