//! An owned term is a `Node`, and a borrowed one a `&Node`.

use super::Emitter;
use crate::emit::scope::{Holding, Terms};
use crate::plan::Value;
use proc_macro2::TokenStream;
use quote::quote;

impl Terms for Emitter<'_, '_> {
    fn read(&self, value: impl Into<Value>) -> TokenStream {
        self.spell(value.into(), &quote!(&Node), |name, holding| match holding {
            Holding::Owned => quote!(&#name),
            _ => quote!(#name),
        })
    }

    fn copy(&self, value: impl Into<Value>) -> TokenStream {
        self.spell(value.into(), &quote!(Node), |name, _| quote!(#name.clone()))
    }
}
