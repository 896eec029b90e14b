//! When two results are the same: with their annotations, but whatever their fresh variables are called.

use std::collections::HashMap;

use crate::term::{Term, digest, is_ac};

/// What is known of each fresh variable: a digest of the places where it stands.
type Colours = HashMap<u64, u64>;

/// Each round tells variables apart by the colours that their neighbours had in the one before.
const ROUNDS: usize = 3;

pub fn fingerprint(term: &Term) -> u64 {
    let mut colours = Colours::new();
    for _ in 0..ROUNDS {
        let mut refined = Colours::new();
        colour(term, 0, &colours, &mut refined);
        colours = refined;
    }
    shape(term, &colours)
}

fn shape(term: &Term, colours: &Colours) -> u64 {
    let multiset = |parts: &[Term]| parts.iter().map(|part| shape(part, colours)).fold(0, u64::wrapping_add);
    let annotations = multiset(term.annotations());
    match term {
        Term::Apply(name, operands, _) if is_ac(name) => digest((name, multiset(operands), annotations)),
        Term::Apply(name, arguments, _) => {
            digest((name, Vec::from_iter(arguments.iter().map(|part| shape(part, colours))), annotations))
        }
        Term::Fresh(variable) => digest(colours.get(variable)),
        _ => digest(term.to_string()),
    }
}

fn colour(term: &Term, place: u64, colours: &Colours, refined: &mut Colours) {
    if let Term::Fresh(variable) = term {
        let sum = refined.entry(*variable).or_default();
        *sum = sum.wrapping_add(place);
    }
    let parent = digest((place, shape(term, colours)));
    for (position, argument) in term.arguments().iter().enumerate() {
        colour(argument, digest((parent, (!is_ac(term.name())).then_some(position))), colours, refined);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn same(left: &str, right: &str) -> bool {
        let of = |text| fingerprint(&Term::read(text, &Term::Unknown(0)).expect("a term of the model"));
        of(left) == of(right)
    }

    #[test]
    fn only_the_names_of_fresh_variables_are_ignored() {
        assert!(same("b(V_1, V_2) + a(V_1)", "a(V_7) + b(V_7, V_1)"));
        assert!(!same("b(V_1, V_2) + a(V_1)", "b(V_1, V_2) + a(V_2)"));
        assert!(!same("a(V_1) + a(V_2)", "a(V_1) + a(V_1)"));
        assert!(!same("a(V_0)", "a(V_1)"));
    }

    #[test]
    fn annotations_are_a_multiset() {
        assert!(same("c::m(1)::m(2)", "c::m(2)::m(1)"));
        assert!(!same("c::m(1)::m(1)", "c::m(1)"));
    }
}
