//! A term that [is arithmetic](crate::analysis::Analysis::is_arithmetic) as one Rust expression.

use super::literals::integer;
use super::module::Module;
use super::names::ident;
use crate::plan::builtin;
use crate::rules::{Literal, Term, Var};
use proc_macro2::TokenStream;
use quote::quote;

/// Gives the `Ref` that a variable stands for.
type Variables<'v> = &'v dyn Fn(Var) -> TokenStream;

impl<F> Module<'_, '_, F> {
    /// A `Term`.
    pub fn arithmetic(&self, term: &Term, variables: Variables<'_>) -> TokenStream {
        match term {
            Term::Apply(functor, sides) if !sides.is_empty() => {
                let (name, sides) = (builtin(functor).map(ident), sides.iter().map(|it| self.lent(it, variables)));
                quote!(builtin::#name(cx, #(#sides),*))
            }
            _ => self.lent(term, variables).into_iter().chain(quote!(.owned())).collect(),
        }
    }

    /// A `Ref`, which lasts to the end of its statement.
    pub fn lent(&self, term: &Term, variables: Variables<'_>) -> TokenStream {
        match term {
            Term::Var(variable) => variables(*variable),
            Term::Literal(Literal::Int(value)) => {
                let value = integer(value.try_into().expect("it is small"));
                quote!(Ref::small(#value))
            }
            Term::Apply(atom, none) if none.is_empty() => {
                let tag = self.plan.symbols.find(atom).map(|atom| self.names.tag(atom));
                quote!(Ref::atom(#tag))
            }
            _ => self.arithmetic(term, variables).into_iter().chain(quote!(.view())).collect(),
        }
    }
}
