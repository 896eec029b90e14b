//! The parser's position among the tokens.

use super::lexer::{Kind, Lexer, Token};
use crate::source::{Fault, Place};

pub type Parsed<T> = Result<T, Fault>;

/// The parser is recursive, and this much nesting fits in any main thread's stack.
const DEEPEST: usize = 1000;

pub struct Parser<'a> {
    lexer: Lexer<'a>,
    /// The next tokens.
    window: [Token<'a>; 3],
    depth: usize,
}

impl<'a> Parser<'a> {
    pub fn new(mut lexer: Lexer<'a>) -> Self {
        Parser { window: std::array::from_fn(|_| lexer.next_token()), lexer, depth: 0 }
    }

    /// The outcome of parsing, unless that ran into a fault of the lexer's.
    pub fn finish<T>(self, outcome: Parsed<T>) -> Parsed<T> {
        let at_end = self.peek().kind == Kind::End;
        self.lexer.fault.filter(|_| at_end).map_or(outcome, Err)
    }

    /// All the tokens that are left, without consuming them.
    pub fn remaining(&self) -> impl Iterator<Item = Token<'a>> {
        let mut lexer = self.lexer.clone();
        let tokens = self.window.into_iter().chain(std::iter::repeat_with(move || lexer.next_token()));
        tokens.take_while(|token| token.kind != Kind::End)
    }

    pub fn peek(&self) -> Token<'a> {
        self.window[0]
    }

    pub fn place(&self) -> Place {
        self.peek().place
    }

    pub fn advance(&mut self) -> Token<'a> {
        let [token, second, third] = self.window;
        self.window = [second, third, self.lexer.next_token()];
        token
    }

    /// The keyword or mark up to two tokens ahead, or else an empty string.
    pub fn symbol(&self, distance: usize) -> &'a str {
        self.window[distance].symbol()
    }

    pub fn eat(&mut self, symbol: &str) -> bool {
        let found = self.symbol(0) == symbol;
        if found {
            self.advance();
        }
        found
    }

    pub fn expect(&mut self, symbol: &str) -> Parsed<()> {
        if self.eat(symbol) { Ok(()) } else { self.expected(&format!("`{symbol}`")) }
    }

    pub fn name(&mut self) -> Parsed<&'a str> {
        if self.peek().kind == Kind::Name { Ok(self.advance().text) } else { self.expected("a name") }
    }

    /// Items between commas, the last of which may be followed by one, and then the closing symbol.
    pub fn separated<T>(&mut self, close: &str, mut item: impl FnMut(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        let mut items = Vec::new();
        while !self.eat(close) {
            items.push(item(self)?);
            if !self.eat(",") && self.symbol(0) != close {
                return self.expected(&format!("`,` or `{close}`"));
            }
        }
        Ok(items)
    }

    pub fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.depth == DEEPEST {
            return self.fault(format!("expressions may be nested only {DEEPEST} deep"));
        }
        self.depth += 1;
        let result = parse(self);
        self.depth -= 1;
        result
    }

    pub fn expected<T>(&self, wanted: &str) -> Parsed<T> {
        let found = match self.peek() {
            Token { kind: Kind::End, .. } => "the end of the text".into(),
            Token { kind: Kind::String | Kind::StringPiece, .. } => "a string".into(),
            Token { text, .. } => format!("`{text}`"),
        };
        self.fault(format!("syntax error: expected {wanted}, found {found}"))
    }

    pub fn unsupported<T>(&self, feature: &str) -> Parsed<T> {
        self.fault(format!("{feature} are not supported"))
    }

    pub fn fault<T>(&self, message: String) -> Parsed<T> {
        Err(Fault { place: self.place(), message })
    }
}
