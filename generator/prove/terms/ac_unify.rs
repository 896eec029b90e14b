//! Unification modulo AC, by Stickel's method: the operands on both sides of an equation are shared out according to
//! the minimal solutions of a linear equation in natural numbers.

use super::{Bindings, Symbol, Term, unify};

const STEPS: usize = 4000;
const MOST_VECTORS: usize = 20_000;

#[derive(Default)]
pub struct Unifiers {
    pub found: Vec<Bindings>,
    /// The search was cut short, so there may be others.
    pub is_partial: bool,
}

/// New variables are numbered from `fresh`.
pub fn unifiers(left: &Term, right: &Term, fresh: usize) -> Unifiers {
    let Some(plain) = unify(left, right) else { return Unifiers::default() };
    if !left.has_ac() && !right.has_ac() {
        return Unifiers { found: vec![plain], is_partial: false };
    }
    let mut search = Search { unifiers: Unifiers::default(), steps: 0 };
    search.solve(vec![(left.clone(), right.clone())], Bindings::default(), fresh);
    search.unifiers
}

struct Search {
    unifiers: Unifiers,
    steps: usize,
}

/// An operand, and how much more often it occurs on the left than on the right.
type Surplus = (Term, isize);

impl Search {
    fn is_exhausted(&mut self) -> bool {
        self.steps += 1;
        self.unifiers.is_partial |= self.steps > STEPS;
        self.steps > STEPS
    }

    fn solve(&mut self, mut equations: Vec<(Term, Term)>, mut bindings: Bindings, fresh: usize) {
        while let Some((left, right)) = equations.pop() {
            match (bindings.apply(&left), bindings.apply(&right)) {
                (left, right) if left == right => {}
                (Term::Var(variable), value) | (value, Term::Var(variable)) => {
                    if value.contains(&Term::Var(variable)) {
                        return;
                    }
                    bindings.solve(variable, value);
                }
                (left, right) if left.symbol() != right.symbol() => return,
                (left, right) => {
                    let Some(operator) = left.ac_operator() else {
                        equations.extend(left.arguments().iter().cloned().zip(right.arguments().iter().cloned()));
                        continue;
                    };
                    let operands = surpluses(&left, &right);
                    for shares in self.distributions(&operands) {
                        let parts = operands.iter().enumerate().map(|(index, (operand, _))| {
                            (operand.clone(), sum_of_shares(operator, &shares, index, fresh))
                        });
                        if !self.is_exhausted() {
                            let equations = equations.iter().cloned().chain(parts).collect();
                            self.solve(equations, bindings.clone(), fresh + shares.len());
                        }
                    }
                    return;
                }
            }
        }
        self.unifiers.found.push(bindings);
    }

    /// The sets of minimal solutions that give something to each variable, and exactly one to each other operand.
    fn distributions(&mut self, operands: &[Surplus]) -> Vec<Vec<Vec<usize>>> {
        let Some(basis) = minimal_solutions(operands) else {
            self.unifiers.is_partial = true;
            return Vec::new();
        };
        let mut found = Vec::new();
        self.choose(operands, &basis, &mut Vec::new(), &mut found);
        found
    }

    fn choose(
        &mut self,
        operands: &[Surplus],
        basis: &[Vec<usize>],
        chosen: &mut Vec<Vec<usize>>,
        found: &mut Vec<Vec<Vec<usize>>>,
    ) {
        let total = |vectors: &[Vec<usize>], index: usize| vectors.iter().map(|vector| vector[index]).sum::<usize>();
        let is_hopeless = operands.iter().enumerate().any(|(index, (operand, _))| match total(chosen, index) {
            0 => total(basis, index) == 0,
            given => given > 1 && !operand.is_var(),
        });
        if is_hopeless || self.is_exhausted() {
            return;
        }
        let Some((next, later)) = basis.split_first() else { return found.push(chosen.clone()) };
        self.choose(operands, later, chosen, found);
        chosen.push(next.clone());
        self.choose(operands, later, chosen, found);
        chosen.pop();
    }
}

fn surpluses(left: &Term, right: &Term) -> Vec<Surplus> {
    let mut counts = std::collections::BTreeMap::new();
    for (side, sign) in [(left, 1), (right, -1)] {
        side.arguments().iter().for_each(|operand| *counts.entry(operand.clone()).or_insert(0) += sign);
    }
    counts.into_iter().filter(|(_, count)| *count != 0).collect()
}

/// Each solution stands for one new variable, and says how often each operand holds it.
fn sum_of_shares(operator: &Symbol, shares: &[Vec<usize>], operand: usize, fresh: usize) -> Term {
    let parts = shares.iter().zip(fresh..).flat_map(|(share, variable)| vec![Term::Var(variable); share[operand]]);
    Term::new(operator, parts.collect())
}

/// `None` if there are too many vectors to try.
fn minimal_solutions(operands: &[Surplus]) -> Option<Vec<Vec<usize>>> {
    // No part of a minimal solution exceeds the greatest coefficient of the other side (Huet, 1978).
    let most = |sign: isize| operands.iter().map(|(_, count)| (count * sign).max(0) as usize).max().unwrap_or(0);
    let mut vectors = vec![Vec::new()];
    for (operand, count) in operands {
        let limit = most(-count.signum()).min(if operand.is_var() { usize::MAX } else { 1 });
        let longer = |vector: &Vec<usize>| (0..=limit).map(|part| [&vector[..], &[part]].concat()).collect::<Vec<_>>();
        vectors = vectors.iter().flat_map(longer).collect();
        if vectors.len() > MOST_VECTORS {
            return None;
        }
    }
    let balances = |vector: &Vec<usize>| {
        vector.iter().zip(operands).map(|(&part, (_, count))| part as isize * count).sum::<isize>() == 0
    };
    let has_one_symbol = |vector: &Vec<usize>| {
        let mut symbols = vector.iter().zip(operands).filter(|(part, _)| **part > 0).filter_map(|(_, o)| o.0.symbol());
        symbols.next().is_none_or(|first| symbols.all(|other| other == first))
    };
    // In this order a vector comes after all that are less in every part. The first is zero.
    let mut basis: Vec<Vec<usize>> = Vec::new();
    for vector in vectors.into_iter().skip(1).filter(balances).filter(has_one_symbol) {
        if !basis.iter().any(|less| less.iter().zip(&vector).all(|(a, b)| a <= b)) {
            basis.push(vector);
        }
    }
    Some(basis)
}

#[cfg(test)]
mod tests {
    use super::super::Class;
    use super::*;

    #[test]
    fn finds_the_known_number_of_unifiers() {
        let sum = |operands: &[&Term]| {
            Term::new(&Symbol::new(Class::Ac, "+", 0), operands.iter().copied().cloned().collect())
        };
        let ([x, y, z, w], [a, b]) = ([0, 1, 2, 3].map(Term::Var), ["a", "b"].map(Term::atom));
        for (left, right, count) in [
            (sum(&[&x, &y]), sum(&[&z, &w]), 7),
            (sum(&[&x, &a]), sum(&[&y, &b]), 2),
            (sum(&[&x, &x]), sum(&[&y, &z]), 5),
            (sum(&[&x, &x]), sum(&[&a, &b]), 0),
        ] {
            let unifiers = unifiers(&left, &right, 4);
            assert_eq!((unifiers.found.len(), unifiers.is_partial), (count, false), "{left:?} = {right:?}");
            assert!(unifiers.found.iter().all(|unifier| unifier.apply(&left) == unifier.apply(&right)));
        }
    }
}
