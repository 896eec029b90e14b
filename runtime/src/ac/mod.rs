//! AC terms: their store, its indexes, and the searches and changes that generated matchers make.

pub(crate) mod agenda;
mod bag;
mod chains;
mod entry;
pub(crate) mod history;
mod join;
mod search;
mod seq;
mod splits;
mod waits;

pub use bag::{Bag, Sorted};
pub(crate) use join::{Operator, annotated, gather};
pub(crate) use search::{Candidates, Cursor};
pub use search::{Key, KeysOf, Slot};
