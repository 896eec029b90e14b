//! A model of Cadmium for the property tests. It shares only the reader with the compiler and the runtime.

mod claims;
mod fingerprint;
mod generate;
mod reference;
mod rule;
mod term;
mod text;
mod variants;
mod verdicts;

pub use claims::Claims;
pub use generate::{DECLARED_SEEDS, Goals, STORE_SEEDS, program};
pub use rule::Program;
pub use term::Term;
pub use verdicts::Verdicts;
