//! What a foreign function may take and return.

use crate::api::typed::{Miss, Reader, Writer};
use crate::api::{Error, FromTerm, ToTerm};
use crate::engine::Engine;
use crate::limits::shielded;
use crate::term::Term as Word;
use crate::term::variables::Era;

/// A term on its way to a parameter, and the value that the parameter borrows, if it does.
pub struct Argument<Held> {
    reader: Reader,
    word: Word,
    held: Option<Held>,
}

impl<Held> Argument<Held> {
    #[inline]
    pub fn new(cx: &Engine, word: Word) -> Self {
        Argument { reader: Reader::new(cx.symbols(), Era::current()), word, held: None }
    }

    #[inline]
    pub fn get<'a, P: Parameter<'a, Kind, Held = Held>, Kind>(&'a mut self) -> Result<P, Error> {
        P::of(self)
    }

    /// Gives up the term, so that a function which takes it is its only owner.
    #[inline]
    fn read<T: FromTerm>(&mut self) -> Result<T, Error> {
        let word = self.word.take();
        T::read_term(&mut self.reader, word.view()).map_err(|miss| self.reader.error(miss, T::EXPECTED, word.view()))
    }
}

/// `Kind` only keeps the implementations apart.
#[diagnostic::on_unimplemented(
    message = "a foreign function cannot take `{Self}`",
    note = "it can take a type that derives `Term` or converts as it is, and a reference to one",
    note = "it takes the host first if the program has a `pragma host`"
)]
pub trait Parameter<'a, Kind>: Sized {
    type Held;

    fn of(argument: &'a mut Argument<Self::Held>) -> Result<Self, Error>;
}

pub struct Owned;
pub struct Borrowed;

impl<'a, T: FromTerm> Parameter<'a, Owned> for T {
    type Held = ();

    #[inline]
    fn of(argument: &'a mut Argument<()>) -> Result<T, Error> {
        argument.read()
    }
}

impl<'a, T: FromTerm> Parameter<'a, Borrowed> for &'a T {
    type Held = T;

    fn of(argument: &'a mut Argument<T>) -> Result<&'a T, Error> {
        argument.read().map(|value| &*argument.held.insert(value))
    }
}

impl<'a, T: FromTerm> Parameter<'a, Borrowed> for &'a [T] {
    type Held = Vec<T>;

    fn of(argument: &'a mut Argument<Vec<T>>) -> Result<&'a [T], Error> {
        argument.read().map(|items| argument.held.insert(items).as_slice())
    }
}

impl<'a> Parameter<'a, Borrowed> for &'a str {
    type Held = ();

    #[inline]
    fn of(Argument { reader, word, .. }: &'a mut Argument<()>) -> Result<&'a str, Error> {
        word.view().string().ok_or_else(|| reader.error(Miss::Top, String::EXPECTED, word.view()))
    }
}

#[diagnostic::on_unimplemented(
    message = "a foreign function cannot return `{Self}`",
    note = "it can return a type that derives `Term` or converts as it is, or a `Result` of one",
    note = "the error must convert to `Box<dyn std::error::Error + Send + Sync>`"
)]
pub trait Outcome {
    type Value: ToTerm;

    fn into_result(self) -> Result<Self::Value, Error>;
}

#[diagnostic::do_not_recommend]
impl<T: ToTerm> Outcome for T {
    type Value = T;

    #[inline]
    fn into_result(self) -> Result<T, Error> {
        Ok(self)
    }
}

#[diagnostic::do_not_recommend]
impl<T: ToTerm, E: Into<Box<dyn std::error::Error + Send + Sync>> + 'static> Outcome for Result<T, E> {
    type Value = T;

    #[inline]
    fn into_result(self) -> Result<T, Error> {
        self.map_err(Error::custom)
    }
}

/// Runs the host's function, and gives its value as a raw term.
#[inline]
pub fn result<R: Outcome>(cx: &Engine, function: impl FnOnce() -> R) -> Result<Word, Error> {
    let value = shielded(|| function().into_result())?;
    Writer::new(cx.symbols()).finish(&value)
}

/// A function of these arguments, before which it may take the host. `Kind` says whether it does.
#[diagnostic::on_unimplemented(
    message = "this function does not fit its `pragma foreign`",
    note = "it takes a reference to the host, if it needs that, and then one parameter for each argument"
)]
pub trait Function<Host, Arguments, Kind> {
    type Output;

    fn bind(self, host: Option<Host>, arguments: Arguments) -> Option<impl FnOnce() -> Self::Output>;
}

pub struct Alone;
pub struct Hosted;

macro_rules! functions {
    () => {
        functions!(@);
    };
    ($first:ident $($rest:ident)*) => {
        functions!(@ $first $($rest)*);
        functions!($($rest)*);
    };
    (@ $($parameter:ident)*) => {
        #[allow(non_snake_case)]
        impl<Fun: FnOnce($($parameter),*) -> R, R, Host, $($parameter),*> Function<Host, ($($parameter,)*), Alone> for Fun {
            type Output = R;

            fn bind(self, _: Option<Host>, ($($parameter,)*): ($($parameter,)*)) -> Option<impl FnOnce() -> R> {
                Some(move || self($($parameter),*))
            }
        }

        #[allow(non_snake_case)]
        impl<Fun: FnOnce(Host, $($parameter),*) -> R, R, Host, $($parameter),*> Function<Host, ($($parameter,)*), Hosted> for Fun {
            type Output = R;

            fn bind(self, host: Option<Host>, ($($parameter,)*): ($($parameter,)*)) -> Option<impl FnOnce() -> R> {
                host.map(|host| move || self(host, $($parameter),*))
            }
        }
    };
}

functions!(A B C D E F G H I J K L M N O P);

/// The most arguments of a foreign function in a program that has a host.
pub const MOST_ARGUMENTS: usize = 16;

/// [`result`] in a program that has a host.
#[inline]
pub fn hosted<F: Function<Host, Arguments, Kind, Output: Outcome>, Host, Arguments, Kind>(
    cx: &Engine,
    function: F,
    host: Option<Host>,
    arguments: Arguments,
) -> Result<Word, Error> {
    let no_host = || Error::Conversion { expected: "a host, which `rewrite_in` lends", found: "none".to_owned() };
    result(cx, function.bind(host, arguments).ok_or_else(no_host)?)
}
