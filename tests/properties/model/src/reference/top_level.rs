//! The steps of `'$top_level'`.

use crate::term::{AND, TOP_LEVEL, Term, is_conjunction};

/// The term after each such step, those that add to the term itself first.
///
/// A conjunction whose rules are running may have been rewritten to some other term, and still be the outermost. So any
/// term above the outermost conjunction that is left can take the new conjunct.
pub fn steps(term: &Term) -> Vec<Term> {
    let is_outermost = is_conjunction(term.name());
    let mut steps = Vec::new();
    for (rest, conjunct) in removals(term) {
        steps.push(Term::new(AND, [rest.clone(), conjunct.clone()]));
        steps.extend((is_outermost && term.name() != AND).then(|| Term::new(term.name(), [rest, conjunct])));
    }
    for (position, argument) in term.arguments().iter().enumerate().filter(|_| !is_outermost) {
        steps.extend(self::steps(argument).into_iter().map(|inner| term.with_argument(position, inner)));
    }
    steps
}

/// For each `'$top_level'(T, C)` in the term: the term with `T` in its place, and `C`.
fn removals(term: &Term) -> Vec<(Term, Term)> {
    let mut found = Vec::new();
    if let (TOP_LEVEL, [kept, conjunct]) = (term.name(), term.arguments()) {
        found.push((kept.clone(), conjunct.clone()));
    }
    for (position, argument) in term.arguments().iter().enumerate() {
        let inner = removals(argument).into_iter();
        found.extend(inner.map(|(rest, conjunct)| (term.with_argument(position, rest), conjunct)));
    }
    found
}
