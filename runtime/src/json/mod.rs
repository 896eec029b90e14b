//! Terms from JSON and back, for `--json`. Neither direction recurses, and what is printed reads back equal.
//!
//! Numbers, strings, lists, `true` and `false` are themselves. `{"f": [...]}` is an atom or compound, `{"var": "X"}` a
//! variable, and `{"::": [TERM, ANNOTATIONS...]}` an annotated term.

mod print;
mod read;

pub use print::{Quoted, print};
pub use read::read;
