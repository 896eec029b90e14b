//! The public items of a generated module.

use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub fn items(debug: bool) -> Vec<TokenStream> {
    let probed = debug.then(|| quote!(.probed(compiled::CATALOGUE)));
    let version = env!("CARGO_PKG_VERSION");
    let mut items = vec![
        quote!(::cadmium_runtime::__require_version!(#version);),
        quote! {
            /// The compiled program.
            pub static PROGRAM: ::cadmium_runtime::Program = ::cadmium_runtime::Program::new(compiled::RULES) #probed;
        },
    ];
    let term = quote!(::cadmium_runtime::Term);
    items.extend(forwarding("normalise", "The normal form of a goal.", &term, &term));
    let about = "The normal form of a goal, from and to text without a full stop.";
    items.extend(forwarding("normalise_str", about, &quote!(str), &quote!(String)));
    items
}

/// A function for a method of `Program`, and one for its twin that takes limits.
fn forwarding(name: &str, about: &str, goal: &TokenStream, result: &TokenStream) -> [TokenStream; 2] {
    let function = |name, about: String, parameter: Option<TokenStream>| {
        let limits = parameter.as_ref().map(|_| quote!(limits));
        quote! {
            #[doc = #about]
            ///
            /// # Errors
            /// If the goal fails or passes a limit.
            #[allow(dead_code)]
            pub fn #name(goal: &#goal, #parameter) -> Result<#result, ::cadmium_runtime::Error> {
                PROGRAM.#name(goal, #limits)
            }
        }
    };
    let limits = quote!(limits: ::cadmium_runtime::Limits);
    [
        function(format_ident!("{name}"), format!(" {about}"), None),
        function(format_ident!("{name}_with"), format!(" As [`{name}`], within these limits."), Some(limits)),
    ]
}
