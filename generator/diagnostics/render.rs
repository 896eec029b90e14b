//! Diagnostics as text, in rustc's style.

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::{Diagnostic, FileId, Files, Remark, Severity};

/// Diagnostics with the texts that they point into.
#[derive(Debug, Default)]
pub struct Report {
    pub files: Files,
    pub diagnostics: Vec<Diagnostic>,
}

impl Report {
    pub fn has_errors(&self) -> bool {
        self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }

    /// The errors and then the warnings, each in the order of the text, with a blank line between two.
    pub fn render(&self, renderer: &Renderer) -> String {
        let mut sorted: Vec<_> = self.diagnostics.iter().collect();
        sorted.sort_by_key(|diagnostic| {
            let place = diagnostic.place().map(|place| (place.file, place.span.start()));
            (diagnostic.severity, place)
        });
        let hidden = sorted.len().saturating_sub(Diagnostic::MOST_SHOWN);
        sorted.truncate(Diagnostic::MOST_SHOWN);
        let mut messages: Vec<_> = sorted.iter().map(|diagnostic| renderer.render(&[self.group(diagnostic)])).collect();
        if hidden > 0 {
            let title = Level::NOTE.primary_title(format!("{hidden} more messages are not shown"));
            messages.push(renderer.render(&[Group::with_title(title)]));
        }
        messages.join("\n\n")
    }

    fn group<'a>(&'a self, diagnostic: &'a Diagnostic) -> Group<'a> {
        let level = match diagnostic.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
        };
        let mut files: Vec<FileId> = diagnostic.labels.iter().map(|(place, _)| place.file).collect();
        files.dedup();
        Group::with_title(level.primary_title(&diagnostic.message))
            .elements(files.into_iter().map(|file| self.snippet(diagnostic, file)))
            .elements(diagnostic.remarks.iter().map(|remark| match remark {
                Remark::Note(text) => Level::NOTE.message(text),
                Remark::Help(text) => Level::HELP.message(text),
            }))
    }

    fn snippet<'a>(&'a self, diagnostic: &'a Diagnostic, id: FileId) -> Snippet<'a, Annotation<'a>> {
        let file = &self.files[id];
        let labels = || diagnostic.labels.iter().enumerate().filter(|(_, (place, _))| place.file == id);
        let spans = labels().map(|(_, (place, _))| place.span.range());
        let lines = file.lines_around(spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or_default());
        let annotations = labels().map(|(index, (place, text))| {
            let kind = if index == 0 { AnnotationKind::Primary } else { AnnotationKind::Context };
            kind.span(place.span.start() - lines.start..place.span.end() - lines.start)
                .label((!text.is_empty()).then_some(text.as_str()))
        });
        Snippet::source(&file.text[lines.clone()])
            .line_start(file.position(lines.start).line)
            .path(file.shown_path())
            .annotations(annotations)
    }
}

impl From<Diagnostic> for Report {
    fn from(diagnostic: Diagnostic) -> Report {
        Report { files: Files::default(), diagnostics: vec![diagnostic] }
    }
}
