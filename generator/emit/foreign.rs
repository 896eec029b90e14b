//! The call of a Rust function that stands in for rules. Each argument is an owned term of the engine.

use crate::rules::{Arity, Foreign, Program, Refusal};
use cadmium_runtime::__private::foreign::MOST_ARGUMENTS;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

/// A function of the runtime's library gives an `Option<Term>`.
pub fn native_call(foreign: &Foreign, engine: &TokenStream, arguments: &[Ident]) -> Option<TokenStream> {
    let path = foreign.native_path().map(|_| path(foreign))?;
    Some(quote!(#path(#engine, #(#arguments.view()),*)))
}

/// A statement that binds `result` to what a function of the host gives. Its signature decides each conversion.
pub fn host_call(foreign: &Foreign, program: &Program, engine: &TokenStream, arguments: &[Ident]) -> TokenStream {
    let path = path(foreign);
    let conversions = quote!(#(
        let mut #arguments = foreign::Argument::new(#engine, #arguments);
        let #arguments = #arguments.get()?;
    )*);
    if program.host.is_none() {
        return quote!(let result = foreign::call(|| { #conversions foreign::result(#engine, || #path(#(#arguments),*)) }););
    }
    let call = quote!(foreign::hosted(#engine, #path, host, (#(#arguments,)*)));
    quote!(let result = foreign::call_in::<super::Lent, _>(#engine, |host| { #conversions #call });)
}

pub fn refuse_wide_functions(program: &Program) -> Result<(), Refusal> {
    let is_wide = |foreign: &&Foreign| program.host.is_some() && foreign.functor.arity > Arity::Fixed(MOST_ARGUMENTS);
    program.foreign.iter().find(is_wide).map_or(Ok(()), |foreign| {
        let message = format!("beside a host, a foreign function takes at most {MOST_ARGUMENTS} arguments");
        Err(Refusal { message, source: foreign.source.clone() })
    })
}

fn path(foreign: &Foreign) -> TokenStream {
    foreign.path.parse().expect("the checker accepts only Rust paths")
}
