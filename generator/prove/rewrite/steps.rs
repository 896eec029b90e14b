//! Single steps by any rule at any place.

use super::Undecided;
use super::builtins::{self, Outcome};
use super::firing::{context_matches, head_matches, pass_guards};
use crate::prove::terms::{Bindings, Class, Term};
use crate::prove::theory::{Guard, Role, Rule, Theory};

const GUARD_STEPS: usize = 200;
const GUARD_DEPTH: usize = 20;
const LARGEST_TERM: usize = 400;

#[derive(Clone)]
pub struct Step {
    /// A built-in or a declaration has none.
    pub rule: Option<usize>,
    /// The whole term afterwards.
    pub result: Term,
    /// Whether the eager strategy may take it next.
    pub is_eager: bool,
}

pub struct Stepper<'t> {
    pub theory: &'t Theory,
    variables_made: usize,
    guard_depth: usize,
    /// The places that may still be looked at.
    pub fuel: usize,
}

impl<'t> Stepper<'t> {
    pub fn new(theory: &'t Theory) -> Self {
        Stepper { theory, variables_made: 0, guard_depth: 0, fuel: 0 }
    }

    /// All steps from a goal. It is a normal form if there are none.
    pub fn steps(&mut self, goal: &Term) -> Result<Vec<Step>, Undecided> {
        let steps = if goal.size() > LARGEST_TERM { Err(Undecided) } else { self.within(goal, &[]) }?;
        // What a declaration says of a term holds at once: `1 * x` is `x`, and no rule sees it otherwise.
        let is_implied = |step: &&Step| step.rule.is_some_and(|rule| self.theory.rules[rule].role == Role::Implied);
        let implied = steps.iter().find(is_implied).map(|step| Step { rule: None, is_eager: true, ..step.clone() });
        Ok(implied.map_or(steps, |step| vec![step]))
    }

    fn spend(&mut self, amount: usize) -> Result<(), Undecided> {
        self.fuel = self.fuel.saturating_sub(amount);
        if self.fuel == 0 { Err(Undecided) } else { Ok(()) }
    }

    fn within(&mut self, term: &Term, context: &[Term]) -> Result<Vec<Step>, Undecided> {
        let symbol = term.symbol().ok_or(Undecided)?;
        self.spend(self.theory.cost(symbol))?;
        if symbol.class() == Class::Foreign || symbol.is_scope() && self.theory.reads_context {
            return Err(Undecided);
        }
        let (mut steps, arguments) = (Vec::new(), term.arguments());
        for (index, argument) in arguments.iter().enumerate() {
            let inner = if symbol.is_conjunction() && self.theory.reads_context {
                self.within(argument, &[context, &arguments[..index], &arguments[index + 1..]].concat())?
            } else {
                self.within(argument, context)?
            };
            let has_its_turn = steps.is_empty() || symbol.is_ac();
            self.fuel = self.fuel.saturating_sub(inner.len());
            steps.extend(inner.into_iter().map(|step| Step {
                rule: step.rule,
                result: term.replaced(&[index], step.result),
                is_eager: step.is_eager && has_its_turn,
            }));
        }
        if symbol.class() == Class::BuiltIn && steps.is_empty() {
            match builtins::apply(self.theory, term)? {
                Outcome::Stays => {}
                Outcome::Becomes(result) if !result.is_vague() => {
                    steps.push(Step { rule: None, result, is_eager: true })
                }
                Outcome::Becomes(_) | Outcome::Unknown => return Err(Undecided),
            }
        }
        let mut has_skipped = false;
        for (index, rule) in self.theory.rules_for(symbol) {
            let is_eager = steps.is_empty() && !has_skipped;
            for found in context_matches(rule, head_matches(self.theory, rule, term)?, context)? {
                self.spend(1)?;
                let context = [context, found.conjuncts_left(rule)].concat();
                if !self.are_tested_terms_normal(rule, &found.bindings, &context)? {
                    has_skipped = true;
                    continue;
                }
                let normalise = |term: &Term, bindings: &Bindings| self.guard_value(bindings.apply(term), &context);
                for mut firing in pass_guards(rule, &found, normalise)? {
                    if rule.propagates {
                        return Err(Undecided);
                    }
                    firing.make_fresh_variables(rule, &mut self.variables_made);
                    steps.push(Step { rule: Some(index), result: firing.result(rule), is_eager });
                }
            }
        }
        if has_skipped && steps.is_empty() { Err(Undecided) } else { Ok(steps) }
    }

    /// A guard would normalise its own copy of a term, and a witness is plainer if the term itself goes first.
    fn are_tested_terms_normal(
        &mut self,
        rule: &Rule,
        bindings: &Bindings,
        context: &[Term],
    ) -> Result<bool, Undecided> {
        let evaluated = rule.guards.iter().filter(|guard| !matches!(guard, Guard::Is(_, Term::Var(_))));
        for value in evaluated.flat_map(|guard| guard.term().variables()).filter_map(|variable| bindings.get(variable))
        {
            if !self.in_guard(value, context)?.is_empty() {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn in_guard(&mut self, term: &Term, context: &[Term]) -> Result<Vec<Step>, Undecided> {
        if self.guard_depth == GUARD_DEPTH || term.size() > LARGEST_TERM {
            return Err(Undecided);
        }
        self.guard_depth += 1;
        let steps = self.within(term, context);
        self.guard_depth -= 1;
        steps
    }

    /// The eager normal form of a guard's term, if no choice arises on the way.
    fn guard_value(&mut self, mut term: Term, context: &[Term]) -> Result<Term, Undecided> {
        for _ in 0..GUARD_STEPS {
            let mut results =
                self.in_guard(&term, context)?.into_iter().filter(|step| step.is_eager).map(|step| step.result);
            let Some(next) = results.next() else { return Ok(term) };
            if results.any(|other| other != next) {
                break;
            }
            term = next;
        }
        Err(Undecided)
    }
}
