//! What a move does to a node's status (2009, Section 4).
//!
//! A status survives any move that adds nothing to the node's context, so generated code calls [`Graph::moved`] only
//! for a variable that its body puts under a conjunction or scope, or takes from the context. The loss of status then
//! spreads inwards one level at a time, as the levels are demanded.

use super::Graph;
use super::builtin::ANNOTATED;
use super::node::{Node, Status};
use crate::ac::{Operator, history};
use crate::term::{Ref, Term, tag};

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
        let view = term.view();
        if self.is_inert(view) {
            return term;
        }
        if view.has_notes() {
            let notes = self.moved(Node::new(view.notes().owned()));
            let bare = Node::new(term.into_term().with_notes(Term::atom(tag::NOTES.unit())));
            return self.later(ANNOTATED, [self.moved(bare), notes]);
        }
        if let Some(bag) = view.bag() {
            let name = bag.name().map(Ref::owned);
            let mut operands: Vec<Node> = bag.iter().map(|operand| self.moved(Node::new(operand.owned()))).collect();
            return self.join_all(Operator(view.tag(), name.as_ref()), &mut operands);
        }
        let role = self.role(view);
        let term = if view.arity() == 0 {
            term
        } else {
            Node::new(self.map_arguments(term, |argument| self.moved(argument)).into_term().raw())
        };
        if role.rewrites() || role.is_scope() { self.rewrite(term) } else { term }
    }

    /// Whether no rule has fired between two versions of a term, whatever has been suspended or demanded.
    pub(super) fn unchanged(&self, before: &Node, after: &Node) -> bool {
        self.check();
        let (before, after) = (before.peeled(), after.peeled());
        let (old, new) = (before.view(), after.view());
        if old.is(new) || before.is_normal() && after.is_normal() {
            return old.equals(new);
        }
        if old.tag() == ANNOTATED || new.tag() == ANNOTATED {
            let bare = |node: &Node| if node.tag() == ANNOTATED { node.args::<2>()[0].clone() } else { node.clone() };
            return self.unchanged(&bare(&before), &bare(&after));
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

    /// Parts a term that has propagation rules from its history. A term that is rewritten inside is a new occurrence,
    /// so the arguments are normalised first.
    pub fn occurrence(&self, mut term: Node) -> (Node, Occurrence) {
        let mut extras = term.view().extras().map(Ref::owned);
        if !term.arguments().is_empty() {
            let before = extras.is_some().then(|| term.clone());
            term = self.map_arguments(term, |argument| self.normal(argument));
            extras = extras.filter(|_| before.is_some_and(|before| self.unchanged(&before, &term)));
        }
        (Node::new(term.into_term().with_extras(None)), Occurrence(Term::atom(tag::NIL).with_extras(extras)))
    }

    /// Gives a term, suspended or not, its history back.
    pub fn attach(&self, term: Node, occurrence: &Occurrence) -> Node {
        if term.is_suspended() {
            return self.suspend(self.attach(term.general(), occurrence));
        }
        Node::new(term.into_term().with_extras(occurrence.0.view().extras().map(Ref::owned)))
    }
}

/// The history of the term that a `call_f` was called on.
pub struct Occurrence(Term);

impl Occurrence {
    /// Records that a propagation rule fires on the term. False if it has before.
    pub fn first_time<const N: usize>(&mut self, rule: usize, choices: [i64; N]) -> bool {
        history::record_single(&mut self.0, rule, &choices)
    }
}
