//! Syntactic unification.

use super::{Bindings, Term};

/// Larger values come only of patterns that are made to explode.
const LARGEST_VALUE: usize = 100_000;

/// The most general unifier, if the terms have no AC operator. Otherwise every unifier modulo AC is an instance of
/// the result, since two terms of one AC operator are taken to be equal as they are.
pub fn unify(left: &Term, right: &Term) -> Option<Bindings> {
    let mut bindings = Bindings::default();
    (!clash(left, right) && extend(left, right, &mut bindings)).then_some(bindings)
}

/// Whether their symbols rule out a unifier. Most attempts fail, and this finds nearly all without building anything.
pub fn clash(left: &Term, right: &Term) -> bool {
    let (Some(ours), Some(theirs)) = (left.symbol(), right.symbol()) else { return false };
    ours != theirs || !ours.is_ac() && left.arguments().iter().zip(right.arguments()).any(|(a, b)| clash(a, b))
}

fn extend(left: &Term, right: &Term, bindings: &mut Bindings) -> bool {
    match (left, right) {
        (Term::Var(variable), other) | (other, Term::Var(variable)) => {
            if let Some(value) = bindings.get(*variable).cloned() {
                return extend(&value, other, bindings);
            }
            let (own, value) = (Term::Var(*variable), bindings.apply(other));
            if value == own || value.size() > LARGEST_VALUE {
                return true;
            }
            let is_finite = !value.contains(&own);
            if is_finite {
                bindings.solve(*variable, value);
            }
            is_finite
        }
        _ if left.symbol() != right.symbol() => false,
        _ if left.ac_operator().is_some() => true,
        _ => left.arguments().iter().zip(right.arguments()).all(|(a, b)| extend(a, b, bindings)),
    }
}
