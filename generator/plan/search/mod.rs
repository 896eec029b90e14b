//! The match of one rule: `matching` tests its patterns and guards, `operands` searches AC terms and the context, and
//! `indexes` gives those searches their keys. `segments` cuts lists.

mod absorption;
mod comparisons;
mod indexes;
pub mod matching;
pub mod operands;
pub mod segments;
