//! Rust's numbers, strings, booleans and vectors as terms, and back.

use super::{Error, Term};
use crate::term::{Term as Word, tag};
use num_bigint::BigInt;

impl Term {
    /// Names the term in a few words, however large it is.
    fn is_not(&self, expected: &'static str) -> Error {
        let found = match (self.name(), self.arity()) {
            (Some(_), _) if self.word.tag() == tag::CONS => "a list".to_owned(),
            (Some(name), arity @ 1..) => format!("a term of `{name}/{arity}`"),
            _ => format!("`{:.40}`", self.part(self.word.clone().with_extras(None).view())),
        };
        Error::Conversion { expected, found }
    }
}

/// `TryFrom` for a borrowed and an owned term.
macro_rules! from_term {
    ($target:ty, $expected:expr, |$word:ident| $value:expr) => {
        impl TryFrom<&Term> for $target {
            type Error = Error;

            fn try_from(term: &Term) -> Result<$target, Error> {
                let $word = term.word.view();
                $value.ok_or_else(|| term.is_not($expected))
            }
        }

        impl TryFrom<Term> for $target {
            type Error = Error;

            fn try_from(term: Term) -> Result<$target, Error> {
                <$target>::try_from(&term)
            }
        }
    };
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        impl From<$integer> for Term {
            #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]
            fn from(value: $integer) -> Term {
                Term::plain(i64::try_from(value).map_or_else(|_| Word::from_big(value.into()), Word::from_int))
            }
        }

        from_term!($integer, concat!("an integer that fits `", stringify!($integer), "`"), |word| match word.big() {
            Some(value) => value.try_into().ok(),
            None => word.int().and_then(|value| i128::from(value).try_into().ok()),
        });
    )*};
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

from_term!(BigInt, "an integer", |word| word.big().cloned().or_else(|| word.int().map(BigInt::from)));
from_term!(f64, "a float", |word| word.float());
from_term!(String, "a string", |word| word.string().map(str::to_owned));
from_term!(bool, "`true` or `false`", |word| crate::builtin::truth(word));

impl From<BigInt> for Term {
    fn from(value: BigInt) -> Term {
        Term::plain(Word::from_big(value))
    }
}

/// Fails with [`Error::NotFinite`] for an infinity or NaN, which the language cannot write.
impl TryFrom<f64> for Term {
    type Error = Error;

    fn try_from(value: f64) -> Result<Term, Error> {
        if value.is_finite() { Ok(Term::plain(Word::from_float(value))) } else { Err(Error::NotFinite) }
    }
}

/// The atom `true` or `false`.
impl From<bool> for Term {
    fn from(value: bool) -> Term {
        Term::plain(Word::boolean(value))
    }
}

/// A string. For a name see [`Term::atom`], and to read a term [`str::parse`].
impl From<&str> for Term {
    fn from(text: &str) -> Term {
        Term::plain(Word::from_string(text))
    }
}

impl From<String> for Term {
    fn from(text: String) -> Term {
        Term::from(text.as_str())
    }
}

impl<'a> TryFrom<&'a Term> for &'a str {
    type Error = Error;

    fn try_from(term: &'a Term) -> Result<&'a str, Error> {
        term.word.view().string().ok_or_else(|| term.is_not("a string"))
    }
}

/// A list.
impl<T: Into<Term>> From<Vec<T>> for Term {
    fn from(items: Vec<T>) -> Term {
        items.into_iter().collect()
    }
}

/// A list.
impl<T: Into<Term>> FromIterator<T> for Term {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Term {
        Term::list(items.into_iter().map(Into::into))
    }
}

impl<T: TryFrom<Term, Error: Into<Error>>> TryFrom<&Term> for Vec<T> {
    type Error = Error;

    fn try_from(term: &Term) -> Result<Vec<T>, Error> {
        let items = term.items().ok_or_else(|| term.is_not("a list that ends in `[]`"))?;
        items.map(|item| T::try_from(item).map_err(Into::into)).collect()
    }
}

impl<T: TryFrom<Term, Error: Into<Error>>> TryFrom<Term> for Vec<T> {
    type Error = Error;

    fn try_from(term: Term) -> Result<Vec<T>, Error> {
        Vec::try_from(&term)
    }
}
