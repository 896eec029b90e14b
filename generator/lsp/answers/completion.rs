//! The names that may be written at the cursor. The editor narrows them down by what has been typed.

use std::collections::BTreeSet;

use cadmium_runtime::syntax::{Span, Token, TokenKind};
use lsp_types::{CompletionItem, CompletionItemKind as Kind, CompletionTextEdit, Documentation, Position, TextEdit};

use super::hover::markdown;
use super::{Subject, built_ins};
use crate::check::PRAGMAS;
use crate::load::modules_in;
use crate::lsp::program::{Meaning, Role};
use crate::lsp::tokens::{clause_around, comments, is_name};
use crate::modules;
use crate::rules::spelled;

pub fn complete(subject: &Subject, position: Position) -> Vec<CompletionItem> {
    let (text, offset) = (subject.text.as_str(), subject.text.offset(position));
    let clause = clause_around(text, offset);
    let is_inside = |span: Span, is_open: bool| span.start() < offset && offset < span.end() + usize::from(is_open);
    let is_prose = |token: &Token| match token.kind {
        TokenKind::Unclosed if text[token.span.range()].starts_with('\'') => false,
        TokenKind::String | TokenKind::Unclosed => is_inside(token.span, token.kind == TokenKind::Unclosed),
        _ => false,
    };
    let in_comment = comments(text).into_iter().any(|span| is_inside(span, text[span.range()].starts_with('%')));
    if in_comment || clause.iter().any(is_prose) {
        return Vec::new();
    }
    let is_word = |token: &Token| is_name(token) || matches!(token.kind, TokenKind::Variable | TokenKind::Unclosed);
    let word = clause.iter().find(|token| is_word(token) && is_inside(token.span, true)).map(|token| token.span);
    let start = word.map_or(offset, Span::start);
    let before = clause.iter().rfind(|token| token.span.end() <= start).map(|token| &text[token.span.range()]);
    let mut items = match before {
        Some("import") => module_names(subject),
        Some("pragma") => PRAGMAS.iter().map(|name| item(name, Kind::KEYWORD)).collect(),
        _ => {
            let others = clause.iter().filter(|token| token.kind == TokenKind::Variable && Some(token.span) != word);
            let variables: BTreeSet<_> =
                others.map(|token| &text[token.span.range()]).filter(|name| *name != "_").collect();
            let keywords = ["import", "pragma"].into_iter().filter(|_| before.is_none());
            let items = variables.into_iter().map(|name| item(name, Kind::VARIABLE));
            items.chain(keywords.map(|name| item(name, Kind::KEYWORD))).chain(symbols(subject, word)).collect()
        }
    };
    // Editors would not take signs or quotes for a part of the word. An editor may have closed the quote already.
    let is_quoted = clause.iter().any(|token| Some(token.span) == word && token.kind == TokenKind::Quoted);
    let range = subject.text.range(word.filter(|_| is_quoted).unwrap_or(Span::new(start, offset)));
    for item in &mut items {
        item.text_edit = Some(CompletionTextEdit::Edit(TextEdit::new(range, item.label.clone())));
    }
    items
}

fn item(label: &str, kind: Kind) -> CompletionItem {
    CompletionItem { label: label.to_owned(), kind: Some(kind), ..CompletionItem::default() }
}

fn module_names(subject: &Subject) -> Vec<CompletionItem> {
    let import_folders = subject.workspace.settings.job.import_folders.iter().map(|folder| folder.as_path());
    let own = subject.path.parent().into_iter().chain(import_folders).flat_map(modules_in);
    let others = own.filter(|name| subject.path.file_stem().is_none_or(|stem| stem != name.as_str()));
    let names: BTreeSet<String> = others.chain(modules::names().map(str::to_owned)).collect();
    names.iter().map(|name| item(&spelled(name), Kind::MODULE)).collect()
}

fn symbols(subject: &Subject, word: Option<Span>) -> Vec<CompletionItem> {
    let index = subject.program.index();
    let typed = word.and_then(|word| index.occurrence_at(&subject.path, word.start())).map(|typed| &typed.meaning);
    let described = |name: &str, kind, detail: String, doc: Option<&str>| CompletionItem {
        detail: Some(detail),
        documentation: doc.map(|text| Documentation::MarkupContent(markdown(text.to_owned()))),
        ..item(&spelled(name), kind)
    };
    let own = index.symbols.iter().filter_map(|(functor, symbol)| {
        let meaning = Meaning::Symbol(functor.clone(), Role::Used);
        // Neither the half-typed word itself, nor what a bundled module keeps to itself.
        let is_known = symbol.doc.is_some() || symbol.mentions > usize::from(typed == Some(&meaning));
        let is_offered = is_known && index.is_visible(functor, &subject.path) && built_ins::find(&meaning).is_none();
        let kind = if symbol.heads.is_empty() { Kind::CONSTRUCTOR } else { Kind::FUNCTION };
        let (form, doc) =
            symbol.doc.as_ref().map_or_else(|| (functor.to_string(), None), |(form, doc)| (form.clone(), Some(&**doc)));
        is_offered.then(|| described(&symbol.name, kind, form, doc))
    });
    let built_in =
        built_ins::all().map(|entry| described(entry.name, Kind::FUNCTION, entry.form.to_owned(), Some(entry.doc)));
    own.chain(built_in).collect()
}
