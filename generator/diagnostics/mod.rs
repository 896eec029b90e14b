//! Errors and warnings as data. Each stage gathers them, and they are shown between stages.

mod files;
mod render;
mod spelling;

use cadmium_runtime::syntax::Span;

pub use files::{File, FileId, Files, Origin};
pub use render::Report;
pub use spelling::{closest, edit_distance};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub file: FileId,
    pub span: Span,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Error,
    Warning,
}

#[derive(Debug, Clone)]
pub struct Diagnostic {
    pub severity: Severity,
    pub message: String,
    /// The first is where the fault is, and the others explain it.
    labels: Vec<(Place, String)>,
    remarks: Vec<Remark>,
}

#[derive(Debug, Clone)]
enum Remark {
    Note(String),
    Help(String),
}

impl Diagnostic {
    /// A file that is no program at all has an error on every line, and the first ones say enough.
    pub const MOST_SHOWN: usize = 50;

    pub fn error(place: Place, message: impl Into<String>) -> Self {
        Diagnostic::unplaced(message).label(place, "")
    }

    pub fn warning(place: Place, message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(place, message) }
    }

    /// An error that is not about the text of a program.
    pub fn unplaced(message: impl Into<String>) -> Self {
        Diagnostic { severity: Severity::Error, message: message.into(), labels: Vec::new(), remarks: Vec::new() }
    }

    /// The error for a failed `action` on a file, such as "read".
    pub fn io(action: &str, path: &std::path::Path, error: &std::io::Error) -> Self {
        Diagnostic::unplaced(format!("cannot {action} `{}`: {error}", path.display()))
    }

    pub fn label(mut self, place: Place, text: impl Into<String>) -> Self {
        self.labels.push((place, text.into()));
        self
    }

    pub fn maybe_at(self, place: Option<Place>) -> Self {
        place.into_iter().fold(self, |diagnostic, place| diagnostic.label(place, ""))
    }

    pub fn note(mut self, text: impl Into<String>) -> Self {
        self.remarks.push(Remark::Note(text.into()));
        self
    }

    pub fn help(mut self, text: impl Into<String>) -> Self {
        self.remarks.push(Remark::Help(text.into()));
        self
    }

    pub fn maybe_help(self, text: Option<impl Into<String>>) -> Self {
        text.into_iter().fold(self, Diagnostic::help)
    }

    pub fn did_you_mean(self, name: Option<impl std::fmt::Display>) -> Self {
        self.maybe_help(name.map(|name| format!("did you mean `{name}`?")))
    }

    pub fn place(&self) -> Option<Place> {
        self.labels.first().map(|(place, _)| *place)
    }
}
