//! Lets a body that takes operands out of an AC term, and puts one like them back, change it in place.

use crate::analysis::{Analysis, Argument, SymbolId};
use crate::plan::steps::*;
use std::collections::HashMap;

pub fn introduce(plan: &mut Plan<'_>, analysis: &Analysis<'_>) {
    let (mut payloads, known) = (HashMap::new(), analysis.symbols.iter().count());
    let mut payload = |operator: SymbolId, symbol: SymbolId| {
        // The planner has added the symbols that only bodies mention.
        let is_known = |symbol: SymbolId| symbol.0 < known;
        let infer = || (is_known(operator) && is_known(symbol)).then(|| analysis.payload(operator, symbol))?;
        payloads.entry((operator, symbol)).or_insert_with(infer).clone()
    };
    for (&symbol, procedure) in &mut plan.procedures {
        if let Body::Rules { block, .. } = &mut procedure.body {
            for_each_firing_mut(block, &mut |firing| _ = make_exchange(firing, symbol, &mut payload));
        }
    }
}

fn make_exchange(
    firing: &mut Firing<'_>,
    procedure: SymbolId,
    payload: &mut impl FnMut(SymbolId, SymbolId) -> Option<Vec<Argument>>,
) -> Option<()> {
    let ops: Vec<&Op> = firing.ops().collect();
    let join = ops.iter().position(|op| matches!(op, Op::Join { .. }))?;
    let Op::Join { operator, parts, state: State::Normal } = ops[join] else { return None };
    let defined = |value| firing.lets.iter().position(|step| Value::Local(step.local) == value);
    let &[first, second] = &parts[..] else { return None };
    let (removal, made) = (defined(first)?.min(defined(second)?), defined(first)?.max(defined(second)?));
    let (Op::Without { bag, slots }, Op::Build { symbol, raw: false, .. } | Op::Call { symbol, .. }) =
        (ops[removal], ops[made])
    else {
        return None;
    };
    // The old operands now live until the new one is built, so nothing before that may want their parts unshared.
    let is_light =
        |op: &&Op| matches!(op, Op::Run(Routine::Builtin(_), _) | Op::Build { .. } | Op::Constant(_) | Op::Probe(_));
    let others = ops[removal + 1..made].iter().chain(&ops[made + 1..join]);
    let uses = count_locals(firing.uses(procedure).into_iter().map(|(value, _)| value));
    if !others.copied().all(|op| is_light(&op))
        || [removal, made].iter().any(|&step| uses[&firing.lets[step].local] > 1)
    {
        return None;
    }
    let (values, is_result) = match ops[made] {
        Op::Build { arguments, .. } => (arguments.clone(), false),
        _ => (vec![Value::Local(firing.lets[made].local)], true),
    };
    let arguments = payload(*operator, *symbol)?;
    let exchange = Op::Exchange { bag: *bag, slots: slots.clone(), symbol: *symbol, values, is_result, arguments };
    match (firing.lets.get_mut(join), &mut firing.ending) {
        (Some(Let { op, .. }), _) | (None, Ending::Return(op)) => *op = exchange,
        (None, Ending::Repeat { .. }) => return None,
    }
    if !is_result {
        firing.lets.remove(made);
    }
    firing.lets.remove(removal);
    Some(())
}
