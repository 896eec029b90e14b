//! Equality and the standard order, which demand of two terms only as much as they have in common.

use super::Graph;
use super::node::Node;
use crate::limits::Depth;
use crate::term::Twins;
use std::cmp::Ordering;

impl Graph<'_> {
    #[inline]
    pub fn equal(&self, a: &Node, b: &Node) -> bool {
        self.demand(a);
        self.demand(b);
        if a.is_normal() && b.is_normal() {
            a.view().equals(b.view())
        } else {
            a.tag() == b.tag() && self.compare(a, b, &mut Twins::new()).is_eq()
        }
    }

    #[inline]
    pub fn order(&self, a: &Node, b: &Node) -> Ordering {
        self.demand(a);
        self.demand(b);
        a.view()
            .unboxed()
            .zip(b.view().unboxed())
            .map_or_else(|| self.compare(a, b, &mut Twins::new()), |(a, b)| a.cmp(&b))
    }

    fn compare<'n>(&self, mut a: &'n Node, mut b: &'n Node, twins: &mut Twins) -> Ordering {
        let symbols = self.engine.symbols();
        loop {
            if self.check() {
                return Ordering::Equal;
            }
            let tags = (self.demand(a), self.demand(b));
            let (left, right) = (a.view(), b.view());
            if left.is(right) {
                return Ordering::Equal;
            }
            let is_named = tags.0.is_shared_by_names();
            let same_name = tags.0 == tags.1 && (!is_named || symbols.key(left) == symbols.key(right));
            if !same_name
                && symbols.name(left).is_some_and(|name| symbols.name(right) == Some(name))
                && left.arity() == right.arity()
            {
                // One is private, and its arguments count first.
                return symbols.compare(self.look_at(a).view(), self.look_at(b).view());
            }
            // Terms of different functors are ordered by those alone.
            if !same_name || left.arity() != right.arity() || a.is_normal() && b.is_normal() {
                return symbols.compare_cells(left, right, Depth::default(), twins);
            }
            let Some((last, front)) = a.arguments().split_last() else {
                // Operands are compared in their order, which depends on all of them.
                return symbols.compare_cells(self.look_at(a).view(), self.look_at(b).view(), Depth::default(), twins);
            };
            // Parts meet before they are demanded: with contexts, each occurrence of a suspension gets its own result.
            let mut orders = front
                .iter()
                .zip(b.arguments())
                .map(|(a, b)| if twins.meet(a.view(), b.view()) { Ordering::Equal } else { self.compare(a, b, twins) });
            if let Some(order) = orders.find(|order| order.is_ne()) {
                return order;
            }
            (a, b) = (last, &b.arguments()[front.len()]);
            if twins.meet(a.view(), b.view()) {
                return Ordering::Equal;
            }
        }
    }
}
