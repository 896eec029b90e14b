//! Compiles Cadmium programs to Rust.
//!
//! Cadmium rewrites terms modulo associativity and commutativity, with rules that can read the conjunction around a
//! term. This crate is the command `cadmium-gen`, and a library for build scripts, which need none of its default
//! features:
//!
//! ```no_run
//! // In the `main` of build.rs:
//! cadmium_gen::build("src/rules.cd");
//! ```
//!
//! The crate then depends on `cadmium-runtime`, and `cadmium_runtime::include_program!(rules);` makes a module of the
//! compiled rules. [`Builder`] has the options.

mod analysis;
mod backend;
mod builder;
mod check;
#[cfg(feature = "cli")]
#[doc(hidden)]
pub mod command;
mod desugar;
mod diagnostics;
mod emit;
mod lint;
mod load;
#[cfg(feature = "cli")]
mod lsp;
mod modules;
#[cfg(feature = "cli")]
mod output;
mod pipeline;
mod plan;
#[cfg(feature = "cli")]
mod prove;
mod replace;
mod rules;
mod types;

pub use backend::Strategy;
pub use builder::{Builder, Error, build};
