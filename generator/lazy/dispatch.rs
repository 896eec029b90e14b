//! How the runtime reaches each `call_f`.

use super::Module;
use crate::analysis::Form;
use proc_macro2::TokenStream;
use quote::{format_ident, quote};

impl Module<'_, '_> {
    pub fn dispatch(&self) -> Vec<TokenStream> {
        let (mut arms, mut ac_arms, mut seeing) = (Vec::new(), Vec::new(), Vec::new());
        for (&symbol, procedure) in &self.plan.procedures {
            let (tag, call, form) =
                (self.names.tag(symbol), self.names.procedure(symbol), self.plan.symbols[symbol].form);
            let mut arguments: Vec<_> =
                (1..=procedure.parameters.len()).map(|number| format_ident!("a{number}")).collect();
            let mut open = (!arguments.is_empty()).then(|| quote!(let [#(#arguments),*] = cx.open(term);));
            let fresh = (form == Form::Variable).then(|| quote!(| tag::FRESH_VARIABLE));
            seeing.extend(self.sees_notes(symbol).then(|| quote!(#tag #fresh)));
            let detach = format_ident!("{}", if self.keeps_history(symbol) { "detach_normalised" } else { "detach" });
            let detach = self.takes_occurrence(symbol).then(|| quote!(let (term, occurrence) = cx.#detach(term);));
            let occurrence = detach.as_ref().map(|_| format_ident!("occurrence"));
            match form {
                Form::Ac { .. } => {
                    ac_arms.push(quote!(#tag => { #detach #call(cx, term, complete, #occurrence) }));
                    continue;
                }
                Form::Variable => (open, arguments) = (None, vec![format_ident!("term")]),
                Form::Fixed { .. } | Form::Unit { .. } => {}
            }
            arguments.extend(occurrence);
            arms.push(quote!(#tag #fresh => |cx, term| { #detach #open #call(cx, #(#arguments),*) },));
        }
        let sees_notes = is_among(quote!(tag), seeing);
        vec![
            // Each arm is a function of its own. Otherwise every level of a chain of demands would hold a frame for all.
            quote! {
                /// Tries the rules at the top of a term.
                fn rewrite(cx: &Graph<'_>, term: Node) -> Node {
                    let procedure: fn(&Graph<'_>, Node) -> Node = match term.tag() {
                        #(#arms)*
                        _ => |cx, term| cx.builtin(term),
                    };
                    procedure(cx, term)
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
            quote!(fn sees_notes(tag: Tag) -> bool { #sees_notes }),
            quote!(
                static PROCEDURES: Procedures =
                    Procedures { rewrite, rewrite_ac, prepare_operand, prepares, prepare_conjunct, seeks, sees_notes };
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

/// An expression for whether `subject` fits one of these patterns.
pub fn is_among(subject: TokenStream, patterns: impl IntoIterator<Item = TokenStream>) -> TokenStream {
    let patterns: Vec<TokenStream> = patterns.into_iter().collect();
    if patterns.is_empty() { quote!(false) } else { quote!(matches!(#subject, #(#patterns)|*)) }
}
