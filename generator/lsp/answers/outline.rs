//! The clauses of a file, with the rules that stand together for one symbol under it.

use lsp_types::{DocumentSymbol, DocumentSymbolResponse, Location, SymbolInformation, SymbolKind};

use super::Subject;
use crate::lsp::program::{Entry, EntryKind};

#[expect(deprecated, reason = "the protocol's types have a field `deprecated`")]
pub fn outline(subject: &Subject, is_nested: bool) -> Option<DocumentSymbolResponse> {
    let symbol = |name: String, kind, entries: &[Entry], children| DocumentSymbol {
        name,
        kind,
        range: subject.text.range(entries[0].clause.to(entries[entries.len() - 1].clause)),
        selection_range: subject.text.range(entries[0].name),
        children,
        detail: None,
        tags: None,
        deprecated: None,
    };
    let single = |entry: &Entry| {
        let kind = match entry.kind {
            EntryKind::Rule(_) => SymbolKind::METHOD,
            EntryKind::Foreign => SymbolKind::FUNCTION,
            EntryKind::Test => SymbolKind::EVENT,
            EntryKind::Declaration => SymbolKind::PROPERTY,
        };
        symbol(entry.title.clone(), kind, std::slice::from_ref(entry), None)
    };
    let entries = subject.program.index().entries.get(&subject.path).map_or(&[][..], Vec::as_slice);
    let groups = entries.chunk_by(|a, b| a.kind == b.kind && matches!(a.kind, EntryKind::Rule(Some(_))));
    let symbols = groups.map(|group| match &group[0].kind {
        EntryKind::Rule(Some(functor)) => {
            symbol(functor.to_string(), SymbolKind::FUNCTION, group, Some(group.iter().map(single).collect()))
        }
        _ => single(&group[0]),
    });
    if is_nested {
        return Some(DocumentSymbolResponse::Nested(symbols.collect()));
    }
    let uri = subject.workspace.uri(&subject.path)?;
    let flat = |DocumentSymbol { name, kind, range, .. }| {
        let location = Location::new(uri.clone(), range);
        SymbolInformation { name, kind, location, container_name: None, tags: None, deprecated: None }
    };
    Some(DocumentSymbolResponse::Flat(symbols.map(flat).collect()))
}
