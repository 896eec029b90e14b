//! From the reader's nodes to a raw term.

use crate::limits::{Reservation, poll};
use crate::syntax::{Node, NodeKind};
use crate::term::{Symbols, Term, variables};
use std::collections::HashMap;

/// The term that the nodes describe. Each `_` is a fresh variable of the running goal.
pub fn read(symbols: &Symbols, nodes: Vec<Node<'_>>) -> Term {
    let _nodes = Reservation::of(size_of_val(&nodes[..]));
    // Occurrences of a variable share one cell, which makes comparing them one instruction.
    let mut variables = HashMap::new();
    for node in &nodes {
        // These go first, so that fresh variables avoid their numbers.
        if let NodeKind::Variable(name) = &node.kind
            && variables::number_in(name).is_some()
        {
            variables.insert(name, Term::variable(name));
        }
    }
    let mut terms: Vec<Term> = Vec::new();
    // For each subterm that waits for its parent, how many of `terms` it is: a link of a chain leaves its operands.
    let mut widths: Vec<usize> = Vec::new();

    for (node, is_link) in nodes.iter().zip(links(symbols, &nodes)) {
        if poll() {
            return Term::HOLE;
        }
        let term = match &node.kind {
            NodeKind::Int(value) => Term::from_int(*value),
            NodeKind::BigInt(value) => Term::from_big((**value).clone()),
            NodeKind::Float(value) => Term::from_float(*value),
            NodeKind::String(text) => Term::from_string(text),
            NodeKind::Variable(name) if name == "_" => Term::fresh_variable(),
            NodeKind::Variable(name) => variables.entry(name).or_insert_with(|| Term::variable(name)).clone(),
            NodeKind::Functor(name, arity) => {
                let width = widths.drain(widths.len() - *arity as usize..).sum();
                if is_link {
                    widths.push(width);
                    continue;
                }
                let mut arguments = terms.drain(terms.len() - width..);
                if chain(symbols, node) == Some(Chain::Annotations) {
                    crate::term::operands::annotated(arguments.next().expect("`::` has a left operand"), arguments)
                } else {
                    symbols.functor(name, width).build(arguments)
                }
            }
        };
        terms.push(term);
        widths.push(1);
    }
    terms.pop().expect("the nodes describe one term")
}

/// An operator whose nesting does not matter.
#[derive(Clone, Copy, PartialEq)]
enum Chain<'a> {
    Annotations,
    Ac(&'a str),
}

fn chain<'a>(symbols: &Symbols, node: &'a Node<'_>) -> Option<Chain<'a>> {
    let NodeKind::Functor(name, arity @ 1..) = &node.kind else { return None };
    match (&**name, arity) {
        ("::", 2) => Some(Chain::Annotations),
        ("$::", _) => Some(Chain::Ac("::")),
        (name, _) => symbols.is_ac(name).then_some(Chain::Ac(name)),
    }
}

/// For each node, whether it only continues its parent's chain.
fn links(symbols: &Symbols, nodes: &[Node<'_>]) -> Vec<bool> {
    let mut links = vec![false; nodes.len()];
    // Backwards, postorder reaches a parent before its arguments. These parents have some to come.
    let mut parents: Vec<(Option<Chain<'_>>, u32)> = Vec::new();
    for (node, is_link) in nodes.iter().zip(&mut links).rev() {
        let own = chain(symbols, node);
        if let Some((parents_chain, to_come)) = parents.last_mut() {
            *is_link = own.is_some() && own == *parents_chain;
            *to_come -= 1;
            parents.pop_if(|(_, to_come)| *to_come == 0);
        }
        if let NodeKind::Functor(_, arity @ 1..) = node.kind {
            parents.push((own, arity));
        }
    }
    links
}
