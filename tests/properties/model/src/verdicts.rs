//! What the results of one goal must be.

use crate::fingerprint::fingerprint;
use crate::generate::ANCHOR;
use crate::reference::Reference;
use crate::rule::{Family, Program};
use crate::term::{AND, Term};

/// Goals of more subterms than this have too many derivations to search.
const MOST_SEARCHED: usize = 45;

pub struct Verdicts<'a> {
    family: Family,
    is_searched: bool,
    reference: Reference<'a>,
    goal: Term,
    normal_form: Term,
    /// The fingerprints of the results that are right.
    accepted: Vec<u64>,
}

impl<'a> Verdicts<'a> {
    /// `None` if the goal takes more steps than the model has time for.
    pub fn new(program: &'a Program, goal: &Term) -> Option<Verdicts<'a>> {
        let reference = Reference::new(program);
        let normal_form = match program.family {
            Family::Datalog => reference.fixed_point(goal)?,
            Family::Arbitrary | Family::Confluent => reference.normal_form(goal)?,
        };
        // Which conjunction is the outermost can depend on the order of steps, unless the goal stays one.
        let is_adrift = program.features.top_level && !goal.operands(AND).contains(&Term::atom(ANCHOR));
        Some(Verdicts {
            family: if is_adrift { Family::Arbitrary } else { program.family },
            is_searched: goal.subterms().len() <= MOST_SEARCHED,
            reference,
            goal: goal.clone(),
            accepted: vec![fingerprint(&normal_form)],
            normal_form,
        })
    }

    pub fn check(&mut self, result: &str) -> Result<(), String> {
        let result = Term::read(result, &self.goal).ok_or("it is not a term of this program")?;
        if self.accepted.contains(&fingerprint(&result)) {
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
        self.accepted.push(fingerprint(&result));
        Ok(())
    }
}
