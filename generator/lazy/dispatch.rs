//! How the runtime reaches each `call_f`.

use super::Module;
use crate::analysis::Form;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

impl Module<'_, '_> {
    pub fn dispatch(&self) -> Vec<TokenStream> {
        let (mut arms, mut ac_arms) = (Vec::new(), Vec::new());
        for (&symbol, procedure) in &self.plan.procedures {
            let (tag, call, form) =
                (self.names.tag(symbol), self.names.procedure(symbol), self.plan.symbols[symbol].form);
            let mut arguments: Vec<_> =
                (1..=procedure.parameters.len()).map(|number| format_ident!("a{number}")).collect();
            let mut open = (!arguments.is_empty()).then(|| quote!(let [#(#arguments),*] = cx.open(term);));
            let fresh = (form == Form::Variable).then(|| quote!(| tag::FRESH_VARIABLE));
            match form {
                Form::Ac { .. } => {
                    ac_arms.push(quote!(#tag => #call(cx, term, complete),));
                    continue;
                }
                Form::Variable => (open, arguments) = (None, vec![format_ident!("term")]),
                Form::Fixed { .. } | Form::Unit { .. } => {}
            }
            let detach = self.takes_occurrence(symbol).then(|| quote!(let (term, occurrence) = cx.occurrence(term);));
            arguments.extend(detach.as_ref().map(|_| format_ident!("occurrence")));
            arms.push(quote!(#tag #fresh => { #detach #open #call(cx, #(#arguments),*) }));
        }
        vec![
            quote! {
                /// Tries the rules at the top of a term.
                fn rewrite(cx: &Graph<'_>, term: Node) -> Node {
                    match term.tag() {
                        #(#arms)*
                        _ => cx.builtin(term),
                    }
                }
            },
            quote! {
                /// Tries the rules of an AC operator from its active operands.
                fn rewrite_ac(cx: &Graph<'_>, term: Node, complete: bool) -> Outcome {
                    match term.tag() {
                        #(#ac_arms)*
                        _ => Outcome::Stays(term),
                    }
                }
            },
            quote!(
                static PROCEDURES: Procedures = Procedures { rewrite, rewrite_ac, prepare_operand, prepare_conjunct };
            ),
            quote! {
                fn solve(cx: &Engine, goal: Term) -> Term {
                    PROCEDURES.solve(cx, goal)
                }
            },
            quote! {
                fn apply(cx: &Engine, term: Term, _: Origin) -> Term {
                    solve(cx, term.raw())
                }
            },
        ]
    }
}
