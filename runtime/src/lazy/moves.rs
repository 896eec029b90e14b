//! What a move does to a node's status (2009, Section 4).
//!
//! A status survives any move that adds nothing to the node's context, so generated code calls [`Graph::moved`] only
//! for a variable that its body puts under a conjunction or scope, or takes from the context. The loss of status then
//! spreads inwards one level at a time, as the levels are demanded.

use super::Graph;
use super::node::{Node, Status};
use crate::term::Ref;
use crate::term::operands::Operator;

impl Graph<'_> {
    /// A node in a context where more rules may apply to it. An AC term need not be collapsed.
    pub fn moved(&self, node: Node) -> Node {
        let node = if node.tag().is_ac() { self.collapse(node) } else { node };
        let is_exempt = if node.is_suspended() { node.status() == Status::Moved } else { self.is_inert(node.view()) };
        if is_exempt || !self.contextual { node } else { self.suspension(Status::Moved, node) }
    }

    /// Whether a term is a normal form in every context.
    pub(super) fn is_inert(&self, term: Ref<'_>) -> bool {
        if term.is_raw() || term.has_notes() {
            return false;
        }
        // Atoms and variables have no cell of their own to keep a status in.
        term.is_inert() || term.arity() == 0 && !self.role(term).rewrites()
    }

    /// The first step for a term that has moved: its parts have moved too, and its rules are tried again.
    pub(super) fn revisit(&self, term: Node) -> Node {
        if self.is_inert(term.view()) {
            return term;
        }
        if term.view().has_notes() {
            let (term, notes) = term.split_notes();
            return self.written_with(self.with_moved_parts(term), self.moved(notes));
        }
        self.with_moved_parts(term)
    }

    fn with_moved_parts(&self, term: Node) -> Node {
        let view = term.view();
        if let Some(bag) = view.bag() {
            let name = bag.name().map(Ref::owned);
            let mut operands: Vec<Node> = bag.iter().map(|operand| self.moved(Node::new(operand.owned()))).collect();
            return self.join_all(Operator(view.tag(), name.as_ref()), &mut operands);
        }
        if view.arity() == 0 {
            return self.untried(term);
        }
        self.untried(Node::new(self.map_arguments(term, |argument| self.moved(argument)).into_term().raw()))
    }

    /// Whether no rule has fired between two versions of a term, whatever has been suspended or demanded.
    pub(super) fn unchanged(&self, before: &Node, after: &Node) -> bool {
        if self.stops() {
            return true;
        }
        let ((before, was_ready), (after, is_ready)) = (before.bare(), after.bare());
        let (old, new) = (before.view(), after.view());
        // Equality ignores annotations, which these rules can see.
        let sees_notes = self.engine.rules().annotations;
        if sees_notes && was_ready && is_ready && !old.notes().equals(new.notes()) {
            return false;
        }
        if old.is(new) || before.is_normal() && after.is_normal() && (!sees_notes || old.arity() == 0) {
            return old.equals(new);
        }
        let symbols = self.engine.symbols();
        if old.tag() != new.tag() || old.arity() != new.arity() || symbols.name(old) != symbols.name(new) {
            return false;
        }
        if let (Some(old), Some(new)) = (old.bag(), new.bag()) {
            return old
                .iter()
                .zip(new.iter())
                .all(|(a, b)| self.unchanged(&Node::new(a.owned()), &Node::new(b.owned())));
        }
        before.arguments().iter().zip(after.arguments()).all(|(a, b)| self.unchanged(a, b))
    }
}

impl Node {
    /// The term inside all suspensions, and whether it has its annotations yet.
    fn bare(&self) -> (Node, bool) {
        let (mut term, mut is_ready) = (self.peeled(), true);
        while term.awaits_notes() {
            (term, is_ready) = (term.args::<2>()[0].peeled(), false);
        }
        (term, is_ready)
    }
}
