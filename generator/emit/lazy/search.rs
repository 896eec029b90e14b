//! Searches share what they find, and can use a key only where its parts have been demanded.

use super::Emitter;
use crate::emit::scope::{Holding, Terms};
use crate::emit::search::Searches;
use crate::plan::{Key, Local, Search, Selection, Shape, Step, steps_in};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Searches for Emitter<'_, '_> {
    const FOUND: Holding = Holding::Owned;

    fn key(&self, key: &Key) -> TokenStream {
        let (index, terms) = (self.module.index(key.index), key.terms.iter().map(|&term| self.read(term)));
        quote!(cx.key(#index, [#(#terms),*]))
    }

    fn find(&self, bag: Local, below: &TokenStream, key: &Key, within: Option<&Selection<'_>>) -> Option<TokenStream> {
        // An operand has a key only for the parts that were prepared when it was active.
        let is_prepared = self.module.contextual() || within.is_some_and(|selection| selection.bag == bag);
        let is_by_symbol = matches!(&self.plan.indexes.shapes[key.index], Shape::Node(_, inner) if inner.is_empty());
        let has_variable = key.terms.iter().filter_map(|term| term.local()).any(|it| !self.module.is_constant(it));
        (is_prepared || is_by_symbol || has_variable).then(|| {
            let (bag, key) = (self.read(bag), self.key(key));
            quote!(cx.find(#bag, #below, || #key))
        })
    }

    fn lookup(&self, key: &TokenStream, _: Option<&[Local]>) -> TokenStream {
        quote!(cx.lookup(#key))
    }

    fn each_conjunct(&self, lookup: &TokenStream, _: &Key, found: &TokenStream, body: &TokenStream) -> TokenStream {
        quote!(for (#found) in #lookup { #body })
    }

    /// Tells the runtime that the rewrite holds only in this context.
    fn reliance(&self) -> TokenStream {
        let slots = self.idents(&self.scope.conjuncts);
        quote!(#(cx.rely_on(#slots);)*)
    }

    /// A rule is then tried from each active operand, before the later ones are active. It cannot be if it also takes
    /// operands for which any will do: those are not looked for again when they become active.
    fn resumes(selection: &Selection<'_>) -> bool {
        let takes_any = |step: &Step<'_>| match step {
            Step::Each(Search::Operands { bag, below: None, .. }) => *bag == selection.bag,
            _ => false,
        };
        selection.active.is_some() && !steps_in(&selection.search).any(takes_any)
    }

    fn untried(bag: &Ident, rule: &Ident) -> TokenStream {
        quote!(cx.active(#bag, #rule))
    }
}
