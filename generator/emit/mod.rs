//! From the plan to formatted Rust.
//!
//! The files here write what all strategies share. Where the `eager` and the `lazy` back end differ, the file defines
//! a trait, which each implements in its own file of the same name. [`Backend`] lists these traits.

mod arithmetic;
mod bindings;
mod conditions;
mod docs;
pub mod eager;
mod foreign;
mod interface;
mod keys;
pub mod lazy;
mod literals;
mod matching;
mod module;
mod names;
mod numbers;
mod parts;
mod probes;
mod procedure;
mod scope;
mod search;
mod segments;
mod switch;
mod tables;

pub use foreign::refuse_wide_functions;
pub use tables::Waking;

/// All that an [`scope::Emitter`] needs of its back end.
trait Backend:
    conditions::Conditions + matching::Matching + parts::Exits + procedure::Functions + scope::Terms + search::Searches
{
}

impl<E> Backend for E where
    E: conditions::Conditions
        + matching::Matching
        + parts::Exits
        + procedure::Functions
        + scope::Terms
        + search::Searches
{
}
