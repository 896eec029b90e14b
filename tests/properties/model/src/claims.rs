//! Tests what a prover says of a program that may loop.

use cadmium_runtime::syntax::{CONS, NodeKind, read_term};
use fastrand::Rng;

use crate::fingerprint::fingerprint;
use crate::generate::unranked;
use crate::reference::{Reference, Run};
use crate::rule::Program;
use crate::term::{LIST, Term, digest};

pub struct Claims {
    pub program: Program,
    goals: Vec<Term>,
}

/// Whether the model could follow a claim to the end, or what is wrong with it.
type Verdict = Result<bool, String>;

impl Claims {
    pub fn about_random_program(seed: u64) -> Claims {
        let (program, goals) = unranked::program(seed);
        Claims { program, goals }
    }

    pub fn every_goal_ends(&self) -> Verdict {
        let rng = &mut Rng::with_seed(0);
        // A rule that copies the rest of a wide AC term can take very long and still end.
        let is_narrow = |goal: &&Term| goal.subterms().iter().all(|part| part.arguments().len() <= 4);
        match self.goals.iter().filter(is_narrow).find(|goal| self.run(goal, rng) == Run::GoesOn) {
            Some(goal) => Err(format!("{goal} does not end")),
            None => Ok(true),
        }
    }

    pub fn never_ends(&self, goal: &str) -> Verdict {
        let (goal, rng) = (read(goal)?, &mut Rng::with_seed(0));
        let runs = [(); 3].map(|()| self.run(&goal, rng));
        if runs.contains(&Run::Ends) { Err(format!("{goal} ends")) } else { Ok(runs.contains(&Run::GoesOn)) }
    }

    pub fn is_confluent(&self) -> Verdict {
        for goal in &self.goals {
            let (results, _) = Reference::new(&self.program).normal_forms(goal, self.most_operands(), 100);
            if let Some(other) = results.iter().find(|other| **other != results[0]) {
                return Err(format!("{goal} gives {} and {other}", results[0]));
            }
        }
        Ok(true)
    }

    pub fn gives_both(&self, goal: &str, results: [&str; 2]) -> Verdict {
        let (reference, goal, results) =
            (Reference::new(&self.program), read(goal)?, [read(results[0])?, read(results[1])?]);
        if fingerprint(&results[0]) == fingerprint(&results[1]) {
            return Err(format!("both results are {}", results[0]));
        }
        if let Some((rule, term)) = results.iter().find_map(|result| reference.simplifiable(result, &[])) {
            return Err(format!("not a normal form: `{rule}` applies to {term}"));
        }
        let mut verdict = Ok(false);
        for most_states in [50, 1000] {
            let (found, is_complete) = reference.normal_forms(&goal, self.most_operands(), most_states);
            verdict = match results.iter().find(|result| found.iter().all(|it| fingerprint(it) != fingerprint(result)))
            {
                None => return Ok(true),
                Some(result) if is_complete => Err(format!("{goal} does not give {result}")),
                Some(_) => Ok(false),
            };
        }
        verdict
    }

    fn run(&self, goal: &Term, rng: &mut Rng) -> Run {
        Reference::new(&self.program).run_eagerly(goal, self.most_operands(), rng)
    }

    fn most_operands(&self) -> usize {
        if self.program.splits { 7 } else { 40 }
    }
}

/// A variable `V_n` is a fresh one.
fn read(text: &str) -> Result<Term, String> {
    let mut stack: Vec<Term> = Vec::new();
    for node in read_term(text).map_err(|_| format!("{text} is not a term"))? {
        let term = match node.kind {
            NodeKind::Int(value) => Some(Term::Int(value)),
            NodeKind::Float(value) => Some(Term::Float((2.0 * value) as i64)),
            NodeKind::Variable(name) if name.starts_with("V_") => Some(Term::Fresh(digest(name))),
            NodeKind::Variable(name) => Some(Term::Unknown(digest(name) as usize)),
            NodeKind::Functor(name, 2) if name == CONS => stack
                .pop()
                .zip(stack.pop())
                .map(|(tail, item)| Term::new(LIST, [item].iter().chain(tail.arguments()).cloned())),
            NodeKind::Functor(name, arity) => {
                unranked::name(&name).map(|name| Term::new(name, stack.split_off(stack.len() - arity as usize)))
            }
            _ => None,
        };
        stack.push(term.ok_or_else(|| format!("{text} is not a term of this program"))?);
    }
    stack.pop().ok_or_else(|| "the term is empty".to_owned())
}
