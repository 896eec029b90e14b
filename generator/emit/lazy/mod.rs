//! The back end of the lazy strategy, in which a test first demands its subject and a body suspends its calls.
//!
//! `refusals` turns away what has no lazy meaning. `strictness` and `speculation` find the calls that need no
//! suspension, `constants` the terms to build once, and `walks` the procedures that can borrow. `prepare` and
//! `dispatch` emit what the runtime calls.

mod conditions;
mod constants;
mod dispatch;
mod firing;
mod matching;
mod ops;
mod prepare;
mod procedure;
mod refusals;
mod scope;
mod search;
mod speculation;
mod strictness;
mod walks;

pub use refusals::refuse_effects;

use super::Waking;
use crate::analysis::{Analysis, SymbolId};
use crate::plan::{Body, Firing, Local, Op, Plan, Routine, Step, Value, steps_in};
use cadmium_runtime::__private::tag;
use quote::quote;
use std::collections::{HashMap, HashSet};

type Module<'m, 'p> = super::module::Module<'m, 'p, Facts<'m>>;
type Emitter<'m, 'p> = super::scope::Emitter<'m, 'p, Facts<'m>>;

#[derive(Default)]
struct Facts<'m> {
    /// The values that are sure to be demanded, and so are computed at once.
    strict: HashSet<Local>,
    /// The procedures that are called at once if their arguments are evaluated.
    cheap: HashSet<SymbolId>,
    /// The operation that computes each value.
    definitions: HashMap<Local, &'m Op>,
    /// The AC terms on which the rules of their operator are to be tried.
    called: HashSet<Local>,
    /// The constants that are built once.
    data: HashSet<usize>,
    /// Operands, conjuncts and their parts, in a program with contexts. They were prepared where they stand, and
    /// nothing is demanded of them in place.
    prepared: HashSet<Local>,
    /// The procedures whose parameters borrow from the array `held`.
    walkers: HashSet<SymbolId>,
}

/// The items of a Rust module, formatted. The plan is a draft.
pub fn module(analysis: &Analysis<'_>, plan: &Plan<'_>) -> String {
    let facts = Facts { definitions: definitions(plan), called: called(plan), ..Facts::default() };
    let mut module = Module::new(analysis, plan, facts);
    module.facts.data = module.data_constants();
    module.facts.cheap = module.cheap_procedures();
    module.facts.walkers = plan.procedures.keys().copied().filter(|&symbol| module.walks(symbol)).collect();
    if module.contextual() {
        module.facts.prepared = prepare::prepared_locals(plan);
    }
    if !module.steps_singly() {
        module.facts.strict = strictness::demanded_values(plan);
    }

    let imports = quote!(
        ::cadmium_runtime::__require_lazy!();
        use ::cadmium_runtime::__private::lazy::*;
    );
    let mut entries = module.dispatch();
    entries.extend(module.preparations());
    entries.push(module.seeks());
    entries.extend(module.keys(|index, terms| quote!(report_key(report, #index, #terms);)));
    module.text(imports, entries, module.description(Waking::OnEvents, Some(quote!(solve))))
}

fn definitions<'m>(plan: &'m Plan<'_>) -> HashMap<Local, &'m Op> {
    let steps = plan.procedures.values().flat_map(|procedure| steps_in(procedure.block()));
    let in_procedures = steps.flat_map(|step| match step {
        Step::Let(step) => std::slice::from_ref(step),
        _ => step.firing().map_or(&[][..], |firing| &firing.lets),
    });
    let in_constants = plan.constants.iter().flat_map(|firing| &firing.lets);
    in_procedures.chain(in_constants).map(|step| (step.local, &step.op)).collect()
}

fn called(plan: &Plan<'_>) -> HashSet<Local> {
    let ops = plan.procedures.values().flat_map(|procedure| procedure.ops());
    let subject = |op: &Op| match op {
        Op::Call { symbol, arguments, .. } if plan.symbols[*symbol].is_ac() => arguments[0].local(),
        _ => None,
    };
    ops.chain(plan.constants.iter().flat_map(Firing::ops)).filter_map(subject).collect()
}

impl Module<'_, '_> {
    fn contextual(&self) -> bool {
        self.analysis.effects.contextual
    }

    /// Whether a procedure makes one step only: with contexts so that each step can be shared or not by itself, and
    /// with annotations because they travel on the suspended term.
    fn steps_singly(&self) -> bool {
        self.contextual() || self.analysis.program.mentions_annotations
    }

    /// Whether a demanded call of this symbol is a call in Rust.
    fn calls_directly(&self, symbol: SymbolId) -> bool {
        !self.steps_singly() && !self.plan.symbols[symbol].is_ac()
    }

    /// Whether its call of itself can be a jump, which would pass by a table of calls.
    fn may_jump(&self, symbol: SymbolId) -> bool {
        self.calls_directly(symbol) && !self.plan.procedures[&symbol].is_memo
    }

    /// Whether a term of this symbol has to be suspended, since more than its arguments may change.
    fn is_active(&self, id: SymbolId) -> bool {
        let symbol = &self.plan.symbols[id];
        self.analysis.effects.is_defined(id)
            || !symbol.is_ac() && tag::is_builtin(&symbol.name, symbol.parameters())
            || self.contextual() && symbol.is_scope()
    }

    /// Whether a value is a term that was there before the rule fired, and whose rules are to be tried again.
    fn is_retried(&self, value: Value) -> bool {
        let Value::Local(local) = value else { return false };
        matches!(self.facts.definitions.get(&local), Some(Op::Run(Routine::MarkRaw, _)))
    }

    fn is_constant(&self, local: Local) -> bool {
        matches!(self.facts.definitions.get(&local), Some(Op::Constant(_)))
    }

    /// Whether its `call_f` decides where the annotations of the term go.
    fn sees_notes(&self, symbol: SymbolId) -> bool {
        self.analysis.program.mentions_annotations && matches!(self.plan.procedures[&symbol].body, Body::Rules { .. })
    }

    /// Whether its `call_f` keeps a history on the term. That of an AC term is on its operands.
    fn keeps_history(&self, symbol: SymbolId) -> bool {
        self.analysis.effects.of_symbol(symbol).propagates && !self.plan.symbols[symbol].is_ac()
    }

    fn takes_occurrence(&self, symbol: SymbolId) -> bool {
        self.sees_notes(symbol) || self.keeps_history(symbol)
    }
}
