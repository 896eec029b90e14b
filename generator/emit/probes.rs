//! What only a debug build has: its probes, a function that explains each rule, and the catalogue of the rules.

use super::names::SymbolNames;
use super::ops::template;
use super::scope::{Emitter, Holding, number};
use crate::check::head_functor;
use crate::plan::{Explanation, Local, Picture, Plan, Probe, Shown, Value, steps_in};
use crate::rules::{Arity, Rule, Term};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// A probe as a call on `engine`. `terms` has each of [`Probe::reads`], borrowed.
pub fn call(
    engine: &TokenStream,
    probe: &Probe,
    terms: &[TokenStream],
    mut name_slots: impl FnMut(&[Local]) -> Vec<Ident>,
) -> TokenStream {
    let mut fill = |picture: &Picture| -> TokenStream {
        let hand_over = |(shown, term): (&Shown, &TokenStream)| match shown {
            Shown::Term(_) => quote!(.term(#term)),
            Shown::Rest(_, slots) => {
                let slots = name_slots(slots);
                quote!(#(.but(#slots))*.rest(#term))
            }
        };
        picture.holes.iter().zip(terms).map(hand_over).collect()
    };
    match probe {
        Probe::Fires { rule, picture } => {
            let (rule, values, parts) = (number(*rule), fill(picture), template(&picture.parts));
            quote!(#engine.fires(#rule, |__probe| __probe #values.fired(#parts)))
        }
        Probe::GivesUp { rule } => {
            let rule = number(*rule);
            quote!(#engine.gives_up(#rule))
        }
        Probe::Enter { rule, in_guard } => {
            let rule = optional(rule.map(number));
            quote!(#engine.enter(#rule, #in_guard))
        }
        Probe::Leave => quote!(#engine.leave()),
        Probe::Constant(index) => {
            let (build, index) = (format_ident!("constant_{index}"), number(*index));
            quote!(#engine.renew_constant(#index, #build))
        }
        Probe::Reaches { rank, sentence, picture } => {
            let (rank, values, parts) = (number(*rank), fill(picture), template(&picture.parts));
            quote!(#engine.reaches(#rank, |__probe| __probe #values.or_else(#sentence, #parts)))
        }
    }
}

fn optional(value: Option<impl quote::ToTokens>) -> TokenStream {
    value.map_or_else(|| quote!(None), |value| quote!(Some(#value)))
}

/// The constant `CATALOGUE`, and the functions that it names, of which `explain` gives the signature and body.
pub fn catalogue(
    rules: &[Rule],
    plan: &Plan<'_>,
    names: &SymbolNames,
    explain: impl Fn(&Explanation<'_>) -> TokenStream,
) -> Vec<TokenStream> {
    let (mut items, mut entries) = (Vec::new(), Vec::new());
    for (index, (rule, explanation)) in rules.iter().zip(&plan.explanations).enumerate() {
        let (why, head) = (format_ident!("why_{index}"), names.tag(explanation.symbol));
        let function = explain(explanation);
        items.push(quote!(fn #why #function));
        let (name, file, line) = (optional(rule.name.as_ref()), &rule.source.file, number(rule.source.line));
        let (bundled, propagates, symbols) = (rule.source.bundled, rule.propagates, symbols(&rule.head));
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
        let name = &functor.name;
        quote!((#name, #arity))
    };
    functors.map(entry).collect()
}

pub fn explain(explanation: &Explanation<'_>, plan: &Plan<'_>, names: &SymbolNames) -> TokenStream {
    let mut emitter = Emitter::new(plan, names, None);
    for value in steps_in(&explanation.block).flat_map(|step| step.reads()) {
        if let Value::Local(local) = value {
            *emitter.use_counts.entry(local).or_default() += 1;
        }
    }
    let (cx, origin) = (emitter.cx.clone(), emitter.origin.clone());
    let term = emitter.bind(explanation.term, Holding::Borrowed);
    let body = emitter.block(&explanation.block, None);
    emitter.bindings.resolve(quote!((#cx: &Engine, #term: Ref<'_>, #origin: &Origin) { #body }))
}
