//! Procedures that only walk down their arguments, such as a comparison of numerals or a search of a list.
//!
//! They borrow each part instead of counting it, and what they demand is updated in the cell that holds it. Every so
//! often they let go of what lies behind them, so that walking a long stream takes no more memory than before.

use super::procedure::limit_check;
use super::{Emitter, Module};
use crate::analysis::SymbolId;
use crate::emit::scope::{Holding, Terms};
use crate::plan::{Ending, Firing, Op, Procedure, Step, Value, steps_in};
use proc_macro2::TokenStream;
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
        self.may_jump(symbol)
            && !procedure.has_parts
            && !steps_in(procedure.block()).any(|step| matches!(step, Step::Each(_)))
            && procedure.firings().any(|firing| self.descends(symbol, firing))
            && procedure.firings().all(|firing| firing.cold || builds_nothing(firing))
    }
}

impl Emitter<'_, '_> {
    pub fn is_walking(&self) -> bool {
        self.symbol.is_some_and(|symbol| self.module.facts.walkers.contains(&symbol))
    }

    /// The signature and body of a procedure that walks.
    pub fn walk(&mut self, symbol: SymbolId, procedure: &Procedure<'_>) -> TokenStream {
        let parameters = self.bind_all(&procedure.parameters, Holding::Borrowed);
        let (check, body) = (limit_check(), self.block(procedure.block(), None));
        let jumps =
            |firing: &Firing<'_>| self.jump_arguments(firing).is_some() && !self.module.descends(symbol, firing);
        let label = procedure.firings().any(jumps).then(|| quote!('rules:));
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

    /// The code for a firing, if it descends.
    pub fn descent(&self, firing: &Firing<'_>) -> Option<TokenStream> {
        self.symbol.filter(|&symbol| self.is_walking() && self.module.descends(symbol, firing))?;
        let arguments: Vec<TokenStream> = self.jump_arguments(firing)?.iter().map(|&it| self.read(it)).collect();
        let assignment = self.assign(&arguments);
        Some(quote!(#assignment continue 'walk;))
    }
}
