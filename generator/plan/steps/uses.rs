//! Which values each piece of a plan uses, and how.

use super::*;
use crate::analysis::SymbolId;
use std::collections::HashMap;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Use {
    Read,
    /// It is stored or returned.
    Keep,
    /// It is changed in place if it has no other owner.
    Change,
    /// As that parameter is used.
    Pass(SymbolId, usize),
}

impl Plan<'_> {
    /// Whether the use takes a count of the term.
    pub fn owns(&self, usage: Use) -> bool {
        match usage {
            Use::Read => false,
            Use::Keep | Use::Change => true,
            Use::Pass(symbol, index) => self.procedures[&symbol].owned[index],
        }
    }

    /// The term that a local borrows from in the end, or itself.
    pub fn root(&self, local: Local) -> Local {
        self.ancestors(local).last().unwrap_or(local)
    }

    pub fn ancestors(&self, local: Local) -> impl Iterator<Item = Local> {
        std::iter::successors(self.locals[local.0].parent, |parent| self.locals[parent.0].parent)
    }
}

fn all(values: &[Value], usage: Use) -> Vec<(Value, Use)> {
    values.iter().map(|&value| (value, usage)).collect()
}

pub fn call_uses(symbol: SymbolId, arguments: &[Value], notes: Option<Value>) -> Vec<(Value, Use)> {
    let passed = arguments.iter().enumerate().map(|(index, &value)| (value, Use::Pass(symbol, index)));
    passed.chain(notes.map(|notes| (notes, Use::Keep))).collect()
}

impl Op {
    /// The terms it uses, in the order that it takes them.
    pub fn uses(&self) -> Vec<(Value, Use)> {
        match self {
            Op::Copy(value) => vec![(*value, Use::Keep)],
            Op::Constant(_) => Vec::new(),
            Op::Build { arguments, .. } => all(arguments, Use::Keep),
            Op::Call { symbol, arguments, notes } => call_uses(*symbol, arguments, *notes),
            Op::Join { parts, .. } => all(parts, Use::Change),
            Op::Decide(test) => all(&test.reads(), Use::Read),
            Op::Instantiate { values, .. } => all(values, Use::Read),
            Op::Without { bag, .. } => vec![(Value::Local(*bag), Use::Change)],
            Op::Exchange { bag, values, .. } => {
                [vec![(Value::Local(*bag), Use::Change)], all(values, Use::Keep)].concat()
            }
            Op::Only { bag, .. } => vec![(Value::Local(*bag), Use::Read)],
            Op::Probe(probe) => all(&probe.reads(), Use::Read),
            Op::Run(routine, values) => {
                let usage = |index| match routine {
                    Routine::Builtin(_) | Routine::Refresh | Routine::Notes | Routine::NoteBag => Use::Read,
                    Routine::Segment(_) => Use::Read,
                    Routine::Splice(_) if index == 0 => Use::Change,
                    Routine::CallBuiltin | Routine::NotesIfRest if index == 0 => Use::Read,
                    _ => Use::Keep,
                };
                values.iter().enumerate().map(|(index, &value)| (value, usage(index))).collect()
            }
        }
    }
}

impl Test {
    /// The terms it reads, in order. Those of [`Choice`]s are not among them.
    pub fn reads(&self) -> Vec<Value> {
        match *self {
            Test::Is(_, subject) | Test::Has { subject, .. } | Test::Final(subject) => vec![subject],
            Test::Known { bag, ref arguments, .. } => [&[Value::Local(bag)], &arguments[..]].concat(),
            Test::Equal { left, right, .. } | Test::Order(_, left, right) => vec![left, right],
            Test::Size { bag: local, .. } | Test::Spare { bag: local, .. } | Test::Bare(local) => {
                vec![Value::Local(local)]
            }
            Test::Distinct(..) | Test::FirstTime { .. } => Vec::new(),
        }
    }
}

impl Enclosure {
    pub fn uses(&self) -> Vec<(Value, Use)> {
        self.arguments.iter().flatten().map(|&value| (value, Use::Keep)).collect()
    }
}

impl Firing<'_> {
    pub fn ops(&self) -> impl Iterator<Item = &Op> {
        let last = match &self.ending {
            Ending::Return(op) => Some(op),
            Ending::Repeat { .. } => None,
        };
        self.lets.iter().map(|step| &step.op).chain(last)
    }

    /// Everything it uses. `symbol` is that of its procedure.
    pub fn uses(&self, symbol: SymbolId) -> Vec<(Value, Use)> {
        let mut uses: Vec<_> = self.ops().flat_map(Op::uses).collect();
        if let Ending::Repeat { around, arguments, notes, .. } = &self.ending {
            uses.extend(around.iter().flat_map(Enclosure::uses));
            uses.extend(call_uses(symbol, arguments, *notes));
        }
        uses
    }

    /// The arity of each compound that it builds.
    pub fn allocations(&self) -> Vec<usize> {
        let built = self.ops().filter_map(|op| match op {
            Op::Build { arguments, .. } => Some(arguments.len()),
            _ => None,
        });
        let around = match &self.ending {
            Ending::Repeat { around, .. } => around.as_slice(),
            Ending::Return(_) => &[],
        };
        built.chain(around.iter().map(|enclosure| enclosure.arguments.len())).collect()
    }
}

