//! Semantic tokens: the lexer's, with each name coloured by what it means.

use cadmium_runtime::syntax::{Lexer, Span, Token, TokenKind};
use lsp_types::{
    Position, SemanticToken, SemanticTokenModifier, SemanticTokenType as Type, SemanticTokens, SemanticTokensLegend,
};

use super::{Subject, built_ins};
use crate::lsp::program::{Meaning, Role};
use crate::lsp::tokens::{comments, is_name, name_of};

const TYPES: [Type; 10] = [
    Type::COMMENT,
    Type::STRING,
    Type::NUMBER,
    Type::VARIABLE,
    Type::FUNCTION,
    Type::ENUM_MEMBER,
    Type::OPERATOR,
    Type::KEYWORD,
    Type::NAMESPACE,
    Type::PROPERTY,
];

/// Bits, in the order of the legend.
const DEFINITION: u32 = 1;
const LIBRARY: u32 = 2;

pub fn legend() -> SemanticTokensLegend {
    let token_modifiers = vec![SemanticTokenModifier::DEFINITION, SemanticTokenModifier::DEFAULT_LIBRARY];
    SemanticTokensLegend { token_types: TYPES.to_vec(), token_modifiers }
}

pub fn colours(subject: &Subject) -> SemanticTokens {
    let text = subject.text.as_str();
    let mut coloured: Vec<_> = comments(text).into_iter().map(|span| (span, (Type::COMMENT, 0))).collect();
    coloured.extend(Lexer::new(text).filter_map(|token| Some((token.span, colour(subject, token)?))));
    coloured.sort_by_key(|(span, _)| span.start());

    let (mut data, mut last) = (Vec::new(), Position::new(0, 0));
    for (span, (kind, token_modifiers_bitset)) in coloured {
        let token_type = TYPES.iter().position(|known| *known == kind).unwrap_or_default() as u32;
        let mut start = span.start();
        // Few editors take a token of several lines.
        for line in text[span.range()].split('\n') {
            let range = subject.text.range(Span::new(start, start + line.len()));
            start += line.len() + 1;
            if !line.is_empty() {
                let delta_line = range.start.line - last.line;
                let delta_start = range.start.character - if delta_line == 0 { last.character } else { 0 };
                let length = range.end.character - range.start.character;
                data.push(SemanticToken { delta_line, delta_start, length, token_type, token_modifiers_bitset });
                last = range.start;
            }
        }
    }
    SemanticTokens { result_id: None, data }
}

fn colour(subject: &Subject, token: Token) -> Option<(Type, u32)> {
    let (text, index) = (subject.text.as_str(), subject.program.index());
    let occurrence = index.occurrence_at(&subject.path, token.span.start()).filter(|found| found.span == token.span);
    let guess = || subject.guesses(name_of(text, token)).pop().filter(|_| is_name(&token));
    let is_signs = text[token.span.range()].bytes().all(cadmium_runtime::syntax::is_sign);
    let name = |kind| if is_signs { Type::OPERATOR } else { kind };
    let plain = match (token.kind, &text[token.span.range()]) {
        (TokenKind::Word, "import" | "pragma") | (TokenKind::Signs, "<=>" | "==>") => Some(Type::KEYWORD),
        (TokenKind::Int | TokenKind::Float, _) => return Some((Type::NUMBER, 0)),
        (TokenKind::Variable, _) => return Some((Type::VARIABLE, 0)),
        (TokenKind::Unclosed, written) if written.starts_with("/*") => Some(Type::COMMENT),
        (TokenKind::String | TokenKind::Unclosed, _) => Some(Type::STRING),
        _ => is_name(&token).then(|| name(Type::ENUM_MEMBER)),
    };
    Some(match occurrence.map(|occurrence| occurrence.meaning.clone()).or_else(guess) {
        Some(meaning) if built_ins::find(&meaning).is_some() => (name(Type::FUNCTION), LIBRARY),
        Some(Meaning::Symbol(functor, role)) if index.is_defined(&functor) => {
            let is_bundled = index.symbols.get(&functor).is_some_and(|symbol| symbol.module.is_some());
            let definition = if role == Role::Defined { DEFINITION } else { 0 };
            (name(Type::FUNCTION), definition | if is_bundled { LIBRARY } else { 0 })
        }
        Some(Meaning::Module(_)) => (Type::NAMESPACE, 0),
        Some(Meaning::RuleName) => (Type::PROPERTY, 0),
        Some(Meaning::Keyword) => (Type::KEYWORD, 0),
        _ => (plain?, 0),
    })
}
