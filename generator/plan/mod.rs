//! From analysed rules to the plan of each `call_f`.
//!
//! `tree` shares the symbol tests of a procedure's rules. `matching` and `operands` then finish one rule's match,
//! `ac_head` does so for rules on AC operators, and `body` unfolds guards and bodies into calls. `loops`, `ownership`
//! and `checks` improve the finished plan. A debug build also gets `probes`, which show a `picture`, and `explain`.

mod ac_head;
mod body;
mod builtins;
mod checks;
mod constants;
mod explain;
mod indexes;
mod loops;
mod matching;
mod operands;
mod ownership;
mod picture;
mod planner;
mod probes;
mod steps;
mod tree;
mod uses;

pub use explain::Explanation;
pub use picture::{Picture, Shown};
pub use probes::{Probe, Probing};
pub use steps::*;
pub use tree::TestOrder;
pub use uses::{Use, call_uses, steps_in};

use crate::analysis::{Analysis, Definition};
use crate::backend::Refusal;
use planner::Planner;
use std::collections::BTreeMap;

pub fn plan<'p>(analysis: &Analysis<'p>, probing: Probing) -> Result<Plan<'p>, Refusal> {
    let mut plan = draft(analysis, probing, TestOrder::Fastest)?;
    loops::introduce(&mut plan);
    ownership::infer(&mut plan);
    checks::place(&mut plan);
    Ok(plan)
}

/// The plan before the improvements that suit eager evaluation only. The lazy strategy emits this one.
pub fn draft<'p>(analysis: &Analysis<'p>, probing: Probing, order: TestOrder) -> Result<Plan<'p>, Refusal> {
    let mut planner = Planner::new(analysis, probing, order);
    let mut procedures = BTreeMap::new();
    for (&symbol, definition) in &analysis.definitions {
        let parameters = planner.begin(symbol);
        let body = match definition {
            Definition::Foreign(foreign) => Body::Foreign(foreign),
            Definition::Rules(clauses) => {
                let mut rules: Vec<_> = clauses.iter().map(|clause| clause.rule).collect();
                rules.dedup_by(|a, b| std::ptr::eq(*a, *b));
                let block = if planner.symbols[symbol].is_ac() {
                    planner.ac_rules(clauses)?
                } else {
                    planner.rules(clauses)?
                };
                Body::Rules { rules, block }
            }
        };
        let owned = vec![true; parameters.len()];
        let takes_origin = planner.takes_origin(symbol);
        procedures.insert(symbol, Procedure { parameters, owned, takes_origin, checks: false, body });
    }
    let explanations = planner.explanations()?;
    let Planner { symbols, constants, indexes, locals, .. } = planner;
    Ok(Plan { symbols, procedures, constants, indexes, locals, explanations })
}
