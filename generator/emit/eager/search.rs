//! Searches lend what they find, and use every key of the plan.

use super::Emitter;
use crate::analysis::SymbolId;
use crate::emit::literals::number;
use crate::emit::names::ident;
use crate::emit::scope::{Holding, Terms};
use crate::emit::search::Searches;
use crate::plan::{Bound, Key, Local, Search, Selection, Shape, Step};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

impl Searches for Emitter<'_, '_> {
    const FOUND: Holding = Holding::Borrowed;

    fn key(&self, key: &Key) -> TokenStream {
        self.key_with(key.index, key.terms.iter().map(|&term| self.read(term)))
    }

    fn second_key(&self, key: &Key) -> Option<TokenStream> {
        let Shape::Computed { formulas, may_change: true, .. } = &self.plan.indexes.shapes[key.index] else {
            return None;
        };
        let plain = key.terms[..key.terms.len() - formulas.len()].iter().map(|&term| self.read(term));
        Some(self.key_with(key.index, plain.chain(formulas.iter().map(|_| quote!(Key::UNSETTLED)))))
    }

    fn find(&self, bag: Local, below: &TokenStream, key: &Key, within: Option<&Selection<'_>>) -> Option<TokenStream> {
        let (bag, index) = (self.read(bag), self.module.index(key.index));
        if let Some(tag) = self.tag_for(key).filter(|_| key.terms.is_empty() && key.bound.is_none()) {
            return Some(quote!(cx.find_all(#bag, #below, #index, #tag)));
        }
        let is_exhaustive = within.is_some_and(|selection| selection.propagates) && key.bound.is_none();
        let (filters, fine, exhaustive) =
            (self.filters(key), self.key(key), is_exhaustive.then(|| quote!(.exhaustive())));
        let Some((index, term)) = self.plan.indexes.coarser(key) else {
            return Some(quote!(cx.find(#bag, #below, || #fine) #filters #exhaustive));
        };
        let coarse = self.key_with(index, [self.read(term)].into_iter());
        Some(quote!(cx.find_narrowing(#bag, #below, || #coarse, || #fine) #filters #exhaustive))
    }

    fn symbol_found(&self, key: &Key) -> Option<SymbolId> {
        match &self.plan.indexes.shapes[key.index] {
            Shape::Computed { inner, .. } => symbol_of(inner),
            shape => symbol_of(shape),
        }
    }

    /// Asks about the next lookup in the same bag: in a CHR program one partner is mostly a short-lived request, and
    /// absent.
    fn is_worthwhile(&self, bag: Local, rest: &[Step<'_>]) -> Option<TokenStream> {
        let next = rest.iter().find(|step| !matches!(step, Step::Require(_) | Step::Open { .. }))?;
        let Step::Each(Search::Operands { bag: same, key: Some(key), .. }) = next else { return None };
        let index = self.module.index(self.plan.indexes.coarser(key).map_or(key.index, |(coarse, _)| coarse));
        let (tag, bag) = (self.tag_for(key).filter(|_| *same == bag)?, self.read(bag));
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
        let filters = self.filters(key);
        quote!(for conjunction in #lookup { for (#found) in conjunction.conjuncts() #filters { #body } })
    }

    fn resumes(selection: &Selection<'_>) -> bool {
        selection.active.is_some()
    }

    fn memory(selection: &Selection<'_>) -> Option<TokenStream> {
        Some(if selection.goes_by_age { quote!(Memory::Ages,) } else { quote!(Memory::History,) })
    }

    fn untried(bag: &Ident, rule: &Ident) -> TokenStream {
        quote!(#bag.untried(#rule))
    }
}

fn symbol_of(shape: &Shape) -> Option<SymbolId> {
    if let Shape::Node(symbol, _) = *shape { Some(symbol) } else { None }
}

impl Emitter<'_, '_> {
    fn key_with(&self, index: usize, mut terms: impl Iterator<Item = TokenStream>) -> TokenStream {
        let mut parts = Vec::new();
        self.key_parts(&self.plan.indexes.shapes[index], None, &mut terms, &mut parts);
        let index = self.module.index(index);
        quote!(Key::new(#index, [#(#parts),*]))
    }

    /// The calls that narrow what a lookup finds.
    fn filters(&self, key: &Key) -> TokenStream {
        let bound = key.bound.iter().map(|Bound { path, side, limit }| {
            let (path, side, limit) = (path.iter().copied().map(number), ident(side), self.read(*limit));
            quote!(cx.bound(&[#(#path),*], Side::#side, #limit))
        });
        let tag = self.tag_for(key).into_iter();
        quote!(#(.tagged(#tag))* #(.bounded(#bound))*)
    }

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
            Shape::Computed { inner, .. } => {
                self.key_parts(inner, parent, terms, parts);
                parts.extend(terms);
            }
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
