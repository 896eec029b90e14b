//! What only a debug build plans: `probes`, which show a `picture`, and code to `explain` each rule.

pub mod explain;
pub mod picture;
pub mod probes;
