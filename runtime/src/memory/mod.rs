//! A thread's memory: cells, the arrays that are built from them, and stacks. It knows nothing of terms.

mod arenas;
mod array;
mod heap;
mod seq;
mod stack;
pub mod system;

pub use array::Array;
pub use heap::{Heap, INTERRUPT, MayOutliveThread};
pub use seq::Seq;
pub use stack::{Segment, Stack};
