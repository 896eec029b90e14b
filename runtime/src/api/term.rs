//! The public term: how it is built, compared and printed.

use super::Error;
use crate::limits;
use crate::memory::MayOutliveThread;
use crate::syntax::{self, Position};
use crate::term::variables::{self, Era, Freshness};
use crate::term::{Ref, Symbols, Term as Word, Translator, operands, tag};
use crate::text;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::str::FromStr;
use std::sync::LazyLock;
use std::{fmt, iter, ptr};

/// A Cadmium term. It is immutable, cheap to clone, and can be given to any program.
///
/// Equality, order and hash are those of the language: the operands of `+`, `*`, `/\`, `\/` and the other AC
/// operators have neither order nor nesting, and annotations play no part. A term displays as text that parses
/// back to an equal term.
///
/// ```
/// use cadmium_runtime::Term;
///
/// let sum = Term::compound("+", [Term::from(1), Term::compound("f", [Term::atom("a")])]);
/// assert_eq!(sum.to_string(), "f(a) + 1");
/// assert_eq!(sum, "1 + f(a)".parse()?);
/// # Ok::<(), cadmium_runtime::Error>(())
/// ```
///
/// A term lives in its thread's memory, so it is neither `Send` nor `Sync`. Send its text instead.
#[derive(Clone)]
pub struct Term {
    pub(super) word: Word,
    /// What the tags in `word` mean.
    pub(super) symbols: &'static Symbols,
    pub(super) era: Era,
    _last: MayOutliveThread,
}

/// For terms that were made without a program.
static OWN_SYMBOLS: LazyLock<Symbols> = LazyLock::new(|| Symbols::new(&[]));

pub(super) fn own_symbols() -> &'static Symbols {
    &OWN_SYMBOLS
}

impl Term {
    /// The atom of this name, which may be any text. `[]` is the empty list.
    pub fn atom(name: &str) -> Term {
        Term::plain(OWN_SYMBOLS.functor(name, 0).build(iter::empty()))
    }

    /// `name(arguments...)`, or the atom if there are none. The term of an AC operator is flattened, and with one
    /// operand it is that operand.
    pub fn compound(name: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
        Term::of_parts(arguments, |symbols, arguments| symbols.functor(name, arguments.len()).build(arguments))
    }

