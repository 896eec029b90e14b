//! Recent compounds of atoms, variables and small integers. The factors of a polynomial are few, so most need no cell of
//! their own, have a hash already, and are compared by their address.

use crate::term::{Ref, Tag, Term, mix};
use std::cell::{Cell, OnceCell};

#[derive(Default)]
pub(in crate::engine) struct Factors(OnceCell<Box<[Cell<Term>; Factors::PLACES]>>);

impl Factors {
    const PLACES: usize = 1024;

    #[inline(always)]
    pub(super) fn node<const N: usize>(&self, tag: Tag, arguments: [Term; N]) -> Term {
        let words = arguments.each_ref().map(|argument| argument.view().bits());
        // The powers of one variable have neighbouring places.
        let place = words.into_iter().fold(tag.number() as u64, |state, word| mix(state, 0).wrapping_add(word >> 1));
        let place = &self.0.get_or_init(Factors::empty)[place as usize % Factors::PLACES];
        let node = place.replace(Term::HOLE);
        if node.tag() != tag || node.view().args::<N>().map(Ref::bits) != words {
            let is_leaf =
                |part: &Term| !part.view().has_cell() || part.tag().has_name_slot() && part.view().arity() == 0;
            let is_kept = arguments.iter().all(is_leaf);
            let new = Term::node(tag, arguments);
            place.set(if is_kept { new.clone() } else { node });
            return new;
        }
        // Only the placeholder is there.
        std::mem::forget(place.replace(node.clone()));
        node
    }

    #[cold]
    fn empty() -> Box<[Cell<Term>; Factors::PLACES]> {
        Box::new([const { Cell::new(Term::HOLE) }; Factors::PLACES])
    }
}
