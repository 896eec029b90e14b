//! Taking a term apart.

use super::Term;
use crate::limits::Depth;
use crate::term::{Ref, tag};
use num_bigint::BigInt;
use std::borrow::Cow;
use std::fmt;
use std::iter::{self, FusedIterator};

/// The top of a term, to `match` on.
///
/// ```
/// use cadmium_runtime::{Term, View};
///
/// fn value(term: &Term) -> Option<i64> {
///     match term.view() {
///         View::Int(value) => Some(value),
///         View::Atom("zero") => Some(0),
///         View::Compound(name, arguments) => match (name, arguments.as_slice()) {
///             ("+", operands) => operands.iter().map(value).sum(),
///             ("-", [a, b]) => Some(value(a)? - value(b)?),
///             _ => None,
///         },
///         _ => None,
///     }
/// }
///
/// assert_eq!(value(&"1 + zero + (7 - 2)".parse()?), Some(6));
/// # Ok::<(), cadmium_runtime::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
pub enum View<'a> {
    /// An integer that fits in an `i64`.
    Int(i64),
    /// Any other integer.
    BigInt(&'a BigInt),
    /// A float, which is finite.
    Float(f64),
    /// A string.
    String(&'a str),
    /// A variable, by the name that it prints as.
    Variable(Cow<'a, str>),
    /// An atom. The empty list is `[]`.
    Atom(&'a str),
    /// A name and its arguments, as [`Term::arguments`] gives them. A list cell is `[|]`; see [`Term::items`].
    Compound(&'a str, Vec<Term>),
}

impl Term {
    /// The top of the term, to `match` on.
    pub fn view(&self) -> View<'_> {
        let term = self.word.view();
        if let Some(name) = self.name() {
            if term.arity() == 0 { View::Atom(name) } else { View::Compound(name, self.arguments().collect()) }
        } else if let Some(value) = term.int() {
            View::Int(value)
        } else if let Some(value) = term.big() {
            i64::try_from(value).map_or(View::BigInt(value), View::Int)
        } else if let Some(value) = term.float() {
            View::Float(value)
        } else if let Some(text) = term.string() {
            View::String(text)
        } else {
            let fresh = || format!("V_{}", term.variable_number().unwrap_or_default()).into();
            View::Variable(term.variable_name().map_or_else(fresh, Cow::Borrowed))
        }
    }

    /// The name of an atom or compound.
    pub fn name(&self) -> Option<&str> {
        self.symbols.name(self.word.view())
    }

    /// The number of arguments or AC operands, and 0 for a term that is not compound.
    pub fn arity(&self) -> usize {
        self.word.view().arity()
    }

    /// The arguments of a compound, or all operands of an AC term in the standard order.
    pub fn arguments(&self) -> impl ExactSizeIterator<Item = Term> {
        self.parts_of(self.word.view())
    }

    /// The term's operands under an AC operator, in the standard order: none if it is the operator's atom, and
    /// itself if it has another name. So `a` is a conjunction of one conjunct.
    pub fn operands<'a>(&'a self, operator: &str) -> impl Iterator<Item = Term> + use<'a> {
        let is_own = self.name() == Some(operator);
        is_own.then(|| self.arguments()).into_iter().flatten().chain((!is_own).then(|| self.clone()))
    }

    /// As [`Term::operands`], without the cost of sorting them. The order is unspecified, but the same on every run.
    pub fn unsorted_operands<'a>(&'a self, operator: &str) -> impl Iterator<Item = Term> + use<'a> {
        let bag = self.word.view().bag().filter(|_| self.name() == Some(operator));
        let others = bag.is_none().then(|| self.operands(operator));
        bag.into_iter().flat_map(|bag| bag.iter()).map(|operand| self.part(operand)).chain(others.into_iter().flatten())
    }

    /// The items of a list, or `None` unless the term is a list that ends in `[]`.
    pub fn items(&self) -> Option<Items<'_>> {
        let cells =
            iter::successors(Some(self.word.view()), |cell| (cell.tag() == tag::CONS).then(|| cell.args::<2>()[1]));
        let (len, end) = cells.enumerate().last()?;
        (end.tag() == tag::NIL).then_some(Items { list: self, rest: self.word.view(), len })
    }

    /// The annotations, in the standard order.
    pub fn annotations(&self) -> impl Iterator<Item = Term> {
        let notes = self.word.view().notes();
        let is_set = notes.tag() == tag::NOTES || notes.tag() == tag::NOTES.unit();
        is_set.then(|| self.parts_of(notes)).into_iter().flatten().chain((!is_set).then(|| self.part(notes)))
    }

    fn parts_of<'a>(&'a self, term: Ref<'a>) -> impl ExactSizeIterator<Item = Term> {
        let mut operands = term.bag().map(|bag| self.symbols.sorted(bag, Depth::default()));
        (0..term.arity()).map(move |index| {
            self.part(operands.as_mut().and_then(Iterator::next).unwrap_or_else(|| term.arguments()[index].view()))
        })
    }
}

/// The items of a list; see [`Term::items`].
#[derive(Clone)]
pub struct Items<'a> {
    list: &'a Term,
    rest: Ref<'a>,
    len: usize,
}

impl Iterator for Items<'_> {
    type Item = Term;

    fn next(&mut self) -> Option<Term> {
        self.len = self.len.checked_sub(1)?;
        let [item, tail] = self.rest.args();
        self.rest = tail;
        Some(self.list.part(item))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.len, Some(self.len))
    }
}

impl ExactSizeIterator for Items<'_> {}

impl FusedIterator for Items<'_> {}

impl fmt::Debug for Items<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(self.clone()).finish()
    }
}
