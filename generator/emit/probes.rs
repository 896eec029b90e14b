//! What only a debug build has: its probes, a function that explains each rule, and the catalogue of the rules.

use super::literals::{number, optional, template};
use super::module::Module;
use super::procedure::Functions;
use super::scope::Emitter;
use crate::check::head_functor;
use crate::plan::{Picture, Probe, Shown};
use crate::rules::{Arity, Rule, Term};
use cadmium_runtime::syntax::plain_name;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

impl<F> Emitter<'_, '_, F> {
    /// A probe as a call with `engine`. `terms` has each of [`Probe::reads`], borrowed.
    pub fn probe(&self, engine: &TokenStream, probe: &Probe, terms: &[TokenStream]) -> TokenStream {
        let fill = |picture: &Picture| -> TokenStream {
            let hand_over = |(shown, term): (&Shown, &TokenStream)| match shown {
                Shown::Term(_) => quote!(.term(#term)),
                Shown::Rest(_, slots) => {
                    let slots = self.idents(slots);
                    quote!(#(.but(#slots))*.rest(#term))
                }
            };
            picture.holes.iter().zip(terms).map(hand_over).collect()
        };
        match probe {
            Probe::Fires { rule, picture } => {
                let (rule, values, parts) = (self.module.entry(*rule), fill(picture), template(&picture.parts));
                quote!(probes::fires(#engine, #rule, |__probe| __probe #values.fired(#parts)))
            }
            Probe::GivesUp { rule } => {
                let rule = self.module.entry(*rule);
                quote!(probes::gives_up(#engine, #rule))
            }
            Probe::Enter { rule, in_guard } => {
                let rule = optional(rule.map(|rule| self.module.entry(rule)).map(|rule| quote!(#rule as u32)));
                quote!(probes::enter(#engine, #rule, #in_guard))
            }
            Probe::Leave => quote!(probes::leave(#engine)),
            Probe::Constant(index) => {
                let constant = self.module.constant_and_builder(*index);
                quote!(probes::renew_constant(#engine, #constant))
            }
            Probe::Reaches { rank, sentence, picture } => {
                let (rank, values, parts) = (number(*rank), fill(picture), template(&picture.parts));
                quote!(probes::reaches(#engine, #rank, |__probe| __probe #values.or_else(#sentence, #parts)))
            }
        }
    }
}

impl<'m, 'p: 'm, F: 'm> Module<'m, 'p, F>
where
    Emitter<'m, 'p, F>: Functions,
{
    /// The constant `CATALOGUE`, and the functions that it names.
    pub fn catalogue(&'m self) -> Vec<TokenStream> {
        let (mut items, mut entries) = (Vec::new(), Vec::new());
        for (index, explanation) in self.plan.explanations.iter().enumerate() {
            let (why, head) = (format_ident!("why_{index}"), self.names.tag(explanation.symbol));
            let emitter = Emitter::new(self, None, &explanation.block);
            items.push(emitter.function(&why, |emitter| emitter.explanation(explanation)));
            let Rule { name, source, propagates, head: pattern, .. } = explanation.rule;
            let (name, file, line) = (optional(name.as_ref()), &source.file, number(source.line));
            let (bundled, symbols) = (source.bundled, symbols(pattern));
            entries.push(quote! {
                RuleEntry {
                    name: #name,
                    file: #file,
                    line: #line,
                    bundled: #bundled,
                    propagates: #propagates,
                    head: #head,
                    symbols: &[#(#symbols),*],
                    why: #why,
                }
            });
        }
        items.push(quote!(pub(super) const CATALOGUE: &[RuleEntry] = &[#(#entries),*];));
        items
    }
}

/// The functor of a head, and those of its operands if it is AC.
fn symbols(mut head: &Term) -> Vec<TokenStream> {
    while let Term::Named(_, inner) | Term::Annotated(inner, _) = head {
        head = inner;
    }
    let operands = match head {
        Term::Apply(functor, operands) if functor.arity == Arity::Ac => operands.as_slice(),
        _ => &[],
    };
    let functors = [head].into_iter().chain(operands).filter_map(head_functor);
    let entry = |functor: &crate::rules::Functor| {
        let arity = optional(if let Arity::Fixed(arity) = functor.arity { Some(number(arity)) } else { None });
        let name = plain_name(&functor.name);
        quote!((#name, #arity))
    };
    functors.map(entry).collect()
}
