//! Text to tokens. The splitter follows the same rules for quotes, comments and full stops.

use super::Span;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TokenKind {
    Int,
    Float,
    String,
    Variable,
    Word,
    Signs,
    Quoted,
    /// One of ``( ) [ ] , | ` ``.
    Mark(u8),
    FullStop,
    End,
    /// A character that starts no token.
    Stray,
    /// A comment, string or quoted atom that is never closed.
    Unclosed,
}

#[derive(Debug, Clone, Copy)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

/// Whether a run of such bytes is one atom.
pub fn is_sign(byte: u8) -> bool {
    matches!(byte, b'!' | b'#' | b'$' | b'&' | b'*' | b'+' | b'-'..=b'/' | b':' | b'<'..=b'@' | b'^' | b'~' | b'\\')
}

/// Whether a name or variable may go on with this character: a letter, digit, underscore or combining accent.
pub fn is_word_character(c: char) -> bool {
    c.is_alphanumeric() || matches!(c, '_' | '\u{300}'..='\u{36F}')
}

pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t'..=b'\r')
}

/// Whether the name reads back as that atom without quotes.
pub fn is_bare_name(name: &str) -> bool {
    matches!(only_token(name), Some(TokenKind::Word | TokenKind::Signs))
}

/// Whether the name reads back as a variable.
pub fn is_variable_name(name: &str) -> bool {
    only_token(name) == Some(TokenKind::Variable)
}

fn only_token(text: &str) -> Option<TokenKind> {
    let token = Lexer::new(text).next_token();
    (token.span.range() == (0..text.len())).then_some(token.kind)
}

/// The tokens of a text. What lies between two is white space and comments.
#[derive(Debug, Clone)]
pub struct Lexer<'a> {
    text: &'a str,
    at: usize,
}

impl Iterator for Lexer<'_> {
    type Item = Token;

    fn next(&mut self) -> Option<Token> {
        Some(self.next_token()).filter(|token| token.kind != TokenKind::End)
    }
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str) -> Self {
        Lexer::starting_at(text, 0)
    }

    /// `at` is the start or the end of a token.
    pub fn starting_at(text: &'a str, at: usize) -> Self {
        Lexer { text, at }
    }

    pub fn next_token(&mut self) -> Token {
        self.skip_layout();
        let start = self.at;
        let kind = match *self.rest() {
            [] => TokenKind::End,
            [mark @ (b'(' | b')' | b'[' | b']' | b',' | b'|' | b'`'), ..] => self.one_byte(TokenKind::Mark(mark)),
            [b'0'..=b'9', ..] => self.number(),
            [b'a'..=b'z', ..] => self.word(TokenKind::Word),
            [b'A'..=b'Z' | b'_', ..] => self.word(TokenKind::Variable),
            [quote @ (b'"' | b'\''), ..] => self.quoted(quote),
            [b'.'] | [b'.', b'%', ..] | [b'.', b'/', b'*', ..] => self.one_byte(TokenKind::FullStop),
            [b'.', next, ..] if is_space(next) => self.one_byte(TokenKind::FullStop),
            [b'/', b'*', ..] => {
                self.at = self.text.len();
                TokenKind::Unclosed
            }
            [b'$', b'a'..=b'z', ..] => {
                self.at += 1;
                self.word(TokenKind::Signs)
            }
            [first, ..] if is_sign(first) => {
                self.skip_while(is_sign);
                TokenKind::Signs
            }
            _ => self.other_character(),
        };
        Token { kind, span: Span::new(start, self.at) }
    }

    fn rest(&self) -> &'a [u8] {
        &self.text.as_bytes()[self.at..]
    }

    fn skip_while(&mut self, test: impl Fn(u8) -> bool) {
        self.at += self.rest().iter().take_while(|&&byte| test(byte)).count();
    }

    fn one_byte(&mut self, kind: TokenKind) -> TokenKind {
        self.at += 1;
        kind
    }

    fn skip_layout(&mut self) {
        loop {
            match *self.rest() {
                [byte, ..] if is_space(byte) => self.at += 1,
                [b'%', ..] => self.skip_while(|byte| byte != b'\n'),
                [b'/', b'*', ..] => match self.text[self.at + 2..].find("*/") {
                    Some(length) => self.at += length + 4,
                    None => return,
                },
                // Joining files leaves byte-order marks in the middle.
                [0xEF, 0xBB, 0xBF, ..] => self.at += 3,
                _ => return,
            }
        }
    }

    fn word(&mut self, kind: TokenKind) -> TokenKind {
        self.skip_while(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if self.rest().first().is_some_and(|byte| !byte.is_ascii()) {
            let rest = &self.text[self.at..];
            self.at += rest.find(|c| !is_word_character(c)).unwrap_or(rest.len());
        }
        kind
    }

    fn other_character(&mut self) -> TokenKind {
        let first = self.text[self.at..].chars().next().unwrap_or_default();
        self.at += first.len_utf8();
        match first {
            _ if !first.is_alphabetic() => TokenKind::Stray,
            _ if first.is_uppercase() => self.word(TokenKind::Variable),
            _ => self.word(TokenKind::Word),
        }
    }

    fn number(&mut self) -> TokenKind {
        if let [b'0', letter, digit, ..] = *self.rest()
            && let Some(radix) = radix(letter)
            && char::from(digit).is_digit(radix)
        {
            self.at += 2;
            self.skip_while(|byte| char::from(byte).is_digit(radix));
            return TokenKind::Int;
        }
        self.digits_after(0);
        let integer_end = self.at;
        if let [b'.', b'0'..=b'9', ..] = self.rest() {
            self.digits_after(1);
        }
        if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] = self.rest() {
            self.digits_after(2);
        }
        if self.at == integer_end { TokenKind::Int } else { TokenKind::Float }
    }

    fn digits_after(&mut self, skipped: usize) {
        self.at += skipped;
        self.skip_while(|byte| byte.is_ascii_digit());
    }

    fn quoted(&mut self, quote: u8) -> TokenKind {
        let start = self.at;
        self.at += 1;
        loop {
            match *self.rest() {
                [b'\\', _, ..] => self.at += 2,
                [first, second, ..] if first == quote && second == quote => self.at += 2,
                [b'"', ..] if quote == b'"' => return self.one_byte(TokenKind::String),
                [b'\'', ..] if quote == b'\'' => return self.one_byte(TokenKind::Quoted),
                [b'\n', ..] if quote == b'\'' => break,
                [] => break,
                _ => self.at += 1,
            }
        }
        // A stray apostrophe should not take the next clause with it, so a full stop that ends its line counts.
        if let Some(before) = self.text[start..self.at].trim_ascii_end().strip_suffix('.') {
            self.at = start + before.len();
        }
        TokenKind::Unclosed
    }
}

/// The radix that the letter of `0x`, `0o` or `0b` stands for.
pub(super) fn radix(letter: u8) -> Option<u32> {
    match letter {
        b'x' => Some(16),
        b'o' => Some(8),
        b'b' => Some(2),
        _ => None,
    }
}
