//! Remembering which cells are equal, so that two terms are compared in time linear in their cells and not as trees.
//!
//! This is Adams and Dybvig's "Efficient Nondestructive Equality Checking for Trees and Graphs": long stretches of a
//! plain walk alternate with short ones that keep a union-find. Most comparisons end within the first.

use super::{Ref, Term, WordMap, mix};
use crate::limits::poll;

/// The least number of pairs in a plain stretch.
const PLAIN: i32 = 1024;
/// The number of new pairs in a row that ends a careful stretch.
const CAREFUL: i32 = 12;

/// The state of one walk over two terms, which ends at their first difference.
pub struct Twins {
    /// Counts down a plain stretch, and below zero a careful one.
    steps: i32,
    classes: Option<Box<Classes>>,
}

#[derive(Default)]
struct Classes {
    /// By address. A cell without a parent stands for its class.
    parents: WordMap<usize, usize>,
    /// Under `lazy` a cell might otherwise be freed during the walk, and another take its address.
    held: Vec<Term>,
}

impl Twins {
    #[inline]
    pub fn new() -> Twins {
        Twins { steps: PLAIN, classes: None }
    }

    /// Whether the two are known to be equal. If not, they are taken to be from here on: either the walk finds that
    /// they are, or it ends. No pair of their parts can rely on that, since no term equals a part of itself.
    #[inline]
    pub fn meet(&mut self, a: Ref<'_>, b: Ref<'_>) -> bool {
        self.steps -= 1;
        self.steps < 0 && self.meet_carefully(a, b)
    }

    /// For a walk that goes on after a difference.
    #[inline]
    pub fn forget(&mut self) {
        self.classes = None;
    }

    #[cold]
    fn meet_carefully(&mut self, a: Ref<'_>, b: Ref<'_>) -> bool {
        poll();
        if !(a.has_cell() && b.has_cell()) {
            self.steps += 1;
            return false;
        }
        let classes = self.classes.get_or_insert_default();
        let (ours, theirs) = (classes.find(a.address()), classes.find(b.address()));
        if ours == theirs {
            self.steps = 0;
            return true;
        }
        classes.parents.insert(ours, theirs);
        classes.held.extend([a.owned(), b.owned()]);
        if self.steps <= -CAREFUL {
            // Of uneven length, so that the stretches do not fall in step with the shape of a term.
            self.steps = PLAIN + (mix(0, classes.held.len() as u64) % PLAIN as u64) as i32;
        }
        false
    }
}

impl Classes {
    /// Halves the path as it goes.
    fn find(&mut self, mut cell: usize) -> usize {
        while let Some(&parent) = self.parents.get(&cell) {
            let Some(&grandparent) = self.parents.get(&parent) else { return parent };
            self.parents.insert(cell, grandparent);
            cell = grandparent;
        }
        cell
    }
}
