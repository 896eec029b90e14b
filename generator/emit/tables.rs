//! What the runtime needs to know of a program.

use super::literals::{self, number, optional};
use super::module::Module;
use crate::analysis::{Form, ProgramEffects, Ranking, SymbolId};
use crate::plan::Step;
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
                (_, true) if self.ranking(id).is_some() => quote!(.ranked()),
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
        let neutral = self.plan.neutral.filter(|_| !self.is_debug()).map(|atom| self.names.tag(atom));
        let (events, annotations) = (waking == Waking::OnEvents, self.analysis.program.mentions_annotations);
        let (constants, neutral, solve) = (number(self.plan.constants.len()), optional(neutral), optional(solve));
        let operators = self.analysis.program.declarations.operators.declared().map(|(name, fixity, operator)| {
            let fixity = format_ident!("{}", format!("{fixity:?}"));
            let [priority, left, right] =
                [operator.priority, operator.left, operator.right].map(|it| number(it.into()));
            quote!((#name, Fixity::#fixity, Operator { priority: #priority, left: #left, right: #right }))
        });
        let is_set =
            |symbol: &SymbolId| self.plan.neutral.is_some_and(|neutral| self.analysis.is_set(*symbol, neutral));
        let sets: Vec<SymbolId> = self.plan.procedures.keys().copied().filter(is_set).collect();
        let has_short_cut = events && !self.is_debug();
        let is_plain = |&&symbol: &&SymbolId| {
            has_short_cut && self.plan.neutral.is_some_and(|it| self.analysis.is_plain_set(symbol, it))
        };
        let (is_set, is_plain_set) = (self.is_any_of(sets.iter()), self.is_any_of(sets.iter().filter(is_plain)));
        let ranked = self.plan.procedures.keys().filter_map(|&symbol| {
            let (tag, ranking) = (self.names.tag(symbol), literals::ranking(self.ranking(symbol)?));
            Some(quote!(#tag => Some(#ranking),))
        });
        let ranked: TokenStream = ranked.collect();
        let ranking = if ranked.is_empty() { quote!(|_| None) } else { quote!(|tag| match tag { #ranked _ => None }) };
        let mut steps = self.plan.procedures.values().flat_map(|procedure| procedure.block());
        let goes_by_age = events && steps.any(|step| matches!(step, Step::Select(selection) if selection.goes_by_age));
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
                is_set: #is_set,
                is_plain_set: #is_plain_set,
                ranking: #ranking,
                goes_by_age: #goes_by_age,
                solve: #solve,
            };
        }
    }

    fn ranking(&self, symbol: SymbolId) -> Option<Ranking> {
        self.analysis.ranking(symbol, self.plan.neutral?)
    }

    fn is_any_of<'s>(&self, symbols: impl Iterator<Item = &'s SymbolId>) -> TokenStream {
        let tags: Vec<&Ident> = symbols.map(|&symbol| self.names.tag(symbol)).collect();
        if tags.is_empty() { quote!(|_| false) } else { quote!(|tag| matches!(tag, #(#tags)|*)) }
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
