//! Building AC terms. They are flattened on demand, so an operand may be a suspension that stands for several.
//!
//! An operand is suspended for as long as it has not been active, and none is before the bag's `checked`.

use super::Graph;
use super::node::{Node, SUSPENDED, is_normal};
use crate::term::operands::{Operator, Slot};
use crate::term::{Ref, Tag, Term};

impl Graph<'_> {
    /// Whether the operands of an AC term are each other's context.
    pub(super) fn shares_context(&self, term: Ref<'_>) -> bool {
        self.contextual && self.role(term).is_conjunction()
    }

    /// The AC term of these parts.
    #[inline]
    pub fn join<const N: usize>(&self, operator: Tag, mut parts: [Node; N]) -> Node {
        self.join_all(Operator(operator, None), &mut parts)
    }

    /// The smaller parts move into the largest, whose operands keep their status: the collector optimisation.
    pub(super) fn join_all(&self, operator: Operator<'_>, parts: &mut [Node]) -> Node {
        let sizes = parts.iter().enumerate().filter(|(_, part)| operator.heads(part.view()));
        let base = sizes.max_by_key(|(_, part)| part.view().arity()).map(|(index, _)| index);
        let mut term = match base {
            Some(base) => parts[base].take().into_term().with_extras(None),
            None => operator.empty(parts.len() + 1),
        };
        term.bag_mut().forget_hash();

        // Parts that need no rewriting go first, so that the others find them in their context.
        let mut order: Vec<usize> = (0..parts.len()).filter(|&index| Some(index) != base).collect();
        order.sort_by_key(|&index| parts[index].is_suspended());
        order.into_iter().for_each(|index| self.add_part(&mut term, operator, parts[index].take()));

        let is_active = self.role(term.view()).rewrites() || self.shares_context(term.view());
        if is_active && term.view().arity() > 1 {
            self.suspend(Node::new(term))
        } else {
            self.collapse(Node::new(term))
        }
    }

    /// Adds a part to the operands of an AC term that is not collapsed.
    pub(super) fn add_part(&self, term: &mut Term, operator: Operator<'_>, part: Node) {
        if operator.heads(part.view()) {
            let is_conjunction = self.shares_context(term.view());
            let part = self.told_apart(term.view(), operator, part);
            for operand in part.view().operands().iter().map(|operand| Node::new(operand.owned())) {
                let has_moved = is_conjunction && !operand.is_suspended();
                self.add_operand(term, if has_moved { self.moved(operand) } else { operand });
            }
        } else if !operator.has_unit(part.view()) {
            let needs_preparing =
                self.contextual || self.role(term.view()).rewrites() || (self.procedures.prepares)(term.tag());
            self.add_operand(term, if needs_preparing { self.shared(part) } else { part });
        }
    }

    /// Renames those operands of `part` that are copies of operands of `term` (2006, Definition 6). That is otherwise
    /// done as each becomes active, but copies that have propagated together must be renamed together.
    fn told_apart(&self, term: Ref<'_>, operator: Operator<'_>, part: Node) -> Node {
        let identified =
            |operand: Ref<'_>| Some(Node::new(operand.owned()).peeled()).filter(|o| o.view().identity().is_some());
        if !self.engine.rules().propagates || part.view().operands().iter().filter_map(identified).nth(1).is_none() {
            return part;
        }
        let mut both = operator.empty(part.view().arity());
        term.operands().iter().filter_map(identified).for_each(|operand| _ = both.bag_mut().push(operand.into_term()));
        let mut renamed = operator.empty(part.view().arity());
        let added = both.view().operands().end();
        for operand in part.view().operands().iter() {
            match identified(operand) {
                Some(operand) => both.bag_mut().push(operand.into_term()),
                None => renamed.bag_mut().push(operand.owned()),
            };
        }
        self.engine.admit(&mut both, added);
        for operand in both.view().operands().iter().skip(added as usize) {
            renamed.bag_mut().push(self.moved(Node::new(operand.owned())).into_term());
        }
        Node::new(renamed)
    }

    /// Returns its position.
    pub(super) fn add_operand(&self, term: &mut Term, operand: Node) -> u32 {
        if !operand.is_normal() {
            term.view().mark_raw();
        }
        let (operator, bag) = (term.tag(), term.bag_mut());
        self.engine.announce(operator, bag, operand.view());
        let position = bag.push(operand.into_term());
        self.engine.admit(term, position);
        position
    }

    /// What is left of an AC term, as a term.
    pub fn collapse(&self, rest: Node) -> Node {
        if rest.view().arity() < 2 {
            let operand = Node::new(rest.into_term().collapsed());
            return if self.contextual { self.shared(operand) } else { operand };
        }
        if may_change(rest.view()) { self.suspend(rest) } else { rest }
    }

    /// An AC term without these operands, not collapsed.
    #[inline]
    pub fn without<const N: usize>(&self, term: Node, slots: [Slot; N]) -> Node {
        Node::new(self.engine.without(term.into_term(), slots))
    }

    /// The AC term of just these operands of another, not collapsed.
    pub fn only<const N: usize>(&self, term: &Node, slots: [Slot; N]) -> Node {
        let operator = Operator(term.tag(), None);
        let mut selection = operator.empty(N);
        self.add_part(&mut selection, operator, Node::new(self.engine.only(term.view(), slots)));
        Node::new(selection)
    }

    /// The AC term of operands that a head has matched, as they are: trying the rules on it would match again.
    pub fn matched<const N: usize>(&self, operator: Tag, parts: [Node; N]) -> Node {
        let term = self.engine.join(operator, parts.map(Node::into_term));
        let has_raw_operands = term.view().bag().is_some_and(|bag| !bag.iter().all(is_normal));
        Node::new(if has_raw_operands { term.raw() } else { term })
    }
}

/// Whether an AC term may have operands that are due to be active.
pub(super) fn may_change(term: Ref<'_>) -> bool {
    first_suspended(term).is_some() || term.operands().has_waits()
}

/// The position of the oldest operand that has not been active.
pub(super) fn first_suspended(term: Ref<'_>) -> Option<u32> {
    let bag = term.operands();
    let is_suspended = |&position: &u32| bag.get(position).is_some_and(|operand| operand.tag() == SUSPENDED);
    let position = (bag.checked.get().max(bag.first())..bag.end()).find(is_suspended);
    bag.checked.set(position.unwrap_or(bag.end()));
    position
}
