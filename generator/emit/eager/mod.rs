//! The back end of the eager and the basic strategy, whose procedures get arguments in normal form.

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
use crate::plan::{Ending, Firing, Plan};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashSet;

type Module<'m, 'p> = super::module::Module<'m, 'p, Facts>;
type Emitter<'m, 'p> = super::scope::Emitter<'m, 'p, Facts>;

struct Facts {
    /// The procedures that build their result from the outside in, through `hole`.
    with_hole: HashSet<SymbolId>,
}

/// The items of a Rust module, formatted.
pub fn module(analysis: &Analysis<'_>, plan: &Plan<'_>, waking: Waking) -> String {
    let encloses = |firing: &Firing<'_>| matches!(&firing.ending, Ending::Repeat { around, .. } if !around.is_empty());
    let with_hole = plan.procedures.iter().filter(|(_, procedure)| procedure.firings().any(encloses));
    let module = Module::new(analysis, plan, Facts { with_hole: with_hole.map(|(&symbol, _)| symbol).collect() });

    let mut entries = vec![module.apply()];
    entries.extend(module.keys(|index, terms| quote!(report.key(#index, #terms);)));
    module.text(TokenStream::new(), entries, module.description(waking, None))
}
