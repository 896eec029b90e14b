//! The terms of guards and bodies, as operations.

pub mod builtins;
pub mod constants;
mod order;
mod unfold;
