//! The back end of the eager and the basic strategy, whose procedures get arguments in normal form.

mod combination;
mod conditions;
mod dispatch;
mod firing;
mod matching;
mod ops;
mod procedure;
mod scope;
mod search;

use super::Waking;
use crate::analysis::{Analysis, SymbolId};
use crate::plan::{Ending, Firing, Plan, Procedure, Search, Step, steps_in};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::{BTreeSet, HashSet};

type Module<'m, 'p> = super::module::Module<'m, 'p, Facts>;
type Emitter<'m, 'p> = super::scope::Emitter<'m, 'p, Facts>;

struct Facts {
    /// The procedures that build their result from the outside in, through `hole`.
    with_hole: HashSet<SymbolId>,
    /// Those whose firings take back the lookups that failed before.
    taking_back: HashSet<SymbolId>,
    /// The operators that have a join of their own.
    combining: BTreeSet<SymbolId>,
}

/// The items of a Rust module, formatted.
pub fn module(analysis: &Analysis<'_>, plan: &Plan<'_>, waking: Waking) -> String {
    let encloses = |firing: &Firing<'_>| matches!(&firing.ending, Ending::Repeat { around, .. } if !around.is_empty());
    let with_hole = plan.procedures.iter().filter(|(_, procedure)| procedure.firings().any(encloses));
    let taking_back = plan.procedures.iter().filter(|(_, procedure)| may_miss_in_vain(procedure));
    let facts = Facts {
        with_hole: with_hole.map(|(&symbol, _)| symbol).collect(),
        taking_back: taking_back.map(|(&symbol, _)| symbol).collect(),
        combining: combination::combining(analysis, plan),
    };
    let module = Module::new(analysis, plan, facts);

    let joins = module.facts.combining.iter().filter_map(|&operator| module.combining_join(operator));
    let mut entries: Vec<_> = joins.chain([module.apply()]).collect();
    entries.extend(module.keys(|index, terms| quote!(report.key(#index, #terms);)));
    module.text(TokenStream::new(), entries, module.description(waking, None))
}

/// Whether a rule can fire after a lookup in the context has failed, and leaves nothing of the term that looked.
fn may_miss_in_vain(procedure: &Procedure<'_>) -> bool {
    let steps = || steps_in(procedure.block());
    steps().filter(|step| matches!(step, Step::Each(Search::Context { .. }))).count() > 1
        && !steps().any(|step| matches!(step, Step::Select(_)))
        && !procedure.records_history()
        && !procedure.has_parts
}
