//! The call of a Rust function that stands in for rules. Each argument is an owned term of the engine.

use crate::rules::Foreign;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// A function of the runtime's library gives an `Option<Term>`.
pub fn native_call(foreign: &Foreign, engine: &TokenStream, arguments: &[Ident]) -> Option<TokenStream> {
    let path = foreign.native_path().map(|_| path(foreign))?;
    Some(quote!(#path(#engine, #(#arguments.view()),*)))
}

/// Statements that bind `result` to what a function of the host gives.
pub fn host_call(foreign: &Foreign, engine: &TokenStream, arguments: &[Ident]) -> TokenStream {
    // The function's type is spelled out, so that rustc explains a wrong signature in one error.
    let (path, types) = (path(foreign), arguments.iter().map(|_| quote!(::cadmium_runtime::Term)));
    quote! {
        let function: fn(#(#types),*) -> Result<::cadmium_runtime::Term, ::cadmium_runtime::Error> = #path;
        let result = foreign::shielded(|| function(#(foreign::argument(#engine, #arguments)),*));
    }
}

fn path(foreign: &Foreign) -> TokenStream {
    foreign.path.parse().expect("the checker accepts only Rust paths")
}
