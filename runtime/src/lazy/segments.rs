//! Segments of lists, as the engine has them. A list is demanded only as far as the cut at hand.

use super::Graph;
use super::node::Node;
use crate::engine::Cut;
use crate::term::tag;

pub struct Cuts<'n> {
    graph: &'n Graph<'n>,
    next: Option<(Cut, &'n Node)>,
}

impl Iterator for Cuts<'_> {
    type Item = (Cut, Node);

    #[inline]
    fn next(&mut self) -> Option<(Cut, Node)> {
        let (cut, rest) = self.next?;
        self.next = self.graph.cell(rest).map(|[_, tail]| (Cut(cut.0 + 1), tail));
        Some((cut, rest.clone()))
    }
}

impl Graph<'_> {
    fn cell<'n>(&self, list: &'n Node) -> Option<&'n [Node; 2]> {
        (self.demand(list) == tag::CONS && !self.stops()).then(|| list.args())
    }

    /// What follows a cut, demanded where it stands, so that the list keeps the result.
    fn following(&self, rest: &Node) -> Node {
        self.demand(rest);
        rest.clone()
    }

    /// As [`Engine::cuts`](crate::engine::Engine::cuts).
    pub fn cuts<'n>(&'n self, list: &'n Node) -> Cuts<'n> {
        Cuts { graph: self, next: Some((Cut(0), list)) }
    }

    /// As [`Engine::after`](crate::engine::Engine::after).
    pub fn after(&self, mut list: &Node, mut known: &Node, cut: Option<Cut>) -> Option<Node> {
        for _ in 0..cut.map_or(usize::MAX, |cut| cut.0) {
            let Some([wanted, more]) = self.cell(known) else {
                return (known.tag() == tag::NIL).then(|| self.following(list));
            };
            let [item, tail] = self.cell(list)?;
            (list, known) = self.equal(item, wanted).then_some((tail, more))?;
        }
        Some(self.following(list))
    }

    /// As [`Engine::segment`](crate::engine::Engine::segment).
    pub fn segment(&self, list: Node, cut: Cut) -> Node {
        self.splice(list, cut, Node::atom(tag::NIL))
    }

    /// As [`Engine::splice`](crate::engine::Engine::splice), always in new cells.
    pub fn splice(&self, list: Node, cut: Cut, tail: Node) -> Node {
        let list = self.following(&list);
        let (mut items, mut rest) = (Vec::with_capacity(cut.0), &list);
        while let Some([item, more]) = (items.len() < cut.0).then(|| self.cell(rest)).flatten() {
            items.push(self.another(item));
            rest = more;
        }
        items.into_iter().rfold(tail, |tail, item| self.node(tag::CONS, [item, tail]))
    }
}
