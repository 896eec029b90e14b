//! Ending a goal early: why, how that is noticed, and how the goal is left.
//!
//! Code that may run long or deep compares the stack pointer with [`Heap::limit`](crate::memory::Heap::limit). That
//! limit stands a little below the part of the stack that has been paid for; the heap, the alarm and Ctrl-C move it to
//! get attention. A failure then unwinds to the start of the goal, so generated code never tests for one.
//!
//! Under `panic = "abort"` nothing unwinds, and the goal [retreats](retreat). [`fail`] and [`Reservation`] then
//! return, and [`poll`] answers true. Work that soon ends can ignore that. Any other stops, with a result that need
//! only be well formed.

mod depth;
mod failure;
mod reservation;
pub mod retreat;
mod watch;

pub use depth::{Depth, Unfinished};
pub use failure::Failure;
pub use reservation::Reservation;
pub use retreat::{fail, has_failed};
pub use watch::{Observer, Watch, attempt, give_up_if_overdue, interrupted, out_of_memory, poll, shielded};
