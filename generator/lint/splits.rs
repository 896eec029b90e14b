//! A pattern that makes matching enumerate the ways to split an AC term.

use std::collections::BTreeSet;

use super::Written;
use crate::diagnostics::Diagnostic;
use crate::rules::{Arity, Guard, Kind, Term, Var};

/// The variables that stand as operands of one AC pattern.
struct Operands {
    variables: BTreeSet<Var>,
    /// Whether the pattern is the head, which need not take all the operands.
    may_leave_some: bool,
}

pub fn warnings(written: Written) -> Vec<Diagnostic> {
    let Written { rule, places } = written;
    // Those whose values need no split: they take one operand, or are found elsewhere.
    let mut known: BTreeSet<Var> = rule.guards.iter().filter_map(held_to_one).collect();
    let mut patterns = Vec::new();
    rule.context.iter().for_each(|conjunct| gather(conjunct, false, &mut known, &mut patterns));
    gather(&rule.head, true, &mut known, &mut patterns);
    let mut split = enumerated(written, &mut known, &patterns);
    for guard in &rule.guards {
        if let Guard::Match(pattern, _) = guard {
            patterns.clear();
            gather(pattern, false, &mut known, &mut patterns);
            split.extend(enumerated(written, &mut known, &patterns));
        }
    }
    let warning = |var: Var| {
        let name = &rule.variables[var.0];
        Diagnostic::warning(places.variables[var.0][0], format!("matching tries every set of operands for `{name}`"))
            .note("that takes time exponential in the number of operands")
            .help(format!("if `{name}` is meant to be one operand, add the guard `term({name})`"))
            .fixes(places.add_guard(&rule.guards, &format!("term({name})")))
    };
    split.into_iter().map(warning).collect()
}

fn held_to_one(guard: &Guard) -> Option<Var> {
    match guard {
        Guard::Is(Kind::Any | Kind::Var | Kind::Int | Kind::Float | Kind::String, Term::Var(var)) => Some(*var),
        _ => None,
    }
}

fn gather(pattern: &Term, is_head: bool, known: &mut BTreeSet<Var>, patterns: &mut Vec<Operands>) {
    match pattern {
        Term::Apply(functor, operands) if functor.arity == Arity::Ac => {
            let mut variables = BTreeSet::new();
            for operand in operands {
                match operand {
                    Term::Var(var) | Term::Optional(var) => drop(variables.insert(*var)),
                    _ => gather(operand, false, known, patterns),
                }
            }
            patterns.push(Operands { variables, may_leave_some: is_head });
        }
        Term::Var(var) | Term::Optional(var) => drop(known.insert(*var)),
        Term::Named(var, inner) | Term::Segment(var, inner) => {
            known.insert(*var);
            gather(inner, is_head, known, patterns);
        }
        _ => pattern.children().for_each(|child| gather(child, false, known, patterns)),
    }
}

/// The variables that only enumeration can bind. Afterwards all those of the patterns are known.
fn enumerated(written: Written, known: &mut BTreeSet<Var>, patterns: &[Operands]) -> Vec<Var> {
    let mut split = Vec::new();
    loop {
        // The last unknown variable of a pattern takes what is left.
        let forced = patterns.iter().filter(|pattern| !pattern.may_leave_some).find_map(|pattern| {
            let mut unknown = pattern.variables.difference(known);
            unknown.next().copied().filter(|_| unknown.next().is_none())
        });
        let variables = || patterns.iter().flat_map(|pattern| &pattern.variables).copied();
        let guessed = || variables().find(|var| !known.contains(var) && !written.is_open(*var));
        let Some(var) = forced.or_else(|| guessed().inspect(|var| split.push(*var))) else {
            known.extend(variables());
            return split;
        };
        known.insert(var);
    }
}
