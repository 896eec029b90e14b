//! Which calls cost less to make than to suspend, once their arguments are evaluated (Faxén, "Cheap Eagerness").
//!
//! Such a procedure takes a few steps, cannot fail and demands nothing further, so making the call changes no result.

use super::Module;
use crate::analysis::{Form, SymbolId};
use crate::plan::{Body, Ending, Let, Local, Op, Probing, Step, Test, Value, steps_in};
use std::collections::{HashMap, HashSet};

/// The most calls and cells that one such call may stand for.
const DEAREST: usize = 16;

#[derive(Clone, Copy)]
struct Cheap {
    cost: usize,
    /// Its result is no suspension.
    evaluates: bool,
}

struct Search<'s, 'm, 'p> {
    module: &'s Module<'m, 'p>,
    /// `None` also while a procedure is being looked at, so none is recursive.
    known: HashMap<SymbolId, Option<Cheap>>,
}

impl Module<'_, '_> {
    /// A debug build has none, since it shows each firing.
    pub fn cheap_procedures(&self) -> HashSet<SymbolId> {
        let mut search = Search { module: self, known: HashMap::new() };
        let symbols = self.plan.procedures.keys().copied().filter(|_| self.plan.probing == Probing::Off);
        symbols.filter(|&symbol| search.procedure(symbol).is_some()).collect()
    }
}

impl Search<'_, '_, '_> {
    fn procedure(&mut self, symbol: SymbolId) -> Option<Cheap> {
        if let Some(&known) = self.known.get(&symbol) {
            return known;
        }
        self.known.insert(symbol, None);
        let cheap = self.examine(symbol).filter(|cheap| cheap.cost <= DEAREST);
        self.known.insert(symbol, cheap);
        cheap
    }

    fn examine(&mut self, symbol: SymbolId) -> Option<Cheap> {
        let (module, procedure) = (self.module, &self.module.plan.procedures[&symbol]);
        let is_plain =
            matches!((&procedure.body, module.plan.symbols[symbol].form), (Body::Rules { .. }, Form::Fixed { .. }));
        (is_plain && module.may_jump(symbol) && !procedure.has_parts).then_some(())?;

        let mut evaluated: HashSet<Local> = procedure.parameters.iter().copied().collect();
        let (mut guards, mut dearest, mut evaluates) = (0, 0, true);
        for step in steps_in(procedure.block()) {
            match step {
                Step::Let(step) => guards += self.binding(step, &mut evaluated)?,
                Step::Open { .. } | Step::Switch { .. } | Step::Require(Test::Has { .. } | Test::Is(..)) => {
                    are_evaluated(&step.reads(), &evaluated).then_some(())?;
                }
                Step::Attempt(_) | Step::Require(Test::Bare(_)) => {}
                Step::Fire(firing) => {
                    let Ending::Return(result) = &firing.ending else { return None };
                    let lets =
                        firing.lets.iter().map(|step| self.binding(step, &mut evaluated)).sum::<Option<usize>>()?;
                    let last = self.op(result, &evaluated)?;
                    (dearest, evaluates) = (dearest.max(lets + last.cost), evaluates && last.evaluates);
                }
                _ => return None,
            }
        }
        Some(Cheap { cost: 1 + guards + dearest, evaluates })
    }

    fn binding(&mut self, Let { local, op, .. }: &Let, evaluated: &mut HashSet<Local>) -> Option<usize> {
        let cheap = self.op(op, evaluated)?;
        evaluated.extend(cheap.evaluates.then_some(*local));
        Some(cheap.cost)
    }

    fn op(&mut self, op: &Op, evaluated: &HashSet<Local>) -> Option<Cheap> {
        match op {
            Op::Copy(value) => Some(Cheap { cost: 0, evaluates: are_evaluated(&[*value], evaluated) }),
            Op::Constant(index) if self.module.facts.data.contains(index) => Some(Cheap { cost: 0, evaluates: true }),
            Op::Build { raw: false, .. } => Some(Cheap { cost: 1, evaluates: true }),
            Op::Call { symbol, arguments, notes: None } if are_evaluated(arguments, evaluated) => {
                self.procedure(*symbol)
            }
            _ => None,
        }
    }
}

fn are_evaluated(values: &[Value], evaluated: &HashSet<Local>) -> bool {
    values.iter().filter_map(|value| value.local()).all(|local| evaluated.contains(&local))
}