/// Every step of a block, at any depth.
pub fn steps_in<'b, 'p>(block: &'b [Step<'p>]) -> impl Iterator<Item = &'b Step<'p>> {
    let mut stack: Vec<&Step<'p>> = block.iter().rev().collect();
    std::iter::from_fn(move || {
        let step = stack.pop()?;
        match step {
            Step::Attempt(block) | Step::Absorbing(block) | Step::Select(Selection { search: block, .. }) => {
                stack.extend(block.iter().rev())
            }
            Step::Switch { arms, .. } => stack.extend(arms.iter().flat_map(|arm| &arm.block).rev()),
            _ => {}
        }
        Some(step)
    })
}

/// How often each local is among these values.
pub fn count_locals(values: impl IntoIterator<Item = Value>) -> HashMap<Local, usize> {
    let mut counts = HashMap::new();
    values.into_iter().filter_map(Value::local).for_each(|local| *counts.entry(local).or_default() += 1);
    counts
}

impl<'p> Step<'p> {
    /// Whether it runs the rest of its block for each operand or conjunct.
    pub fn is_loop(&self) -> bool {
        matches!(
            self,
            Step::Each(Search::Operands { .. } | Search::Context { .. } | Search::Segment(SegmentSearch::Cuts { .. }))
        )
    }

    pub fn firing(&self) -> Option<&Firing<'p>> {
        match self {
            Step::Fire(firing) | Step::Select(Selection { firing, .. }) => Some(firing),
            _ => None,
        }
    }

    /// The terms that this step uses, not counting the steps or the firing inside it.
    pub fn reads(&self) -> Vec<Value> {
        let locals = |locals: &[Local]| locals.iter().map(|&local| Value::Local(local)).collect::<Vec<_>>();
        let splits = |choices: &[Choice]| {
            let values = choices.iter().filter_map(|choice| match choice {
                Choice::Operand { bag: value, .. } | Choice::Split(value) => Some(Value::Local(*value)),
                Choice::Cut(_) => None,
            });
            values.collect::<Vec<_>>()
        };
        let terms = |key: Option<&Key>| {
            let limit = key.and_then(|key| key.bound.as_ref()).map(|bound| bound.limit);
            key.into_iter().flat_map(|key| &key.terms).copied().chain(limit).collect::<Vec<_>>()
        };
        match self {
            Step::Let(Let { op, setting, .. }) => {
                let beside = if let Setting::Guard { beside } = setting { *beside } else { None };
                op.uses().into_iter().map(|(value, _)| value).chain(beside.map(Value::Local)).collect()
            }
            Step::Require(Test::FirstTime { choices, .. }) => splits(choices),
            Step::Require(test) => test.reads(),
            Step::Open { subject, .. } | Step::Switch { subject, .. } => locals(&[*subject]),
            Step::Each(Search::Operands { bag, key, .. }) => [locals(&[*bag]), terms(key.as_ref())].concat(),
            Step::Each(Search::Context { key, .. }) => terms(Some(key)),
            Step::Each(Search::Minus { bag, part, .. }) => locals(&[*bag, *part]),
            Step::Each(Search::Splits { bag: subject, .. } | Search::Template { subject, .. }) => locals(&[*subject]),
            Step::Each(Search::Segment(search)) => search.reads(),
            Step::Select(selection) => locals(&[selection.term]),
            Step::Yield { choices, values, .. } => [splits(choices), values.clone()].concat(),
            Step::Attempt(_) | Step::Absorbing(_) | Step::Absorb | Step::Fire(_) => Vec::new(),
        }
    }
}

impl<'p> Procedure<'p> {
    pub fn block(&self) -> &[Step<'p>] {
        match &self.body {
            Body::Rules { block, .. } => block,
            Body::Foreign(_) => &[],
        }
    }

    pub fn firings(&self) -> impl Iterator<Item = &Firing<'p>> {
        steps_in(self.block()).filter_map(Step::firing)
    }

    /// Whether it records a propagation in the history of the term that it is called on.
    pub fn records_history(&self) -> bool {
        steps_in(self.block()).any(|step| matches!(step, Step::Require(Test::FirstTime { .. })))
    }

    /// Whether a rule fires without a return or a jump.
    pub fn derives(&self) -> bool {
        self.block().iter().any(|step| matches!(step, Step::Select(selection) if selection.derives.is_some()))
    }

    /// The operations of its guards and bodies.
    pub fn ops(&self) -> impl Iterator<Item = &Op> {
        let guards = steps_in(self.block()).filter_map(|step| match step {
            Step::Let(step) => Some(&step.op),
            _ => None,
        });
        guards.chain(self.firings().flat_map(Firing::ops))
    }
}

/// Calls `change` on every firing of a block.
pub fn for_each_firing_mut<'p>(block: &mut [Step<'p>], change: &mut impl FnMut(&mut Firing<'p>)) {
    for step in block {
        match step {
            Step::Fire(firing) | Step::Select(Selection { firing, .. }) => change(firing),
            Step::Attempt(block) => for_each_firing_mut(block, change),
            Step::Switch { arms, .. } => arms.iter_mut().for_each(|arm| for_each_firing_mut(&mut arm.block, change)),
            _ => {}
        }
    }
}
