//! Which ground terms are built once and kept.
//!
//! Only those that are finite data are. A suspension that outlived its goal could come to hold itself, or all that was
//! ever demanded of an endless list.

use super::Module;
use crate::analysis::{Part, SymbolId};
use crate::plan::{Op, Routine, Step};
use cadmium_runtime::__private::tag;
use std::collections::HashSet;

/// Constants that are data, and atoms whose one rule only names data.
#[derive(Default)]
struct Data {
    constants: HashSet<usize>,
    atoms: HashSet<SymbolId>,
}

impl Module<'_, '_> {
    pub fn data_constants(&self) -> HashSet<usize> {
        let mut data = Data::default();
        // The sets grow from nothing, so an atom that names itself never gets in.
        loop {
            let before = data.constants.len() + data.atoms.len();
            for (index, constant) in self.plan.constants.iter().enumerate() {
                if constant.ops().all(|op| self.gives_data(op, &data)) {
                    data.constants.insert(index);
                }
            }
            for (&symbol, procedure) in &self.plan.procedures {
                if let ([], [Step::Fire(firing)]) = (&procedure.parameters[..], procedure.block())
                    && firing.ops().all(|op| self.gives_data(op, &data))
                {
                    data.atoms.insert(symbol);
                }
            }
            if data.constants.len() + data.atoms.len() == before {
                return data.constants;
            }
        }
    }

    fn gives_data(&self, op: &Op, data: &Data) -> bool {
        match op {
            Op::Copy(_) | Op::Run(Routine::Normalise, _) => true,
            Op::Constant(index) => data.constants.contains(index),
            Op::Call { symbol, notes: None, .. } => data.atoms.contains(symbol),
            Op::Build { symbol, raw, .. } => !raw && !self.is_active(*symbol),
            Op::Instantiate { parts, .. } => parts.iter().all(|part| match part {
                Part::Apply(name, arity) => self.is_passive(name, *arity),
                Part::Annotated(_) => false,
                _ => true,
            }),
            _ => false,
        }
    }

    fn is_passive(&self, name: &str, arity: usize) -> bool {
        let functor = self.analysis.program.declarations.functor(name, arity);
        !tag::is_builtin(name, arity) && self.plan.symbols.find(&functor).is_none_or(|symbol| !self.is_active(symbol))
    }
}
