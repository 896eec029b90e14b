//! The operands of AC terms: their store, its indexes, and what it remembers of wake-ups and propagations.

mod agenda;
mod ages;
mod bag;
mod compare;
mod cursor;
mod entry;
pub mod history;
mod index;
mod join;
mod key;
mod ledger;
mod merge;
mod progress;
mod search;
mod waits;

pub use agenda::{Due, Matches, Memory};
pub use bag::Bag;
pub use compare::Sorted;
#[cfg(feature = "lazy")]
pub use cursor::Cursor;
pub use index::{Bound, Member, Table};
pub use join::{Operator, annotated, are_nested, gather, hoisted};
pub use key::{Key, Keys, KeysOf, Report};
pub use search::{Candidates, Slot, Tagged};
