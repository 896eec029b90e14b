//! The connectives on `true` and `false`.

use super::stays;
use crate::engine::Engine;
use crate::term::{Ref, Tag, Term, tag};

#[inline]
pub(crate) fn truth(term: Ref<'_>) -> Option<bool> {
    matches!(term.tag(), tag::TRUE | tag::FALSE).then(|| term.tag() == tag::TRUE)
}

#[inline]
pub fn not(cx: &Engine, a: Ref<'_>) -> Term {
    truth(a).map_or_else(|| stays(cx, tag::NOT, [a]), |a| Term::boolean(!a))
}

#[inline]
pub(super) fn connect(connective: Tag, a: Ref<'_>, b: Ref<'_>) -> Option<Term> {
    let (a, b) = (truth(a)?, truth(b)?);
    Some(Term::boolean(match connective {
        tag::BOTH => a && b,
        tag::EITHER => a || b,
        tag::XOR => a != b,
        tag::IMPLIES => !a || b,
        tag::IMPLIED => a || !b,
        _ => a == b,
    }))
}

macro_rules! connectives {
    ($($function:ident = $tag:ident),*) => {$(
        #[inline]
        pub fn $function(cx: &Engine, a: Ref<'_>, b: Ref<'_>) -> Term {
            connect(tag::$tag, a, b).unwrap_or_else(|| stays(cx, tag::$tag, [a, b]))
        }
    )*};
}

connectives!(both = BOTH, either = EITHER, xor = XOR, implies = IMPLIES, implied = IMPLIED, iff = IFF);
