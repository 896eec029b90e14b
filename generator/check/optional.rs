//! Where an optional operand `?A` may stand.

use crate::diagnostics::{Diagnostic, Place};
use crate::rules::{Arity, Declarations, Functor, Rule, Term, spelled};

/// A rule is compiled once for each way of keeping or dropping them.
pub const MOST_OPTIONAL: usize = 8;

/// `places` has those of the rule's optional operands, from left to right.
pub fn errors(rule: &Rule, places: &[Place], head: Place, declarations: &Declarations) -> Vec<Diagnostic> {
    let mut parents = Vec::new();
    rule.patterns().for_each(|pattern| gather(pattern, None, &mut parents));
    let mut errors: Vec<_> =
        parents.into_iter().zip(places).filter_map(|(parent, &place)| misplaced(parent, place, declarations)).collect();
    if let Term::Apply(operator, operands) = rule.head.core()
        && errors.is_empty()
        && operands.iter().filter(|operand| !matches!(operand, Term::Optional(_))).count() < operands.len().min(2)
    {
        errors.push(
            Diagnostic::error(head, format!("without its optional operands, this head is no term of `{operator}`"))
                .help("remove a `?`, and write a rule of its own for the term that is left"),
        );
    }
    errors.extend(places.get(MOST_OPTIONAL).map(|&place| {
        Diagnostic::error(place, format!("a rule can have at most {MOST_OPTIONAL} optional operands"))
            .note("it stands for one rule for each way of keeping or dropping them")
            .help("take a part of the head apart in a function of its own, and call that in the guard")
    }));
    errors
}

/// The functor that a term stands directly under, and its position there.
type Parent<'r> = Option<(&'r Functor, usize)>;

fn gather<'r>(pattern: &'r Term, parent: Parent<'r>, parents: &mut Vec<Parent<'r>>) {
    let own = if let Term::Apply(functor, _) = pattern { Some(functor) } else { None };
    parents.extend(matches!(pattern, Term::Optional(_)).then_some(parent));
    pattern.children().zip(0..).for_each(|(child, position)| gather(child, own.zip(Some(position)), parents));
}

fn misplaced(parent: Parent, place: Place, declarations: &Declarations) -> Option<Diagnostic> {
    let Some((operator, position)) = parent.filter(|(it, _)| matches!(it.arity, Arity::Ac | Arity::Fixed(2))) else {
        return Some(
            Diagnostic::error(place, "an optional operand must stand directly under an operator that has an identity")
                .help("write it as in `?A * X`, after `pragma identity(*, 1).`"),
        );
    };
    let name = spelled(&operator.name);
    if declarations.identity(operator).is_none() {
        let element = match operator.name.as_str() {
            "+" | "-" => "0",
            "*" | "/" | "**" => "1",
            "/\\" => "true",
            "\\/" => "false",
            _ => "none",
        };
        return Some(
            Diagnostic::error(place, format!("`{name}` has no identity for this operand to be when it is absent"))
                .help(format!("declare one, as in `pragma identity({name}, {element}).`")),
        );
    }
    (!declarations.vanishes_at(operator, position)).then(|| {
        Diagnostic::error(place, format!("only the second argument of `{operator}` can be optional"))
            .help("its identity vanishes only there, so remove the `?`")
    })
}
