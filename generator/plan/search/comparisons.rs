//! Comparisons in a guard that become part of a lookup. The guard still tests whatever the lookup finds.

use crate::analysis::{Condition, Pattern, variables_of};
use crate::plan::bodies::constants::small;
use crate::plan::matcher::Matcher;
use crate::plan::steps::{Bound, Formula};
use crate::rules::{Arity, Functor, Kind, Literal, Term, Var};

impl<'a> Matcher<'_, 'a, '_> {
    /// The guards that come next, as far as nobody can tell whether they were evaluated for an operand.
    fn leading_tests(&self) -> impl Iterator<Item = &'a Condition<'a>> + use<'a> {
        let (analysis, conditions) = (self.planner.analysis, &self.clause.conditions[self.next_condition..]);
        // An explanation is to say that the guard failed, so it must find the operand.
        let may_narrow = self.planner.has_normal_arguments() && self.planner.probes.points.is_none();
        let count = if may_narrow { conditions.len() } else { 0 };
        conditions[..count].iter().take_while(|condition| analysis.is_total_test(condition))
    }

    fn is_known(&self, term: &Term) -> bool {
        variables_of(term).all(|variable| self.bound(variable).is_some())
    }

    /// Each equation between a function of what this pattern binds and a term that is known.
    pub fn equations(&self, pattern: &Pattern) -> Vec<(Formula, Term)> {
        let equations = self.leading_tests().filter_map(Condition::comparison).filter(|test| test.0 == "$=");
        let solve = |(sought, known): (&Term, &Term)| {
            let (sought, known) = self.isolate(sought, Some(known).filter(|known| self.is_known(known))?.clone());
            Some((self.formula(sought, pattern).filter(|_| !self.is_known(sought))?, known))
        };
        equations.filter_map(|(_, left, right)| solve((left, right)).or_else(|| solve((right, left)))).collect()
    }

    /// Moves known terms of a sum to the other side. That is exact if the sum is an integer, since its terms are then.
    fn isolate<'t>(&self, mut sought: &'t Term, mut known: Term) -> (&'t Term, Term) {
        let is_int = |test: &Condition<'_>| matches!(test, Condition::Is(Kind::Int, tested) if **tested == known);
        if !matches!(known, Term::Literal(Literal::Int(_))) && !self.clause.conditions.iter().any(is_int) {
            return (sought, known);
        }
        let apply =
            |name: &str, a, b| Term::Apply(Functor { name: name.to_owned(), arity: Arity::Fixed(2) }, vec![a, b]);
        while let Term::Apply(functor, terms) = sought {
            (sought, known) = match (functor.name.as_str(), &terms[..]) {
                ("$+", [term, other] | [other, term]) if self.is_known(other) => {
                    (term, apply("$-", known, other.clone()))
                }
                ("$-", [term, other]) if self.is_known(other) => (term, apply("$+", known, other.clone())),
                ("$-", [other, term]) if self.is_known(other) => (term, apply("$-", other.clone(), known)),
                _ => break,
            };
        }
        (sought, known)
    }

    fn formula(&self, term: &Term, pattern: &Pattern) -> Option<Formula> {
        let (functor, arguments) = match term {
            Term::Var(variable) => return path_to(*variable, pattern).map(Formula::Part),
            Term::Literal(literal) => return small(literal).map(Formula::Int),
            Term::Apply(functor, arguments) => (functor, arguments),
            _ => return None,
        };
        let parts: Vec<Formula> =
            arguments.iter().map(|argument| self.formula(argument, pattern)).collect::<Option<_>>()?;
        let operation = match functor.name.as_str() {
            "$+" => "ADD",
            "$-" => "SUBTRACT",
            "$*" => "MULTIPLY",
            "$/" => "DIVIDE",
            "$mod" => "MODULO",
            _ if self.planner.symbols.number(functor).is_some() => return None,
            _ => return Some(Formula::Build(self.planner.symbols.find(functor)?, parts)),
        };
        Some(Formula::Arithmetic(operation, parts.try_into().ok()?))
    }

    /// The first comparison of order between a variable that this pattern binds and a term that is known.
    pub fn bound_for(&mut self, pattern: &Pattern) -> Option<Bound> {
        let (path, side, limit) =
            self.leading_tests().filter_map(Condition::comparison).find_map(|(name, left, right)| {
                let sides = match name {
                    "$<" => ["Below", "Above"],
                    "$<=" => ["AtMost", "AtLeast"],
                    "$>" => ["Above", "Below"],
                    "$>=" => ["AtLeast", "AtMost"],
                    _ => return None,
                };
                [(left, right), (right, left)].into_iter().zip(sides).find_map(|((sought, limit), side)| match sought {
                    Term::Var(variable) if !self.is_known(sought) && self.is_known(limit) => {
                        Some((path_to(*variable, pattern)?, side, limit))
                    }
                    _ => None,
                })
            })?;
        Some(Bound { path, side, limit: self.value(limit) })
    }
}

/// The arguments that lead from a term to a variable of its pattern.
fn path_to(variable: Var, pattern: &Pattern) -> Option<Vec<usize>> {
    match pattern.core() {
        Pattern::Var(other) => (*other == variable).then(Vec::new),
        Pattern::Apply(_, arguments) => arguments
            .iter()
            .enumerate()
            .find_map(|(index, argument)| Some([vec![index], path_to(variable, argument)?].concat())),
        _ => None,
    }
}
