//! Places the checks of the limits: as few as bound both the stack and the time between two of them.

use crate::analysis::SymbolId;
use crate::plan::steps::*;
use std::collections::BTreeMap;

/// The most calls that one call may lead to without a check.
const MOST_UNCHECKED: usize = 500;
/// The most frames between two checks on one stack. WebAssembly can measure only those that check.
const MOST_FRAMES: usize = 4;

pub fn place(plan: &mut Plan<'_>) {
    let mut weights = BTreeMap::new();
    let symbols: Vec<SymbolId> = plan.procedures.keys().copied().collect();
    for &symbol in &symbols {
        // Each frame of a deep recursion may call it on the way back, when the recursion itself checks no more.
        let loops = relax_loop(plan, symbol) | searches(&plan.procedures[&symbol]);
        // No effect may happen once the goal has failed, and any function may take long.
        let is_foreign = matches!(plan.procedures[&symbol].body, Body::Foreign(_));
        plan.procedures.entry(symbol).and_modify(|procedure| procedure.checks |= loops || is_foreign);
    }
    for symbol in symbols {
        weigh(plan, symbol, &mut weights);
    }
    let mut heights = BTreeMap::new();
    for symbol in weights.into_keys() {
        height(plan, symbol, &mut heights);
    }
}

fn callees(procedure: &Procedure<'_>) -> Vec<SymbolId> {
    let callees = procedure.ops().filter_map(|op| match op {
        Op::Call { symbol, .. } => Some(*symbol),
        _ => None,
    });
    callees.collect()
}

/// The most frames from a call down to a check, or 0 if it leads to none. Every cycle has a check by now.
fn height(plan: &mut Plan<'_>, symbol: SymbolId, heights: &mut BTreeMap<SymbolId, usize>) -> usize {
    if plan.procedures[&symbol].checks {
        return 1;
    }
    if let Some(&known) = heights.get(&symbol) {
        return known;
    }
    let below = callees(&plan.procedures[&symbol]).into_iter().map(|callee| height(plan, callee, heights)).max();
    let own = below.filter(|&below| below > 0).map_or(0, |below| below % MOST_FRAMES + 1);
    plan.procedures.entry(symbol).and_modify(|procedure| procedure.checks = own == 1);
    heights.insert(symbol, own);
    own
}

fn searches(procedure: &Procedure<'_>) -> bool {
    let Body::Rules { block, .. } = &procedure.body else { return false };
    steps_in(block).any(|step| matches!(step, Step::Each(_) | Step::Select(_)))
}

/// The number of unchecked calls that a call stands for. `None` in `weights` marks a procedure being weighed: meeting
/// it again closes a cycle, which its check then cuts.
fn weigh(plan: &mut Plan<'_>, symbol: SymbolId, weights: &mut BTreeMap<SymbolId, Option<usize>>) -> usize {
    let weight = match weights.get(&symbol) {
        Some(&Some(weight)) => return weight,
        Some(None) => usize::MAX,
        None => {
            weights.insert(symbol, None);
            let callees = callees(&plan.procedures[&symbol]);
            1 + callees.into_iter().map(|callee| weigh(plan, callee, weights)).sum::<usize>()
        }
    };
    let procedure = plan.procedures.get_mut(&symbol).expect("only procedures are called");
    procedure.checks |= weight > MOST_UNCHECKED;
    let weight = if procedure.checks { 1 } else { weight };
    weights.insert(symbol, Some(weight));
    weight
}

/// A jump that only descends into one argument ends by itself, in time linear in that argument, and needs no check.
/// True if there is one.
fn relax_loop(plan: &mut Plan<'_>, symbol: SymbolId) -> bool {
    let procedure = &plan.procedures[&symbol];
    let descends = |firing: &Firing<'_>, index: usize| match &firing.ending {
        Ending::Repeat { around, arguments, .. } => {
            // One that also allocates or calls could pass a limit by far before it ends.
            let is_light = around.len() <= 2 && firing.lets.is_empty();
            let parameter = procedure.parameters[index];
            is_light && matches!(arguments[index], Value::Local(local) if plan.ancestors(local).any(|a| a == parameter))
        }
        Ending::Return(_) => false,
    };
    let calls_in_guards = procedure.ops().count() > procedure.firings().flat_map(Firing::ops).count();
    let count = |index: &usize| procedure.firings().filter(|firing| descends(firing, *index)).count();
    let Some(index) = (0..procedure.parameters.len()).max_by_key(count).filter(|_| !calls_in_guards) else {
        return false;
    };
    let relaxed: Vec<bool> = procedure.firings().map(|firing| descends(firing, index)).collect();

    let is_any = relaxed.contains(&true);
    let mut relaxed = relaxed.into_iter();
    if let Some(Procedure { body: Body::Rules { block, .. }, .. }) = plan.procedures.get_mut(&symbol) {
        for_each_firing_mut(block, &mut |firing| {
            if let (Some(true), Ending::Repeat { checks, .. }) = (relaxed.next(), &mut firing.ending) {
                *checks = false;
            }
        });
    }
    is_any
}
