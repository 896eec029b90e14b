//! Infers which parameters are borrowed, after Lean 4 (Ullrich and de Moura, "Counting Immutable Beans").
//!
//! A borrowed parameter costs no counting, but its cells cannot be reused. So it is owned where reuse is possible, and
//! where a loop or a chain of tail calls would otherwise have to keep its arguments alive.

use crate::analysis::{Form, SymbolId};
use crate::plan::steps::*;
use std::collections::{BTreeMap, BTreeSet};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Need {
    Read,
    /// Owning it saves a count.
    Keep,
    /// Owning it may save an allocation or a copy.
    Change,
}

struct Inference<'a, 'p> {
    plan: &'a Plan<'p>,
    /// Of every parameter.
    needs: BTreeMap<Local, Need>,
    /// Terms that some rule looks into.
    inspected: BTreeSet<Local>,
    /// Locals that borrow from the engine.
    constants: BTreeSet<Local>,
    changed: bool,
}

pub fn infer(plan: &mut Plan<'_>) {
    let mut inference = Inference {
        plan,
        needs: BTreeMap::new(),
        inspected: BTreeSet::new(),
        constants: BTreeSet::new(),
        changed: true,
    };
    for (&symbol, procedure) in &plan.procedures {
        let is_plain = matches!((&procedure.body, plan.symbols[symbol].form), (Body::Rules { .. }, Form::Fixed { .. }));
        let need = match plan.symbols[symbol].form {
            Form::Ac { .. } => Need::Change,
            _ if is_plain => Need::Read,
            _ => Need::Keep,
        };
        inference.needs.extend(procedure.parameters.iter().map(|&parameter| (parameter, need)));
        for step in steps_in(procedure.block()) {
            match step {
                Step::Open { subject, arguments, .. } if !arguments.is_empty() => {
                    _ = inference.inspected.insert(*subject)
                }
                Step::Switch { subject, arms } if arms.iter().any(|arm| !arm.arguments.is_empty()) => {
                    inference.inspected.insert(*subject);
                }
                Step::Let(Let { local, op: Op::Constant(_), .. }) => _ = inference.constants.insert(*local),
                _ => {}
            }
        }
        let lets = procedure.firings().flat_map(|firing| &firing.lets);
        inference.constants.extend(lets.filter(|step| matches!(step.op, Op::Constant(_))).map(|step| step.local));
    }
    let cycles = tail_cycles(plan);
    let mut procedures: Vec<_> = plan.procedures.iter().collect();
    while std::mem::take(&mut inference.changed) {
        // Back and forth, since needs pass from callers to callees and the other way.
        procedures.reverse();
        for &(&symbol, procedure) in &procedures {
            inference.visit(symbol, procedure.block(), &mut Vec::new(), &cycles);
        }
    }
    let needs = inference.needs;
    for procedure in plan.procedures.values_mut() {
        procedure.owned = procedure.parameters.iter().map(|parameter| needs[parameter] != Need::Read).collect();
    }
}

/// The tail calls, as caller and callee, from which tail calls alone can lead back.
fn tail_cycles(plan: &Plan<'_>) -> BTreeSet<(SymbolId, SymbolId)> {
    let tail_callees = |procedure: &Procedure<'_>| {
        let callees = procedure.firings().filter_map(|firing| match firing.ending {
            Ending::Return(Op::Call { symbol, .. }) => Some(symbol),
            _ => None,
        });
        callees.collect::<BTreeSet<_>>()
    };
    let edges: Edges = plan.procedures.iter().map(|(&symbol, procedure)| (symbol, tail_callees(procedure))).collect();
    let calls = || edges.iter().flat_map(|(&caller, callees)| callees.iter().map(move |&callee| (caller, callee)));
    let mut reversed: Edges = edges.keys().map(|&symbol| (symbol, BTreeSet::new())).collect();
    calls().for_each(|(caller, callee)| _ = reversed.entry(callee).or_default().insert(caller));

    // Kosaraju's algorithm for the strongly connected components.
    let (mut seen, mut finished) = (BTreeSet::new(), Vec::new());
    edges.keys().for_each(|&symbol| postorder(symbol, &edges, &mut seen, &mut finished));
    let (mut seen, mut components) = (BTreeSet::new(), BTreeMap::new());
    for &root in finished.iter().rev() {
        let mut members = Vec::new();
        postorder(root, &reversed, &mut seen, &mut members);
        components.extend(members.into_iter().map(|member| (member, root)));
    }
    calls().filter(|(caller, callee)| components[caller] == components[callee]).collect()
}

