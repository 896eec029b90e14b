//! Every term is normal, so a test only looks at it.

use super::Emitter;
use crate::emit::conditions::Conditions;
use crate::emit::names::ident;
use crate::emit::scope::Terms;
use crate::plan::{Local, Value};
use proc_macro2::TokenStream;
use quote::quote;

impl Conditions for Emitter<'_, '_> {
    const ORIGIN: &'static str = "origin";

    fn method(name: &str, term: &TokenStream, argument: Option<TokenStream>) -> TokenStream {
        let name = ident(name);
        quote!(#term.#name(#argument))
    }

    fn tested(&self, value: Value) -> TokenStream {
        self.read(value)
    }

    fn tag(&self, value: Value) -> TokenStream {
        Self::method("tag", &self.spell(value, &quote!(Ref), |name, _| quote!(#name)), None)
    }

    fn own_tag(&self, subject: Local) -> TokenStream {
        self.tag(subject.into())
    }

    fn equal(left: &TokenStream, right: &TokenStream) -> TokenStream {
        quote!(#left.equals(#right))
    }

    fn order(left: &TokenStream, right: &TokenStream) -> TokenStream {
        quote!(cx.symbols().compare(#left, #right))
    }

    fn size(bag: &TokenStream) -> TokenStream {
        quote!(#bag.operands().len())
    }

    fn is_bare(&self, term: Local) -> TokenStream {
        let term = self.read(term);
        quote!(#term.extras().is_none())
    }
}
