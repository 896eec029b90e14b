//! Why a term does not fit a type.

use super::{Ref, Word};
use crate::api::Error;
use crate::term::{Symbols, tag};
use crate::text::{self, Annotations};

/// Variants are tried in turn, so a miss must cost nothing until it is known to be an error.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Miss {
    /// The term is of another kind. The caller knows what it expected.
    Top,
    /// The reader has the cause.
    Inside,
}

pub(super) enum Mismatch {
    Subterm { expected: &'static str, found: Word, parent: Option<Word> },
    Other(Error),
}

impl Mismatch {
    pub fn into_error(self, symbols: &Symbols) -> Error {
        match self {
            Mismatch::Other(error) => error,
            Mismatch::Subterm { expected, found, parent } => {
                let around = parent.map(|parent| format!(" in `{}`", shown(symbols, parent.view())));
                let found = format!("`{}`{}", shown(symbols, found.view()), around.unwrap_or_default());
                Error::Conversion { expected, found }
            }
        }
    }
}

/// The start of a term, however large it is.
fn shown(symbols: &Symbols, term: Ref<'_>) -> String {
    const SYMBOLS: usize = 40;
    const CHARACTERS: usize = 300;
    let mut text = text::print(symbols, shortened(symbols, term, &mut { SYMBOLS }).view(), Annotations::Hidden);
    if let Some((end, _)) = text.char_indices().nth(CHARACTERS) {
        text.replace_range(end.., "...");
    }
    text
}

fn shortened(symbols: &Symbols, term: Ref<'_>, allowance: &mut usize) -> Word {
    let gap = || symbols.functor("...", 0).build(std::iter::empty());
    let Some(name) = symbols.name(term).filter(|_| term.arity() > 0) else { return term.owned() };
    if *allowance == 0 {
        return gap();
    }
    let operands = term.bag().into_iter().flat_map(|bag| bag.iter());
    let shown = if term.tag() == tag::CONS { 2 } else { *allowance };
    *allowance = allowance.saturating_sub(term.arity());
    let parts = term.arguments().iter().map(Word::view).chain(operands).take(shown);
    let mut parts: Vec<Word> = parts.map(|part| shortened(symbols, part, allowance)).collect();
    parts.extend((parts.len() < term.arity()).then(gap));
    symbols.functor(name, parts.len()).build(parts.into_iter())
}
