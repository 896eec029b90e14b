//! A propagation fires once for the same occurrences, however many ways its optional operands give to match them.
//!
//! Each variant has a history of its own. So a variant that drops an operand first asks an implied function, which has
//! the same patterns and guards, whether it is the first to match these terms.

use std::collections::BTreeSet;

use cadmium_runtime::syntax::PRIVATE;

use super::{apply, name, optional};
use crate::rules::{Guard, Literal, Program, Provenance, Rule, Term, Var};

/// The variants of the rule with this number, and the rules of the function that they ask.
pub fn variants(rule: &Rule, number: usize, program: &Program) -> (Vec<Rule>, Vec<Rule>) {
    let (mut rule, mut parts) = (rule.clone(), Parts::default());
    let Rule { head, variables, .. } = &mut rule;
    parts.gather(head, true, variables);
    let Parts { mut patterns, mut terms, outside, is_inside } = parts;
    let guards = rule.guards.iter().flat_map(|guard| guard.pattern().into_iter().chain([guard.term()]));
    let needed: BTreeSet<Var> = patterns.iter().chain(guards).flat_map(Term::variables).collect();
    patterns.extend(needed.intersection(&outside).copied().map(Term::Var));
    terms.extend(needed.intersection(&outside).copied().map(Term::Var));

    let function = format!("first_way{PRIVATE}of{number}");
    let first =
        Rule { head: apply(&function, patterns), propagates: false, provenance: Provenance::Implied, ..rule.clone() };
    let ask = |variant: &mut Rule, kept: &[bool]| {
        // Those of the guards come last.
        let counts = is_inside.iter().copied().chain(std::iter::repeat(true));
        let kept: Vec<bool> =
            kept.iter().zip(counts).filter_map(|(&is_kept, counts)| counts.then_some(is_kept)).collect();
        if kept.contains(&false) {
            variant.guards.push(Guard::Match(way(&kept), apply(&function, terms.clone())));
        }
    };
    (optional::variants(&rule, program, ask), optional::variants(&first, program, |rule, kept| rule.body = way(kept)))
}

/// A number for each choice of operands.
fn way(kept: &[bool]) -> Term {
    Term::Literal(Literal::Int(kept.iter().fold(0, |bits, &is_kept| 2 * bits + i32::from(is_kept)).into()))
}

/// The largest parts of a head that can lose an operand. An AC head that loses one matches other occurrences.
#[derive(Default)]
struct Parts {
    patterns: Vec<Term>,
    /// The names that the head has got for them.
    terms: Vec<Term>,
    /// The variables of the rest of the head.
    outside: BTreeSet<Var>,
    /// For each optional operand of the head, whether it is in such a part.
    is_inside: Vec<bool>,
}

impl Parts {
    fn gather(&mut self, pattern: &mut Term, is_top: bool, variables: &mut Vec<String>) {
        let is_optional = |term: &&Term| matches!(term, Term::Optional(_));
        if !is_top && pattern.children().any(|child| is_optional(&child)) {
            self.is_inside.extend(pattern.subterms().filter(is_optional).map(|_| true));
            self.patterns.push(pattern.clone());
            return self.terms.push(name(pattern, variables));
        }
        self.is_inside.extend(is_optional(&&*pattern).then_some(false));
        self.outside.extend(pattern.variable());
        let wraps_top = is_top && matches!(pattern, Term::Named(..) | Term::Annotated(..));
        pattern
            .children_mut()
            .zip(0..)
            .for_each(|(child, index)| self.gather(child, wraps_top && index == 0, variables));
    }
}
