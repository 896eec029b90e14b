//! From the plan to formatted Rust.

mod firing;
mod foreign;
mod interface;
pub mod keys;
mod matching;
pub mod names;
mod ops;
pub mod probes;
mod procedure;
mod scope;
pub mod tables;

use crate::analysis::Analysis;
use crate::backend::{Options, Strategy};
use crate::plan::{Explanation, Plan};
use names::SymbolNames;
use proc_macro2::TokenStream;
use quote::quote;

pub use {ops::template, procedure::documentation, scope::number};

/// The public interface, and a private module `compiled` with everything else.
pub fn module(analysis: &Analysis<'_>, plan: &Plan<'_>, options: &Options) -> String {
    let names = SymbolNames::new(&plan.symbols);
    let doc = |symbol| analysis.program.docs.iter().find(|(functor, _)| plan.symbols.find(functor) == Some(symbol));
    let procedure = |&symbol| procedure::procedure(plan, &names, symbol, doc(symbol).map(|(_, text)| text.as_str()));

    let mut items: Vec<TokenStream> = plan.procedures.keys().map(procedure).collect();
    items.extend((0..plan.constants.len()).map(|index| procedure::constant(plan, &names, index)));
    items.push(tables::apply(plan, &names));
    items.extend(keys::keys(plan, &names, |index, terms| quote!(report(Key::new(#index, #terms));)));
    items.extend(tables::symbols(&plan.symbols, &names, analysis));
    items.push(description(analysis, plan, &names, options));
    if options.debug {
        let explain = |explanation: &Explanation<'_>| probes::explain(explanation, plan, &names);
        items.extend(probes::catalogue(&analysis.program.rules, plan, &names, explain));
    }
    assemble(items, options)
}

pub fn description(analysis: &Analysis<'_>, plan: &Plan<'_>, names: &SymbolNames, options: &Options) -> TokenStream {
    let crate::analysis::ProgramEffects { contextual, guards_read_context, propagates, .. } = analysis.effects;
    // A debug build shows each firing.
    let neutral = analysis.neutral_conjunct().filter(|_| !options.debug).map(|atom| names.tag(atom));
    let neutral = neutral.map_or_else(|| quote!(None), |tag| quote!(Some(#tag)));
    let (events, annotations) = (options.strategy != Strategy::Basic, analysis.program.mentions_annotations);
    let constants = scope::number(plan.constants.len());
    let solve = if options.strategy == Strategy::Lazy { quote!(Some(solve)) } else { quote!(None) };
    quote! {
        pub(super) const RULES: Rules = Rules {
            symbols: SYMBOLS,
            apply,
            keys,
            constants: #constants,
            contextual: #contextual,
            events: #events,
            guards_read_context: #guards_read_context,
            propagates: #propagates,
            annotations: #annotations,
            neutral: #neutral,
            solve: #solve,
        };
    }
}

/// These lints would judge the rules, not the Rust: an endless rule is an endless function, a rule that always matches
/// leaves code after it, a jump passes arguments that no rule reads, and taking any operand is a loop that never loops.
const MODULE_START: &str = "\
#[allow(unconditional_recursion, unreachable_code, unused_assignments, unused_variables)]
#[allow(clippy::style, clippy::complexity, clippy::pedantic, clippy::never_loop, clippy::eq_op)]
mod compiled {
";

/// Formats the interface, and `items` inside the module `compiled`.
pub fn assemble(items: Vec<TokenStream>, options: &Options) -> String {
    let mut text = String::new();
    for item in interface::items(options.debug) {
        text += &formatted(item);
        text.push('\n');
    }
    text += MODULE_START;
    let import = quote!(
        use ::cadmium_runtime::__private::*;
    );
    for (index, item) in [import].into_iter().chain(items).filter(|item| !item.is_empty()).enumerate() {
        text.extend((index > 0).then_some('\n'));
        text.extend(formatted(item).lines().flat_map(|line| ["    ", line, "\n"]));
    }
    text + "}\n"
}

fn formatted(items: TokenStream) -> String {
    prettyplease::unparse(&syn::parse2(items).expect("the emitter writes Rust"))
}
