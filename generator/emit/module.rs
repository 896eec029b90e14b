//! The generated module: the public interface, and a private module `compiled` with everything else.

use super::names::SymbolNames;
use super::numbers::Numbers;
use super::scope::Emitter;
use super::{Backend, interface};
use crate::analysis::{Analysis, SymbolId};
use crate::plan::{Plan, Probing};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashMap;
use syn::{Expr, ExprReturn, Item, Stmt};

/// These lints would judge the rules, not the Rust: an endless rule is an endless function, a rule that always matches
/// leaves code after it, a jump passes arguments that no rule reads, and taking any operand is a loop that never loops.
const MODULE_START: &str = "\
#[allow(unconditional_recursion, unreachable_code, unused_assignments, unused_variables)]
#[allow(clippy::style, clippy::complexity, clippy::pedantic, clippy::never_loop, clippy::eq_op)]
mod compiled {
";

/// What the emission of every item reads.
pub struct Module<'m, 'p, F> {
    pub analysis: &'m Analysis<'p>,
    pub plan: &'m Plan<'p>,
    pub names: SymbolNames,
    pub numbers: Numbers,
    /// The first text that `pragma doc` gives each symbol.
    pub docs: HashMap<SymbolId, &'p str>,
    /// What one back end has found out about the plan. Their type tells the back ends apart.
    pub facts: F,
}

impl<'m, 'p: 'm, F: 'm> Module<'m, 'p, F> {
    pub fn new(analysis: &'m Analysis<'p>, plan: &'m Plan<'p>, facts: F) -> Self {
        let names = SymbolNames::new(&plan.symbols);
        let numbers = Numbers::beside(plan.symbols.iter().map(|(symbol, _)| names.tag(symbol)));
        let docs = analysis.program.docs.iter().rev();
        let docs = docs.filter_map(|(functor, text)| Some((plan.symbols.find(functor)?, text.as_str()))).collect();
        Module { analysis, plan, names, numbers, docs, facts }
    }

    pub fn is_debug(&self) -> bool {
        self.plan.probing != Probing::Off
    }

    /// `imports` and `entries` are the back end's own items. Through the latter the runtime reaches the procedures.
    pub(super) fn text(&'m self, imports: TokenStream, entries: Vec<TokenStream>, description: TokenStream) -> String
    where
        Emitter<'m, 'p, F>: Backend,
    {
        let mut items = vec![quote!(use ::cadmium_runtime::__private::*; #imports)];
        items.extend(self.plan.procedures.keys().map(|&symbol| self.procedure(symbol)));
        items.extend((0..self.plan.constants.len()).map(|index| self.constant(index)));
        items.extend(entries);
        items.extend(self.is_debug().then(|| self.catalogue()).into_iter().flatten());
        items.push(self.numbers.declarations());
        items.extend(self.symbols());
        items.push(description);

        let mut text: String = interface::items(self.analysis.program.host.as_ref(), self.is_debug())
            .into_iter()
            .map(|item| formatted(item) + "\n")
            .collect();
        text += MODULE_START;
        for (index, item) in items.into_iter().filter(|item| !item.is_empty()).enumerate() {
            text.extend((index > 0).then_some('\n'));
            text.extend(formatted(item).lines().flat_map(|line| ["    ", line, "\n"]));
        }
        text + "}\n"
    }
}

fn formatted(items: TokenStream) -> String {
    let mut file: syn::File = syn::parse2(items).expect("the emitter writes Rust");
    for item in &mut file.items {
        // A firing does not know whether it is the last.
        if let Item::Fn(function) = item
            && let Some(last) = function.block.stmts.last_mut()
            && let Stmt::Expr(Expr::Return(ExprReturn { expr: result @ Some(_), .. }), _) = last
            && let Some(result) = result.take()
        {
            *last = Stmt::Expr(*result, None);
        }
    }
    prettyplease::unparse(&file)
}
