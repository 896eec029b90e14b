//! What a Rust program that embeds Cadmium rules sees.

mod calls;
mod convert;
mod error;
#[allow(missing_docs)]
pub mod foreign;
mod limits;
mod term;
mod translate;
mod view;

pub use error::{Error, SyntaxError, Thrown};
pub use limits::Limits;
pub use term::Term;
pub use view::{Items, View};
