//! Random programs and goals.
//!
//! An argument is either data (a number or a variable) or a formula (any other term). Programs terminate because
//! symbols are ranked: a simplification replaces the highest of its head by lower ones and copies no formula, and
//! what a propagation adds is lower than all of its head. Only `copy` copies, and no rule makes or nests a `copy`.
//!
//! No annotation ever stands on an AC term, since the order of steps would decide whether flattening drops it.

mod arbitrary;
mod confluent;
mod datalog;
mod declared;
mod draft;
mod goals;
mod plumbing;
mod stores;
pub mod unranked;

use fastrand::Rng;

use crate::rule::{Family, Features, Program, Rule};
use crate::term::{AC_OPERATORS, AND, COMMUTATIVE, LIST, Name, POWER, Term};
use crate::variants::variants;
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

/// A conjunct that no rule mentions.
pub const ANCHOR: Name = "anchor";

/// The programs from this seed on have declarations.
pub const DECLARED_SEEDS: u64 = 1_000_000_000;
/// Those from this one on test what the generator infers.
pub const STORE_SEEDS: u64 = 2_000_000_000;

pub fn program(seed: u64) -> Program {
    let rng = &mut Rng::with_seed(seed);
    if seed >= STORE_SEEDS {
        return assemble(
            Family::Confluent,
            Features { stores: true, ..Features::default() },
            stores::rules(rng),
            false,
        );
    }
    if seed >= DECLARED_SEEDS {
        let family = if seed.is_multiple_of(3) { Family::Arbitrary } else { Family::Confluent };
        let features = Features { declarations: true, ..Features::default() };
        return assemble(family, features, declared::rules(rng, family == Family::Arbitrary), false);
    }
    let splits = seed.is_multiple_of(8);
    let family = match seed % 8 {
        0..4 => Family::Arbitrary,
        4..7 => Family::Confluent,
        _ => Family::Datalog,
    };
    // The periods are prime to each other and to that of the families, so that all combinations occur.
    let rewrites = family != Family::Datalog;
    let features = Features {
        annotations: rewrites && seed % 3 == 1,
        floats: seed % 5 < 2,
        fresh_variables: rewrites && seed % 7 % 3 == 2,
        top_level: rewrites && seed % 11 % 3 == 1,
        ..Features::default()
    };
    let rules = match family {
        Family::Arbitrary => arbitrary::rules(rng, features, splits),
        Family::Confluent => confluent::rules(rng, features),
        Family::Datalog => datalog::rules(rng, features),
    };
    assemble(family, features, rules, splits)
}

/// Every name that a result can hold.
pub fn names() -> impl Iterator<Item = Name> {
    SYMBOLS.iter().map(|symbol| symbol.name).chain(AC_OPERATORS).chain(plumbing::NAMES).chain([
        ANCHOR,
        "s",
        "t",
        POWER,
        COMMUTATIVE,
        LIST,
    ])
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

/// A number from 0 to below the limit, or now and then a float of about that size.
fn number(rng: &mut Rng, features: Features, limit: i64) -> Term {
    if features.floats && chance(rng, 40) { Term::Float(rng.i64(-1..limit)) } else { Term::Int(rng.i64(0..limit)) }
}

/// `old(N)` is rewritten to `m(N)`.
fn annotation(rng: &mut Rng, number: Term) -> Term {
    Term::new(pick(rng, &["m", "m", "m", "old"]), [number])
}

fn operator(rng: &mut Rng) -> Name {
    pick(rng, &[AND, AND, AND, "+", "+", "*"])
}

/// `~~` spoils confluence: a fact that propagates there becomes a conjunction, which hides it from its siblings.
fn any_operator(rng: &mut Rng) -> Name {
    if chance(rng, 10) { "~~" } else { operator(rng) }
}

fn assemble(family: Family, features: Features, rules: Vec<Rule>, splits: bool) -> Program {
    Program { family, features, variants: rules.iter().map(variants).collect(), rules, splits }
}
