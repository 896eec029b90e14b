//! The first place where a result differs from the one that was expected.

use super::forest::{EXPECTED, FOUND, Forest, Label};
use crate::term::tag;
use crate::text::{self, Annotations};
use std::collections::HashMap;
use std::ops::Range;

/// The most characters that are shown of a term.
const LONGEST: usize = 1000;
/// The most steps that are shown of the way to a place, and the most operands that are missing there.
const MOST: usize = 8;

/// For terms that no renaming makes equal.
pub fn describe(forest: &Forest<'_>) -> String {
    let comparison = Comparison { forest, shapes: forest.shapes(&vec![0; forest.fresh.len()]) };
    let (place, lines) = comparison.in_shape().or_else(|| comparison.in_variables()).unwrap_or((FOUND, String::new()));
    let found = format!("   found: {}\n", comparison.shown(FOUND));
    if lines.is_empty() { found } else { format!("{found}they first differ at {}:\n{lines}", comparison.way_to(place)) }
}

pub fn cut(mut text: String, characters: usize) -> String {
    if let Some((end, _)) = text.char_indices().nth(characters) {
        text.replace_range(end.., "…");
    }
    text
}

struct Comparison<'f, 'a> {
    forest: &'f Forest<'a>,
    /// With all fresh variables alike.
    shapes: Vec<usize>,
}

/// A node of the term that was found, and the lines that say what is wrong there.
type Difference = (usize, String);

impl Comparison<'_, '_> {
    fn in_shape(&self) -> Option<Difference> {
        let (mut expected, mut found) = Some((EXPECTED, FOUND)).filter(|&(a, b)| self.shapes[a] != self.shapes[b])?;
        loop {
            let (left, right) = (&self.forest.nodes[expected], &self.forest.nodes[found]);
            let are_fresh = matches!((left.label, right.label), (Label::Fresh(_), Label::Fresh(_)));
            let same_arity = left.arguments.len() == right.arguments.len();
            if !(are_fresh || left.label == right.label && (same_arity || left.is_unordered && right.is_unordered)) {
                return Some((found, if found == FOUND { String::new() } else { self.sides(expected, found) }));
            }
            let mut pairs = left.arguments.clone().zip(right.arguments.clone());
            if let Some(pair) = pairs.find(|&(a, b)| !left.is_unordered && self.shapes[a] != self.shapes[b]) {
                (expected, found) = pair;
                continue;
            }
            let operands = self.unmatched(&left.arguments, &right.arguments);
            let are_notes = operands.0.is_empty() && operands.1.is_empty();
            let (missing, extra) = if are_notes { self.unmatched(&left.notes, &right.notes) } else { operands };
            let (&[one], &[other]) = (&missing[..], &extra[..]) else {
                let what = if are_notes { "annotation" } else { "operand" };
                return Some((found, self.listed("missing", what, &missing) + &self.listed("extra", what, &extra)));
            };
            (expected, found) = (one, other);
        }
    }

    /// Pairs the variables of terms of one shape as they come, until a pair contradicts an earlier one.
    fn in_variables(&self) -> Option<Difference> {
        let (mut waiting, mut partners) = (vec![(EXPECTED, FOUND)], HashMap::new());
        while let Some((expected, found)) = waiting.pop() {
            let (left, right) = (&self.forest.nodes[expected], &self.forest.nodes[found]);
            if let (Label::Fresh(a), Label::Fresh(b)) = (left.label, right.label)
                && (*partners.entry(a).or_insert(b), *partners.entry(b).or_insert(a)) != (b, a)
            {
                let note = "    note: each variable that the goal lacks stands for a fresh one of its own\n";
                return Some((found, self.sides(expected, found) + note));
            }
            for (ours, theirs, is_set) in
                [(&left.notes, &right.notes, true), (&left.arguments, &right.arguments, left.is_unordered)]
            {
                let in_order = |range: &Range<usize>| {
                    let mut nodes: Vec<usize> = range.clone().collect();
                    nodes.sort_by_key(|&node| is_set.then(|| self.shapes[node]));
                    nodes
                };
                waiting.extend(in_order(ours).into_iter().zip(in_order(theirs)).rev());
            }
        }
        None
    }

    /// Of two multisets, the members that the other lacks.
    fn unmatched(&self, left: &Range<usize>, right: &Range<usize>) -> (Vec<usize>, Vec<usize>) {
        let without = |own: &Range<usize>, other: &Range<usize>| {
            let mut spare: HashMap<usize, isize> = HashMap::new();
            other.clone().for_each(|node| *spare.entry(self.shapes[node]).or_default() += 1);
            let lacks = |&node: &usize| {
                let spare = spare.entry(self.shapes[node]).or_default();
                *spare -= 1;
                *spare < 0
            };
            own.clone().filter(lacks).collect()
        };
        (without(left, right), without(right, left))
    }

    fn sides(&self, expected: usize, found: usize) -> String {
        format!("expected: {}\n   found: {}\n", self.shown(expected), self.shown(found))
    }

    fn listed(&self, how: &str, what: &str, nodes: &[usize]) -> String {
        let mut lines: String =
            nodes.iter().take(MOST).map(|&node| format!("{how:>8}: the {what} {}\n", self.shown(node))).collect();
        if nodes.len() > MOST {
            lines += &format!("{how:>8}: {} more\n", nodes.len() - MOST);
        }
        lines
    }

    fn shown(&self, node: usize) -> String {
        cut(text::print(self.forest.symbols, self.forest.nodes[node].term, Annotations::Shown), LONGEST)
    }

    /// From the node outwards, as in "item 2 of a list, in argument 1 of `f`".
    fn way_to(&self, mut node: usize) -> String {
        let (nodes, mut steps) = (&self.forest.nodes, Vec::new());
        let is_tail = |node: usize| {
            let parent = &nodes[nodes[node].parent];
            node != FOUND && parent.term.tag() == tag::CONS && node + 1 == parent.arguments.end
        };
        while node != FOUND && steps.len() < MOST {
            let (part, parent) = (node, &nodes[nodes[node].parent]);
            let name = self.forest.symbols.name(parent.term).unwrap_or_default();
            node = nodes[node].parent;
            steps.push(if parent.notes.contains(&part) {
                "an annotation".to_owned()
            } else if parent.is_unordered {
                format!("an operand of `{name}`")
            } else if parent.term.tag() == tag::CONS {
                let mut item = 1;
                while is_tail(node) {
                    (node, item) = (nodes[node].parent, item + 1);
                }
                format!("{}item {item} of a list", if is_tail(part) { "the tail after " } else { "" })
            } else {
                format!("argument {} of `{name}`", part - parent.arguments.start + 1)
            });
        }
        steps.extend((node != FOUND).then(|| "…".to_owned()));
        if steps.is_empty() { "the top".to_owned() } else { steps.join(", in ") }
    }
}
