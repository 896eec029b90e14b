//! The firing of a rule: the matched terms are taken apart, so that what the body does not use is freed before it runs.

use super::scope::{Emitter, Holding};
use crate::plan::{Ending, Firing, Local, Op, Value};
use proc_macro2::TokenStream;
use quote::quote;
use std::collections::HashMap;

impl Emitter<'_, '_, '_> {
    pub fn firing(&mut self, firing: &Firing<'_>) -> TokenStream {
        let Ending::Return(result) = &firing.ending else { unreachable!("a draft has no jumps") };
        if let (Some(symbol), Op::Call { arguments, .. }) = (self.symbol, result)
            && self.is_walking
            && self.module.descends(symbol, firing)
        {
            return self.descent(arguments);
        }
        let mut uses = HashMap::new();
        for (value, _) in firing.ops().flat_map(Op::uses) {
            if let Value::Local(local) = value {
                *uses.entry(local).or_default() += 1;
            }
        }
        // A term that stays, and one that the body makes for a single use, have no other occurrence.
        let made = firing.lets.iter().map(|step| step.local).filter(|local| uses.get(local) == Some(&1));
        let sole: Vec<Local> = if firing.rule.is_some() { made.collect() } else { uses.keys().copied().collect() };
        let uses_in_procedure = std::mem::replace(&mut self.uses, uses);
        let mut take = |emitter: &mut Self, value| emitter.take(value, &sole);

        let mut code =
            self.release_all(!firing.lets.is_empty() || matches!(result, Op::Call { .. } | Op::Without { .. }));
        for step in &firing.lets {
            let value = self.op(&step.op, Some(step.local), &mut take);
            let name = self.bind(step.local, Holding::Owned);
            code.extend(quote!(let #name = #value;));
        }
        code.extend(match result {
            Op::Call { symbol, arguments, .. }
                if self.symbol == Some(*symbol) && self.module.calls_directly(*symbol) =>
            {
                let arguments: Vec<TokenStream> = arguments.iter().map(|&argument| take(self, argument).0).collect();
                self.jump(&arguments)
            }
            _ => {
                let value = self.op(result, None, &mut take);
                match self.symbol {
                    Some(symbol) if self.module.plan.symbols[symbol].is_ac() => quote!(return Outcome::Fired(#value);),
                    Some(_) => quote!(return #value;),
                    None => value,
                }
            }
        });
        self.uses = uses_in_procedure;
        code
    }

    /// A call of the procedure itself.
    fn jump(&mut self, arguments: &[TokenStream]) -> TokenStream {
        self.has_jump = true;
        let assignment =
            if self.is_walking { quote!(held = [#(#arguments),*];) } else { self.assign_parameters(arguments) };
        quote!(#assignment continue 'rules;)
    }

    pub fn assign_parameters(&self, arguments: &[TokenStream]) -> TokenStream {
        let parameters = self.scope.variables[..self.parameters().len()].iter().map(|variable| &variable.name);
        match arguments {
            [] => quote!(),
            [argument] => quote!(#(#parameters)* = #argument;),
            _ => quote!((#(#parameters),*) = (#(#arguments),*);),
        }
    }

    /// The last use of a local gives it up.
    fn take(&mut self, value: Value, sole: &[Local]) -> (TokenStream, bool) {
        let Value::Local(local) = value else { return (self.copy(value), true) };
        let left = self.uses.get_mut(&local).expect("the uses were counted");
        *left -= 1;
        let is_last = *left == 0 && self.variable(local).holding == Holding::Owned;
        let name = self.variable(local).name.clone();
        (if is_last { quote!(#name) } else { quote!(#name.clone()) }, sole.contains(&local))
    }

    /// Makes each local that the firing uses an owned one. With `drops`, all others go now.
    fn release_all(&mut self, drops: bool) -> TokenStream {
        let owned = self.scope.variables.iter().filter(|variable| variable.holding == Holding::Owned);
        let owned: Vec<_> = owned.map(|variable| (variable.local, variable.name.clone())).collect();
        // What is cloned is still borrowed from the terms that are opened, so it comes first.
        let (mut clones, mut moves) = (TokenStream::new(), TokenStream::new());
        for (local, name) in owned {
            match local.filter(|&local| self.is_needed(local)) {
                Some(local) => self.release(local, &mut clones, &mut moves),
                None => moves.extend(drops.then(|| quote!(drop(#name);))),
            }
        }
        if self.is_walking {
            for parameter in self.parameters().to_vec() {
                clones.extend([self.clone_parts(parameter), self.clone_if_used(parameter)]);
            }
            moves.extend(drops.then(|| quote!(drop(held);)));
        }
        quote!(#clones #moves)
    }

    fn parts(&self, local: Local) -> impl Iterator<Item = Local> {
        let matches = self.scope.matched.iter().filter(move |(subject, _)| *subject == local);
        matches.flat_map(|(_, arguments)| arguments.iter().flatten().copied())
    }

    fn is_needed(&self, local: Local) -> bool {
        self.uses.contains_key(&local) || self.parts(local).any(|part| self.is_needed(part))
    }

    /// For an owned local that the firing needs, whole or in part.
    fn release(&mut self, local: Local, clones: &mut TokenStream, moves: &mut TokenStream) {
        let matches: Vec<_> = self.scope.matched.iter().filter(|(subject, _)| *subject == local).cloned().collect();
        let ([(_, arguments)], false) = (&matches[..], self.uses.contains_key(&local)) else {
            return clones.extend(self.clone_parts(local));
        };
        let needed: Vec<Option<Local>> =
            arguments.iter().map(|part| part.filter(|&part| self.is_needed(part))).collect();
        let names: Vec<TokenStream> =
            needed.iter().map(|part| part.map_or_else(|| quote!(_), |part| self.own(part))).collect();
        let subject = self.variable(local).name.clone();
        moves.extend(quote!(let [#(#names),*] = cx.open(#subject);));
        needed.into_iter().flatten().for_each(|part| self.release(part, clones, moves));
    }

    /// Clones what the firing uses from inside a term that stays whole.
    fn clone_parts(&mut self, local: Local) -> TokenStream {
        let mut code = TokenStream::new();
        for part in self.parts(local).collect::<Vec<_>>() {
            code.extend([self.clone_parts(part), self.clone_if_used(part)]);
        }
        code
    }

    fn clone_if_used(&mut self, local: Local) -> TokenStream {
        if !self.uses.contains_key(&local) {
            return TokenStream::new();
        }
        let (clone, name) = (self.copy(Value::Local(local)), self.own(local));
        quote!(let #name = #clone;)
    }

    fn own(&mut self, local: Local) -> TokenStream {
        let variable = self.variable(local);
        variable.holding = Holding::Owned;
        let name = &variable.name;
        quote!(#name)
    }
}
