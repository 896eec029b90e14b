//! The firing of a rule: the matched terms are taken apart, so that what the body does not use is freed before it runs.

use super::Emitter;
use crate::emit::parts::Exits;
use crate::emit::procedure::assignment;
use crate::emit::scope::{Holding, Terms};
use crate::plan::{Ending, Firing, Local, Op, Value, count_locals};
use proc_macro2::{Ident, TokenStream};
use quote::{ToTokens, quote};
use std::collections::HashMap;

pub fn commit(emitter: &mut Emitter<'_, '_>, firing: &Firing<'_>) -> TokenStream {
    let Ending::Return(result) = &firing.ending else { unreachable!("a draft has no jumps") };
    let mut uses = count_locals(firing.ops().flat_map(Op::uses).map(|(value, _)| value));
    // A term that stays, and one that the body makes for a single use, have no other occurrence.
    let made = firing.lets.iter().map(|step| step.local).filter(|local| uses.get(local) == Some(&1));
    let sole: Vec<Local> = if firing.rule.is_some() { made.collect() } else { uses.keys().copied().collect() };

    let drops = !firing.lets.is_empty() || matches!(result, Op::Call { .. } | Op::Without { .. });
    let mut code = Release { emitter, uses: &uses, clones: quote!(), moves: quote!() }.all(drops);
    // The last use of a local gives it up.
    let mut take = |emitter: &mut Emitter<'_, '_>, value: Value| {
        let Value::Local(local) = value else { return (emitter.copy(value), true) };
        let left = uses.get_mut(&local).expect("the uses were counted");
        *left -= 1;
        let node = if *left == 0 && emitter.is_owned(local) { emitter.take(local) } else { emitter.copy(local) };
        (node, sole.contains(&local))
    };
    for step in &firing.lets {
        let value = emitter.op(&step.op, Some(step.local), &mut take);
        code.extend(emitter.define(step.local, Holding::Owned, &value));
    }
    if let Some(arguments) = emitter.jump_arguments(firing) {
        let arguments: Vec<TokenStream> = arguments.iter().map(|&argument| take(emitter, argument).0).collect();
        if let Some(exit) = emitter.exit_to_restart(&arguments) {
            return quote!(#code #exit);
        }
        let assignment =
            if emitter.is_walking() { quote!(held = [#(#arguments),*];) } else { emitter.assign(&arguments) };
        return quote!(#code #assignment continue 'rules;);
    }
    let value = emitter.op(result, None, &mut take);
    code.extend(emitter.finish(&value));
    code
}

impl Exits for Emitter<'_, '_> {
    fn finish(&self, result: &TokenStream) -> TokenStream {
        match self.symbol {
            Some(symbol) if self.plan.symbols[symbol].is_ac() => quote!(return Outcome::Fired(#result);),
            _ => self.exit_with(result).unwrap_or_else(|| quote!(return #result;)),
        }
    }

    fn is_jump(&self, firing: &Firing<'_>) -> bool {
        self.jump_arguments(firing).is_some()
    }

    fn restart(&self) -> TokenStream {
        let targets = self.targets();
        quote!((#(#targets,)*) = exit; continue 'rules;)
    }
}

impl Emitter<'_, '_> {
    /// Those of the procedure's call of itself, if the firing ends in one.
    pub fn jump_arguments<'f>(&self, firing: &'f Firing<'_>) -> Option<&'f [Value]> {
        let Ending::Return(Op::Call { symbol, arguments, .. }) = &firing.ending else { return None };
        (self.symbol == Some(*symbol) && self.module.may_jump(*symbol)).then_some(arguments)
    }

    pub fn assign(&self, arguments: &[TokenStream]) -> TokenStream {
        assignment(&self.targets(), arguments)
    }

    /// The variables of the parameters.
    fn targets(&self) -> Vec<Ident> {
        let first_binding = |parameter: &Local| {
            let superseded = self.scope.superseded.iter().find(|(local, _)| local == parameter);
            superseded.map_or_else(|| self.ident(*parameter), |(_, variable)| variable.ident.clone())
        };
        self.parameters().iter().map(first_binding).collect()
    }
}

/// Makes each local that a firing uses an owned one.
struct Release<'r, 'm, 'p> {
    emitter: &'r mut Emitter<'m, 'p>,
    uses: &'r HashMap<Local, usize>,
    /// What is cloned is still borrowed from the terms that are opened, so it comes first.
    clones: TokenStream,
    moves: TokenStream,
}

impl Release<'_, '_, '_> {
    /// With `drops`, the locals that the firing does not use go now.
    fn all(mut self, drops: bool) -> TokenStream {
        let drop = |name: &dyn ToTokens| drops.then(|| quote!(drop(#name);));
        for (_, variable) in self.emitter.scope.superseded.iter().filter(|old| old.1.holding == Holding::Owned) {
            self.moves.extend(drop(&variable.ident));
        }
        for local in self.emitter.owned_locals() {
            if self.is_needed(local) {
                self.release(local)
            } else {
                self.moves.extend(drop(&self.emitter.ident(local)))
            }
        }
        if self.emitter.is_walking() {
            self.emitter.parameters().iter().for_each(|&parameter| self.clone_used(parameter));
            self.moves.extend(drop(&quote!(held)));
        }
        let Release { clones, moves, .. } = self;
        quote!(#clones #moves)
    }

    /// The arguments of each match of a compound. One that has been bound anew is no longer a part of it.
    fn matches(&self, local: Local) -> Vec<Vec<Option<Local>>> {
        let scope = &self.emitter.scope;
        let part = |&part: &Local| scope.superseded.iter().all(|old| old.0 != part).then_some(part);
        let matches = scope.matched.iter().filter(|(subject, _)| *subject == local);
        matches.map(|(_, arguments)| arguments.iter().map(part).collect()).collect()
    }

    fn parts(&self, local: Local) -> impl Iterator<Item = Local> + use<> {
        self.matches(local).into_iter().flatten().flatten()
    }

    fn is_needed(&self, local: Local) -> bool {
        self.uses.contains_key(&local) || self.parts(local).any(|part| self.is_needed(part))
    }

    /// For an owned local that the firing needs, whole or in part.
    fn release(&mut self, local: Local) {
        let matches = self.matches(local);
        let ([arguments], false) = (&matches[..], self.uses.contains_key(&local)) else {
            return self.parts(local).for_each(|part| self.clone_used(part));
        };
        let needed: Vec<_> = arguments.iter().map(|part| part.filter(|&part| self.is_needed(part))).collect();
        let subject = self.emitter.take(local);
        let mut own = |part| self.emitter.bind(part, Holding::Owned).into_token_stream();
        let names = needed.iter().map(|part| part.map_or_else(|| quote!(_), &mut own));
        self.moves.extend(quote!(let [#(#names),*] = cx.open(#subject);));
        needed.into_iter().flatten().for_each(|part| self.release(part));
    }

    /// Clones what the firing uses of a borrowed local.
    fn clone_used(&mut self, local: Local) {
        self.parts(local).for_each(|part| self.clone_used(part));
        if self.uses.contains_key(&local) {
            let clone = self.emitter.copy(local);
            self.clones.extend(self.emitter.define(local, Holding::Owned, &clone));
        }
    }
}
