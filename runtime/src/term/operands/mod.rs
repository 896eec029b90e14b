//! The operands of AC terms: their store, its indexes, and what it remembers of wake-ups and propagations.

mod agenda;
mod bag;
mod chains;
mod entry;
pub mod history;
mod join;
mod search;
mod waits;

pub use agenda::{Due, Matches};
pub use bag::{Bag, Sorted};
pub use join::{Operator, annotated, are_nested, gather, hoisted};
pub use search::{Candidates, Cursor, Key, KeysOf, Slot};
