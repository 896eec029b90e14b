//! The rules that one with optional operands stands for, as the manual defines them.

use crate::rule::{Guard, Rule};
use crate::term::{IDENTITY, OPTIONAL, POWER, PRODUCT, Term, is_ac};

/// In the order in which they are tried.
pub fn variants(rule: &Rule) -> Vec<Rule> {
    let mut optional = Vec::new();
    rule.context.iter().chain([&rule.head]).for_each(|pattern| gather(pattern, &mut optional));
    let mut choices: Vec<Vec<bool>> = vec![Vec::new()];
    for _ in &optional {
        choices = choices.iter().flat_map(|drops| [false, true].map(|drop| [&drops[..], &[drop]].concat())).collect();
    }
    choices.sort_by_key(|drops| drops.iter().filter(|&&drop| drop).count());
    let variant = |drops: Vec<bool>| {
        let absent: Vec<usize> = optional.iter().zip(drops).filter_map(|(&var, drop)| drop.then_some(var)).collect();
        let mut unused = rule.variable_count();
        let mut without = |pattern: &Term| without(pattern, &absent, &mut unused);
        Rule {
            context: rule.context.iter().map(&mut without).collect(),
            head: without(&rule.head),
            guards: absent.iter().map(|&var| Guard::Absent(Term::Var(var))).chain(rule.guards.clone()).collect(),
            ..rule.clone()
        }
    };
    choices.into_iter().map(variant).collect()
}

fn gather(pattern: &Term, optional: &mut Vec<usize>) {
    match pattern.arguments() {
        [Term::Var(var)] if pattern.name() == OPTIONAL => optional.push(*var),
        parts => parts.iter().for_each(|part| gather(part, optional)),
    }
}

fn without(pattern: &Term, absent: &[usize], unused: &mut usize) -> Term {
    let Term::Apply(name, parts, _) = pattern else { return pattern.clone() };
    let is_absent =
        |part: &Term| part.name() == OPTIONAL && absent.iter().any(|&var| part.arguments() == [Term::Var(var)]);
    let kept: Vec<&Term> = parts.iter().filter(|part| !is_absent(part)).collect();
    let mut left = Vec::new();
    for part in &kept {
        let remains = without(part, absent, unused);
        // What remains of an operand still takes exactly one.
        let is_held =
            is_ac(name) && kept.len() > 1 && matches!(remains, Term::Var(_)) && matches!(part.name(), POWER | PRODUCT);
        *unused += usize::from(is_held);
        left.push(if is_held { Term::pattern("@", [Term::Var(*unused - 1), remains]) } else { remains });
    }
    match (*name, &left[..]) {
        (PRODUCT, []) => IDENTITY,
        (OPTIONAL | POWER, [only]) => only.clone(),
        _ => Term::pattern(name, left),
    }
}
