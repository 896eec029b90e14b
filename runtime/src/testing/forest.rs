//! The expected term and the one that was found, as one array of nodes that can be walked without recursion.

use crate::limits::{Depth, Reservation, poll};
use crate::term::{Ref, Symbols, tag};
use crate::text::{self, Annotations};
use std::collections::{HashMap, HashSet};
use std::ops::Range;

pub const EXPECTED: usize = 0;
pub const FOUND: usize = 1;

pub struct Forest<'a> {
    pub symbols: &'a Symbols,
    /// The two roots come first, and a node comes before its parts.
    pub nodes: Vec<Node<'a>>,
    /// For each fresh variable, the root of its term.
    pub fresh: Vec<usize>,
    _memory: Reservation,
}

pub struct Node<'a> {
    pub term: Ref<'a>,
    /// A root is its own.
    pub parent: usize,
    pub label: Label,
    pub arguments: Range<usize>,
    pub notes: Range<usize>,
    /// It is AC or commutative.
    pub is_unordered: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Label {
    /// Equal for equal names, and for equal leaves.
    Symbol(usize),
    /// An index into [`Forest::fresh`].
    Fresh(usize),
}

/// Gives each different sequence a number of its own.
#[derive(Default)]
pub struct Numbering(HashMap<Vec<usize>, usize>);

impl Numbering {
    pub fn of(&mut self, key: Vec<usize>) -> usize {
        poll();
        let next = self.0.len();
        *self.0.entry(key).or_insert(next)
    }

    pub fn len(&self) -> usize {
        self.0.len()
    }
}

impl<'a> Forest<'a> {
    /// `named` holds the variables of the goal.
    pub fn new(symbols: &'a Symbols, expected: Ref<'a>, found: Ref<'a>, mut named: HashSet<String>) -> Forest<'a> {
        let node = |term: Ref<'a>, parent| {
            let is_unordered = term.bag().is_some() || symbols.role(term).is_commutative();
            Node { term, parent, label: Label::Symbol(0), arguments: 0..0, notes: 0..0, is_unordered }
        };
        let (mut nodes, mut roots) = (vec![node(expected, EXPECTED), node(found, FOUND)], vec![EXPECTED, FOUND]);
        let (mut index, mut memory) = (0, Reservation::default());
        while let Some(term) = nodes.get(index).map(|node| node.term).filter(|_| !poll()) {
            // Comparing takes a few times what the nodes do.
            memory.grow_to(4 * size_of_val(&nodes[..]));
            let mut add = |parts: &mut dyn Iterator<Item = Ref<'a>>| {
                let start = nodes.len();
                nodes.extend(parts.map(|part| node(part, index)));
                start..nodes.len()
            };
            let arguments = add(&mut symbols.parts_in_order(term, Depth::default()));
            let notes = match term.notes() {
                _ if !term.has_notes() => 0..0,
                notes if notes.tag() == tag::NOTES => add(&mut symbols.parts_in_order(notes, Depth::default())),
                note => add(&mut [note].into_iter()),
            };
            (nodes[index].arguments, nodes[index].notes) = (arguments, notes);
            roots.resize(nodes.len(), roots[index]);
            // A rule can name a variable that the goal lacks, with `^X`.
            named.extend(term.variable_name().filter(|_| roots[index] == FOUND).map(str::to_owned));
            index += 1;
        }

        let (mut labels, mut variables, mut fresh) = (HashMap::new(), HashMap::new(), Vec::new());
        for (node, root) in nodes.iter_mut().zip(roots) {
            let term = node.term;
            let text =
                symbols.name(term).map_or_else(|| text::print(symbols, term, Annotations::Hidden), str::to_owned);
            node.label = if term.is_var() && !named.contains(&text) {
                Label::Fresh(*variables.entry((root, term.variable_number(), text)).or_insert_with(|| {
                    fresh.push(root);
                    fresh.len() - 1
                }))
            } else {
                let next = labels.len();
                Label::Symbol(*labels.entry((term.is_functor(), text)).or_insert(next))
            };
        }
        Forest { symbols, nodes, fresh, _memory: memory }
    }

    /// A number for each node, the same for terms that are equal if fresh variables of one colour are.
    pub fn shapes(&self, colours: &[usize]) -> Vec<usize> {
        let (mut shapes, mut numbering) = (vec![0; self.nodes.len()], Numbering::default());
        for (index, node) in self.nodes.iter().enumerate().rev() {
            let label = match node.label {
                Label::Symbol(symbol) => 2 * symbol,
                Label::Fresh(variable) => 2 * colours[variable] + 1,
            };
            let (arguments, notes) = (&shapes[node.arguments.clone()], &shapes[node.notes.clone()]);
            let mut key = [&[label, arguments.len()], arguments, notes].concat();
            let (arguments, notes) = key[2..].split_at_mut(arguments.len());
            notes.sort_unstable();
            if node.is_unordered {
                arguments.sort_unstable();
            }
            shapes[index] = numbering.of(key);
        }
        shapes
    }
}
