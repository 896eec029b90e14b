//! The compiler's errors and warnings, and their fixes as code actions.

use std::collections::{BTreeMap, HashSet};
use std::path::{Path, PathBuf};

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, DiagnosticRelatedInformation, DiagnosticSeverity, Range, TextEdit,
    WorkspaceEdit,
};

use super::Subject;
use crate::diagnostics::{Diagnostic, Fix, Place, Remark, Severity};
use crate::lsp::program::Program;
use crate::lsp::workspace::Workspace;

/// For each file that has any, in the order of its text.
pub fn by_file(workspace: &Workspace) -> BTreeMap<PathBuf, Vec<lsp_types::Diagnostic>> {
    let mut messages: BTreeMap<_, Vec<_>> = BTreeMap::new();
    for message in all(workspace) {
        messages.entry(message.path.to_owned()).or_default().push(message.converted(workspace));
    }
    messages.values_mut().for_each(|messages| messages.sort_by_key(|message| message.range.start));
    messages
}

pub fn actions(subject: &Subject, range: Range) -> Vec<CodeActionOrCommand> {
    let is_there = |message: &Message| {
        message.path == subject.path && message.range.start <= range.end && range.start <= message.range.end
    };
    let mut actions = Vec::new();
    for message in all(subject.workspace).filter(is_there) {
        actions.extend(message.diagnostic.fixes.iter().enumerate().map(|(index, fix)| {
            CodeActionOrCommand::CodeAction(CodeAction {
                title: fix.title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![message.converted(subject.workspace)]),
                edit: Some(message.edit(subject.workspace, fix)),
                is_preferred: Some(index == 0),
                ..CodeAction::default()
            })
        }));
    }
    actions
}

struct Message<'a> {
    program: &'a Program,
    diagnostic: &'a Diagnostic,
    path: &'a Path,
    range: Range,
}

/// Once each, although several programs may read a file.
fn all(workspace: &Workspace) -> impl Iterator<Item = Message<'_>> {
    let mut seen = HashSet::new();
    let messages = workspace.programs.iter().flat_map(|(root, program)| {
        program.report.diagnostics.iter().map(move |diagnostic| {
            let (path, range) =
                own_place(program, diagnostic).map_or((&**root, Range::default()), |place| range_of(program, place));
            Message { program, diagnostic, path, range }
        })
    });
    messages.filter(move |message| seen.insert((message.path, message.range, &message.diagnostic.message)))
}

/// Of a bundled module, the user can change only the import.
fn own_place(program: &Program, diagnostic: &Diagnostic) -> Option<Place> {
    let files = &program.report.files;
    let mut importers = std::iter::successors(diagnostic.place(), |place| files[place.file].imported_at);
    importers.find(|place| files[place.file].path().is_some())
}

fn range_of(program: &Program, Place { file, span }: Place) -> (&Path, Range) {
    let path = &program.paths[&file];
    (path, program.texts[path].range(span))
}

impl Message<'_> {
    fn converted(&self, workspace: &Workspace) -> lsp_types::Diagnostic {
        let Diagnostic { severity, message, labels, remarks, .. } = self.diagnostic;
        let remarks = remarks.iter().map(|remark| match remark {
            Remark::Note(text) => format!("\nnote: {text}"),
            Remark::Help(text) => format!("\nhelp: {text}"),
        });
        let related = |(place, text): &(Place, String)| {
            let location = workspace.location(self.program, &self.program.paths[&place.file], place.span)?;
            Some(DiagnosticRelatedInformation { location, message: text.clone() })
        };
        let related: Vec<_> = labels.iter().filter(|(_, text)| !text.is_empty()).filter_map(related).collect();
        lsp_types::Diagnostic {
            range: self.range,
            severity: Some(if *severity == Severity::Error {
                DiagnosticSeverity::ERROR
            } else {
                DiagnosticSeverity::WARNING
            }),
            source: Some("cadmium".to_owned()),
            message: remarks.fold(message.clone(), |message, remark| message + &remark),
            related_information: Some(related).filter(|related| !related.is_empty()),
            ..lsp_types::Diagnostic::default()
        }
    }

    fn edit(&self, workspace: &Workspace, fix: &Fix) -> WorkspaceEdit {
        let mut by_file: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (place, text) in &fix.edits {
            let (path, range) = range_of(self.program, *place);
            by_file.entry(path).or_default().push(TextEdit::new(range, text.clone()));
        }
        WorkspaceEdit::new(
            by_file.into_iter().filter_map(|(path, edits)| Some((workspace.uri(path)?, edits))).collect(),
        )
    }
}
