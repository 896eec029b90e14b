//! What the runtime needs to know of a program: its symbols, and how to reach each `call_f`.

use super::names::SymbolNames;
use super::scope::number;
use crate::analysis::{Analysis, Form, Symbols};
use crate::plan::{Body, Plan};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// A constant for each tag, and the table `SYMBOLS`.
pub fn symbols(symbols: &Symbols, names: &SymbolNames, analysis: &Analysis<'_>) -> Vec<TokenStream> {
    let effects = &analysis.effects;
    let (mut tags, mut rows) = (TokenStream::new(), Vec::new());
    for (id, symbol) in symbols.iter() {
        let (tag, name, arity) = (names.tag(id), &symbol.name, number(symbol.parameters()));
        let role = match (effects.is_defined(id), effects.of_symbol(id).sensitive) {
            (_, true) if analysis.is_symmetric(id) => quote!(.symmetric()),
            (_, true) => quote!(.sensitive()),
            (true, false) => quote!(.defined()),
            (false, false) => quote!(),
        };
        let (value, row) = match symbol.form {
            Form::Fixed { index, .. } => {
                let index = number(index);
                (quote!(Tag::fixed(#arity, #index)), quote!(Symbol::fixed(#name, #arity, #tag)))
            }
            Form::Ac { index } => {
                let index = number(index);
                (quote!(Tag::ac(#index)), quote!(Symbol::ac(#name, #tag)))
            }
            Form::Unit { index } => {
                let index = number(index);
                (quote!(Tag::ac(#index).unit()), quote!(Symbol::fixed(#name, 0, #tag)))
            }
            Form::Variable => {
                rows.push(quote!(Symbol::fixed("", 0, tag::FRESH_VARIABLE) #role));
                (quote!(tag::VARIABLE), quote!(Symbol::fixed("", 0, #tag)))
            }
        };
        tags.extend(quote!(const #tag: Tag = #value;));
        rows.push(quote!(#row #role));
    }
    vec![tags, quote!(const SYMBOLS: &[Symbol] = &[#(#rows),*];)]
}

/// The function that calls the `call_f` of any term.
pub fn apply(plan: &Plan<'_>, names: &SymbolNames) -> TokenStream {
    let arms = plan.procedures.iter().map(|(&symbol, procedure)| {
        let (tag, call, form) = (names.tag(symbol), names.procedure(symbol), plan.symbols[symbol].form);
        let parts: Vec<_> = (1..=procedure.owned.len()).map(|number| format_ident!("a{number}")).collect();
        let (bind, mut arguments) = match form {
            Form::Ac { .. } | Form::Variable => (quote!(), vec![quote!(term)]),
            _ if parts.is_empty() => (quote!(), Vec::new()),
            _ => {
                let pass = |(part, &owned): (&Ident, &bool)| if owned { quote!(#part) } else { quote!(#part.view()) };
                (quote!(let [#(#parts),*] = cx.unpack(term);), parts.iter().zip(&procedure.owned).map(pass).collect())
            }
        };
        arguments.extend(procedure.takes_origin.then(|| quote!(origin)));
        let mut result = quote!(#call(cx, #(#arguments),*));
        if matches!(procedure.body, Body::Foreign(_)) {
            result = quote!(cx.annotate(#result, origin.notes().owned()));
        }
        let fresh = (form == Form::Variable).then(|| quote!(| tag::FRESH_VARIABLE));
        quote!(#tag #fresh => { #bind #result })
    });
    quote! {
        /// Tries the rules for a term whose arguments are normal.
        fn apply(cx: &Engine, term: Term, origin: Origin) -> Term {
            if cx.stops() {
                return Engine::PLACEHOLDER;
            }
            match term.tag() {
                #(#arms)*
                _ => cx.apply_builtin(term, &origin),
            }
        }
    }
}
