//! Errors and warnings as data. Each stage gathers them, and they are shown between stages.

mod files;
mod fix;
mod render;
mod spelling;

use cadmium_runtime::syntax::Span;

pub use files::{FileId, Files, Origin, real_path};
pub use fix::Fix;
pub use render::Report;
pub use spelling::{closest, edit_distance};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub struct Place {
    pub file: FileId,
    pub span: Span,
}

impl Place {
    pub fn holds(self, inner: Place) -> bool {
        self.file == inner.file && self.span.start() <= inner.span.start() && inner.span.end() <= self.span.end()
    }

    /// The empty place at its start.
    pub fn before(self) -> Place {
        Place { span: Span::new(self.span.start(), self.span.start()), ..self }
    }

    /// The empty place at its end.
    pub fn after(self) -> Place {
        Place { span: Span::new(self.span.end(), self.span.end()), ..self }
    }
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
    pub labels: Vec<(Place, String)>,
    pub remarks: Vec<Remark>,
    /// Ways to follow the help, the likeliest first.
    pub fixes: Vec<Fix>,
}

#[derive(Debug, Clone)]
pub enum Remark {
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
        let (labels, remarks, fixes) = Default::default();
        Diagnostic { severity: Severity::Error, message: message.into(), labels, remarks, fixes }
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

    /// As [`Diagnostic::did_you_mean`], for a word that can take the place of the one written there.
    pub fn misspells(self, written: Option<Place>, meant: Option<&str>) -> Self {
        self.did_you_mean(meant).fixes(written.zip(meant).map(|(place, meant)| Fix::replace(place, meant)))
    }

    pub fn fixes(mut self, fixes: impl IntoIterator<Item = Fix>) -> Self {
        self.fixes.extend(fixes);
        self
    }

    pub fn place(&self) -> Option<Place> {
        self.labels.first().map(|(place, _)| *place)
    }
}
