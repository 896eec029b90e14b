//! What a debug build needs to show nodes. Nothing is demanded while one is shown, so it may be viewed.

use super::node::{Node, SUSPENDED};
use super::notes::{ANNOTATED, Occurrence, WRITTEN_WITH};
use super::sharing::REMEMBERED;
use super::{Graph, Procedures};
use crate::engine::Engine;
use crate::term::Ref;

impl Procedures {
    /// Runs the explanation of a rule on a term of a result.
    pub fn explain(&'static self, engine: &Engine, term: Ref<'_>, explanation: fn(&Graph<'_>, Node, Occurrence)) {
        let term = Node::new(term.owned());
        explanation(&self.graph(engine), term.clone(), Occurrence::of(&term));
    }
}

/// The term inside all suspensions around it, as far as it has been rewritten for every occurrence.
pub(crate) fn content(mut term: Ref<'_>) -> Ref<'_> {
    while matches!(term.tag(), SUSPENDED | REMEMBERED | ANNOTATED | WRITTEN_WITH) {
        term = term.slots()[0].view();
    }
    term
}
