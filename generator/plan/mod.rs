//! From analysed rules to the plan of each `call_f`.
//!
//! `dispatch` orders a procedure's rules, `search` plans the match of each, and `bodies` unfolds guards and bodies into
//! calls. They share the state in `planner` and `matcher`. The result is made of `steps`, which `passes` then improve.

mod bodies;
mod debug;
mod dispatch;
mod matcher;
mod passes;
mod planner;
mod search;
mod steps;

pub use bodies::builtins::builtin;
pub use debug::explain::Explanation;
pub use debug::picture::{Picture, Shown};
pub use debug::probes::{Probe, Probing};
pub use dispatch::tree::TestOrder;
pub use passes::size;
pub use steps::*;

use crate::analysis::{Analysis, Definition};
use crate::rules::Refusal;
use passes::{checks, exchanges, loops, ownership};
use planner::Planner;
use std::collections::BTreeMap;

/// A draft with the improvements that suit eager evaluation only.
pub fn improved<'p>(mut plan: Plan<'p>, analysis: &Analysis<'p>) -> Plan<'p> {
    exchanges::introduce(&mut plan, analysis);
    loops::introduce(&mut plan);
    ownership::infer(&mut plan);
    checks::place(&mut plan);
    plan
}

/// The plan as the lazy strategy emits it.
pub fn draft<'p>(analysis: &Analysis<'p>, probing: Probing, order: TestOrder) -> Result<Plan<'p>, Refusal> {
    let mut planner = Planner::new(analysis, probing, order);
    let mut procedures = BTreeMap::new();
    for (&symbol, definition) in &analysis.definitions {
        let parameters = planner.begin(symbol);
        let body = match definition {
            Definition::Foreign(foreign) => Body::Foreign(foreign),
            Definition::Rules(clauses) => {
                let mut rules: Vec<_> = clauses.iter().map(|clause| clause.rule).collect();
                rules.dedup_by(|a, b| {
                    a.is_written_as(b) || a.written().or(b.written()).is_none() && a.source.text == b.source.text
                });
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
        let is_memo =
            analysis.program.declarations.memo.iter().any(|memo| planner.symbols.find(&memo.0) == Some(symbol));
        let is_ac = planner.symbols[symbol].is_ac();
        let has_parts = matches!(&body, Body::Rules { block, .. } if !is_ac && size::needs_parts(block));
        procedures
            .insert(symbol, Procedure { parameters, owned, takes_origin, checks: false, is_memo, has_parts, body });
    }
    let explanations = planner.explanations()?;
    let Planner { symbols, constants, indexes, locals, neutral, .. } = planner;
    Ok(Plan { symbols, procedures, constants, indexes, locals, probing, neutral, explanations })
}
