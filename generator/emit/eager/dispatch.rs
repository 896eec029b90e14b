//! How the runtime reaches each `call_f`.

use super::Module;
use super::procedure::limit_check;
use crate::plan::Body;
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Module<'_, '_> {
    pub fn apply(&self) -> TokenStream {
        let arms = self.plan.procedures.iter().map(|(&symbol, procedure)| {
            let (tags, call) = (self.tags_of(symbol), self.names.procedure(symbol));
            let (open, parts) = self.arguments_of(symbol, &quote!(unpack));
            let pass = |(part, &owned): (&Ident, &bool)| if owned { quote!(#part) } else { quote!(#part.view()) };
            let arguments =
                parts.iter().zip(&procedure.owned).map(pass).chain(procedure.takes_origin.then(|| quote!(origin)));
            let mut result = quote!(#call(cx, #(#arguments),*));
            if matches!(procedure.body, Body::Foreign(_)) {
                result = quote!(cx.annotate(#result, origin.notes().owned()));
            }
            quote!(#tags => { #open #result })
        });
        let check = limit_check();
        quote! {
            /// Tries the rules for a term whose arguments are normal.
            fn apply(cx: &Engine, term: Term, origin: Origin) -> Term {
                #check
                match term.tag() {
                    #(#arms)*
                    _ => builtin::rewrite(cx, term, origin),
                }
            }
        }
    }
}
