//! A procedure owns or borrows each argument as the plan says, and is a loop if it has jumps.

use super::Emitter;
use crate::analysis::SymbolId;
use crate::emit::foreign::{host_call, native_call};
use crate::emit::matching::Matching;
use crate::emit::procedure::Functions;
use crate::emit::scope::{Holding, Terms};
use crate::plan::{Body, Ending, Explanation, Firing, Procedure, Step};
use crate::rules::{Foreign, Normality, Program};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Functions for Emitter<'_, '_> {
    fn procedure(&mut self, symbol: SymbolId, procedure: &Procedure<'_>) -> TokenStream {
        let jumps = procedure.firings().filter_map(|firing| match &firing.ending {
            Ending::Repeat { arguments, .. } => Some(self.assignments(arguments)),
            Ending::Return(_) => None,
        });
        let jumps: Vec<_> = jumps.collect();
        let is_assigned = |index: usize| jumps.iter().flatten().any(|assignment| assignment.0 == index);
        // Borrowed parameters that a jump assigns can take each other's values, and constants.
        let lifetime =
            (0..procedure.owned.len()).any(|index| !procedure.owned[index] && is_assigned(index)).then(|| quote!('a));
        let borrowed = lifetime.as_ref().map_or_else(|| quote!(Ref<'_>), |lifetime| quote!(Ref<#lifetime>));
        let is_changed = |step: &Step<'_>| matches!(step, Step::Select(s) if s.propagates || s.active.is_some());
        let mut parameters = Vec::new();
        for (index, (&parameter, &owned)) in procedure.parameters.iter().zip(&procedure.owned).enumerate() {
            let name = self.bind(parameter, if owned { Holding::Owned } else { Holding::Borrowed });
            let mutable = (is_assigned(index) || procedure.block().iter().any(is_changed)).then(|| quote!(mut));
            parameters.push(if owned { quote!(#mutable #name: Term) } else { quote!(#mutable #name: #borrowed) });
        }
        if procedure.takes_origin {
            let mutable =
                (procedure.records_history() || procedure.derives() || !jumps.is_empty()).then(|| quote!(mut));
            parameters.push(quote!(#mutable origin: Origin));
        }

        let call = procedure.is_memo.then(|| self.own_call(symbol, procedure));
        let mut body = match &procedure.body {
            Body::Rules { block, .. } => self.block(block, None),
            Body::Foreign(function) => {
                foreign(function, self.module.analysis.program, &self.idents(&procedure.parameters))
            }
        };
        if self.takes_back() {
            body = quote!(let misses = cx.misses(); #body);
        }
        if !jumps.is_empty() {
            let start = self.has_hole().then(|| quote!(let mut result = Term::HOLE; let mut hole = &mut result;));
            body = quote!(#start 'rules: loop { #body });
        }
        let resumes = |step: &Step<'_>| !matches!(step, Step::Select(selection) if selection.active.is_none());
        if self.module.facts.combining.contains(&symbol) && procedure.block().iter().all(resumes) {
            let (term, tag) = (self.ident(procedure.parameters[0]), self.names.tag(symbol));
            body = quote!(if cx.is_settled(#term.view(), #tag) { return cx.stuck(#term, &origin); } cx.apart(move || { #body }));
        }
        if let Some(call) = call {
            body = quote!(library::memo::remembered(cx, #call, || { #body }));
        }
        let (check, generics) = (procedure.checks.then(limit_check), lifetime.iter());
        quote!(#(<#generics>)* (cx: &#lifetime Engine, #(#parameters),*) -> Term { #check #body })
    }

    fn constant(&mut self, firing: &Firing<'_>) -> TokenStream {
        let body = self.firing(firing);
        quote!((cx: &Engine) -> Term { #body })
    }

    fn explanation(&mut self, explanation: &Explanation<'_>) -> TokenStream {
        let (term, body) = (self.bind(explanation.term, Holding::Borrowed), self.block(&explanation.block, None));
        quote!((cx: &Engine, #term: Ref<'_>, origin: &Origin) { #body })
    }
}

impl Emitter<'_, '_> {
    /// The term that the procedure was called on, with its annotations.
    fn own_call(&self, symbol: SymbolId, procedure: &Procedure<'_>) -> TokenStream {
        let (tag, arguments) = (self.names.tag(symbol), procedure.parameters.iter().map(|&it| self.copy(it)));
        let call = match procedure.parameters[..] {
            [] => quote!(Term::atom(#tag)),
            _ => quote!(cx.node(#tag, [#(#arguments),*])),
        };
        if procedure.takes_origin { quote!(origin.attach(#call)) } else { call }
    }
}

/// A goal that fails on a deep stack returns through its procedures, which is far quicker than unwinding them.
pub fn limit_check() -> TokenStream {
    quote!(if cx.stops() {
        return Engine::PLACEHOLDER;
    })
}

fn foreign(foreign: &Foreign, program: &Program, arguments: &[Ident]) -> TokenStream {
    if let Some(call) = native_call(foreign, &quote!(cx), arguments) {
        let result = quote!(#call.unwrap_or_else(|| cx.undefined()));
        return if foreign.result == Normality::Normalised { result } else { quote!(cx.normalise(#result)) };
    }
    let finish = match foreign.result {
        Normality::Normalised => quote!(normalised),
        Normality::AlmostNormalised => quote!(almost_normalised),
        Normality::Unnormalised => quote!(unnormalised),
    };
    let (call, name) = (host_call(foreign, program, &quote!(cx), arguments), foreign.functor.to_string());
    quote!(#call foreign::#finish(cx, #name, result))
}
