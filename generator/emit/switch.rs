//! A switch of the plan as a `match`, or if it is very large as a search for the part that has the case.

use super::Backend;
use super::conditions::Conditions;
use super::literals::integer;
use super::matching::{Matching, choose};
use super::scope::Emitter;
use crate::plan::{Arm, Case, Local, Selection, size};
use cadmium_runtime::__private::Literal;
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// So many literals are tried one by one, which costs less than a hash.
const MOST_UNHASHED: usize = 6;

impl<F> Emitter<'_, '_, F>
where
    Self: Backend,
{
    pub fn switch(&mut self, subject: Local, arms: &[Arm<'_>], selection: Option<&Selection<'_>>) -> TokenStream {
        if let Some(code) = self.gradual_switch(subject, arms) {
            return code;
        }
        let mut arms: Vec<&Arm<'_>> = arms.iter().collect();
        if !self.has_parts() || fit_in_a_part(&arms) {
            return self.cases(subject, &arms, selection);
        }
        arms.sort_by_cached_key(|arm| self.rank(&arm.case));
        self.halves(subject, &arms)
    }

    /// The arms are in the order of their ranks.
    fn halves(&mut self, subject: Local, arms: &[&Arm<'_>]) -> TokenStream {
        if fit_in_a_part(arms) {
            return self.apart(|emitter| emitter.cases(subject, arms, None));
        }
        let middle = self.rank(&arms[arms.len() / 2].case);
        let below = arms.partition_point(|arm| self.rank(&arm.case) < middle);
        // Literals of one hash stay together.
        let below = if below > 0 { below } else { arms.partition_point(|arm| self.rank(&arm.case) == middle) };
        if below == arms.len() {
            return self.cases(subject, arms, None);
        }
        let (tested, pivot) = (self.switched(subject, &arms[0].case), self.key_of(&arms[below].case));
        let (lower, upper) = (self.halves(subject, &arms[..below]), self.halves(subject, &arms[below..]));
        quote!(if #tested < #pivot { #lower } else { #upper })
    }

    fn cases(&mut self, subject: Local, arms: &[&Arm<'_>], selection: Option<&Selection<'_>>) -> TokenStream {
        let tested = self.switched(subject, &arms[0].case);
        let (keys, bodies): (Vec<_>, Vec<_>) =
            arms.iter().map(|arm| self.nested(|emitter| emitter.arm(subject, arm, selection))).unzip();
        let is_literal = |arm: &&Arm<'_>| {
            let (test, literal) = match arm.case {
                Case::Int(value) if arms.len() == 1 => ("is_number", integer(value).into_token_stream()),
                _ => ("is_literal", literal(&arm.case)?.0),
            };
            Some(Self::method(test, &self.tested(subject.into()), Some(literal)))
        };
        match arms.iter().map(is_literal).collect::<Option<Vec<_>>>() {
            None => choose(&tested, keys.into_iter().zip(bodies)),
            Some(tests) if tests.len() <= MOST_UNHASHED => quote!(#(if #tests { #bodies })else*),
            Some(tests) => quote!(match #tested { #(#keys if #tests => { #bodies })* _ => {} }),
        }
    }

    /// The pattern of an arm, and its statements.
    pub fn arm(
        &mut self,
        subject: Local,
        arm: &Arm<'_>,
        selection: Option<&Selection<'_>>,
    ) -> (TokenStream, TokenStream) {
        let (bind, block) = (self.bind_arguments(subject, &arm.arguments), self.block(&arm.block, selection));
        (self.key_of(&arm.case), quote!(#bind #block))
    }

    /// What is compared with the keys of such cases.
    pub fn switched(&self, subject: Local, case: &Case) -> TokenStream {
        match case {
            Case::Symbol(_) => self.own_tag(subject),
            Case::Int(_) => self.int(subject.into()),
            _ => Self::method("literal_hash", &self.tested(subject.into()), None),
        }
    }

    pub fn key_of(&self, case: &Case) -> TokenStream {
        match *case {
            Case::Symbol(symbol) => self.names.tag(symbol).to_token_stream(),
            Case::Int(value) => {
                let value = integer(value);
                quote!(Some(#value))
            }
            _ => format!("{:#010x}", self.rank(case)).parse().expect("it is a number"),
        }
    }

    /// Orders the cases of a switch as Rust does their keys.
    fn rank(&self, case: &Case) -> i64 {
        match *case {
            Case::Symbol(symbol) => self.plan.symbols[symbol].form.tag().number() as i64,
            Case::Int(value) => value,
            _ => literal(case).map_or(0, |(_, hash)| hash.into()),
        }
    }
}

fn fit_in_a_part(arms: &[&Arm<'_>]) -> bool {
    size::fit_in_a_part(arms.iter().map(|arm| &arm.block[..]))
}

/// The Rust for a case that is a literal, and its hash.
fn literal(case: &Case) -> Option<(TokenStream, u32)> {
    match *case {
        Case::Text(ref text) => Some((quote!(#text), text.as_str().hash())),
        Case::Float(bits) => Some((format!("{:?}", f64::from_bits(bits)).parse().ok()?, f64::from_bits(bits).hash())),
        Case::Big(value) => Some((quote!(#value), value.hash())),
        Case::Symbol(_) | Case::Int(_) => None,
    }
}
