//! What a name means: its `pragma doc` and the heads of its rules.

use lsp_types::{Hover, HoverContents, MarkupContent, MarkupKind, Position};

use super::{Subject, built_ins};
use crate::lsp::program::{Meaning, Program};
use crate::lsp::tokens::comments;
use crate::rules::Arity;

const MOST_HEADS: usize = 12;

pub fn hover(subject: &Subject, position: Position) -> Option<Hover> {
    let (span, meanings) = subject.meanings_at(subject.text.offset(position))?;
    let parts: Vec<_> = meanings.iter().filter_map(|meaning| describe(subject.program, meaning)).collect();
    let contents = HoverContents::Markup(markdown(parts.join("\n\n---\n\n")));
    (!parts.is_empty()).then(|| Hover { contents, range: Some(subject.text.range(span)) })
}

pub fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

fn describe(program: &Program, meaning: &Meaning) -> Option<String> {
    if let Some(built_in) = built_ins::find(meaning) {
        return Some(format!("{}\n\n{}\n\nBuilt in.", code(built_in.form), built_in.doc));
    }
    let functor = match meaning {
        Meaning::Symbol(functor, _) => functor,
        Meaning::Module(path) => return opening_comment(program.texts.get(path)?.as_str()),
        _ => return None,
    };
    let symbol = program.index().symbols.get(functor)?;
    let mut paragraphs = match &symbol.doc {
        Some((form, text)) => vec![code(form), text.clone()],
        None => vec![code(&functor.to_string())],
    };
    paragraphs.extend((functor.arity == Arity::Ac).then(|| "Associative and commutative.".to_owned()));
    paragraphs.extend(symbol.module.as_ref().map(|module| format!("From the bundled module `{module}`.")));
    // The runtime's own functions are nothing that a reader could look up.
    let is_native = |head: &&String| symbol.module.is_some() && head.starts_with("pragma ");
    let mut heads: Vec<String> =
        symbol.heads.iter().filter(|head| !is_native(head)).take(MOST_HEADS).cloned().collect();
    heads.extend((symbol.heads.len() > MOST_HEADS).then(|| format!("% and {} more", symbol.heads.len() - MOST_HEADS)));
    paragraphs.extend((!heads.is_empty()).then(|| code(&heads.join("\n"))));
    paragraphs.extend(symbol.heads.is_empty().then(|| "It has no rules.".to_owned()));
    Some(paragraphs.join("\n\n"))
}

fn code(text: &str) -> String {
    let fence = "`".repeat(text.split(|c| c != '`').map(str::len).max().unwrap_or(0).max(2) + 1);
    format!("{fence}cadmium\n{text}\n{fence}")
}

/// The comments before the first clause or blank line.
fn opening_comment(text: &str) -> Option<String> {
    let mut end = 0;
    let is_next =
        |span: &cadmium_runtime::syntax::Span| text[std::mem::replace(&mut end, span.end())..span.start()].len() <= 1;
    let lines = comments(text)
        .into_iter()
        .take_while(is_next)
        .map(|span| text[span.range()].trim_matches(['%', '/', '*', ' ']));
    Some(lines.collect::<Vec<_>>().join("\n")).filter(|comment| !comment.is_empty())
}
