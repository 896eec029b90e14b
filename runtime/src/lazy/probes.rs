//! What a debug build needs to show nodes. Nothing is demanded while one is shown, so it may be viewed.

use super::node::{Node, SUSPENDED};
use super::notes::{ANNOTATED, WRITTEN_WITH};
use super::sharing::REMEMBERED;
use super::{Graph, Procedures};
use crate::debug::Shown;
use crate::engine::Engine;
use crate::term::{Ref, Term};

impl Procedures {
    /// Runs the explanation of a rule on a term of a result.
    pub fn explain(&'static self, engine: &Engine, term: Ref<'_>, explanation: fn(&Graph<'_>, Node)) {
        explanation(&self.graph(engine), Node::new(term.owned()));
    }
}

impl Shown for &Node {
    fn to_term(self) -> Term {
        self.clone().into_term()
    }
}

/// The term inside all suspensions around it, as far as it has been rewritten for every occurrence.
pub(crate) fn content(mut term: Ref<'_>) -> Ref<'_> {
    while matches!(term.tag(), SUSPENDED | REMEMBERED | ANNOTATED | WRITTEN_WITH) {
        term = term.slots()[0].view();
    }
    term
}
