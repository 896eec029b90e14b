//! What the lexer alone can say of a text, which holds in a clause with a syntax error too.

use cadmium_runtime::syntax::{Lexer, Span, Token, TokenKind};

pub fn comments(text: &str) -> Vec<Span> {
    let (mut comments, mut at) = (Vec::new(), 0);
    for token in Lexer::new(text).map(|token| token.span).chain([Span::new(text.len(), text.len())]) {
        while let Some(skipped) = text[at..token.start()].find(['%', '/']) {
            let rest = &text[at + skipped..token.start()];
            let length = if rest.starts_with('%') { rest.find('\n') } else { rest[2..].find("*/").map(|end| end + 4) };
            at += skipped + length.unwrap_or(rest.len());
            comments.push(Span::new(token.start() - rest.len(), at));
        }
        at = token.end();
    }
    comments
}

/// The tokens of the clause that the offset is in, or that would start there. The full stop is left out.
pub fn clause_around(text: &str, offset: usize) -> Vec<Token> {
    let mut clause = Vec::new();
    for token in Lexer::new(text) {
        match token.kind {
            TokenKind::FullStop if token.span.start() >= offset => break,
            TokenKind::FullStop => clause.clear(),
            _ => clause.push(token),
        }
    }
    clause
}

pub fn is_name(token: &Token) -> bool {
    matches!(token.kind, TokenKind::Word | TokenKind::Signs | TokenKind::Quoted)
}

/// The name without its quotes.
pub fn name_of(text: &str, token: Token) -> &str {
    let written = &text[token.span.range()];
    if token.kind == TokenKind::Quoted { &written[1..written.len() - 1] } else { written }
}

/// A cursor at either end of a word is on it.
pub fn touches(span: Span, offset: usize) -> bool {
    (span.start()..=span.end()).contains(&offset)
}
