//! Terms from text and back. Neither direction recurses, and what is printed reads back equal.

mod buffer;
mod print;
mod read;
mod spelling;

pub use print::{Annotations, print};
pub use read::{FreshNumbers, read};
pub use spelling::{ShortName, Spelling};
