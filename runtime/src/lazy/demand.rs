//! Bringing a node to top-level normal form, when a pattern, a guard or a built-in needs its functor.

use super::Graph;
use super::node::{Node, Status};
use crate::term::operands::Operator;
use crate::term::{Literal, Tag, tag};

/// Ends a reduction early, at an unnormalised term of this AC operator, so that it can be flattened into its parent.
pub(super) type Stop<'a> = Option<Operator<'a>>;

impl Graph<'_> {
    /// Updates a node to its top-level normal form, and returns its functor.
    #[inline(always)]
    pub fn demand(&self, node: &Node) -> Tag {
        #[cold]
        #[inline(always)]
        fn seldom() {}
        // As a loop, this test becomes one more case of the caller's `match`.
        while node.is_suspended() {
            seldom();
            self.evaluate(node);
        }
        node.tag()
    }

    #[inline(never)]
    fn evaluate(&self, node: &Node) {
        node.update(self.stand_in_for(node), |suspension| self.unless_stopped(self.top(suspension)));
    }

    /// A procedure that waits for a demand has made its own check, and must get nothing to work on in a retreat.
    #[inline(always)]
    pub(super) fn unless_stopped(&self, result: Node) -> Node {
        if self.stops() { Node::placeholder() } else { result }
    }

    /// The value of a node, if that is a small integer.
    #[inline]
    pub fn int(&self, node: &Node) -> Option<i64> {
        self.demand(node);
        node.view().int()
    }

    #[inline]
    pub fn is_number(&self, node: &Node, value: i64) -> bool {
        self.demand(node);
        node.view().is_number(value)
    }

    #[inline]
    pub fn is_var(&self, node: &Node) -> bool {
        self.demand(node);
        node.view().is_var()
    }

    #[inline]
    pub fn is_int(&self, node: &Node) -> bool {
        self.demand(node);
        node.view().is_int()
    }

    #[inline]
    pub fn is_float(&self, node: &Node) -> bool {
        self.demand(node) == tag::FLOAT
    }

    #[inline]
    pub fn is_string(&self, node: &Node) -> bool {
        self.demand(node) == tag::STRING
    }

    #[inline]
    pub fn is_functor(&self, node: &Node) -> bool {
        self.demand(node);
        node.view().is_functor()
    }

    #[inline]
    pub fn is_literal(&self, node: &Node, literal: impl Literal) -> bool {
        self.demand(node);
        node.view().is_literal(literal)
    }

    #[inline]
    pub fn literal_hash(&self, node: &Node) -> u32 {
        self.demand(node);
        node.view().literal_hash()
    }

    /// The top-level normal form of a node.
    #[inline(always)]
    pub(super) fn top(&self, node: Node) -> Node {
        if self.contextual { self.top_here(node) } else { self.top_everywhere(node) }
    }

    /// Out of line, so that the frames of a deep chain of demands stay small without contexts.
    #[inline(never)]
    fn top_here(&self, node: Node) -> Node {
        self.private(self.reduce(node, None))
    }

    /// Without contexts a result holds for every occurrence, so a shared suspension is updated once, at the end.
    #[inline(always)]
    fn top_everywhere(&self, mut node: Node) -> Node {
        while node.is_suspended() {
            let is_call = node.status() == Status::Unnormalised;
            if node.view().is_shared() {
                if is_call {
                    return self.top_for_all(node);
                }
                node = node.content();
            } else {
                let [content] = self.open(node);
                node = if is_call { (self.procedures.rewrite)(self, content) } else { content };
            }
        }
        node
    }

    #[inline(never)]
    fn top_for_all(&self, suspension: Node) -> Node {
        let call = suspension.replace_content(Status::Forward, self.stand_in());
        let result = self.top_everywhere((self.procedures.rewrite)(self, call));
        suspension.replace_content(Status::Forward, result.clone());
        result
    }

    /// Rewrites a node one step at a time, until it is top-level normalised or meets `stop`.
    pub(super) fn reduce(&self, mut node: Node, stop: Stop<'_>) -> Node {
        while self.goes_on(&node, stop) {
            node = match self.recall(&node) {
                Some(result) => result,
                None if node.view().is_shared() => return self.reduce_shared(node, stop),
                None => self.step(node.status(), node.into_general(), stop),
            };
        }
        node
    }

    pub(super) fn goes_on(&self, node: &Node, stop: Stop<'_>) -> bool {
        let stops =
            |operator: Operator<'_>| node.status() == Status::Unnormalised && operator.heads(node.general().view());
        node.is_suspended() && !stop.is_some_and(stops)
    }

    /// What becomes of the content of a suspension next.
    pub(super) fn step(&self, status: Status, content: Node, stop: Stop<'_>) -> Node {
        if self.check() {
            return Node::placeholder();
        }
        match status {
            Status::Forward => content,
            Status::Unnormalised => self.rewrite(content),
            Status::Moved => match self.reduce(content, stop) {
                stopped if stopped.is_suspended() => self.revisit(stopped.into_general()),
                term => self.revisit(term),
            },
        }
    }

    /// Tries the rules at the top of a term, once.
    pub(super) fn rewrite(&self, mut term: Node) -> Node {
        if !self.contextual || term.tag().is_ac() {
            return (self.procedures.rewrite)(self, term);
        }
        let before = term.view().extras().is_some().then(|| term.clone());
        term = self.private(term);
        if self.role(term.view()).is_scope() {
            term = self.normalise_scope(term);
        }
        let result = (self.procedures.rewrite)(self, term);
        // A term that stays is the same occurrence, with the same history.
        match before {
            Some(before)
                if !result.is_suspended() && result.view().extras().is_none() && self.unchanged(&before, &result) =>
            {
                Node::new(
                    self.private(result).into_term().with_extras(before.view().extras().map(|extras| extras.owned())),
                )
            }
            _ => result,
        }
    }
}
