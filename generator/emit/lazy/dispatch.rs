//! How the runtime reaches each `call_f`.

use super::Module;
use proc_macro2::TokenStream;
use quote::quote;

impl Module<'_, '_> {
    pub fn dispatch(&self) -> Vec<TokenStream> {
        let (mut arms, mut ac_arms, mut seeing) = (Vec::new(), Vec::new(), Vec::new());
        for &symbol in self.plan.procedures.keys() {
            let (tags, call) = (self.tags_of(symbol), self.names.procedure(symbol));
            let (open, arguments) = self.arguments_of(symbol, &quote!(open));
            seeing.extend(self.sees_notes(symbol).then(|| tags.clone()));
            let detach = if self.keeps_history(symbol) { quote!(detach_normalised) } else { quote!(detach) };
            let detach = self.takes_occurrence(symbol).then(|| quote!(let (term, occurrence) = cx.#detach(term);));
            let occurrence = detach.as_ref().map(|_| quote!(occurrence));
            if self.plan.symbols[symbol].is_ac() {
                ac_arms.push(quote!(#tags => { #detach #call(cx, term, complete, #occurrence) }));
            } else {
                arms.push(quote!(#tags => |cx, term| { #detach #open #call(cx, #(#arguments,)* #occurrence) },));
            }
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
