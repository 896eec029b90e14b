//! From a name to its rules and its uses, in every file of the programs that read this one.

use cadmium_runtime::syntax::{Span, TokenKind};
use lsp_types::{Location, Position};

use super::Subject;
use crate::lsp::program::{Meaning, Role};
use crate::lsp::tokens::{clause_around, touches};

pub fn definitions(subject: &Subject, position: Position) -> Option<Vec<Location>> {
    let offset = subject.text.offset(position);
    if let Some(occurrences) = variable(subject, offset) {
        return Some(occurrences.into_iter().take(1).collect());
    }
    let (_, meanings) = subject.meanings_at(offset)?;
    if let [Meaning::Module(path)] = &meanings[..] {
        return Some(Vec::from_iter(subject.workspace.location(subject.program, path, Span::default())));
    }
    // Data has no rules, but may be documented.
    let found = [Role::Defined, Role::Documented].map(|wanted| occurrences(subject, &meanings, |role| role == wanted));
    found.into_iter().find(|locations| !locations.is_empty())
}

pub fn references(subject: &Subject, position: Position, with_definitions: bool) -> Option<Vec<Location>> {
    let offset = subject.text.offset(position);
    if let Some(occurrences) = variable(subject, offset) {
        return Some(occurrences.into_iter().skip(usize::from(!with_definitions)).collect());
    }
    Some(occurrences(subject, &subject.meanings_at(offset)?.1, |role| with_definitions || role == Role::Used))
}

fn occurrences(subject: &Subject, meanings: &[Meaning], is_wanted: impl Fn(Role) -> bool) -> Vec<Location> {
    let is_sought = |found: &Meaning| {
        meanings.iter().any(|sought| match (sought, found) {
            (Meaning::Symbol(sought, _), Meaning::Symbol(functor, role)) => sought == functor && is_wanted(*role),
            (Meaning::Guard(_) | Meaning::Module(_), _) => sought == found && is_wanted(Role::Used),
            _ => false,
        })
    };
    let (workspace, mut found) = (subject.workspace, Vec::new());
    for program in workspace.programs_with(&subject.path) {
        for (path, occurrences) in &program.index().occurrences {
            let spans = occurrences.iter().filter(|occurrence| is_sought(&occurrence.meaning));
            found.extend(spans.map(|occurrence| (path, occurrence.span, program)));
        }
    }
    found.sort_by_key(|&(path, span, _)| (workspace.is_bundled(path), path, span.start()));
    found.dedup_by_key(|&mut (path, span, _)| (path, span));
    found.into_iter().filter_map(|(path, span, program)| workspace.location(program, path, span)).collect()
}

/// Where the variable at the cursor occurs in its clause.
fn variable(subject: &Subject, offset: usize) -> Option<Vec<Location>> {
    let text = subject.text.as_str();
    let mut clause = clause_around(text, offset);
    let at = *clause.iter().rfind(|token| !matches!(token.kind, TokenKind::Mark(_)) && touches(token.span, offset))?;
    let name = Some(&text[at.span.range()]).filter(|_| at.kind == TokenKind::Variable)?;
    clause.retain(|token| if name == "_" { token.span == at.span } else { &text[token.span.range()] == name });
    clause.iter().map(|token| subject.workspace.location(subject.program, &subject.path, token.span)).collect()
}
