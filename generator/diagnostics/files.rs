//! The texts that a program was read from.

use std::collections::BTreeSet;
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
}

impl Files {
    pub fn add(&mut self, origin: Origin, text: String, imported_at: Option<Place>) -> FileId {
        let line_starts = std::iter::once(0).chain(text.match_indices('\n').map(|(at, _)| at + 1)).collect();
        self.read.push(File { origin, text, imported_at, line_starts });
        FileId(self.read.len() - 1)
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
        self.read.iter().enumerate().filter(|(_, file)| file.name() == source.file).find_map(|(id, file)| {
            let line = *file.line_starts.get(source.line.checked_sub(1)?)?;
            let start = line + file.text[line..].char_indices().nth(source.column.checked_sub(1)?)?.0;
            let span = Span::new(start, start + source.text.len());
            file.text[start..].starts_with(&source.text).then_some(Place { file: FileId(id), span })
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

    pub(super) fn shown_path(&self) -> String {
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
