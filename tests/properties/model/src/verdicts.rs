//! What the results of one goal must be.

use crate::reference::Reference;
use crate::rule::{Family, Program};
use crate::term::Term;

/// Goals of more subterms than this have too many derivations to search.
const MOST_SEARCHED: usize = 45;

pub struct Verdicts<'a> {
    family: Family,
    is_searched: bool,
    reference: Reference<'a>,
    goal: Term,
    normal_form: Term,
    accepted: Vec<Term>,
}

impl<'a> Verdicts<'a> {
    /// `None` if the goal takes more steps than the model has time for.
    pub fn new(program: &'a Program, goal: &Term) -> Option<Verdicts<'a>> {
        let reference = Reference::new(program);
        let normal_form = match program.family {
            Family::Datalog => reference.fixed_point(goal)?,
            Family::Arbitrary | Family::Confluent => reference.normal_form(goal)?,
        };
        // The model takes no step for '$top_level'.
        let is_searched = goal.subterms().len() <= MOST_SEARCHED && !program.has_body_with("$top_level");
        Some(Verdicts {
            family: program.family,
            is_searched,
            reference,
            goal: goal.clone(),
            normal_form,
            accepted: Vec::new(),
        })
    }

    pub fn check(&mut self, result: &str) -> Result<(), String> {
        let result = Term::read(result).ok_or("it is not a term of this program")?;
        if result == self.normal_form || self.accepted.contains(&result) {
            return Ok(());
        }
        if let Some((rule, term)) = self.reference.simplifiable(&result, &[]) {
            return Err(format!("not a normal form: `{rule}` applies to {term}"));
        }
        if self.family != Family::Arbitrary {
            return Err(format!("the only normal form is {}", self.normal_form));
        }
        if self.is_searched && self.reference.never_ends_in(&self.goal, &result) {
            return Err(format!("no derivation ends there; one ends in {}", self.normal_form));
        }
        self.accepted.push(result);
        Ok(())
    }
}
