//! Ending a goal early: why, how that is noticed, and how the goal is left.
//!
//! Code that may run long or deep compares the stack pointer with [`Heap::limit`](crate::memory::Heap::limit). That
//! limit stands a little below the part of the stack that has been paid for; the heap, the alarm and Ctrl-C move it to
//! get attention. A failure then unwinds to the start of the goal, so generated code never tests for one.

mod depth;
mod failure;
mod reservation;
pub mod retreat;
mod watch;

pub use depth::Depth;
pub use failure::{Failure, fail};
pub use reservation::Reservation;
pub use watch::{Observer, Watch, attempt, give_up_if_overdue, interrupted, out_of_memory, poll, shielded};
