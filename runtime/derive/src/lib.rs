//! `#[derive(Term)]`. Use it through the feature `derive` of `cadmium-runtime`, which documents it.
//!
//! `attributes` reads what the user wrote, `shape` checks it, and `expand` spells the two conversions.
#![forbid(unsafe_code)]

mod attributes;
mod expand;
mod names;
mod shape;

use proc_macro::TokenStream;

#[proc_macro_derive(Term, attributes(term))]
pub fn derive_term(item: TokenStream) -> TokenStream {
    let item = syn::parse_macro_input!(item as syn::DeriveInput);
    let expanded = shape::variants(&item).map(|variants| expand::conversions(&item, &variants));
    expanded.unwrap_or_else(syn::Error::into_compile_error).into()
}
