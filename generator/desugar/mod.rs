//! Checked rules to plain ones.
//!
//! Afterwards no operand is optional, every pattern is matched as it stands, and rules keep identities out of terms and
//! commutative arguments in order. A written rule has become one or more neighbouring variants of itself.

mod implied;
mod once;
mod optional;
mod swaps;

pub use implied::splice;

use std::borrow::Cow;
use std::sync::Arc;

use crate::rules::{Arity, Declarations, Functor, Program, Provenance, Rule, Term, Var};

pub fn desugar(program: &Program) -> Cow<'_, Program> {
    let declarations = &program.declarations;
    let with_swaps = |rules: Vec<Rule>| swaps::variants(rules, declarations);
    let mut rules = with_swaps(implied::identities(declarations));
    rules.extend(implied::orderings(declarations));
    let splices = implied::splices(&program.rules);
    if rules.is_empty() && splices.is_empty() {
        return Cow::Borrowed(program);
    }
    let mut last = splices;
    for (number, written) in program.rules.iter().enumerate() {
        let (variants, implied) = without_optional(written, number, program);
        last.extend(with_swaps(implied));
        let provenance = Provenance::Variant(Arc::new(written.clone()));
        rules.extend(with_swaps(variants).into_iter().map(|rule| Rule { provenance: provenance.clone(), ..rule }));
    }
    rules.extend(last);
    Cow::Owned(Program { rules, ..program.clone() })
}

/// The variants of a rule, and the rules that they call.
fn without_optional(rule: &Rule, number: usize, program: &Program) -> (Vec<Rule>, Vec<Rule>) {
    match rule.optional_operands() {
        0 => (vec![rule.clone()], Vec::new()),
        _ if rule.propagates => once::variants(rule, number, program),
        _ => (optional::variants(rule, program, |_, _| {}), Vec::new()),
    }
}

fn apply(name: &str, arguments: Vec<Term>) -> Term {
    Term::Apply(Functor { name: name.to_owned(), arity: Arity::Fixed(arguments.len()) }, arguments)
}

fn new_variable(variables: &mut Vec<String>) -> Var {
    variables.push("_".to_owned());
    Var(variables.len() - 1)
}

/// Moves a term out, for its place to get another.
fn take(term: &mut Term) -> Term {
    std::mem::replace(term, Term::Var(Var(0)))
}

/// Gives a pattern a name.
fn name(pattern: &mut Term, variables: &mut Vec<String>) -> Term {
    let var = new_variable(variables);
    *pattern = Term::Named(var, Box::new(take(pattern)));
    Term::Var(var)
}

/// What is left of a term of an operator with an identity, once operands have been taken out of it.
fn collapse(term: &mut Term, declarations: &Declarations) {
    if let Term::Apply(operator, operands) = term
        && operands.len() < 2
        && let Some(identity) = declarations.identity(operator)
    {
        *term = operands.pop().unwrap_or_else(|| identity.clone());
    }
}
