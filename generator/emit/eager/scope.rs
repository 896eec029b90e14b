//! An owned term is a `Term`, and a borrowed one a `Ref`.

use super::Emitter;
use crate::emit::scope::{Holding, Terms};
use crate::plan::Value;
use proc_macro2::TokenStream;
use quote::quote;

impl Terms for Emitter<'_, '_> {
    fn read(&self, value: impl Into<Value>) -> TokenStream {
        self.spell(value.into(), &quote!(Ref), |name, holding| match holding {
            Holding::Owned => quote!(#name.view()),
            _ => quote!(#name),
        })
    }

    fn copy(&self, value: impl Into<Value>) -> TokenStream {
        self.spell(value.into(), &quote!(Term), |name, holding| match holding {
            Holding::Owned => quote!(#name.clone()),
            _ => quote!(#name.owned()),
        })
    }
}
