//! The body of a `call_f` that calls a Rust function.

use super::names::ident;
use crate::rules::{Foreign, Normality};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// The runtime's own functions work on its terms directly.
const NATIVE: &str = "::cadmium_runtime::__private::library::";

/// Each argument is an owned term.
pub fn body(foreign: &Foreign, cx: &Ident, arguments: &[Ident]) -> TokenStream {
    let path: TokenStream = foreign.path.parse().expect("the checker accepts only Rust paths");
    if foreign.path.starts_with(NATIVE) {
        let result = quote!(#path(#cx, #(#arguments.view()),*).unwrap_or_else(|| #cx.undefined()));
        return if foreign.result == Normality::Normalised { result } else { quote!(#cx.normalise(#result)) };
    }
    let finish = ident(match foreign.result {
        Normality::Normalised => "normalised",
        Normality::AlmostNormalised => "almost_normalised",
        Normality::Unnormalised => "unnormalised",
    });
    // The function's type is spelled out, so that rustc explains a wrong signature in one error.
    let name = foreign.functor.to_string();
    let types = arguments.iter().map(|_| quote!(::cadmium_runtime::Term));
    quote! {
        let function: fn(#(#types),*) -> Result<::cadmium_runtime::Term, ::cadmium_runtime::Error> = #path;
        foreign::#finish(#cx, #name, function(#(foreign::argument(#cx, #arguments)),*))
    }
}
