//! What a Rust program that embeds Cadmium rules sees.

mod convert;
mod error;
#[allow(missing_docs)]
pub mod foreign;
mod term;
#[allow(missing_docs)]
pub mod typed;
mod view;

pub use error::{CustomError, Error, SyntaxError, Thrown};
pub use term::Term;
pub use typed::{FromTerm, ToTerm};
pub use view::{Items, View};
