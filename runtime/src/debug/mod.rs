//! What a build with `--debug` adds: `--trace`, `--why`, `--stats` and `--max-steps`.
//!
//! Generated code calls `probes`, which tell the goal's `recorder`. A probe only reads the terms that it is given, and
//! what is printed is a `sketch` of them, so watching a goal never changes its result.

#[cfg(not(feature = "debug"))]
mod absent;
#[cfg(feature = "debug")]
mod catalogue;
#[cfg(feature = "debug")]
pub mod probes;
#[cfg(feature = "debug")]
mod recorder;
mod request;
#[cfg(feature = "debug")]
mod session;
#[cfg(feature = "debug")]
mod sketch;
#[cfg(feature = "debug")]
mod stats;
#[cfg(feature = "debug")]
mod trace;
#[cfg(feature = "debug")]
mod why;

#[cfg(not(feature = "debug"))]
pub use absent::{Catalogue, Session};
pub use request::{Request, TraceRequest};
#[cfg(feature = "debug")]
pub use {catalogue::Catalogue, catalogue::RuleEntry, session::Session};
