//! Rust's own types as terms. A conversion builds and reads a program's cells directly, with no `Term` in between.

mod constructors;
pub mod fallback;
mod mismatch;
mod operands;
mod reader;
mod standard;
mod writer;

pub use crate::term::{Ref, Term as Word};
pub use constructors::Constructors;
pub use mismatch::Miss;
pub use operands::Operands;
pub use reader::Reader;
pub use writer::Writer;

use super::{Error, Term};
use crate::limits::shielded;
use crate::run;

/// A type whose values rules can rewrite, or a foreign function can return. `#[derive(Term)]` implements it.
#[warn(missing_docs)]
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be made a term",
    note = "derive `Term` for it, or mark the field `#[term(opaque)]` if rules only move and compare it"
)]
pub trait ToTerm {
    /// The value as a term.
    ///
    /// # Errors
    /// If it holds a float that is not finite, or holds an opaque value while no goal is running.
    fn to_term(&self) -> Result<Term, Error>;

    #[doc(hidden)]
    fn write_term(&self, writer: &mut Writer<'_>) -> Word {
        match shielded(|| self.to_term()) {
            Ok(term) => writer.term(&term),
            Err(error) => writer.refuse(error),
        }
    }
}

/// A type that a result can be read as, or a foreign function can take. `#[derive(Term)]` implements it.
#[warn(missing_docs)]
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be read from a term",
    note = "derive `Term` for it, or mark the field `#[term(opaque)]` if rules only move and compare it"
)]
pub trait FromTerm: Sized {
    #[doc(hidden)]
    const EXPECTED: &'static str = "another term";
    /// Reading it reads no other type from the same term.
    #[doc(hidden)]
    const IS_DIRECT: bool = false;

    /// The value that the term stands for.
    ///
    /// # Errors
    /// [`Error::Conversion`], with the first subterm that does not fit.
    fn from_term(term: &Term) -> Result<Self, Error>;

    #[doc(hidden)]
    fn read_term(reader: &mut Reader, term: Ref<'_>) -> Result<Self, Miss> {
        let term = reader.term(term);
        shielded(|| Self::from_term(&term)).map_err(|error| reader.refuse(error))
    }
}

/// [`ToTerm::to_term`] for a type that has its own `write_term`.
pub fn to_term<T: ToTerm + ?Sized>(value: &T) -> Result<Term, Error> {
    let symbols = super::term::own_symbols();
    let written = run::conversion(|| Writer::new(symbols).finish(value).map(|word| Term::new(word, symbols)));
    written.map_err(Error::of)?
}

/// [`FromTerm::from_term`] for a type that has its own `read_term`.
pub fn from_term<T: FromTerm>(term: &Term) -> Result<T, Error> {
    run::conversion(|| Reader::new(term.symbols, term.era).finish(term.word.view())).map_err(Error::of)?
}
