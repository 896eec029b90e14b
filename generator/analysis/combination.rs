//! The rule of an AC operator that collects like terms, if it may fire while two normal terms are joined.

use super::{Analysis, Argument, Clause, Condition, Pattern, SymbolId, Takes};
use crate::rules::{Kind, Term, Var};

/// A rule such as `m(A, X) + m(B, X) <=> m(A $+ B, X)`.
pub struct Combination<'p> {
    pub number: usize,
    pub symbol: SymbolId,
    /// The variables of its two patterns. They are the same where an argument is a key.
    pub variables: [Vec<Var>; 2],
    /// Those of the body, which are arithmetic.
    pub results: &'p [Term],
    pub arguments: Vec<Argument>,
    /// What the rules after it can match, as the runtime's `LaterRules` names that.
    pub later_rules: &'static str,
}

impl<'p> Analysis<'p> {
    pub fn combination(&self, operator: SymbolId) -> Option<Combination<'p>> {
        let clauses = self.clauses(operator);
        let number = clauses.iter().position(|clause| lone_operand(clause).is_none())?;
        let clause = &clauses[number];
        let (Pattern::Ac(_, operands), Term::Apply(functor, results)) = (&clause.head, &clause.rule.body) else {
            return None;
        };
        let [Pattern::Apply(symbol, first), Pattern::Apply(other, second)] = &operands[..] else { return None };
        let is_plain = symbol == other && self.symbols.find(functor) == Some(*symbol) && results.len() == first.len();
        if !is_plain || !clause.context.is_empty() || self.effects.is_defined(*symbol) {
            return None;
        }
        let (variables, arguments) = ([distinct(first)?, distinct(second)?], self.payload(operator, *symbol)?);
        let is_payload = |variable: &Var| variables.iter().filter(|own| own.contains(variable)).count() == 1;
        let is_computed = |result: &Term| {
            self.is_arithmetic(result) && result.variables().all(|variable| variables.concat().contains(&variable))
        };
        let fits = |place: usize| match (&arguments[place], variables[0][place], variables[1][place]) {
            (Argument::Key, a, b) => a == b && results[place] == Term::Var(a),
            (_, a, b) => is_payload(&a) && is_payload(&b) && is_computed(&results[place]),
        };
        let is_kind_test =
            |test: &Condition<'_>| matches!(test, Condition::Is(Kind::Int, Term::Var(tested)) if is_payload(tested));
        // An earlier rule has its turn first. It cannot match in a part that is normal, but a part may be one operand.
        let is_ruled_out = |earlier: &Clause<'_>| match lone_operand(earlier) {
            Some(Pattern::Apply(theirs, patterns)) if theirs == symbol => {
                let asks = |(pattern, argument)| {
                    matches!((pattern, argument), (&Pattern::Literal(_), &Argument::Payload { .. }))
                };
                patterns.iter().zip(&arguments).any(asks)
            }
            _ => true,
        };
        let holds = (0..first.len()).all(fits)
            && clause.conditions.iter().all(is_kind_test)
            && clauses[..number].iter().all(is_ruled_out);
        let needs_other = |later: &Clause<'_>| {
            let is_other = |operand: &Pattern| operand.symbol().is_some_and(|theirs| theirs != *symbol);
            later.head.core().children().any(|operand| is_other(operand) || matches!(operand, Pattern::Literal(_)))
        };
        let later_rules = match &clauses[number + 1..] {
            [] => "None",
            later if later.iter().all(needs_other) => "NeedOthers",
            _ => "Any",
        };
        holds.then_some(Combination { number, symbol: *symbol, variables, results, arguments, later_rules })
    }
}

/// The pattern of a head that asks for one operand and takes any others, as `m(0, _) + Rest` does.
fn lone_operand<'c>(clause: &'c Clause<'_>) -> Option<&'c Pattern> {
    let Pattern::Ac(_, operands) = &clause.head else { return None };
    let ([Pattern::Var(rest), operand] | [operand, Pattern::Var(rest)]) = &operands[..] else { return None };
    let is_lone = matches!(operand, Pattern::Apply(..) | Pattern::Ac(..) | Pattern::Literal(_));
    (is_lone && clause.takes[rest.0] == Takes::Rest && clause.context.is_empty()).then_some(operand)
}

pub(super) fn distinct(patterns: &[Pattern]) -> Option<Vec<Var>> {
    let variable = |(place, pattern): (usize, &Pattern)| match pattern {
        Pattern::Var(variable) if !patterns[..place].contains(pattern) => Some(*variable),
        _ => None,
    };
    patterns.iter().enumerate().map(variable).collect()
}
