//! Normal forms: first the top of a term, then its arguments (2009, Section 3).

use super::Graph;
use super::node::Node;
use crate::term::Tag;

impl Graph<'_> {
    /// The normal form of a node.
    pub fn normal(&self, node: Node) -> Node {
        if node.is_normal() {
            return node;
        }
        if !self.conjunctions_grow.get() {
            self.normalise_everywhere(&node);
            return node;
        }
        if self.check() {
            return Node::placeholder();
        }
        if node.is_suspended() {
            return self.for_all(node, |suspension| self.normal_inside(self.top(suspension)));
        }
        self.normal_inside(node)
    }

    /// Without contexts a term is normalised in place, whoever shares it.
    fn normalise_everywhere(&self, mut node: &Node) {
        loop {
            if self.check() {
                return;
            }
            self.demand(node);
            if node.is_normal() {
                return;
            }
            if self.may_have_cycles.get() {
                // A term that holds itself has no normal form, and so must meet a limit.
                let operands = node.view().bag().into_iter().flat_map(|bag| bag.iter());
                operands.for_each(|operand| self.normalise_everywhere(&Node::new(operand.owned())));
                node.arguments().iter().for_each(|argument| self.normalise_everywhere(argument));
                return node.view().mark_normal();
            }
            // The mark is early, but without cycles nobody sees it before it is true.
            node.view().mark_normal();
            for operand in node.view().bag().into_iter().flat_map(|bag| bag.iter()) {
                self.normalise_everywhere(&Node::new(operand.owned()));
            }
            let Some((last, front)) = node.arguments().split_last() else { return };
            front
                .iter()
                .filter(|argument| !argument.is_normal())
                .for_each(|argument| self.normalise_everywhere(argument));
            node = last;
        }
    }

    /// For a term that is top-level normalised.
    fn normal_inside(&self, mut term: Node) -> Node {
        while !term.is_normal() {
            let late_changes = self.late_changes.get();
            if term.tag().is_ac() {
                term = self.top(self.normalise_operands(term));
                continue;
            }
            let role = self.role(term.view());
            term = self.map_arguments(self.private(term), |argument| self.normal(argument));
            if role.rewrites() && self.late_changes.get() != late_changes {
                let (bare, notes) = term.split_notes();
                term = self.top(self.written_with(self.suspend(bare), notes));
                continue;
            }
            term.view().mark_normal();
            if !role.is_sensitive() && term.arguments().iter().all(|argument| self.is_inert(argument.view())) {
                term.view().mark_inert();
            }
        }
        term
    }

    /// Brings a part of the active operand to top-level normal form, for the patterns that may come to look at it.
    #[inline]
    pub fn prepare(&self, node: &mut Node) -> Tag {
        self.demand(node)
    }

    /// The same for a part whose functor only a guard looks at. Always true.
    #[inline]
    pub fn prepare_top(&self, node: &mut Node) -> bool {
        self.demand(node);
        true
    }

    /// The same for a part that they compare, which is found by its hash. Always true.
    pub fn prepare_all(&self, node: &mut Node) -> bool {
        *node = self.normal(node.take());
        true
    }

    /// Prepares one argument of a compound. The answer is whether the pattern can still match.
    #[inline]
    pub fn prepare_argument(&self, node: &mut Node, index: usize, prepare: impl FnOnce(&mut Node) -> bool) -> bool {
        if node.is_normal() || !self.conjunctions_grow.get() {
            // Without contexts the work is done in place, for every occurrence.
            let argument = &node.slots()[index];
            self.demand(argument);
            return prepare(&mut argument.clone());
        }
        let slot = &mut node.term_mut().slots_mut()[index];
        let mut argument = Node::new(slot.take());
        let may_match = prepare(&mut argument);
        *slot = argument.into_term();
        may_match
    }
}
