//! Text to tokens.

use std::sync::LazyLock;

use crate::source::{Fault, LINE_ENDS, Place};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Kind {
    Name,
    /// A keyword, operator or punctuation mark.
    Symbol,
    /// `$T` or `$$E`.
    TypeVariable,
    Integer,
    Float,
    /// A whole string, or its last piece.
    String,
    /// A piece of a string that an interpolation `\(...)` follows.
    StringPiece,
    End,
}

#[derive(Debug, Clone, Copy)]
pub struct Token<'a> {
    pub kind: Kind,
    /// Without quotes, and for a symbol in its usual spelling.
    pub text: &'a str,
    pub place: Place,
}

impl<'a> Token<'a> {
    /// The keyword or mark, or else an empty string.
    pub fn symbol(self) -> &'a str {
        if self.kind == Kind::Symbol { self.text } else { "" }
    }
}

/// In alphabetical order.
static KEYWORDS: LazyLock<Vec<&str>> = LazyLock::new(|| {
    let words = "ann annotation any array bool case constraint default diff div else elseif endif enum false float \
        function if in include infinity int intersect let list maximize minimize mod not of opt output par predicate \
        record satisfy set solve string subset superset symdiff test then true tuple type union var where xor";
    words.split_whitespace().collect()
});

/// Each comes before its prefixes.
const MARKS: &[&str] = &[
    "(", ")", "]", ";", "[|", "|]", "[", "|", "{", "}", "<..<", "<..", "..<", "<->", "<-", "<=", "<>", "<", ">=", ">",
    "->", "-", "++", "+", "*", "/\\", "\\/", "/", "^", "!=", "=", "..", "::", ":", "`", "_",
];

const SYNONYMS: &[(&str, &str)] = &[
    ("==", "="),
    ("∧", "/\\"),
    ("∨", "\\/"),
    ("¬", "not"),
    ("→", "->"),
    ("←", "<-"),
    ("↔", "<->"),
    ("≠", "!="),
    ("≤", "<="),
    ("≥", ">="),
    ("∈", "in"),
    ("⊆", "subset"),
    ("⊇", "superset"),
    ("∪", "union"),
    ("∩", "intersect"),
];

/// Makes tokens on demand, since all those of a data file would take many times its size.
#[derive(Clone)]
pub struct Lexer<'a> {
    rest: &'a str,
    end: usize,
    /// For each open round bracket, whether it began an interpolation.
    brackets: Vec<bool>,
    /// What made the tokens end early.
    pub fault: Option<Fault>,
}

impl<'a> Lexer<'a> {
    /// For a text that starts at `origin`.
    pub fn new(text: &'a str, origin: Place) -> Self {
        Lexer { rest: text, end: origin.0 + text.len(), brackets: Vec::new(), fault: None }
    }

