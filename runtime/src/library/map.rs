//! For the module `map`.

use crate::engine::Engine;
use crate::term::{Ref, Term, mix};

/// A total order on keys that has nothing to do with the standard order, so that a treap stays shallow.
#[inline]
pub fn outranks(cx: &Engine, a: Ref<'_>, b: Ref<'_>) -> Option<Term> {
    let rank = |key: Ref<'_>| mix(0, key.hash().into());
    Some(Term::boolean(rank(a).cmp(&rank(b)).then_with(|| cx.symbols().compare(a, b)).is_gt()))
}
