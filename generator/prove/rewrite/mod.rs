//! Runs rules on goals, to find witnesses and to check them.
//!
//! Nothing here guesses. Where an outcome would depend on what the language leaves open, or on a feature that is not
//! modelled, there is none.

mod builtins;
mod eager;
mod firing;
mod generalise;
mod goals;
mod steps;

pub use builtins::Comparison;
pub use eager::find_cycle;
pub use goals::{Goals, shrunk};
pub use steps::{Step, Stepper};

/// The prover cannot tell what happens.
#[derive(Debug, Clone, Copy)]
pub struct Undecided;
