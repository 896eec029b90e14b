//! How a name is written.

use crate::syntax::{self, Fixity, Operator, Operators};

/// What the printer must know about a name. Worked out once for each of a program's symbols.
#[derive(Clone, Copy, Default)]
pub struct Spelling {
    /// It needs no quotes.
    pub bare: bool,
    /// It is bare, and would run into a sign before it.
    pub signs: bool,
    pub infix: Option<Operator>,
    pub prefix: Option<Operator>,
    pub postfix: Option<Operator>,
}

impl Spelling {
    pub fn of(name: &str, operators: &Operators) -> Spelling {
        let bare = syntax::is_bare_name(name);
        let signs = bare && name.bytes().next().is_some_and(syntax::is_sign);
        let [infix, prefix, postfix] =
            [Fixity::Infix, Fixity::Prefix, Fixity::Postfix].map(|it| operators.get(name, it));
        Spelling { bare, signs, infix, prefix, postfix }
    }

    /// Whether the name can stand anywhere without being taken for an operator or part of one.
    pub fn is_plain(&self) -> bool {
        !self.signs && self.infix.is_none() && self.prefix.is_none() && self.postfix.is_none()
    }
}

/// A short name that needs no care, padded so that writing it is one copy of a fixed size.
#[derive(Clone, Copy)]
pub struct ShortName {
    /// The name, an opening bracket, and padding.
    pub padded: [u8; 16],
    /// Of the name alone.
    pub len: u8,
}

impl ShortName {
    pub fn of(name: &str, spelling: Spelling) -> Option<ShortName> {
        let mut padded = [b'('; 16];
        padded[..15].get_mut(..name.len())?.copy_from_slice(name.as_bytes());
        (spelling.bare && spelling.is_plain()).then_some(ShortName { padded, len: name.len() as u8 })
    }
}
