//! Random programs and goals.
//!
//! An argument is either data (an integer or an unknown) or a formula (any other term). Programs terminate because
//! symbols are ranked: a simplification replaces the highest of its head by lower ones and copies no formula, and
//! what a propagation adds is lower than all of its head. Only `copy` copies, and no rule makes or nests a `copy`.

mod arbitrary;
mod confluent;
mod datalog;
mod draft;
mod goals;
mod plumbing;

use fastrand::Rng;

use crate::rule::{Family, Program};
use crate::term::{AC_OPERATORS, AND, Name, Term};
pub use goals::Goals;

#[derive(Debug, Clone, Copy, PartialEq)]
struct Symbol {
    name: Name,
    /// The number of data arguments.
    data: usize,
    /// Whether a formula follows them. A term of data alone is a fact.
    wraps: bool,
}

const fn fact(name: Name, data: usize) -> Symbol {
    Symbol { name, data, wraps: false }
}

/// From the lowest rank to the highest.
const SYMBOLS: [Symbol; 12] = [
    fact("a", 1),
    fact("b", 2),
    fact("c", 0),
    Symbol { name: "u", data: 0, wraps: true },
    fact("d", 1),
    fact("e", 2),
    Symbol { name: "v", data: 1, wraps: true },
    fact("f", 1),
    fact("g", 2),
    fact("h", 1),
    Symbol { name: "w", data: 0, wraps: true },
    fact("k", 2),
];

pub fn program(seed: u64) -> Program {
    let rng = &mut Rng::with_seed(seed);
    let splits = seed.is_multiple_of(8);
    let (family, rules) = match seed % 8 {
        0..4 => (Family::Arbitrary, arbitrary::rules(rng, splits)),
        4..7 => (Family::Confluent, confluent::rules(rng)),
        _ => (Family::Datalog, datalog::rules(rng)),
    };
    Program { family, rules, splits }
}

/// Every name that a result can hold.
pub fn names() -> impl Iterator<Item = Name> {
    SYMBOLS.iter().map(|symbol| symbol.name).chain(AC_OPERATORS).chain(plumbing::NAMES)
}

fn facts() -> Vec<Symbol> {
    SYMBOLS.into_iter().filter(|symbol| !symbol.wraps).collect()
}

pub fn is_fact(name: Name) -> bool {
    SYMBOLS.iter().any(|symbol| symbol.name == name && !symbol.wraps)
}

fn rank(name: Name) -> Option<usize> {
    SYMBOLS.iter().position(|symbol| symbol.name == name)
}

/// Those of the symbols that rank below all of the term's.
fn below(term: &Term, symbols: &[Symbol]) -> Vec<Symbol> {
    let lowest = term.subterms().iter().filter_map(|part| rank(part.name())).min();
    symbols.iter().copied().filter(|symbol| rank(symbol.name) < lowest).collect()
}

fn pick<T: Clone>(rng: &mut Rng, choices: &[T]) -> T {
    choices[rng.usize(..choices.len())].clone()
}

fn chance(rng: &mut Rng, percent: u32) -> bool {
    rng.u32(..100) < percent
}

fn operator(rng: &mut Rng) -> Name {
    pick(rng, &[AND, AND, AND, "+", "+", "*"])
}

/// `~~` spoils confluence: a fact that propagates there becomes a conjunction, which hides it from its siblings.
fn any_operator(rng: &mut Rng) -> Name {
    if chance(rng, 10) { "~~" } else { operator(rng) }
}
