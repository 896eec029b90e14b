//! Numbers and templates as Rust.

use super::names::ident;
use crate::analysis::{Part, Ranking};
use crate::rules::Literal;
use proc_macro2::TokenStream;
use quote::quote;

pub fn number(value: usize) -> proc_macro2::Literal {
    proc_macro2::Literal::usize_unsuffixed(value)
}

pub fn integer(value: i64) -> proc_macro2::Literal {
    proc_macro2::Literal::i64_unsuffixed(value)
}

pub fn optional(value: Option<impl quote::ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

/// A `&'static [Part]`.
pub fn template(parts: &[Part]) -> TokenStream {
    let parts = parts.iter().map(|part| match part {
        Part::Literal(Literal::Int(value)) => match i64::try_from(value) {
            Ok(value) => {
                let value = integer(value);
                quote!(Part::Int(#value))
            }
            Err(_) => {
                let digits = value.to_string();
                quote!(Part::Big(#digits))
            }
        },
        Part::Literal(Literal::Float(bits)) => {
            let bits = proc_macro2::Literal::u64_unsuffixed(*bits);
            quote!(Part::Float(#bits))
        }
        Part::Literal(Literal::String(text)) => quote!(Part::Text(#text)),
        Part::Literal(Literal::GoalVariable(name)) => quote!(Part::Variable(#name)),
        Part::Spliced => quote!(Part::Spliced),
        Part::Anonymous => quote!(Part::Anonymous),
        Part::Apply(name, arity) => {
            let arity = number(*arity);
            quote!(Part::Apply(#name, #arity))
        }
        Part::Hole(count) | Part::List(count) | Part::Annotated(count) => {
            let kind = ident(match part {
                Part::Hole(_) => "Hole",
                Part::List(_) => "List",
                _ => "Annotated",
            });
            let count = number(*count);
            quote!(Part::#kind(#count))
        }
    });
    quote!(&[#(#parts),*])
}

pub fn ranking(Ranking { place, least_wins }: Ranking) -> TokenStream {
    let (place, better) = (number(place), if least_wins { quote!(Less) } else { quote!(Greater) });
    quote!(Ranking { place: #place, better: Ordering::#better })
}