    /// The list of these items.
    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        let cons = |tail, item| Word::node(tag::CONS, [item, tail]).raw();
        Term::of_parts(items, |_, items| items.rfold(Word::atom(tag::NIL), cons))
    }

    /// The variable of this name: an unknown that rules may match.
    ///
    /// # Errors
    /// Unless the name is a word that starts with a capital or `_`, other than `_` alone.
    pub fn variable(name: &str) -> Result<Term, Error> {
        if name == "_" || !syntax::is_variable_name(name) {
            return Err(Error::Conversion { expected: "the name of a variable", found: format!("{name:?}") });
        }
        let word = Word::variable(name);
        Ok(if variables::number_in(name).is_some() { Term::new(word, &OWN_SYMBOLS) } else { Term::plain(word) })
    }

    /// This term with more annotations, as in `term::a::b`.
    #[must_use]
    pub fn annotated(self, annotations: impl IntoIterator<Item = Term>) -> Term {
        Term::of_parts(iter::once(self).chain(annotations), |_, words| {
            operands::annotated(words.next().expect("the term comes first"), words)
        })
    }

    /// For a word that was made just now.
    #[inline]
    pub(crate) fn new(word: Word, symbols: &'static Symbols) -> Term {
        Term::of_era(word, symbols, Era::current())
    }

    #[inline]
    pub(super) fn of_era(word: Word, symbols: &'static Symbols, era: Era) -> Term {
        Term { word, symbols, era, _last: MayOutliveThread }
    }

    /// For a word that has only the tags that all programs share, and no variable `V_n`.
    pub(super) fn plain(word: Word) -> Term {
        Term { word, symbols: &OWN_SYMBOLS, era: Era::default(), _last: MayOutliveThread }
    }

    pub(super) fn part(&self, part: Ref<'_>) -> Term {
        Term { word: part.owned(), _last: MayOutliveThread, ..*self }
    }

    fn of_parts(parts: impl IntoIterator<Item = Term>, build: impl FnOnce(&Symbols, &mut dyn Words) -> Word) -> Term {
        let parts: Vec<Term> = parts.into_iter().collect();
        let (symbols, has_era) = (common_symbols(&parts), parts.iter().any(|part| part.era != Era::default()));
        let word = build(symbols, &mut parts.into_iter().map(|part| part.into_word(symbols)));
        Term { word, symbols, era: if has_era { Era::current() } else { Era::default() }, _last: MayOutliveThread }
    }

    /// The term in these tags, and in the variables of the goal that is running.
    pub(super) fn into_word(self, symbols: &Symbols) -> Word {
        if ptr::eq(self.symbols, symbols) && !self.era.is_past() { self.word } else { self.raw_copy(symbols) }
    }

    /// The same as a term that no rule has seen.
    pub(crate) fn raw_copy(&self, symbols: &Symbols) -> Word {
        let variable = if self.era.is_past() { variables::by_name } else { variables::same };
        Translator::new(self.symbols, symbols, &variable).copy(self.word.view())
    }

    pub(super) fn read(text: &str) -> Result<Term, Error> {
        let nodes = syntax::read_term(text).map_err(|error| Error::syntax(&error, text, Position::START))?;
        let _freshness = Freshness::begin();
        Ok(Term::new(text::read(&OWN_SYMBOLS, nodes), &OWN_SYMBOLS))
    }

    /// Calls `compare` with the two terms in the tags of one program.
    fn beside<R>(&self, other: &Term, compare: impl FnOnce(&Symbols, Ref<'_>, Ref<'_>) -> R) -> R {
        let symbols = common_symbols([self, other]);
        // To a term from elsewhere, an operator that one program has declared AC is an ordinary compound.
        let symbols =
            if symbols.declares_ac() && !ptr::eq(self.symbols, other.symbols) { own_symbols() } else { symbols };
        compare(symbols, self.clone().into_word(symbols).view(), other.clone().into_word(symbols).view())
    }
}

/// A program's, if any term has those: its results are the terms that are large.
fn common_symbols<'a>(terms: impl IntoIterator<Item = &'a Term>) -> &'static Symbols {
    let own = &*OWN_SYMBOLS;
    terms.into_iter().map(|term| term.symbols).find(|&symbols| !ptr::eq(symbols, own)).unwrap_or(own)
}

trait Words: DoubleEndedIterator<Item = Word> + ExactSizeIterator {}

impl<I: DoubleEndedIterator<Item = Word> + ExactSizeIterator> Words for I {}

/// Reads one term, with or without a full stop. Nothing is rewritten. Each `_` is a new variable only within its text,
/// but in a foreign function it is new to the whole goal, whose limits then apply.
impl FromStr for Term {
    type Err = Error;

    fn from_str(text: &str) -> Result<Term, Error> {
        limits::attempt(|| Term::read(text)).map_err(Error::of)?
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&text::print_portably(self.symbols, self.word.view()))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Term) -> bool {
        self.beside(other, |_, a, b| a.equals(b))
    }
}

impl Eq for Term {}

impl PartialOrd for Term {
    fn partial_cmp(&self, other: &Term) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The standard order: atoms and compounds, then numbers, then variables, then strings.
impl Ord for Term {
    fn cmp(&self, other: &Term) -> Ordering {
        self.beside(other, Symbols::compare)
    }
}

impl Hash for Term {
    fn hash<H: Hasher>(&self, state: &mut H) {
        // A word's hash depends on its tags, and equal terms may come from different programs.
        let copy = || Translator::new(self.symbols, &OWN_SYMBOLS, &variables::ordinary).copy(self.word.view());
        let is_plain = ptr::eq(self.symbols, &*OWN_SYMBOLS) && self.era == Era::default();
        state.write_u32(if is_plain { self.word.view().hash() } else { copy().view().hash() });
    }
}
