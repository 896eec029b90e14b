//! The public term: how it is built, compared and printed.

use super::translate::Translator;
use crate::syntax::{self, Position};
use crate::term::{Ref, Symbols, Term as Word, tag};
use crate::text::{self, Annotations};
use crate::{Error, ac};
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
}

/// For terms that were made without a program.
static OWN_SYMBOLS: LazyLock<Symbols> = LazyLock::new(|| Symbols::new(&[]));

impl Term {
    /// The atom of this name, which may be any text. `[]` is the empty list.
    pub fn atom(name: &str) -> Term {
        Term::plain(OWN_SYMBOLS.functor(name, 0).build(iter::empty()))
    }

    /// `name(arguments...)`, or the atom if there are none. The term of an AC operator is flattened, and with one
    /// operand it is that operand.
    pub fn compound(name: &str, arguments: impl IntoIterator<Item = Term>) -> Term {
        let (symbols, arguments) = united(arguments);
        Term { word: symbols.functor(name, arguments.len()).build(arguments), symbols }
    }

    /// The list of these items.
    pub fn list(items: impl IntoIterator<Item = Term>) -> Term {
        let (symbols, items) = united(items);
        let word = items.rfold(Word::atom(tag::NIL), |tail, item| Word::node(tag::CONS, [item, tail]).raw());
        Term { word, symbols }
    }

    /// The variable of this name: an unknown that rules may match.
    ///
    /// # Errors
    /// Unless the name is a word that starts with a capital or `_`, other than `_` alone.
    pub fn variable(name: &str) -> Result<Term, Error> {
        if name == "_" || !syntax::is_variable_name(name) {
            return Err(Error::Conversion { expected: "the name of a variable", found: format!("{name:?}") });
        }
        Ok(Term::plain(Word::variable(name)))
    }

    /// This term with more annotations, as in `term::a::b`.
    #[must_use]
    pub fn annotated(self, annotations: impl IntoIterator<Item = Term>) -> Term {
        let (symbols, mut words) = united(iter::once(self).chain(annotations));
        let word = words.next().expect("the term comes first");
        Term { word: ac::annotated(word, words), symbols }
    }

    /// For a word that has only the tags that all programs share.
    pub(super) fn plain(word: Word) -> Term {
        Term { word, symbols: &OWN_SYMBOLS }
    }

    pub(super) fn part(&self, part: Ref<'_>) -> Term {
        Term { word: part.owned(), symbols: self.symbols }
    }

    pub(super) fn into_word(self, symbols: &Symbols) -> Word {
        if ptr::eq(self.symbols, symbols) {
            self.word
        } else {
            Translator::new(self.symbols, symbols).copy(self.word.view())
        }
    }

    /// Calls `compare` with the two terms in the tags of one program.
    fn beside<R>(&self, other: &Term, compare: impl FnOnce(&Symbols, Ref<'_>, Ref<'_>) -> R) -> R {
        let symbols = common_symbols([self, other]);
        compare(symbols, self.clone().into_word(symbols).view(), other.clone().into_word(symbols).view())
    }
}

/// A program's, if any term has those: its results are the terms that are large.
fn common_symbols<'a>(terms: impl IntoIterator<Item = &'a Term>) -> &'static Symbols {
    let own = &*OWN_SYMBOLS;
    terms.into_iter().map(|term| term.symbols).find(|&symbols| !ptr::eq(symbols, own)).unwrap_or(own)
}

fn united(
    terms: impl IntoIterator<Item = Term>,
) -> (&'static Symbols, impl DoubleEndedIterator<Item = Word> + ExactSizeIterator) {
    let terms: Vec<Term> = terms.into_iter().collect();
    let symbols = common_symbols(&terms);
    (symbols, terms.into_iter().map(|term| term.into_word(symbols)))
}

/// Reads one term, with or without a full stop. Nothing is rewritten. Each `_` is a new variable only within its text.
impl FromStr for Term {
    type Err = Error;

    fn from_str(text: &str) -> Result<Term, Error> {
        let nodes = syntax::read_term(text).map_err(|error| Error::syntax(&error, text, Position::START))?;
        Ok(Term::plain(text::read(&OWN_SYMBOLS, &nodes).0))
    }
}

impl fmt::Display for Term {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&text::print(self.symbols, self.word.view(), Annotations::Shown))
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
        state.write_u32(self.clone().into_word(&OWN_SYMBOLS).view().hash());
    }
}
