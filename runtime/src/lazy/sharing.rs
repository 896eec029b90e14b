//! Sharing in the presence of contexts (2009, Section 4).
//!
//! A rewrite of a shared suspension is made for all its occurrences, unless it relies on the context around this one:
//! then this occurrence goes on with a copy. So that a node can be updated in place with such a result, a term that
//! is only top-level normalised is shared through suspensions alone.

use super::Graph;
use super::context::Observation;
use super::demand::Stop;
use super::node::{Node, OWN_INDEX, Status};
use crate::term::Tag;

/// The content of a suspension that also knows its result in one context: `[content, stamp, result]`.
pub(super) const REMEMBERED: Tag = Tag::fixed(3, OWN_INDEX);

/// Flags beside a stamp. The result relies on its context; it has added a conjunct, and no occurrence has it yet.
const RELIED: i64 = 1;
const UNCLAIMED: i64 = 2;
const FLAG_BITS: u32 = 2;

impl Node {
    /// The content of a suspension that holds in every context.
    #[inline]
    pub(super) fn general(&self) -> Node {
        let content = self.content();
        if content.tag() == REMEMBERED { content.args::<3>()[0].clone() } else { content }
    }

    /// The same, letting go of the suspension so that the content may be unshared.
    #[inline]
    pub(super) fn into_general(self) -> Node {
        self.general()
    }

    /// The term inside all suspensions around it, evaluated or not.
    pub(super) fn peeled(&self) -> Node {
        let mut node = self.clone();
        while node.is_suspended() {
            node = node.general();
        }
        node
    }
}

impl Graph<'_> {
    /// Another occurrence of a node.
    #[inline]
    pub fn share(&self, node: &Node) -> Node {
        self.shared(node.clone())
    }

    /// A node that may have other occurrences.
    #[inline]
    pub fn shared(&self, node: Node) -> Node {
        if node.is_suspended() || node.is_normal() { node } else { self.suspension(Status::Forward, node) }
    }

    /// An equal term whose arguments belong to this occurrence alone. The operands of an AC term never do.
    #[inline]
    pub(super) fn private(&self, term: Node) -> Node {
        if term.view().is_shared() && term.view().is_raw() && !term.arguments().is_empty() {
            return self.map_arguments(term, |argument| self.shared(argument));
        }
        term
    }

    /// Changes the arguments of a compound, in a copy if it is shared.
    pub(super) fn map_arguments(&self, mut term: Node, mut change: impl FnMut(Node) -> Node) -> Node {
        let first = usize::from(term.tag().has_name_slot());
        for slot in &mut term.term_mut().slots_mut()[first..] {
            *slot = change(Node::new(slot.take())).into_term();
        }
        term
    }

    /// As [`Graph::reduce`], for a suspension that has other occurrences.
    pub(super) fn reduce_shared(&self, suspension: Node, stop: Stop<'_>) -> Node {
        let observation = self.observe();
        let mut node = suspension.clone();
        loop {
            node = self.step(node.status(), node.into_general(), stop);
            if node.is_suspended() && node.view().is_shared() {
                node = self.reduce(node, stop);
            }
            self.publish(&suspension, &node, &observation);
            if !self.goes_on(&node, stop) {
                return node;
            }
        }
    }

    /// Evaluates a suspension, for its other occurrences too as far as that is sound.
    pub(super) fn for_all(&self, suspension: Node, evaluate: impl FnOnce(Node) -> Node) -> Node {
        if !suspension.view().is_shared() {
            return evaluate(suspension);
        }
        let observation = self.observe();
        let result = evaluate(suspension.clone());
        self.publish(&suspension, &result, &observation);
        result
    }

    fn publish(&self, suspension: &Node, result: &Node, observation: &Observation<'_>) {
        let (relied, missed) = (observation.relied(), observation.missed());
        // Through a guard, a rule can also fire because the context lacks a conjunct. But an effect is not repeated.
        let added = observation.added();
        let needs_context = relied || missed && self.engine.rules().guards_read_context && !added;
        if !needs_context {
            // A rule that failed for want of a conjunct may apply to another occurrence.
            let status = if missed { Status::Moved } else { Status::Forward };
            suspension.replace_content(status, result.clone());
        }
        // Other occurrences in this very context need not do the work again either.
        if (relied || missed) && !result.is_suspended() {
            let unclaimed = if added && self.place.is_looking() { UNCLAIMED } else { 0 };
            let stamp = Node::small(self.place.stamp() << FLAG_BITS | unclaimed | if relied { RELIED } else { 0 });
            let remembered = self.node(REMEMBERED, [suspension.general(), stamp, result.clone()]);
            suspension.replace_content(suspension.status(), remembered);
        }
    }

    /// The result of an earlier evaluation: in this very context, or of a look at the one occurrence that is left.
    pub(super) fn recall(&self, suspension: &Node) -> Option<Node> {
        let content = Some(suspension.content()).filter(|content| content.tag() == REMEMBERED)?;
        let [_, stamp, result] = content.args();
        let stamp = stamp.view().unboxed()?;
        let is_here = stamp >> FLAG_BITS == self.place.stamp();
        let is_claimed = stamp & UNCLAIMED != 0 && !suspension.view().is_shared();
        (is_here || is_claimed).then(|| {
            self.depend_again(stamp & RELIED != 0);
            if is_here { result.clone() } else { self.moved(result.clone()) }
        })
    }
}
