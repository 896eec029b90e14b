//! The functions of a program: each `call_f` with its rules quoted above it, and those that build ground terms.

use super::docs::documentation;
use super::module::Module;
use super::numbers::builder;
use super::scope::Emitter;
use crate::analysis::SymbolId;
use crate::plan::{Body, Explanation, Firing, Procedure};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// Each gives what follows a function's name: its signature and its body.
pub trait Functions {
    fn procedure(&mut self, symbol: SymbolId, procedure: &Procedure<'_>) -> TokenStream;

    fn constant(&mut self, firing: &Firing<'_>) -> TokenStream;

    fn explanation(&mut self, explanation: &Explanation<'_>) -> TokenStream;
}

impl<'m, 'p: 'm, F: 'm> Module<'m, 'p, F>
where
    Emitter<'m, 'p, F>: Functions,
{
    pub fn procedure(&'m self, symbol: SymbolId) -> TokenStream {
        let procedure = &self.plan.procedures[&symbol];
        let quoted = match &procedure.body {
            Body::Rules { rules, .. } => rules.iter().map(|rule| &*rule.source.text).collect(),
            Body::Foreign(function) => vec![&*function.source.text],
        };
        let docs = documentation(self.docs.get(&symbol).copied(), &quoted);
        let emitter = Emitter::new(self, Some(symbol), procedure.block());
        let function = emitter.function(self.names.procedure(symbol), |emitter| emitter.procedure(symbol, procedure));
        quote!(#docs #function)
    }

    pub fn constant(&'m self, index: usize) -> TokenStream {
        Emitter::new(self, None, &[]).function(&builder(index), |emitter| emitter.constant(&self.plan.constants[index]))
    }
}

impl<F> Emitter<'_, '_, F> {
    pub fn function(mut self, name: &Ident, emit: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        let function = emit(&mut self);
        self.bindings.resolve(quote!(fn #name #function))
    }
}

/// Gives parameters their values for a jump, all at once.
pub fn assignment(targets: &[Ident], values: &[TokenStream]) -> TokenStream {
    match (targets, values) {
        ([], _) => TokenStream::new(),
        ([target], [value]) => quote!(#target = #value;),
        _ => quote!((#(#targets),*) = (#(#values),*);),
    }
}
