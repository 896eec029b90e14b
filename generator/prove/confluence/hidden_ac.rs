//! Symbols that the rules themselves make associative and commutative. All rewrites must be certain.
//!
//! Such rules can turn a term into any that is equal modulo AC, so it is enough that the others are confluent modulo AC.

use std::collections::BTreeSet;

use super::reducts::within;
use crate::prove::system::{Rewrite, System};
use crate::prove::terms::{Class, Symbol, Term};

/// The other rules, with those symbols as AC operators.
pub fn modulo_ac(system: &System) -> Option<System> {
    let tops: BTreeSet<&Symbol> = system.rewrites.iter().filter_map(|rewrite| rewrite.left.symbol()).collect();
    let operators: Vec<&Symbol> = tops.into_iter().filter(|top| top.arity() == 2 && is_ac(system, top)).collect();
    let rewrites = system.rewrites.iter().map(|rewrite| rewrite.map(|term| flattened(term, &operators)));
    (!operators.is_empty())
        .then(|| System::of(rewrites.filter(|rewrite| rewrite.left != rewrite.right).collect::<Vec<Rewrite>>()))
}

fn is_ac(system: &System, symbol: &Symbol) -> bool {
    let pair = |left: &Term, right: &Term| Term::new(symbol, vec![left.clone(), right.clone()]);
    let [x, y, z] = [0, 1, 2].map(Term::Var);
    let reaches = |from: &Term, to: &Term| within(system, from, 5).contains(to);
    let (leftwards, rightwards) = (pair(&pair(&x, &y), &z), pair(&x, &pair(&y, &z)));
    // With commutativity, either way of regrouping gives the other.
    reaches(&pair(&x, &y), &pair(&y, &x)) && (reaches(&leftwards, &rightwards) || reaches(&rightwards, &leftwards))
}

fn flattened(term: &Term, operators: &[&Symbol]) -> Term {
    let term = term.map_arguments(|argument| flattened(argument, operators));
    match term.symbol().filter(|top| operators.contains(top)) {
        // A name that no atom has, or that atom would vanish among the operands.
        Some(top) => Term::new(&Symbol::new(Class::Ac, &format!("{top}\0"), 0), term.arguments().to_vec()),
        None => term,
    }
}