    /// After the last token, and after a fault, this is [`Kind::End`] for ever.
    pub fn next_token(&mut self) -> Token<'a> {
        self.try_next_token().unwrap_or_else(|fault| {
            (self.rest, self.fault) = ("", Some(fault));
            Token { kind: Kind::End, text: "", place: self.place() }
        })
    }

    fn try_next_token(&mut self) -> Result<Token<'a>, Fault> {
        self.skip_layout()?;
        let place = self.place();
        let (kind, text) = self.token().map_err(|message| Fault { place, message })?;
        Ok(Token { kind, text, place })
    }

    fn place(&self) -> Place {
        Place(self.end - self.rest.len())
    }

    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.rest.split_at(length);
        self.rest = rest;
        taken
    }

    /// Where the run of matching characters from `start` ends.
    fn run(&self, start: usize, matches: impl Fn(char) -> bool) -> usize {
        self.rest[start..].find(|c| !matches(c)).map_or(self.rest.len(), |length| start + length)
    }

    fn skip_layout(&mut self) -> Result<(), Fault> {
        loop {
            self.take(self.run(0, |c| c.is_whitespace() || c == '\u{feff}'));
            if self.rest.starts_with('%') {
                self.take(self.run(0, |c| !LINE_ENDS.contains(&c)));
            } else if let Some(comment) = self.rest.strip_prefix("/*") {
                let unclosed = || Fault { place: self.place(), message: "the comment is never closed".into() };
                self.take(comment.find("*/").ok_or_else(unclosed)? + 4);
            } else {
                return Ok(());
            }
        }
    }

    fn token(&mut self) -> Result<(Kind, &'a str), String> {
        let in_word = |c: char| c.is_alphanumeric() || c == '_';
        let Some(first) = self.rest.chars().next() else { return Ok((Kind::End, "")) };
        match first {
            '0'..='9' => Ok(self.number()),
            ',' => Ok((Kind::Symbol, self.take(1))),
            '"' => self.string_piece(),
            ')' if self.brackets.pop() == Some(true) => self.string_piece(),
            '\'' => self.quoted_name(),
            '$' => Ok((Kind::TypeVariable, self.take(self.run(0, |c| c == '$' || in_word(c))))),
            _ if first.is_alphabetic() || first == '_' && self.rest[1..].starts_with(in_word) => {
                let word = self.take(self.run(0, in_word));
                Ok((if KEYWORDS.binary_search(&word).is_ok() { Kind::Symbol } else { Kind::Name }, word))
            }
            _ => self.mark().map(|mark| (Kind::Symbol, mark)).ok_or_else(|| format!("unexpected character `{first}`")),
        }
    }

    fn mark(&mut self) -> Option<&'static str> {
        let mut spellings = SYNONYMS.iter().copied().chain(MARKS.iter().map(|&mark| (mark, mark)));
        let (spelling, mark) = spellings.find(|(spelling, _)| self.rest.starts_with(spelling))?;
        self.take(spelling.len());
        if mark == "(" {
            self.brackets.push(false);
        }
        Some(mark)
    }

    fn number(&mut self) -> (Kind, &'a str) {
        if self.rest.starts_with("0x") || self.rest.starts_with("0o") {
            return (Kind::Integer, self.take(self.run(2, |c| c.is_ascii_hexdigit())));
        }
        let digits = |start| self.run(start, |c| c.is_ascii_digit());
        let whole = digits(0);
        let mut end = whole;
        if let [b'.', b'0'..=b'9', ..] = self.rest.as_bytes()[end..] {
            end = digits(end + 1);
        }
        if let [b'e' | b'E', b'0'..=b'9', ..] | [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] =
            self.rest.as_bytes()[end..]
        {
            end = digits(end + 2);
        }
        (if end == whole { Kind::Integer } else { Kind::Float }, self.take(end))
    }

    fn quoted_name(&mut self) -> Result<(Kind, &'a str), String> {
        let end = self.run(1, |c| c != '\'' && !LINE_ENDS.contains(&c));
        if !self.rest[end..].starts_with('\'') {
            return Err("the quoted name is never closed".into());
        }
        Ok((Kind::Name, &self.take(end + 1)[1..end]))
    }

    /// From a quote, or the bracket that ends an interpolation, to the closing quote or the next interpolation.
    fn string_piece(&mut self) -> Result<(Kind, &'a str), String> {
        let mut end = 1;
        loop {
            match self.rest.as_bytes()[end..] {
                [b'"', ..] => return Ok((Kind::String, &self.take(end + 1)[1..end])),
                [b'\\', b'(', ..] => {
                    self.brackets.push(true);
                    return Ok((Kind::StringPiece, &self.take(end + 2)[1..end]));
                }
                [b'\\', _, ..] => end += 2,
                [] | [b'\n', ..] => return Err("the string is never closed".into()),
                _ => end += 1,
            }
        }
    }
}

/// The characters that the text of a string token stands for.
pub fn unescape(text: &str) -> String {
    let mut characters = text.chars();
    let mut next = || match characters.next()? {
        '\\' => characters.next().map(|escaped| match escaped {
            'n' => '\n',
            't' => '\t',
            other => other,
        }),
        plain => Some(plain),
    };
    std::iter::from_fn(&mut next).collect()
}
