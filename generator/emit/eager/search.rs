//! Searches lend what they find, and use every key of the plan.

use super::Emitter;
use crate::analysis::SymbolId;
use crate::emit::scope::{Holding, Terms};
use crate::emit::search::Searches;
use crate::plan::{Key, Local, Search, Selection, Shape, Step};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

impl Searches for Emitter<'_, '_> {
    const FOUND: Holding = Holding::Borrowed;

    fn key(&self, key: &Key) -> TokenStream {
        let (index, mut parts) = (self.module.index(key.index), Vec::new());
        let mut terms = key.terms.iter().map(|&term| self.read(term));
        self.key_parts(&self.plan.indexes.shapes[key.index], None, &mut terms, &mut parts);
        quote!(Key::new(#index, [#(#parts),*]))
    }

    fn find(&self, bag: Local, below: &TokenStream, key: &Key, _: Option<&Selection<'_>>) -> Option<TokenStream> {
        let (bag, tag, key) = (self.read(bag), self.tag_for(key).into_iter(), self.key(key));
        Some(quote!(cx.find(#bag, #below, || #key) #(.tagged(#tag))*))
    }

    fn symbol_found(&self, key: &Key) -> Option<SymbolId> {
        if let Shape::Node(symbol, _) = self.plan.indexes.shapes[key.index] { Some(symbol) } else { None }
    }

    /// Asks about the next lookup in the same bag: in a CHR program one partner is mostly a short-lived request, and
    /// absent.
    fn is_worthwhile(&self, bag: Local, rest: &[Step<'_>]) -> Option<TokenStream> {
        let next = rest.iter().find(|step| !matches!(step, Step::Require(_) | Step::Open { .. }))?;
        let Step::Each(Search::Operands { bag: same, key: Some(key), .. }) = next else { return None };
        let (tag, index, bag) =
            (self.tag_for(key).filter(|_| *same == bag)?, self.module.index(key.index), self.read(bag));
        Some(quote!(#bag.may_hold(#index, #tag)))
    }

    fn lookup(&self, key: &TokenStream, new_unless: Option<&[Local]>) -> TokenStream {
        let since = match new_unless {
            None => self.module.oldest_conjunct().into_token_stream(),
            Some([]) => quote!(origin.since()),
            Some(earlier) => {
                let earlier = self.slots(earlier);
                quote!(cx.unless_new(origin.since(), #earlier))
            }
        };
        quote!(cx.lookup(#key, #since))
    }

    fn each_conjunct(&self, lookup: &TokenStream, key: &Key, found: &TokenStream, body: &TokenStream) -> TokenStream {
        let tag = self.tag_for(key).into_iter();
        quote!(for conjunction in #lookup { for (#found) in conjunction.conjuncts() #(.tagged(#tag))* { #body } })
    }

    fn resumes(selection: &Selection<'_>) -> bool {
        selection.active.is_some()
    }

    fn untried(bag: &Ident, rule: &Ident) -> TokenStream {
        quote!(#bag.untried(#rule))
    }
}

impl Emitter<'_, '_> {
    /// `parent` is the tag of the term that `shape` stands in.
    fn key_parts(
        &self,
        shape: &Shape,
        parent: Option<&Ident>,
        terms: &mut dyn Iterator<Item = TokenStream>,
        parts: &mut Vec<TokenStream>,
    ) {
        match shape {
            Shape::Any | Shape::Kind(_) => {}
            Shape::Key => parts.extend(terms.next()),
            Shape::Node(symbol, shapes) => {
                shapes.iter().for_each(|shape| self.key_parts(shape, Some(self.names.tag(*symbol)), terms, parts));
            }
            Shape::Member(member) if **member == Shape::Key => {
                parts.extend(terms.next().map(|term| quote!(#term.some_operand(#parent))));
            }
            Shape::Member(member) => self.key_parts(member, parent, terms, parts),
            Shape::Operands { parts: count, .. } => {
                let terms = terms.take(*count);
                parts.push(quote!(Key::digest(#parent, [#(#terms),*])));
            }
        }
    }

    fn tag_for(&self, key: &Key) -> Option<Ident> {
        self.symbol_found(key).map(|symbol| self.names.tag(symbol).clone())
    }
}
