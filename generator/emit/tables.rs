//! What the runtime needs to know of a program.

use super::literals::{number, optional};
use super::module::Module;
use crate::analysis::{Form, ProgramEffects, SymbolId};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// When a conjunct is normalised again.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Waking {
    OnEvents,
    OnAnyChange,
}

impl<F> Module<'_, '_, F> {
    /// A constant for each tag, and the table `SYMBOLS`.
    pub fn symbols(&self) -> Vec<TokenStream> {
        let (effects, declarations) = (&self.analysis.effects, &self.analysis.program.declarations);
        let (mut tags, mut rows) = (TokenStream::new(), Vec::new());
        for (id, symbol) in self.plan.symbols.iter() {
            let (tag, name, arity) = (self.names.tag(id), &symbol.name, number(symbol.parameters()));
            let role = match (effects.is_defined(id), effects.of_symbol(id).sensitive) {
                (_, true) if self.analysis.is_symmetric(id) => quote!(.symmetric()),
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
            let is_commutative = declarations.commutative.iter().any(|it| self.plan.symbols.find(&it.0) == Some(id));
            let commutative = is_commutative.then(|| quote!(.commutative()));
            tags.extend(quote!(const #tag: Tag = #value;));
            rows.push(quote!(#row #role #commutative));
        }
        for (position, functor) in self.plan.symbols.numbered().iter().enumerate() {
            let symbol = self.plan.symbols.find(functor).expect("it was interned");
            let (name, tag, position) = (&functor.name, self.names.tag(symbol), number(position));
            let arity = number(self.plan.symbols[symbol].parameters() - 1);
            rows.push(quote!(Symbol::fixed(#name, #arity, #tag).numbered(#position)));
        }
        vec![tags, quote!(const SYMBOLS: &[Symbol] = &[#(#rows),*];)]
    }

    /// The constant `RULES`. `solve` is the function that takes goals in place of the engine.
    pub fn description(&self, waking: Waking, solve: Option<TokenStream>) -> TokenStream {
        let ProgramEffects { contextual, guards_read_context, propagates, .. } = self.analysis.effects;
        // A debug build shows each firing.
        let neutral = self.analysis.neutral_conjunct().filter(|_| !self.is_debug()).map(|atom| self.names.tag(atom));
        let (events, annotations) = (waking == Waking::OnEvents, self.analysis.program.mentions_annotations);
        let (constants, neutral, solve) = (number(self.plan.constants.len()), optional(neutral), optional(solve));
        let operators = self.analysis.program.declarations.operators.declared().map(|(name, fixity, operator)| {
            let fixity = format_ident!("{}", format!("{fixity:?}"));
            let [priority, left, right] =
                [operator.priority, operator.left, operator.right].map(|it| number(it.into()));
            quote!((#name, Fixity::#fixity, Operator { priority: #priority, left: #left, right: #right }))
        });
        quote! {
            pub(super) const RULES: Rules = Rules {
                symbols: SYMBOLS,
                operators: &[#(#operators),*],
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

    /// The pattern for the tags of the terms that a procedure rewrites.
    pub fn tags_of(&self, symbol: SymbolId) -> TokenStream {
        let tag = self.names.tag(symbol);
        if self.plan.symbols[symbol].form == Form::Variable { quote!(#tag | tag::FRESH_VARIABLE) } else { quote!(#tag) }
    }

    /// The statement that takes `term` apart by the method `open`, if need be, and the arguments for its procedure.
    pub fn arguments_of(&self, symbol: SymbolId, open: &TokenStream) -> (Option<TokenStream>, Vec<Ident>) {
        let arity = match self.plan.symbols[symbol].form {
            Form::Ac { .. } | Form::Variable => return (None, vec![format_ident!("term")]),
            Form::Unit { .. } => 0,
            Form::Fixed { arity, .. } => arity,
        };
        let parts: Vec<Ident> = (1..=arity).map(|number| format_ident!("a{number}")).collect();
        ((arity > 0).then(|| quote!(let [#(#parts),*] = cx.#open(term);)), parts)
    }
}
