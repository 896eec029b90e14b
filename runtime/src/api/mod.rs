//! What a Rust program that embeds Cadmium rules sees.

mod convert;
mod error;
#[allow(missing_docs)]
pub mod foreign;
mod term;
mod view;

pub use error::{Error, SyntaxError, Thrown};
pub use term::Term;
pub use view::{Items, View};
