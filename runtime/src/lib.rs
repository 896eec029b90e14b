//! The runtime of programs compiled by `cadmium-gen`.

#[doc(hidden)]
pub mod syntax;
