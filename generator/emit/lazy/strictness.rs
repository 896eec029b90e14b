//! Which values are demanded whatever happens next. Computing those at once changes no result and ends no later.

use super::ops::is_arithmetic;
use crate::plan::{Body, Ending, Let, Local, Op, Plan, Routine, Step, Test, Value};
use std::collections::HashSet;

/// The parameters and computed values, of all procedures, that are sure to be demanded.
pub fn demanded_values(plan: &Plan<'_>) -> HashSet<Local> {
    let mut known = Known { plan, strict: HashSet::new() };
    // The set only grows, so this ends. The rounds go back and forth, since callees stand before or after callers.
    let mut procedures: Vec<_> = plan.procedures.values().collect();
    loop {
        let before = known.strict.len();
        procedures.reverse();
        for procedure in &procedures {
            let first = match &procedure.body {
                Body::Rules { block, .. } => known.block(block),
                Body::Foreign(_) => procedure.parameters.iter().copied().collect(),
            };
            known.strict.extend(procedure.parameters.iter().filter(|parameter| first.contains(parameter)));
        }
        if known.strict.len() == before {
            return known.strict;
        }
    }
}

struct Known<'k, 'p> {
    plan: &'k Plan<'p>,
    strict: HashSet<Local>,
}

fn locals(values: impl IntoIterator<Item = Value>) -> HashSet<Local> {
    values.into_iter().filter_map(Value::local).collect()
}

fn tested(test: &Test) -> HashSet<Local> {
    let demands = matches!(test, Test::Is(..) | Test::Has { .. } | Test::Equal { .. } | Test::Order(..));
    locals(test.reads().into_iter().filter(|_| demands))
}

impl Known<'_, '_> {
    /// What a block demands before anything in it can fail.
    fn block(&mut self, steps: &[Step<'_>]) -> HashSet<Local> {
        let mut demanded = HashSet::new();
        for step in steps.iter().rev() {
            demanded = match step {
                Step::Let(step) => self.before(step, demanded),
                Step::Require(test) => tested(test),
                Step::Open { subject, .. } => HashSet::from([*subject]),
                Step::Switch { subject, arms } => {
                    arms.iter().for_each(|arm| _ = self.block(&arm.block));
                    HashSet::from([*subject])
                }
                Step::Attempt(block) => self.block(block),
                Step::Select(selection) => {
                    self.block(&selection.search);
                    HashSet::new()
                }
                Step::Fire(firing) => {
                    let Ending::Return(result) = &firing.ending else { unreachable!("a draft has no jumps") };
                    firing.lets.iter().rfold(self.inputs(result), |demanded, step| self.before(step, demanded))
                }
                Step::Each(_) | Step::Absorbing(_) | Step::Absorb | Step::Yield { .. } => HashSet::new(),
            };
        }
        demanded
    }

    fn before(&mut self, step: &Let, mut demanded: HashSet<Local>) -> HashSet<Local> {
        if demanded.contains(&step.local) {
            self.strict.insert(step.local);
            demanded.extend(self.inputs(&step.op));
        }
        demanded
    }

    /// What is demanded when the result of an operation is.
    fn inputs(&self, op: &Op) -> HashSet<Local> {
        match op {
            Op::Copy(value) => locals([*value]),
            Op::Call { symbol, arguments, .. } => {
                let pairs = arguments.iter().zip(&self.plan.procedures[symbol].parameters);
                locals(pairs.filter(|(_, parameter)| self.strict.contains(parameter)).map(|(&argument, _)| argument))
            }
            Op::Run(Routine::Builtin(name), values) if is_arithmetic(name) => locals(values.iter().copied()),
            Op::Decide(test) => tested(test),
            _ => HashSet::new(),
        }
    }
}
