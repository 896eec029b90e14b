//! Terms from text and back. Neither direction recurses, and what is printed reads back equal.

mod buffer;
mod print;
mod read;

pub use buffer::{Buffer, Text};
pub use print::{Annotations, print, print_compactly, print_portably};
pub use read::read;
