//! The one reader of programs and goals. It knows nothing of how terms are represented.
//!
//! `bytes → text → tokens → nodes in postorder`. No step recurses, and each takes linear time.

mod encoding;
mod error;
mod escapes;
mod lexer;
mod operators;
mod parser;
mod position;
mod splitter;

pub use encoding::decode;
pub use error::{Cause, Error};
pub use lexer::{Lexer, Token, TokenKind, is_bare_name, is_sign, is_variable_name, is_word_character};
pub use operators::{BACK_QUOTED, Fixity, MAX_PRIORITY, Operator, Operators, infix, is_ac, prefix};
pub use parser::{Clause, Node, NodeKind, Reader, read_term};
pub use position::{Position, Span};
pub use splitter::{BadBytes, Goal, Goals, Splitter};

/// The name of the empty list.
pub const NIL: &str = "[]";
/// The name of a list cell.
pub const CONS: &str = "[|]";
/// The sign after a segment's variable, `Xs...`.
pub const SEGMENT: &str = "...";
/// The sign before the variable of an optional operand, `?A`.
pub const OPTIONAL: &str = "?";

/// In the name of a private symbol, this stands before what tells it from its namesakes. Unicode keeps it out of text.
pub const PRIVATE: char = '\u{FFFF}';

/// The name by which a symbol is written, printed and ordered.
pub fn plain_name(name: &str) -> &str {
    name.split_once(PRIVATE).map_or(name, |(plain, _)| plain)
}
