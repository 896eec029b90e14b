//! A procedure that is too large for one Rust function has parts: closures that are compiled apart.
//!
//! A part only borrows the terms around it. It gives `None` if no rule in it fires.

use super::Backend;
use super::scope::{Emitter, Holding};
use crate::plan::{Firing, Selection, Step};
use proc_macro2::TokenStream;
use quote::quote;

/// How a back end ends a procedure on behalf of a part.
pub trait Exits {
    /// Returns a result.
    fn finish(&self, result: &TokenStream) -> TokenStream;

    fn is_jump(&self, firing: &Firing<'_>) -> bool;

    /// Gives the parameters the values in the tuple `exit`, and starts again.
    fn restart(&self) -> TokenStream;
}

impl<F> Emitter<'_, '_, F> {
    pub fn has_parts(&self) -> bool {
        self.symbol.is_some_and(|symbol| self.plan.procedures[&symbol].has_parts)
    }

    /// In a part: leaves it with a result.
    pub fn exit_with(&self, result: &TokenStream) -> Option<TokenStream> {
        let exit = if *self.jumps.get()? { quote!(ControlFlow::Break(#result)) } else { result.clone() };
        self.scope.is_apart.then(|| quote!(return Some(#exit);))
    }

    /// In a part: leaves it with new values for the parameters.
    pub fn exit_to_restart(&self, values: &[TokenStream]) -> Option<TokenStream> {
        self.scope.is_apart.then(|| quote!(return Some(ControlFlow::Continue((#(#values,)*)));))
    }
}

impl<F> Emitter<'_, '_, F>
where
    Self: Backend,
{
    pub fn steps_apart(&mut self, steps: &[Step<'_>], selection: Option<&Selection<'_>>) -> TokenStream {
        let Some(selection) = selection else { return self.apart(|emitter| emitter.block(steps, None)) };
        let code = self.lending(|emitter| emitter.block(steps, Some(selection)));
        if selection.propagates {
            return quote!(apart(|| { #code }););
        }
        quote!(if let found @ Some(_) = apart(|| 'search: { #code None }) { break 'search found; })
    }

    pub fn apart(&mut self, emit: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        let jumps = *self.jumps.get_or_init(|| {
            self.symbol.is_some_and(|symbol| self.plan.procedures[&symbol].firings().any(|firing| self.is_jump(firing)))
        });
        let code = self.lending(|emitter| {
            emitter.scope.is_apart = true;
            emit(emitter)
        });
        let part = quote!(apart(|| { #code None }));
        if self.scope.is_apart {
            return quote!(if let exit @ Some(_) = #part { return exit; });
        }
        let finish = self.finish(&quote!(exit));
        match jumps.then(|| self.restart()) {
            None => quote!(if let Some(exit) = #part { #finish }),
            Some(restart) => quote!(match #part {
                Some(ControlFlow::Break(exit)) => { #finish }
                Some(ControlFlow::Continue(exit)) => { #restart }
                None => {}
            }),
        }
    }

    fn lending(&mut self, emit: impl FnOnce(&mut Self) -> TokenStream) -> TokenStream {
        self.nested(|emitter| {
            let scope = &mut emitter.scope;
            let variables = scope.variables.values_mut().chain(scope.superseded.iter_mut().map(|old| &mut old.1));
            variables.filter(|variable| variable.holding == Holding::Owned).for_each(|it| it.holding = Holding::Lent);
            scope.loops = 0;
            emit(emitter)
        })
    }
}
