//! Passes over a finished plan.

pub mod checks;
pub mod exchanges;
pub mod loops;
pub mod ownership;
pub mod size;
