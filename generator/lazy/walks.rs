//! Procedures that only walk down their arguments, such as a comparison of numerals or a search of a list.
//!
//! They borrow each part instead of counting it, and what they demand is updated in the cell that holds it. Every so
//! often they let go of what lies behind them, so that walking a long stream takes no more memory than before.

use super::Module;
use super::scope::{Emitter, Holding};
use crate::analysis::SymbolId;
use crate::plan::{Ending, Firing, Op, Step, Value, steps_in};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Module<'_, '_> {
    /// Whether a firing only calls its own procedure again, on parts of the arguments.
    pub fn descends(&self, symbol: SymbolId, firing: &Firing<'_>) -> bool {
        let Ending::Return(Op::Call { symbol: callee, arguments, .. }) = &firing.ending else { return false };
        let parameters = &self.plan.procedures[&symbol].parameters;
        let is_part =
            |&value: &Value| matches!(value, Value::Local(part) if parameters.contains(&self.plan.root(part)));
        *callee == symbol && firing.lets.is_empty() && !arguments.is_empty() && arguments.iter().all(is_part)
    }

    pub fn walks(&self, symbol: SymbolId) -> bool {
        let procedure = &self.plan.procedures[&symbol];
        let builds_nothing = |firing: &Firing<'_>| firing.lets.iter().all(|step| matches!(step.op, Op::Constant(_)));
        self.calls_directly(symbol)
            && !steps_in(procedure.block()).any(|step| matches!(step, Step::Each(_)))
            && procedure.firings().any(|firing| self.descends(symbol, firing))
            && procedure.firings().all(|firing| firing.cold || builds_nothing(firing))
    }
}

impl Emitter<'_, '_, '_> {
    /// The signature and body of a procedure that walks.
    pub fn walk(&mut self, parameters: &[Ident], block: &[Step<'_>]) -> TokenStream {
        self.is_walking = true;
        self.scope.variables.iter_mut().for_each(|parameter| parameter.holding = Holding::Borrowed);
        let (check, body) = (super::procedure::limit_check(), self.block(block, None));
        let label = self.has_jump.then(|| quote!('rules:));
        quote! {
            (cx: &Graph<'_>, #(#parameters: Node),*) -> Node {
                let mut held = [#(#parameters),*];
                #label loop {
                    #check
                    let [#(mut #parameters),*] = held.each_ref();
                    'walk: for _ in 0..Graph::STRIDE { #body }
                    held = [#(#parameters.clone()),*];
                }
            }
        }
    }

    /// The code for a firing that descends.
    pub fn descent(&mut self, arguments: &[Value]) -> TokenStream {
        let arguments: Vec<TokenStream> = arguments.iter().map(|&argument| self.borrow(argument)).collect();
        let assignment = self.assign_parameters(&arguments);
        quote!(#assignment continue 'walk;)
    }
}
