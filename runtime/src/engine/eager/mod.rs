//! The strategies `eager` and `basic`: normalising what a body has left raw, and what has a new context.

mod conjunction;
mod origin;
mod pass;
mod scope;
mod visit;

pub use origin::Origin;
pub(super) use visit::Visit;
