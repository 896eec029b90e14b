//! The conversions of the standard library's types.

use super::{Constructors, FromTerm, Miss, Reader, Ref, ToTerm, Word, Writer};
use crate::api::{Error, Term};
use num_bigint::BigInt;
use std::borrow::Cow;
use std::rc::Rc;
use std::sync::Arc;

macro_rules! writes {
    ([$($generics:tt)*] $type:ty, |$value:pat_param, $writer:pat_param| $word:expr) => {
        impl<$($generics)*> ToTerm for $type {
            #[inline]
            fn to_term(&self) -> Result<Term, Error> {
                super::to_term(self)
            }

            #[inline]
            fn write_term(&self, $writer: &mut Writer<'_>) -> Word {
                let $value = self;
                $word
            }
        }
    };
}

macro_rules! reads {
    ([$($generics:tt)*] $type:ty, $expected:expr, |$reader:pat_param, $term:ident| $value:expr) => {
        reads!([$($generics)*] $type, $expected, true, |$reader, $term| $value);
    };
    ([$($generics:tt)*] $type:ty, $expected:expr, $is_direct:expr, |$reader:pat_param, $term:ident| $value:expr) => {
        impl<$($generics)*> FromTerm for $type {
            const EXPECTED: &'static str = $expected;
            const IS_DIRECT: bool = $is_direct;

            #[inline]
            fn from_term(term: &Term) -> Result<Self, Error> {
                super::from_term(term)
            }

            #[inline]
            fn read_term($reader: &mut Reader, $term: Ref<'_>) -> Result<Self, Miss> {
                $value
            }
        }
    };
}

/// A number that is out of range is not just of another kind.
#[cold]
fn out_of_range<T: FromTerm>(reader: &mut Reader, term: Ref<'_>) -> Miss {
    reader.blame(Miss::Top, T::EXPECTED, term, None)
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        writes!([] $integer, |&value, _| {
            #[allow(clippy::useless_conversion, clippy::unnecessary_fallible_conversions)]
            i64::try_from(value).map_or_else(|_| Word::from_big(value.into()), Word::from_int)
        });
        reads!([] $integer, concat!("an integer that fits `", stringify!($integer), "`"), |reader, term| {
            let value = match term.int() {
                Some(small) => i128::from(small).try_into().ok(),
                None => term.big().ok_or(Miss::Top)?.try_into().ok(),
            };
            value.ok_or_else(|| out_of_range::<Self>(reader, term))
        });
    )*};
}

integers!(i8, i16, i32, i64, i128, isize, u8, u16, u32, u64, u128, usize);

writes!([] BigInt, |value, _| Word::from_big(value.clone()));
reads!([] BigInt, "an integer", |reader, term| {
    let value = term.big().cloned().or_else(|| term.int().map(BigInt::from)).ok_or(Miss::Top)?;
    reader.count(value.bits() as usize / 8);
    Ok(value)
});

writes!([] f64, |&value, writer| if value.is_finite() { Word::from_float(value) } else { writer.refuse(Error::NotFinite) });
reads!([] f64, "a float", |_, term| term.float().ok_or(Miss::Top));
writes!([] f32, |&value, writer| f64::from(value).write_term(writer));
reads!([] f32, "a float that fits `f32`", |reader, term| {
    let value = term.float().ok_or(Miss::Top)? as f32;
    if value.is_finite() { Ok(value) } else { Err(out_of_range::<f32>(reader, term)) }
});

writes!([] bool, |&value, _| Word::boolean(value));
reads!([] bool, "`true` or `false`", |_, term| crate::builtin::truth(term).ok_or(Miss::Top));

writes!([] char, |letter, writer| writer.atom(letter.encode_utf8(&mut [0; 4])));
reads!([] char, "an atom of one letter", |reader, term| {
    reader.name(term).filter(|_| term.arity() == 0).and_then(|name| name.parse().ok()).ok_or(Miss::Top)
});

writes!([] str, |text, _| Word::from_string(text));
writes!([] String, |text, _| Word::from_string(text));

macro_rules! strings {
    ($($string:ty),*) => {$(
        reads!([] $string, "a string", |reader, term| {
            let text = term.string().ok_or(Miss::Top)?;
            reader.count(text.len());
            Ok(text.into())
        });
    )*};
}

strings!(String, Box<str>, Rc<str>, Arc<str>);

writes!([T: ToTerm + ToOwned + ?Sized] Cow<'_, T>, |value, writer| T::write_term(value, writer));
reads!([T: ToOwned<Owned: FromTerm> + ?Sized] Cow<'_, T>, T::Owned::EXPECTED, T::Owned::IS_DIRECT, |reader, term| {
    T::Owned::read_term(reader, term).map(Cow::Owned)
});

