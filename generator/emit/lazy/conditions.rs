//! A test demands what it looks at.

use super::Emitter;
use crate::emit::conditions::Conditions;
use crate::emit::names::ident;
use crate::emit::scope::Terms;
use crate::plan::{Local, Value};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Conditions for Emitter<'_, '_> {
    const ORIGIN: &'static str = "occurrence";

    fn method(name: &str, term: &TokenStream, argument: Option<TokenStream>) -> TokenStream {
        let name = ident(name);
        quote!(cx.#name(#term, #argument))
    }

    fn tested(&self, value: Value) -> TokenStream {
        let node = self.read(value);
        let is_prepared = value.local().is_some_and(|local| self.module.facts.prepared.contains(&local));
        if is_prepared { quote!(&cx.share(#node)) } else { node }
    }

    fn tag(&self, value: Value) -> TokenStream {
        Self::method("demand", &self.tested(value), None)
    }

    fn own_tag(&self, subject: Local) -> TokenStream {
        let name = self.ident(subject);
        if self.module.facts.prepared.contains(&subject) { quote!(#name.tag()) } else { self.tag(subject.into()) }
    }

    fn equal(left: &TokenStream, right: &TokenStream) -> TokenStream {
        quote!(cx.equal(#left, #right))
    }

    fn order(left: &TokenStream, right: &TokenStream) -> TokenStream {
        quote!(cx.order(#left, #right))
    }

    fn choice_of_operand(bag: &TokenStream, slot: &Ident) -> TokenStream {
        quote!(cx.choice_of_operand(#bag, #slot))
    }

    fn size(bag: &TokenStream) -> TokenStream {
        quote!(cx.size(#bag))
    }

    fn is_bare(&self, term: Local) -> TokenStream {
        let term = self.ident(term);
        quote!(#term.is_bare())
    }
}
