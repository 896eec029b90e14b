//! Sets of calls, written as a term in which a variable stands for any normal form and a range for any of its integers.

use crate::prove::terms::{Bindings, Class, Term, same};

/// A set that holds both calls, and the calls that follow if they go on changing in the same way.
pub fn widen(earlier: &Term, later: &Term) -> Term {
    let mut differences = Vec::new();
    merge(earlier, later, &mut differences)
}

fn merge<'t>(earlier: &'t Term, later: &'t Term, differences: &mut Vec<(&'t Term, &'t Term)>) -> Term {
    if earlier == later && earlier.variable_limit() == 0 {
        return earlier.clone();
    }
    if let (Some(Class::Int(a)), Some(Class::Int(b))) = (earlier.class(), later.class()) {
        return Term::leaf(Class::Int(a.widened(b)), "");
    }
    let (ours, theirs) = (earlier.arguments(), later.arguments());
    if let Some(symbol) = earlier.symbol().filter(|&top| later.symbol() == Some(top) && ours.len() == theirs.len()) {
        let arguments: Vec<Term> = ours.iter().zip(theirs).map(|(a, b)| merge(a, b, differences)).collect();
        if !symbol.is_ac() || !arguments.iter().any(Term::is_var) {
            return Term::new(symbol, arguments);
        }
    }
    let is_repeat = |(a, b): &(&Term, &Term)| same(a, earlier) == Some(true) && same(b, later) == Some(true);
    Term::Var(differences.iter().position(is_repeat).unwrap_or_else(|| {
        differences.push((earlier, later));
        differences.len() - 1
    }))
}

/// Whether every call of `part` is one of `whole`.
pub fn covers(whole: &Term, part: &Term) -> bool {
    fn extend(whole: &Term, part: &Term, bindings: &mut Bindings) -> bool {
        match (whole, whole.class(), part.class()) {
            (Term::Var(variable), ..) => {
                bindings.get(*variable).map(|value| same(value, part) == Some(true)).unwrap_or_else(|| {
                    bindings.bind(*variable, part.clone());
                    true
                })
            }
            (_, Some(Class::Int(a)), Some(Class::Int(b))) => a.contains(b),
            _ => {
                let (ours, theirs) = (whole.arguments(), part.arguments());
                whole.symbol() == part.symbol()
                    && ours.len() == theirs.len()
                    && ours.iter().zip(theirs).all(|(whole, part)| extend(whole, part, bindings))
            }
        }
    }
    extend(whole, part, &mut Bindings::default())
}
