//! A rule with optional operands, as the rules that come of keeping or dropping each.

use std::cmp::Reverse;

use super::{collapse, name, take};
use crate::rules::{Arity, Declarations, Guard, Kind, Literal, Program, Rule, Term, Var};

/// Those that drop fewer come first, and of those the one that keeps the leftmost. Any that cannot match is left out.
/// `adapt` first changes the rule for each choice, which says of every optional operand whether it is kept.
pub fn variants(rule: &Rule, program: &Program, adapt: impl Fn(&mut Rule, &[bool])) -> Vec<Rule> {
    let count = rule.optional_operands();
    let mut choices: Vec<Vec<bool>> =
        (0..1 << count).map(|bits| (0..count).map(|bit| bits >> bit & 1 == 1).collect()).collect();
    choices.sort_by_cached_key(|kept| Reverse((kept.iter().filter(|&&is_kept| is_kept).count(), kept.clone())));
    let variant = |kept: Vec<bool>| {
        let mut rule = rule.clone();
        adapt(&mut rule, &kept);
        variant(rule, kept, program)
    };
    choices.into_iter().filter_map(variant).collect()
}

fn variant(mut rule: Rule, kept: Vec<bool>, program: &Program) -> Option<Rule> {
    let (declarations, variables) = (&program.declarations, std::mem::take(&mut rule.variables));
    let mut dropper = Dropper { declarations, kept: kept.into_iter(), variables, absent: Vec::new() };
    rule.patterns_mut().for_each(|pattern| dropper.drop_from(pattern));
    let Dropper { variables, mut absent, .. } = dropper;
    rule.variables = variables;
    let is_whole = absent.is_empty();
    while let Some((var, identity)) = absent.pop() {
        match absent.iter().find(|(other, _)| *other == var) {
            Some((_, other)) => (*other == identity).then_some(())?,
            None => bind(&mut rule, var, &identity, program)?,
        }
    }
    let can_match =
        || !rule.patterns().flat_map(Term::subterms).any(|it| declarations.holds_identity(it) || is_nested(it));
    (is_whole || can_match()).then_some(rule)
}

struct Dropper<'d> {
    declarations: &'d Declarations,
    kept: std::vec::IntoIter<bool>,
    variables: Vec<String>,
    /// The variable of each operand that was dropped, with the identity that it stands for.
    absent: Vec<(Var, Term)>,
}

impl Dropper<'_> {
    fn drop_from(&mut self, pattern: &mut Term) {
        let is_variable = |term: &Term| matches!(term, Term::Var(_) | Term::Optional(_));
        let (mut were_variables, declarations) = (Vec::new(), self.declarations);
        let mut stays = |part: &mut Term, identity: Option<&Term>| {
            let was_variable = is_variable(part);
            match (&*part, identity) {
                (&Term::Optional(var), Some(identity)) if self.kept.next() == Some(false) => {
                    self.absent.push((var, identity.clone()));
                    return false;
                }
                (&Term::Optional(var), _) => *part = Term::Var(var),
                _ => self.drop_from(part),
            }
            were_variables.push(was_variable);
            true
        };
        let first_operand = match pattern {
            Term::Apply(operator, operands) => {
                operands.retain_mut(|operand| stays(operand, declarations.identity(operator)));
                (operator.arity == Arity::Ac && operands.len() > 1).then_some(0)
            }
            _ => {
                pattern.children_mut().for_each(|part| _ = stays(part, None));
                matches!(pattern, Term::Annotated(..)).then_some(1)
            }
        };
        // What remains of an operand still takes exactly one, as a variable does under a name.
        for (operand, was_variable) in
            pattern.children_mut().zip(were_variables).skip(first_operand.unwrap_or(usize::MAX))
        {
            if is_variable(operand) && !was_variable {
                name(operand, &mut self.variables);
            }
        }
        collapse(pattern, declarations);
    }
}

/// No operand of an AC term has the same operator.
fn is_nested(pattern: &Term) -> bool {
    let Term::Apply(operator, operands) = pattern else { return false };
    operator.arity == Arity::Ac
        && operands.iter().any(|operand| matches!(operand, Term::Apply(own, _) if own == operator))
}

/// Makes a variable the identity throughout the rule. `None` if a guard then fails for certain.
fn bind(rule: &mut Rule, var: Var, identity: &Term, program: &Program) -> Option<()> {
    rule.patterns_mut().for_each(|pattern| substitute(pattern, var, identity));
    let verdict = |guard: &Guard| match guard {
        Guard::Is(kind, Term::Var(tested)) if *tested == var => Some(is_of_kind(identity, *kind)),
        _ => None,
    };
    rule.guards.iter().all(|guard| verdict(guard) != Some(false)).then_some(())?;
    rule.guards.retain(|guard| verdict(guard).is_none());
    // Where annotations go depends on whether the body is a variable.
    if !program.mentions_annotations {
        substitute(&mut rule.body, var, identity);
        leave_out_identities(&mut rule.body, &program.declarations);
    }
    // The guards keep the variable, so that an explanation shows them as they were written.
    let mentions = |term: &Term| term.variables().any(|other| other == var);
    if rule.patterns().chain(rule.evaluated()).any(mentions) {
        let first_use = rule.guards.iter().position(|guard| mentions(guard.term())).unwrap_or(rule.guards.len());
        rule.guards.insert(first_use, Guard::Match(Term::Var(var), identity.clone()));
    }
    Some(())
}

fn is_of_kind(identity: &Term, kind: Kind) -> bool {
    match kind {
        Kind::Any | Kind::NonVar => true,
        Kind::Int => matches!(identity, Term::Literal(Literal::Int(_))),
        Kind::Float => matches!(identity, Term::Literal(Literal::Float(_))),
        Kind::Functor => matches!(identity, Term::Apply(..)),
        Kind::Var | Kind::String => false,
    }
}

fn substitute(term: &mut Term, var: Var, value: &Term) {
    if *term == Term::Var(var) {
        *term = value.clone();
    }
    term.children_mut().for_each(|child| substitute(child, var, value));
}

fn leave_out_identities(body: &mut Term, declarations: &Declarations) {
    body.children_mut().for_each(|child| leave_out_identities(child, declarations));
    let Term::Apply(operator, operands) = body else { return };
    for (position, mut operand) in std::mem::take(operands).into_iter().enumerate() {
        match &mut operand {
            it if declarations.identity(operator) == Some(it) && declarations.vanishes_at(operator, position) => {}
            Term::Apply(own, inner) if own == operator && own.arity == Arity::Ac => operands.append(inner),
            it => operands.push(take(it)),
        }
    }
    collapse(body, declarations);
}
