//! `pragma memo`: a call is remembered by the normal forms of its arguments, and its result stays on demand.
//!
//! So a result can come to hold itself, as that of `ones <=> [1 | ones]` does, and a suspension can be demanded while
//! it is being evaluated. Nothing else gives the graph a cycle.

use super::node::{Node, OWN_INDEX};
use super::{Graph, Occurrence};
use crate::library::memo::{recall, remember};
use crate::limits::Failure;
use crate::term::{Functor, Tag, tag};

/// The call that stands in for a suspension while that is evaluated.
pub(super) const UNDER_WAY: Tag = Tag::fixed(0, OWN_INDEX);

impl Graph<'_> {
    /// The top-level normal form of a call, which `rewrite` leads to if no such call has had one yet.
    pub fn remembered<const N: usize>(
        &self,
        symbol: Tag,
        arguments: [Node; N],
        occurrence: Option<&Occurrence>,
        rewrite: impl FnOnce([Node; N]) -> Node,
    ) -> Node {
        let arguments = arguments.map(|argument| self.normal(argument));
        let call = Node::new(Functor::Tagged(symbol).build(arguments.iter().cloned().map(Node::into_term)));
        let call = occurrence.iter().fold(call, |call, occurrence| self.attach(call, occurrence));
        if call.view().identity().is_some() {
            return rewrite(arguments);
        }
        let result = recall(self.engine, call.view()).unwrap_or_else(|| {
            let result = self.top(rewrite(arguments));
            self.may_have_cycles.set(self.may_have_cycles.get() || !result.is_normal());
            remember(self.engine, call.into_term(), result.into_term())
        });
        if self.contextual { self.private(Node::new(result)) } else { Node::new(result) }
    }

    /// What a node holds while its suspension is evaluated. Only through a cycle can anyone look at it.
    #[inline(always)]
    pub(super) fn stand_in_for(&self, suspension: &Node) -> Node {
        if self.may_have_cycles.get() { suspension.clone() } else { Node::atom(tag::NIL) }
    }

    /// The same for the content of a shared suspension.
    #[inline(always)]
    pub(super) fn stand_in(&self) -> Node {
        if self.may_have_cycles.get() { self.suspend(Node::atom(UNDER_WAY)) } else { Node::atom(tag::NIL) }
    }

    #[cold]
    pub(super) fn needs_itself(&self) -> Node {
        Node::new(
            self.engine.abandon(Failure::Other("a part of a remembered result is needed to compute itself".into())),
        )
    }
}