type Edges = BTreeMap<SymbolId, BTreeSet<SymbolId>>;

fn postorder(symbol: SymbolId, edges: &Edges, seen: &mut BTreeSet<SymbolId>, finished: &mut Vec<SymbolId>) {
    if seen.insert(symbol) {
        edges[&symbol].iter().for_each(|&next| postorder(next, edges, seen, finished));
        finished.push(symbol);
    }
}

impl Inference<'_, '_> {
    /// `matched` has each compound that is known here, with its arity.
    fn visit(
        &mut self,
        symbol: SymbolId,
        block: &[Step<'_>],
        matched: &mut Vec<(Local, usize)>,
        cycles: &BTreeSet<(SymbolId, SymbolId)>,
    ) {
        let known = matched.len();
        for step in block {
            match step {
                Step::Open { subject, arguments, .. } => matched.push((*subject, arguments.len())),
                Step::Attempt(block) => self.visit(symbol, block, matched, cycles),
                Step::Switch { subject, arms } => {
                    for arm in arms {
                        matched.push((*subject, arm.arguments.len()));
                        self.visit(symbol, &arm.block, matched, cycles);
                        matched.pop();
                    }
                }
                _ => {}
            }
            if let Some(firing) = step.firing().filter(|firing| !firing.cold) {
                self.visit_firing(symbol, firing, matched);
                match &firing.ending {
                    Ending::Repeat { arguments, .. } => self.outlive(symbol, arguments),
                    Ending::Return(Op::Call { symbol: callee, arguments, .. })
                        if cycles.contains(&(symbol, *callee)) =>
                    {
                        self.outlive(*callee, arguments);
                    }
                    Ending::Return(_) => {}
                }
            }
        }
        matched.truncate(known);
    }

    fn visit_firing(&mut self, symbol: SymbolId, firing: &Firing<'_>, matched: &[(Local, usize)]) {
        let mut used = BTreeSet::new();
        for (value, usage) in firing.uses(symbol) {
            let Value::Local(local) = value else { continue };
            used.insert(local);
            let need = match usage {
                Use::Read => Need::Read,
                Use::Keep => Need::Keep,
                Use::Change => Need::Change,
                Use::Pass(callee, index) => self.needs[&self.plan.procedures[&callee].parameters[index]],
            };
            // One count at the end of a walk is cheaper than counting at each step of it.
            if need == Need::Change || !self.inspected.contains(&local) && self.needs.contains_key(&local) {
                self.raise(self.plan.root(local), need);
            }
        }
        let allocations = firing.allocations();
        for &(subject, arity) in matched {
            let is_dead = [subject].into_iter().chain(self.plan.ancestors(subject)).all(|local| !used.contains(&local));
            if is_dead && allocations.contains(&arity) {
                self.raise(self.plan.root(subject), Need::Change);
            }
        }
    }

    /// After a jump nothing is left to own the arguments, so the callee does, unless the first caller still can.
    fn outlive(&mut self, callee: SymbolId, arguments: &[Value]) {
        for (&parameter, argument) in self.plan.procedures[&callee].parameters.iter().zip(arguments) {
            let Value::Local(local) = argument else { continue };
            let root = self.plan.root(*local);
            if self.needs.get(&root) != Some(&Need::Read) && !self.constants.contains(&root) {
                self.raise(parameter, Need::Keep);
            }
        }
    }

    fn raise(&mut self, local: Local, need: Need) {
        if let Some(known) = self.needs.get_mut(&local).filter(|known| **known < need) {
            *known = need;
            self.changed = true;
        }
    }
}
