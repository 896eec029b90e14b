//! From the reader's nodes to a raw term.

use crate::engine::poll;
use crate::syntax::{self, Node, NodeKind};
use crate::term::{FRESH_NUMBERS, Symbols, Term};
use std::cmp::Reverse;
use std::collections::HashMap;

/// The term that the nodes describe, and a number from which on fresh variables are new to it.
pub fn read(symbols: &Symbols, nodes: &[Node<'_>]) -> (Term, u64) {
    let mut numbers = FreshNumbers::default();
    for node in nodes {
        if let NodeKind::Variable(name) = node.kind {
            numbers.avoid_name(name);
        }
    }
    let mut next_fresh = numbers.first_free();
    // Occurrences of a variable share one cell, which makes comparing them one instruction.
    let mut variables = HashMap::new();
    let mut terms: Vec<Term> = Vec::new();
    // For each subterm that waits for its parent, how many of `terms` it is: a link of a chain leaves its operands.
    let mut widths: Vec<usize> = Vec::new();

    for (node, is_link) in nodes.iter().zip(links(nodes)) {
        poll();
        let term = match &node.kind {
            NodeKind::Int(value) => Term::from_int(*value),
            NodeKind::BigInt(value) => Term::from_big((**value).clone()),
            NodeKind::Float(value) => Term::from_float(*value),
            NodeKind::String(text) => Term::from_string(text),
            NodeKind::Variable("_") => {
                next_fresh += 1;
                Term::fresh_variable(next_fresh - 1)
            }
            NodeKind::Variable(name) => variables.entry(name).or_insert_with(|| Term::variable(name)).clone(),
            NodeKind::Functor(name, arity) => {
                let width = widths.drain(widths.len() - *arity as usize..).sum();
                if is_link {
                    widths.push(width);
                    continue;
                }
                let mut arguments = terms.drain(terms.len() - width..);
                if chain(node) == Some(Chain::Annotations) {
                    crate::ac::annotated(arguments.next().expect("`::` has a left operand"), arguments)
                } else {
                    symbols.functor(name, width).build(arguments)
                }
            }
        };
        terms.push(term);
        widths.push(1);
    }
    (terms.pop().expect("the nodes describe one term"), next_fresh)
}

/// An operator whose nesting does not matter.
#[derive(Clone, Copy, PartialEq)]
enum Chain<'a> {
    Annotations,
    Ac(&'a str),
}

fn chain<'a>(node: &'a Node<'_>) -> Option<Chain<'a>> {
    let NodeKind::Functor(name, arity @ 1..) = &node.kind else { return None };
    match (&**name, arity) {
        ("::", 2) => Some(Chain::Annotations),
        ("$::", _) => Some(Chain::Ac("::")),
        (name, _) => syntax::is_ac(name).then_some(Chain::Ac(name)),
    }
}

/// For each node, whether it only continues its parent's chain.
fn links(nodes: &[Node<'_>]) -> Vec<bool> {
    let mut links = vec![false; nodes.len()];
    // Backwards, postorder reaches a parent before its arguments. These parents have some to come.
    let mut parents: Vec<(Option<Chain<'_>>, u32)> = Vec::new();
    for (node, is_link) in nodes.iter().zip(&mut links).rev() {
        let own = chain(node);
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

/// The numbers of a goal's variables that are called `V_n`, which fresh variables must not get.
#[derive(Default)]
pub struct FreshNumbers(Vec<u64>);

impl FreshNumbers {
    /// So many numbers that the goal does not use are taken to be enough.
    const GAP: u64 = 1 << 40;

    pub fn avoid(&mut self, number: u64) {
        self.0.push(number);
    }

    pub fn avoid_name(&mut self, name: &str) {
        self.0.extend(name.strip_prefix("V_").and_then(|digits| digits.parse::<u64>().ok()));
    }

    /// The start of the first gap that is wide enough, or else of the widest.
    pub fn first_free(mut self) -> u64 {
        if self.0.is_empty() {
            return 0;
        }
        self.0.retain(|&used| used < FRESH_NUMBERS);
        self.0.push(FRESH_NUMBERS);
        self.0.sort_unstable();
        let starts = std::iter::once(0).chain(self.0.iter().map(|used| used + 1));
        let gaps = starts.zip(&self.0).map(|(start, end)| (Reverse(end.saturating_sub(start).min(Self::GAP)), start));
        gaps.min().map_or(0, |(_, start)| start)
    }
}
