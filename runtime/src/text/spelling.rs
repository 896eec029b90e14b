//! How a name or a string is written.

use crate::syntax::{self, Operator};
use std::fmt::Write;

/// What the printer must know about a name. Worked out once for each of a program's symbols.
#[derive(Clone, Copy, Default)]
pub struct Spelling {
    /// It needs no quotes.
    pub bare: bool,
    /// It is bare, and would run into a sign before it.
    pub signs: bool,
    pub infix: Option<Operator>,
    pub prefix: Option<Operator>,
}

impl Spelling {
    pub fn of(name: &str) -> Spelling {
        let bare = syntax::is_bare_name(name);
        let signs = bare && name.bytes().next().is_some_and(syntax::is_sign);
        Spelling { bare, signs, infix: syntax::infix(name), prefix: syntax::prefix(name) }
    }

    /// Whether the name can stand anywhere without being taken for an operator or part of one.
    pub fn is_plain(&self) -> bool {
        !self.signs && self.infix.is_none() && self.prefix.is_none()
    }
}

/// The most bytes that quoting turns one byte into.
pub const WIDEST_ESCAPE: usize = 4;

pub fn push_quoted(out: &mut String, text: &str, quote: char) {
    out.push(quote);
    for character in text.chars() {
        match character {
            '\n' => out.push_str("\\n"),
            '\t' => out.push_str("\\t"),
            '\r' => out.push_str("\\r"),
            '\u{8}' => out.push_str("\\b"),
            _ if character == '\\' || character == quote => out.extend(['\\', character]),
            _ if character.is_control() => _ = write!(out, "\\x{:02x}", u32::from(character)),
            _ => out.push(character),
        }
    }
    out.push(quote);
}

/// The shortest digits that read back equal, always with a point.
pub fn push_float(out: &mut String, value: f64) {
    let start = out.len();
    _ = write!(out, "{value:?}");
    if let Some(exponent) = out[start..].find('e').filter(|_| !out[start..].contains('.')) {
        out.insert_str(start + exponent, ".0");
    }
}
