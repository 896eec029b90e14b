//! Terms: their representation, symbols, operands, equality and order. They know nothing of rules.

mod cell;
mod equality;
mod extras;
mod free;
mod literal;
pub mod operands;
mod order;
mod sort_key;
mod spelling;
mod status;
mod symbols;
pub mod tag;
mod translate;
mod twins;
pub mod variables;
mod word;
mod word_map;

pub use cell::Shell;
pub use equality::{hash_ending, mix};
pub use literal::Literal;
pub use spelling::{ShortName, Spelling};
pub use symbols::{Functor, Role, Symbol, Symbols};
pub use tag::Tag;
pub use translate::Translator;
pub(crate) use twins::Twins;
pub use word::{Ref, Term};
pub(crate) use word_map::{WordMap, WordSet};

use num_bigint::BigInt;

impl Term {
    #[inline]
    pub fn try_small(value: i64) -> Option<Term> {
        (value << 1 >> 1 == value).then(|| Term::small(value))
    }

    #[inline]
    pub fn from_int(value: i64) -> Term {
        #[cold]
        fn big(value: i64) -> Term {
            Term::from_big(BigInt::from(value))
        }
        Term::try_small(value).unwrap_or_else(|| big(value))
    }

    pub fn from_digits(digits: &str) -> Term {
        Term::from_big(digits.parse().expect("the caller wrote digits"))
    }

    /// A compound of a known arity, in a new cell.
    #[inline]
    pub fn node<const N: usize>(tag: Tag, arguments: [Term; N]) -> Term {
        Shell::NONE.build(crate::memory::Heap::current(), tag, arguments)
    }

    /// The items before `tail`. The cells count as normalised.
    pub fn list(items: impl DoubleEndedIterator<Item = Term>, tail: Term) -> Term {
        items.rfold(tail, |tail, item| Term::node(tag::CONS, [item, tail]))
    }

    /// Marks a term that was just built as not normalised.
    #[inline]
    pub fn raw(self) -> Term {
        self.view().mark_raw();
        self
    }

    /// Marks a term as normal before its own rules are tried. Its other owners must still find it raw.
    #[inline]
    pub(crate) fn claim_normal(&mut self) {
        if self.view().is_raw() {
            self.unshare();
            self.view().mark_normal();
        }
    }
}

impl<'a> Ref<'a> {
    /// The value of an integer of up to 63 bits.
    #[inline]
    pub fn int(self) -> Option<i64> {
        self.unboxed().or_else(|| if self.tag() == tag::BOXED_INT { self.unwrapped().unboxed() } else { None })
    }

    /// Whether it is this integer, of up to 63 bits.
    #[inline(always)]
    pub fn is_number(self, value: i64) -> bool {
        self.is(Ref::small(value)) || self.tag() == tag::BOXED_INT && self.unwrapped().is(Ref::small(value))
    }

    /// The `n` of a variable `V_n`, which is fresh or has that name.
    pub fn variable_number(self) -> Option<u64> {
        (self.tag() == tag::FRESH_VARIABLE).then(|| self.unwrapped().bits() >> 17)
    }

    pub fn variable_name(self) -> Option<&'a str> {
        if self.tag() == tag::VARIABLE { self.slots()[0].view().string() } else { None }
    }

    /// The arguments of a compound that is not AC. Empty for any other term.
    #[inline]
    pub fn arguments(self) -> &'a [Term] {
        &self.slots()[usize::from(self.tag().has_name_slot())..]
    }

    /// The items of a list that ends in `[]`.
    pub fn items(mut self) -> Option<Vec<Ref<'a>>> {
        let mut items = Vec::new();
        while self.tag() == tag::CONS {
            let [item, tail] = self.args();
            items.push(item);
            self = tail;
        }
        (self.tag() == tag::NIL).then_some(items)
    }

    /// The number of arguments or operands.
    pub fn arity(self) -> usize {
        self.bag().map_or_else(|| self.arguments().len(), operands::Bag::len)
    }

    #[inline]
    pub fn is_int(self) -> bool {
        self.unboxed().is_some() || matches!(self.tag(), tag::BOXED_INT | tag::BIG_INT)
    }

    #[inline]
    pub fn is_float(self) -> bool {
        self.tag() == tag::FLOAT
    }

    #[inline]
    pub fn is_string(self) -> bool {
        self.tag() == tag::STRING
    }

    #[inline]
    pub fn is_var(self) -> bool {
        matches!(self.tag(), tag::VARIABLE | tag::FRESH_VARIABLE)
    }

    #[inline]
    pub fn is_functor(self) -> bool {
        !(self.is_int() || self.is_float() || self.is_string() || self.is_var())
    }
}
