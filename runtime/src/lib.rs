//! The runtime of programs compiled by `cadmium-gen`.
#![deny(unsafe_code)]

mod ac;
mod engine;
mod heap;
#[cfg(feature = "sources")]
#[doc(hidden)]
pub mod sources;
#[doc(hidden)]
pub mod syntax;
mod term;

pub use engine::Program;

/// What generated code and the generator need. It changes with every version.
#[doc(hidden)]
pub mod __private {
    pub use crate::ac::{Key, KeysOf, Slot};
    pub use crate::engine::{Engine, Origin, Part, Rules};
    pub use crate::heap::{Heap, Stack};
    pub use crate::term::{Functor, Ref, Shell, Symbol, Tag, Term, tag};
}
