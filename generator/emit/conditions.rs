//! The Rust expression for each test of the plan.

use super::literals::{integer, number};
use super::names::ident;
use super::scope::{Emitter, Terms};
use crate::plan::{Choice, Local, Test, Value};
use crate::rules::Kind;
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};

/// How a back end looks at terms.
pub trait Conditions: Terms {
    /// The variable that holds the annotations and history of the term being rewritten.
    const ORIGIN: &str;

    /// A call of the runtime's function `name` on a borrowed term.
    fn method(name: &str, term: &TokenStream, argument: Option<TokenStream>) -> TokenStream;

    /// A borrowed term whose normal form a test may ask about.
    fn tested(&self, value: Value) -> TokenStream;

    /// The tag of a term's normal form.
    fn tag(&self, value: Value) -> TokenStream;

    /// The tag of the very term, whose parts are looked at next.
    fn own_tag(&self, subject: Local) -> TokenStream;

    fn equal(left: &TokenStream, right: &TokenStream) -> TokenStream;

    /// An `Ordering`.
    fn order(left: &TokenStream, right: &TokenStream) -> TokenStream;

    /// What tells a match from those that took another operand.
    fn choice_of_operand(_bag: &TokenStream, slot: &Ident) -> TokenStream {
        quote!(#slot.choice())
    }

    fn size(bag: &TokenStream) -> TokenStream;

    /// Whether a term has neither annotations nor history.
    fn is_bare(&self, term: Local) -> TokenStream;
}

impl<F> Emitter<'_, '_, F>
where
    Self: Conditions,
{
    pub fn test(&self, test: &Test) -> TokenStream {
        let sign = |expected: bool| if expected { quote!(==) } else { quote!(!=) };
        match *test {
            Test::Is(kind, subject) => kind_test(kind, |name| Self::method(name, &self.tested(subject), None)),
            Test::Has { subject, symbol, expected } => {
                let searched = subject.local().filter(|_| self.plan.symbols[symbol].is_ac());
                let subject = searched.map_or_else(|| self.tag(subject), |subject| self.own_tag(subject));
                let (sign, tag) = (sign(expected), self.names.tag(symbol));
                quote!(#subject #sign #tag)
            }
            Test::Equal { left, right: Value::Int(value), expected } => {
                let equal = Self::method("is_number", &self.tested(left), Some(integer(value).into_token_stream()));
                if expected { equal } else { quote!(!#equal) }
            }
            Test::Equal { left, right, expected } => {
                let equal = Self::equal(&self.tested(left), &self.tested(right));
                if expected { equal } else { quote!(!#equal) }
            }
            Test::Order(method, left, right) => {
                let (order, method) = (Self::order(&self.tested(left), &self.tested(right)), ident(method));
                quote!(#order.#method())
            }
            Test::Size { bag, size, exact } => {
                let (actual, size) = (Self::size(&self.read(bag)), number(size));
                if exact { quote!(#actual == #size) } else { quote!(#actual >= #size) }
            }
            Test::Spare { bag, ref slots } => Self::method("has_spare", &self.read(bag), Some(self.slots(slots))),
            Test::Distinct(a, b) => {
                let (a, b) = (self.ident(a), self.ident(b));
                quote!(#a != #b)
            }
            Test::Final(term) => {
                let term = self.read(term);
                quote!(cx.is_final(#term))
            }
            Test::Known { bag, symbol, index, ref arguments } => {
                let (bag, index, tag) = (self.read(bag), self.module.index(index), self.names.tag(symbol));
                let arguments = arguments.iter().map(|&argument| self.read(argument));
                quote!(cx.knows(matches, #bag, #index, #tag, [#(#arguments),*]))
            }
            Test::Bare(term) => self.is_bare(term),
            Test::FirstTime { symbol, rule, ref choices } => {
                let (origin, rule, choices) =
                    (ident(Self::ORIGIN), self.module.clause(symbol, rule), self.choices(choices));
                quote!(#origin.first_time(#rule, #choices))
            }
        }
    }

    /// An `Option<i64>`.
    pub fn int(&self, value: Value) -> TokenStream {
        Self::method("int", &self.tested(value), None)
    }

    pub fn choices(&self, choices: &[Choice]) -> TokenStream {
        let choices = choices.iter().map(|choice| match *choice {
            Choice::Operand { bag, slot } => Self::choice_of_operand(&self.read(bag), &self.ident(slot)),
            Choice::Cut(slot) => {
                let slot = self.ident(slot);
                quote!(#slot.choice())
            }
            Choice::Split(value) => Self::method("choice", &self.read(value), None),
        });
        quote!([#(#choices),*])
    }
}

/// `ask` calls the runtime's function of a name on the term.
pub fn kind_test(kind: Kind, ask: impl FnOnce(&str) -> TokenStream) -> TokenStream {
    match kind {
        Kind::Any => quote!(true),
        Kind::Var => ask("is_var"),
        Kind::NonVar => {
            let is_var = ask("is_var");
            quote!(!#is_var)
        }
        Kind::Int => ask("is_int"),
        Kind::Float => ask("is_float"),
        Kind::String => ask("is_string"),
        Kind::Functor => ask("is_functor"),
    }
}
