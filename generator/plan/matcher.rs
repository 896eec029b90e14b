//! The state of planning one rule: what its variables are bound to, and what is still to be matched.

use super::planner::Planner;
use super::search::operands::BagGoal;
use super::search::segments::Segments;
use super::steps::*;
use crate::analysis::{Clause, SymbolId};

pub struct Matcher<'m, 'a, 'p> {
    pub planner: &'m mut Planner<'a, 'p>,
    pub clause: &'a Clause<'p>,
    pub steps: Block<'p>,
    /// By variable. The planner adds some of its own after the rule's.
    pub bindings: Vec<Option<Binding>>,
    pub bags: Vec<BagGoal<'a>>,
    pub segments: Segments<'a>,
    /// The slot of each conjunct of the context, once it is matched.
    pub context: Vec<Option<Local>>,
    /// The one conjunction in which they are looked for, if not in the context.
    pub context_bag: Option<Local>,
    pub choices: Vec<Choice>,
    /// The annotations that pass to the body, if the head has an annotation pattern.
    pub passing_notes: Option<Binding>,
    pub next_condition: usize,
    /// The conditions that [`Matcher::test_kinds`] has planned ahead of their turn.
    pub tested_early: Vec<usize>,
    pub stage: Stage,
    /// Matched terms that the body uses in place of equal ones that it would build. `None` forbids that.
    pub reused: Option<Vec<Local>>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stage {
    Guard,
    Body,
    Constant,
}

/// How far a matched term is known to be normal where the body puts it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Standing {
    Normal,
    /// It comes from another context, where it may not even have been normalised yet.
    Foreign,
    /// It is the term being rewritten, to which this very rule applies.
    Subject,
    /// Some operands of the AC term being rewritten, or of a conjunction: rules for that operator may apply.
    Unsettled(SymbolId),
    /// A new variable, which has not met the rules for variables.
    Fresh,
}

#[derive(Debug, Clone)]
pub enum Binding {
    Term(Local, Standing),
    /// A bag without these slots. It is taken only once the rule fires, when the bag can change in place.
    Rest {
        operator: SymbolId,
        bag: Local,
        slots: Vec<Local>,
        standing: Standing,
    },
}

impl<'m, 'a, 'p> Matcher<'m, 'a, 'p> {
    pub fn new(planner: &'m mut Planner<'a, 'p>, clause: &'a Clause<'p>) -> Self {
        Matcher {
            planner,
            clause,
            steps: Block::new(),
            bindings: vec![None; clause.rule.variables.len()],
            bags: Vec::new(),
            segments: Segments::default(),
            context: vec![None; clause.context.len()],
            context_bag: None,
            choices: Vec::new(),
            passing_notes: None,
            next_condition: 0,
            tested_early: Vec::new(),
            stage: Stage::Guard,
            reused: None,
        }
    }
}
