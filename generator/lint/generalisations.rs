//! Finding the rules that may be more general than a given one, without trying all.
//!
//! A rule's *features* are its functors and literals, each with its place. A more general rule has only features that
//! the other has too, so the rules are kept in a trie of their sorted features.

use std::collections::HashMap;
use std::hash::{DefaultHasher, Hash, Hasher};

use crate::rules::{Arity, Guard, Rule, Term};

pub struct Generalisations {
    /// The first is the root.
    nodes: Vec<Node>,
}

#[derive(Default)]
struct Node {
    /// The positions of the rules that have just the features on the way here, in ascending order.
    rules: Vec<usize>,
    children: HashMap<u64, usize>,
}

impl Generalisations {
    pub fn new<'a>(rules: impl Iterator<Item = &'a Rule>) -> Generalisations {
        let mut nodes = vec![Node::default()];
        for (position, rule) in rules.enumerate() {
            let mut node = 0;
            for feature in features(rule) {
                let unused = nodes.len();
                node = *nodes[node].children.entry(feature).or_insert(unused);
                nodes.extend((node == unused).then(Node::default));
            }
            nodes[node].rules.push(position);
        }
        Generalisations { nodes }
    }

    /// Runs of ascending positions, among which are all the rules that cover this one.
    pub fn of(&self, rule: &Rule) -> Vec<&[usize]> {
        let (features, mut waiting, mut found) = (features(rule), vec![0], Vec::new());
        while let Some(Node { rules, children }) = waiting.pop().map(|node| &self.nodes[node]) {
            found.extend((!rules.is_empty()).then_some(&rules[..]));
            if children.len() < features.len() {
                waiting.extend(children.iter().filter(|it| features.binary_search(it.0).is_ok()).map(|it| *it.1));
            } else {
                waiting.extend(features.iter().filter_map(|feature| children.get(feature)));
            }
        }
        found
    }
}

fn features(rule: &Rule) -> Vec<u64> {
    let mut features = Vec::new();
    add(&rule.head, digest("head"), &mut features);
    rule.context.iter().for_each(|conjunct| add(conjunct, digest("context"), &mut features));
    for guard in &rule.guards {
        match guard {
            Guard::Holds(Term::Apply(functor, _)) if functor.name == "true" => {}
            Guard::Holds(term) | Guard::Match(term, _) => add(term, digest("guard"), &mut features),
            Guard::Is(..) => {}
        }
    }
    features.sort_unstable();
    features.dedup();
    features
}

fn add(term: &Term, place: u64, features: &mut Vec<u64>) {
    match term {
        Term::Var(_) | Term::Optional(_) => {}
        Term::Segment(_, rest) => add(rest, digest(place), features),
        Term::Named(_, inner) | Term::Annotated(inner, _) => add(inner, place, features),
        Term::Literal(literal) => features.push(digest((place, literal))),
        Term::Apply(functor, arguments) => {
            let own = digest((place, functor));
            features.push(own);
            for (index, argument) in arguments.iter().enumerate() {
                add(argument, digest((own, (functor.arity != Arity::Ac).then_some(index))), features);
            }
        }
        Term::List(items, tail) => {
            items.iter().enumerate().for_each(|(index, item)| add(item, digest((place, index)), features));
            add(tail, digest((place, items.len())), features);
        }
    }
}

fn digest(value: impl Hash) -> u64 {
    let mut hasher = DefaultHasher::new();
    value.hash(&mut hasher);
    hasher.finish()
}
