//! The public items of a generated module.

use crate::rules::Host;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

pub fn items(host: Option<&Host>, debug: bool) -> Vec<TokenStream> {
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
    let (target, value) =
        (quote!(<T: ::cadmium_runtime::FromTerm>), quote!(value: &(impl ::cadmium_runtime::ToTerm + ?Sized)));
    let about = "The normal form of a value, as a value of the type asked for.";
    items.extend(twins(
        "rewrite",
        about,
        &quote!(#target),
        &value,
        &quote!(T),
        |limits| quote!(rewrite_with(value, #limits)),
    ));
    if let Some(host) = host {
        let (parameter, loan) = (reference(host, ""), reference(host, "'a"));
        let (about, parameters) =
            ("As [`rewrite`], and lends the host to foreign functions.", quote!(host: #parameter, #value));
        let call = |limits| quote!(rewrite_in::<Lent, T>(host, value, #limits));
        items.extend(twins("rewrite_in", about, &target, &parameters, &quote!(T), call));
        items.push(quote!(
            enum Lent {}
        ));
        items.push(quote!(impl ::cadmium_runtime::__private::foreign::Host for Lent { type Loan<'a> = #loan; }));
    }
    let (about, call) = ("The normal form of a goal.", |limits| quote!(normalise_with(goal, #limits)));
    items.extend(twins("normalise", about, &quote!(), &quote!(goal: &#term), &term, call));
    let about = "The normal form of a goal, from and to text without a full stop.";
    let call = |limits| quote!(normalise_str_with(goal, #limits));
    items.extend(twins("normalise_str", about, &quote!(), &quote!(goal: &str), &quote!(String), call));
    items
}

/// The type of a reference to the host, with one lifetime for all that it borrows, or none if that is empty.
fn reference(host: &Host, lifetime: &str) -> TokenStream {
    let name = if lifetime.is_empty() { host.rust_type.clone() } else { host.rust_type.replace("'_", lifetime) };
    let name = if name.contains('+') && name.starts_with("dyn ") { format!("({name})") } else { name };
    format!("&{lifetime} {name}").parse().expect("the checker accepts only Rust types")
}

/// A function that calls a method of `Program` with the default limits, and its twin that takes them.
fn twins(
    name: &str,
    about: &str,
    generics: &TokenStream,
    parameters: &TokenStream,
    result: &TokenStream,
    call: impl Fn(TokenStream) -> TokenStream,
) -> [TokenStream; 2] {
    let function = |name, about: String, limits: TokenStream, call: TokenStream| {
        quote! {
            #[doc = #about]
            ///
            /// # Errors
            /// If the goal fails or passes a limit.
            #[allow(dead_code, private_interfaces)]
            pub fn #name #generics(#parameters, #limits) -> Result<#result, ::cadmium_runtime::Error> {
                PROGRAM.#call
            }
        }
    };
    let (limits, about_twin) = (quote!(::cadmium_runtime::Limits), format!(" As [`{name}`], within these limits."));
    [
        function(format_ident!("{name}"), format!(" {about}"), quote!(), call(quote!(#limits::new()))),
        function(format_ident!("{name}_with"), about_twin, quote!(limits: #limits), call(quote!(limits))),
    ]
}
