//! The prover's terms: shared, with AC terms flat and sorted, so that `==` is equality modulo AC.

mod ac_unify;
mod interval;
mod matching;
mod print;
mod symbol;
mod term;
mod unify;

pub use ac_unify::unifiers;
pub use interval::Interval;
pub use matching::{Matcher, Takes, is_instance, match_plainly, same};
pub use print::text_of;
pub use symbol::{Class, Sort, Symbol};
pub use term::{Bindings, Path, Term};
pub use unify::{clash, unify};
