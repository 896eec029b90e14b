//! How many operands of an AC term each variable of a rule takes.

use super::clause::{Clause, Condition, Pattern};
use super::symbols::{SymbolId, Symbols};
use super::traverse::variables_of;
use crate::rules::{Guard, Kind, Term, Var};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Takes {
    One,
    /// One, and nothing looks at it before the rule fires, so any will do.
    AnyOne,
    /// It occurs once. The last such variable of an AC pattern takes all that is left, and the others any one.
    Rest,
    /// One or more: subtracted if it is bound by then, and otherwise enumerated.
    Several,
}

pub fn classify(clause: &Clause<'_>, symbols: &Symbols) -> Vec<Takes> {
    let count = clause.rule.variables.len();
    let (mut occurrences, mut single) = (vec![0; count], vec![false; count]);
    for pattern in clause.patterns().flat_map(Pattern::subpatterns) {
        match (pattern, pattern.core()) {
            (Pattern::Var(variable) | Pattern::Named(variable, _) | Pattern::Segment(variable, _), _) => {
                occurrences[variable.0] += 1
            }
            (Pattern::Annotated(..), Pattern::Var(variable)) => single[variable.0] = true,
            _ => {}
        }
    }
    for Condition::Is(_, term) | Condition::Match(_, term) | Condition::Holds(term) in &clause.conditions {
        variables_of(term).for_each(|variable| occurrences[variable.0] += 1);
    }
    for guard in &clause.rule.guards {
        if let Guard::Is(Kind::Any | Kind::Var | Kind::Int | Kind::Float | Kind::String, Term::Var(variable)) = guard {
            single[variable.0] = true;
        }
    }
    let classify_one = |(&occurrences, single)| match (occurrences, single) {
        (1, true) => Takes::AnyOne,
        (_, true) => Takes::One,
        (1, false) => Takes::Rest,
        (_, false) => Takes::Several,
    };
    let mut takes: Vec<Takes> = occurrences.iter().zip(single).map(classify_one).collect();
    for variable in (0..count).map(Var) {
        if takes[variable.0] == Takes::Several
            && one_is_enough(clause, &takes, variable, occurrences[variable.0], symbols)
        {
            takes[variable.0] = Takes::One;
        }
    }
    takes
}

/// If a variable only stands as an operand of one operator, and each time beside something that takes the rest, then
/// wherever it matches several operands it also matches one of them. So `X * Y + X * Z` enumerates no splits.
fn one_is_enough(clause: &Clause<'_>, takes: &[Takes], variable: Var, occurrences: usize, symbols: &Symbols) -> bool {
    let head = clause.head.core();
    // Each match of a conjunction propagates, so there none may be skipped.
    if clause.rule.propagates && head.symbol().is_none_or(|head| !symbols[head].is_ac() || symbols[head].name == "/\\")
    {
        return false;
    }
    let mut operators: Vec<SymbolId> = Vec::new();
    for pattern in clause.patterns().flat_map(Pattern::subpatterns) {
        let Pattern::Ac(operator, operands) = pattern else { continue };
        let takes_rest = |operand: &Pattern| matches!(operand, Pattern::Var(other) if takes[other.0] == Takes::Rest);
        if std::ptr::eq(pattern, head) || operands.iter().any(takes_rest) {
            operators.extend(operands.iter().filter(|&operand| *operand == Pattern::Var(variable)).map(|_| *operator));
        }
    }
    operators.len() == occurrences && operators.iter().all(|&operator| operator == operators[0])
}

/// Reads a head like `X + neg(X)` twice. With `X` as one operand, only new operands need look for partners. With `X` as
/// a sum, the search cannot start from a new operand, but an index finds the few terms `neg(_ + _)` at once.
pub fn separate_single_case(clause: Clause<'_>) -> Vec<Clause<'_>> {
    let Pattern::Ac(operator, operands) = clause.head.core() else { return vec![clause] };
    let mut several = operands.iter().filter_map(|operand| match operand {
        Pattern::Var(variable) if clause.takes[variable.0] == Takes::Several => Some(*variable),
        _ => None,
    });
    let Some(variable) = several.next().filter(|&first| several.all(|other| other == first)) else {
        return vec![clause];
    };
    let compounds = operands.iter().filter(|operand| !matches!(operand, Pattern::Var(_)));
    if !compounds.chain(&clause.context).any(|pattern| binds_whole(pattern, variable)) {
        return vec![clause];
    }
    let mut single = clause.clone();
    single.takes[variable.0] = Takes::One;
    let compound = Some((variable, *operator));
    // In another AC pattern the variable may take several operands although it is one here.
    let stands_elsewhere = clause.patterns().flat_map(Pattern::subpatterns).any(|pattern| match pattern {
        Pattern::Ac(other, operands) => other != operator && operands.contains(&Pattern::Var(variable)),
        Pattern::Annotated(_, notes) => notes.contains(&Pattern::Var(variable)),
        _ => false,
    });
    if stands_elsewhere { vec![clause] } else { vec![single, Clause { compound, ..clause }] }
}

/// Whether the variable occurs outside any AC pattern.
fn binds_whole(pattern: &Pattern, variable: Var) -> bool {
    match pattern {
        Pattern::Var(other) => *other == variable,
        Pattern::Apply(_, arguments) => arguments.iter().any(|argument| binds_whole(argument, variable)),
        Pattern::Named(_, inner) | Pattern::Annotated(inner, _) => binds_whole(inner, variable),
        Pattern::Literal(_) | Pattern::Ac(..) | Pattern::Segment(..) | Pattern::Bulky(..) => false,
    }
}