writes!([T: ToTerm + ?Sized] &T, |value, writer| T::write_term(value, writer));
writes!([T: ToTerm + ?Sized] Box<T>, |value, writer| T::write_term(value, writer));
reads!([T: FromTerm] Box<T>, T::EXPECTED, T::IS_DIRECT, |reader, term| {
    reader.count(size_of::<T>());
    T::read_term(reader, term).map(Box::new)
});
reads!([T: FromTerm] Box<[T]>, "a list", |reader, term| reader.list(term).map(Self::from));

macro_rules! counted {
    ($($pointer:ident),*) => {$(
        writes!([T: ToTerm + ?Sized] $pointer<T>, |value, writer| {
            if $pointer::strong_count(value) > 1 { writer.shared::<T>(value) } else { T::write_term(value, writer) }
        });
        reads!([T: FromTerm + 'static] $pointer<T>, T::EXPECTED, T::IS_DIRECT, |reader, term| {
            reader.shared(term, |reader, term| {
                reader.count(size_of::<(usize, usize, T)>());
                T::read_term(reader, term).map($pointer::new)
            })
        });
        reads!([T: FromTerm + 'static] $pointer<[T]>, "a list", |reader, term| {
            reader.shared(term, |reader, term| reader.list(term).map(Self::from))
        });
    )*};
}

counted!(Rc, Arc);

writes!([T: ToTerm] [T], |items, writer| writer.list(items));
writes!([T: ToTerm] Vec<T>, |items, writer| writer.list(items));
reads!([T: FromTerm] Vec<T>, "a list", |reader, term| reader.list(term));
writes!([T: ToTerm, const N: usize] [T; N], |items, writer| writer.list(items));
reads!([T: FromTerm, const N: usize] [T; N], "a list as long as the array", |reader, term| {
    reader.list(term)?.try_into().map_err(|_| Miss::Top)
});

static OPTION: Constructors = Constructors::new(&[("none", 0), ("some", 1)]);

writes!([T: ToTerm] Option<T>, |option, writer| match option.as_ref().map(|value| value.write_term(writer)) {
    None => writer.compound(&OPTION, 0, []),
    Some(value) => writer.compound(&OPTION, 1, [writer.argument(value)]),
});
reads!([T: FromTerm] Option<T>, "`none` or `some(_)`", |reader, term| match reader.constructor(&OPTION, term)? {
    Some(0) => Ok(None),
    Some(_) => reader.argument(term, 0).map(Some),
    None => Err(Miss::Top),
});

macro_rules! tuples {
    ($($arity:literal: $($item:ident $index:tt)*;)*) => {
        /// The number of each is its arity.
        static TUPLES: Constructors = Constructors::new(&[$(("tuple", $arity)),*]);
        $(
            writes!([$($item: ToTerm),*] ($($item,)*), |_tuple, writer| {
                let items = [$({ let item = _tuple.$index.write_term(writer); writer.argument(item) }),*];
                writer.compound(&TUPLES, $arity, items)
            });
            reads!([$($item: FromTerm),*] ($($item,)*), concat!("a term of `tuple/", $arity, "`"), |reader, term| {
                if reader.constructor(&TUPLES, term)? != Some($arity) {
                    return Err(Miss::Top);
                }
                Ok(($(reader.argument::<$item>(term, $index)?,)*))
            });
        )*
    };
}

tuples! {
    0: ;
    1: A 0;
    2: A 0 B 1;
    3: A 0 B 1 C 2;
    4: A 0 B 1 C 2 D 3;
    5: A 0 B 1 C 2 D 3 E 4;
    6: A 0 B 1 C 2 D 3 E 4 F 5;
    7: A 0 B 1 C 2 D 3 E 4 F 5 G 6;
    8: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7;
    9: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8;
    10: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9;
    11: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10;
    12: A 0 B 1 C 2 D 3 E 4 F 5 G 6 H 7 I 8 J 9 K 10 L 11;
}

impl ToTerm for Term {
    fn to_term(&self) -> Result<Term, Error> {
        Ok(self.clone())
    }
}

impl FromTerm for Term {
    const IS_DIRECT: bool = true;

    fn from_term(term: &Term) -> Result<Term, Error> {
        Ok(term.clone())
    }

    #[inline]
    fn read_term(reader: &mut Reader, term: Ref<'_>) -> Result<Term, Miss> {
        Ok(reader.term(term))
    }
}
