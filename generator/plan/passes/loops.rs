//! Turns a procedure's last call of itself into a jump, also when constructors stand around that call.

use crate::analysis::SymbolId;
use crate::plan::steps::*;

pub fn introduce(plan: &mut Plan<'_>) {
    // A jump would pass by the table of a procedure that remembers its calls.
    for (&symbol, procedure) in plan.procedures.iter_mut().filter(|(_, procedure)| !procedure.is_memo) {
        if let Body::Rules { block, .. } = &mut procedure.body {
            for_each_firing_mut(block, &mut |firing| {
                if !firing.cold {
                    make_jump(firing, symbol, !procedure.has_parts);
                }
            });
        }
    }
}

/// A part of a procedure cannot reach the hole in its result, so it may not `enclose`.
fn make_jump(firing: &mut Firing<'_>, symbol: SymbolId, enclose: bool) -> Option<()> {
    let Ending::Return(result) = &firing.ending else { return None };
    let is_recursive = |op: &Op| matches!(op, Op::Call { symbol: callee, .. } if *callee == symbol);
    // Built before the call instead of after it, these make no difference.
    let is_inert = |op: &Op| matches!(op, Op::Build { raw: false, .. } | Op::Constant(_));

    // From the call outwards: each compound that holds the one before it, as its only user.
    let mut chain: Vec<usize> = Vec::new();
    let mut around = Vec::new();
    let mut call = result;
    if !is_recursive(result) {
        let start = firing.lets.iter().rposition(|step| !is_inert(&step.op)).filter(|_| enclose)?;
        call = Some(&firing.lets[start].op).filter(|op| is_recursive(op))?;
        let ops: Vec<&Op> = firing.ops().collect();
        let mut index = start;
        while let Some(step) = firing.lets.get(index) {
            let inner = Value::Local(step.local);
            let uses =
                |user: usize| ops[user].uses().into_iter().filter(|&(value, _)| value == inner).map(move |_| user);
            let [user] = (index + 1..ops.len()).flat_map(uses).collect::<Vec<_>>()[..] else { return None };
            let Op::Build { symbol, arguments, raw: false } = ops[user] else { return None };
            let arguments = arguments.iter().map(|&argument| (argument != inner).then_some(argument)).collect();
            around.insert(0, Enclosure { symbol: *symbol, arguments });
            chain.push(index);
            index = user;
        }
    }
    let Op::Call { arguments, notes, .. } = call.clone() else { return None };
    chain.into_iter().rev().for_each(|index| _ = firing.lets.remove(index));
    firing.ending = Ending::Repeat { around, arguments, notes, checks: true };
    Some(())
}
