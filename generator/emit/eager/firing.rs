//! A firing, with its reference counting (after Reinking, Xie, de Moura and Leijen, "Perceus").
//!
//! Once a rule is certain to fire, each owned term is opened, kept or dropped, so that the body gets its parts with as
//! few counts as possible. The body then gives up each term at its last use, and builds in the cells it has opened.

use super::Emitter;
use super::ops::holding_of;
use super::procedure::limit_check;
use crate::emit::literals::number;
use crate::emit::names::ident;
use crate::emit::parts::Exits;
use crate::emit::procedure::assignment;
use crate::emit::scope::{Holding, Terms};
use crate::plan::{Enclosure, Ending, Firing, Local, Op, Use, Value, call_uses};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::collections::BTreeMap;

/// What a firing does with a local, by the numbers of its steps.
#[derive(Clone, Copy)]
struct Usage {
    last: usize,
    last_owning: Option<usize>,
}

struct Commit<'e, 'a, 'p> {
    emitter: &'e mut Emitter<'a, 'p>,
    code: TokenStream,
    usage: BTreeMap<Local, Usage>,
    /// The owned local that each borrowed one keeps alive.
    lenders: BTreeMap<Local, Local>,
    /// The last step that needs each owned local, itself or through what it lends.
    needed_until: BTreeMap<Local, usize>,
    /// The arities of the compounds to build that have no cell yet.
    wanted: Vec<usize>,
    shells: Vec<(usize, Ident)>,
}

pub fn commit(emitter: &mut Emitter<'_, '_>, firing: &Firing<'_>) -> TokenStream {
    let (steps, mut usage) = (emitter.uses_by_step(firing), BTreeMap::new());
    for (step, &(value, how)) in steps.iter().enumerate().flat_map(|(n, uses)| uses.iter().map(move |u| (n, u))) {
        if let Value::Local(local) = value {
            let known = usage.entry(local).or_insert(Usage { last: step, last_owning: None });
            known.last = step;
            known.last_owning = if emitter.plan.owns(how) { Some(step) } else { known.last_owning };
        }
    }
    let takes_back = firing.rule.is_some() && emitter.takes_back();
    let code = if takes_back { quote!(cx.take_back(misses);) } else { TokenStream::new() };
    let (lenders, needed_until, shells) = Default::default();
    let mut commit = Commit { emitter, code, usage, lenders, needed_until, wanted: firing.allocations(), shells };
    commit.prepare();
    commit.body(firing, &steps);
    commit.code
}

impl Emitter<'_, '_> {
    pub fn has_hole(&self) -> bool {
        self.symbol.is_some_and(|symbol| self.module.facts.with_hole.contains(&symbol))
    }

    pub fn takes_back(&self) -> bool {
        self.symbol.is_some_and(|symbol| self.module.facts.taking_back.contains(&symbol))
    }

    /// A function's term that no rule rewrites is built out of line.
    pub fn unexpectedly_stuck(&self, firing: &Firing<'_>) -> Option<TokenStream> {
        let Firing { rule: None, cold: true, ending: Ending::Return(Op::Build { symbol, arguments, .. }), .. } = firing
        else {
            return None;
        };
        let (tag, arguments) = (self.names.tag(*symbol), arguments.iter().map(|&value| self.read(value)));
        Some(self.finish(&quote!(cx.unmatched(#tag, [#(#arguments),*]))))
    }

    /// The parameters that a jump gives new values, each with its position.
    pub fn assignments(&self, arguments: &[Value]) -> Vec<(usize, Local)> {
        let parameters = self.parameters().iter().copied().enumerate();
        parameters.filter(|&(index, local)| self.has_parts() || arguments[index] != Value::Local(local)).collect()
    }

    /// The steps are the lets, the enclosures, the assignments of a jump, and the parameters that it leaves alone.
    fn uses_by_step(&self, firing: &Firing<'_>) -> Vec<Vec<(Value, Use)>> {
        let mut steps: Vec<_> = firing.ops().map(Op::uses).collect();
        if let (Ending::Repeat { around, arguments, notes, .. }, Some(symbol)) = (&firing.ending, self.symbol) {
            let changes = |usage: Use| match usage {
                Use::Pass(_, index) => self.assignments(arguments).iter().any(|assignment| assignment.0 == index),
                _ => true,
            };
            let (changed, same) =
                call_uses(symbol, arguments, *notes).into_iter().partition(|&(_, usage)| changes(usage));
            steps.extend(around.iter().map(Enclosure::uses).chain([changed, same]));
        }
        steps
    }
}

impl Exits for Emitter<'_, '_> {
    fn finish(&self, result: &TokenStream) -> TokenStream {
        if self.has_hole() {
            return quote!(hole.fill(#result); return result;);
        }
        self.exit_with(result).unwrap_or_else(|| quote!(return #result;))
    }

    fn is_jump(&self, firing: &Firing<'_>) -> bool {
        matches!(firing.ending, Ending::Repeat { .. })
    }

    fn restart(&self) -> TokenStream {
        let (targets, check) = (self.idents(self.parameters()), limit_check());
        let origin = self.symbol.filter(|symbol| self.plan.procedures[symbol].takes_origin).map(|_| quote!(origin,));
        quote!((#(#targets,)* #origin) = exit; #check continue 'rules;)
    }
}

impl Commit<'_, '_, '_> {
    /// Decides the fate of every owned term that the match left in scope.
    fn prepare(&mut self) {
        for root in self.emitter.owned_locals() {
            self.dispose(root, false);
        }
        for (&local, usage) in &self.usage {
            let until = self.needed_until.entry(self.lenders.get(&local).copied().unwrap_or(local)).or_default();
            *until = usage.last.max(*until);
        }
    }

    /// Those of a compound that has been matched.
    fn arguments(&self, local: Local) -> Option<&Vec<Local>> {
        self.emitter.scope.matched.iter().rfind(|matched| matched.0 == local).map(|matched| &matched.1)
    }

    /// The used locals that still borrow from this one.
    fn borrowers(&self, lender: Local) -> Vec<Local> {
        let emitter = &self.emitter;
        let borrows = |&local: &Local| !emitter.is_owned(local) && emitter.plan.ancestors(local).any(|a| a == lender);
        self.usage.keys().copied().filter(borrows).collect()
    }

    /// Whether arguments alone lead from `lender` down to `local`, so that it can be found again.
    fn is_argument_of(&self, local: Local, lender: Local) -> bool {
        let Some(parent) = self.emitter.plan.locals[local.0].parent else { return false };
        let is_argument = self.arguments(parent).is_some_and(|all| all.contains(&local));
        is_argument && (parent == lender || self.is_argument_of(parent, lender))
    }

    /// Whether opening this unused compound frees a cell that the body can build in.
    fn offers_cell(&self, local: Local) -> bool {
        let arguments = self.arguments(local).filter(|_| !self.usage.contains_key(&local));
        arguments.is_some_and(|all| self.wanted.contains(&all.len()) || all.iter().any(|&part| self.offers_cell(part)))
    }

    /// `stale` says that its parent was opened, which ended the borrows of its parts.
    fn dispose(&mut self, local: Local, stale: bool) {
        let (usage, borrowers) = (self.usage.get(&local).copied(), self.borrowers(local));
        let gives_parts = borrowers.iter().any(|part| self.usage[part].last_owning.is_some());
        let arguments = self.arguments(local).cloned();
        if let Some(arguments) = arguments.filter(|_| usage.is_none() && (gives_parts || self.offers_cell(local))) {
            for &operand in &borrowers {
                if !self.is_argument_of(operand, local) {
                    self.count(operand);
                }
            }
            self.open(local, &arguments);
            return arguments.into_iter().for_each(|argument| self.dispose(argument, true));
        }

        if stale {
            self.borrow_again(local);
        }
        // A part that outlives the whole, or is kept while the whole is not, needs a count of its own.
        let given_up = usage.and_then(|usage| usage.last_owning);
        for &part in &borrowers {
            let Usage { last, last_owning } = self.usage[&part];
            if given_up.is_some_and(|step| last >= step) || usage.is_none() && last_owning.is_some() {
                self.count(part);
            } else {
                self.lenders.insert(part, local);
            }
        }
        if usage.is_none() && !self.lenders.values().any(|&lender| lender == local) {
            self.drop(local);
        }
    }

    fn open(&mut self, local: Local, arguments: &[Local]) {
        let term = self.emitter.take(local);
        let parts = self.emitter.bind_all(arguments, Holding::Owned);
        if let Some(index) = self.wanted.iter().position(|&arity| arity == arguments.len()) {
            let shell = ident(&self.emitter.reserve("cell"));
            self.code.extend(quote!(let (#shell, [#(#parts),*]) = #term.open();));
            self.shells.push((self.wanted.remove(index), shell));
        } else {
            self.code.extend(quote!(let [#(#parts),*] = cx.unpack(#term);));
        }
    }

    fn borrow_again(&mut self, local: Local) {
        let Some(arguments) = self.arguments(local).cloned() else { return };
        if !self.borrowers(local).is_empty() {
            self.code.extend(self.emitter.bind_arguments(local, &arguments));
            arguments.into_iter().for_each(|argument| self.borrow_again(argument));
        }
    }

    /// Makes a borrowed local an owned one.
    fn count(&mut self, local: Local) {
        let copy = self.emitter.copy(local);
        self.code.extend(self.emitter.define(local, Holding::Owned, &copy));
    }

    fn drop(&mut self, local: Local) {
        let term = self.emitter.take(local);
        self.code.extend(quote!(drop(#term);));
    }

    /// The Rust for the terms that step number `step` uses.
    fn terms(&mut self, step: usize, uses: &[(Value, Use)]) -> Vec<TokenStream> {
        let mut terms = Vec::new();
        for (index, &(value, usage)) in uses.iter().enumerate() {
            let holder = |value| match value {
                Value::Local(local) => Some(self.lenders.get(&local).copied().unwrap_or(local)),
                _ => None,
            };
            // An earlier copy is finished by the time of a move, but a borrow is not.
            let blocks = |(other, &(theirs, how)): (usize, &(Value, Use))| {
                other != index && holder(theirs) == holder(value) && (other > index || !self.emitter.plan.owns(how))
            };
            let is_last = |local| self.needed_until[&local] == step && !uses.iter().enumerate().any(blocks);
            terms.push(match value {
                _ if !self.emitter.plan.owns(usage) => self.emitter.read(value),
                Value::Local(local) if self.emitter.is_owned(local) && is_last(local) => self.emitter.take(local),
                _ => self.emitter.copy(value),
            });
        }
        terms
    }

    fn drop_finished(&mut self, step: usize, uses: &[(Value, Use)]) {
        for &(value, _) in uses {
            let Value::Local(local) = value else { continue };
            let holder = self.lenders.get(&local).copied().unwrap_or(local);
            if self.emitter.is_owned(holder) && self.needed_until[&holder] == step {
                self.drop(holder);
            }
        }
    }

    fn shell(&mut self, arity: usize) -> Option<Ident> {
        self.shells.iter().position(|shell| shell.0 == arity).map(|index| self.shells.remove(index).1)
    }

    fn op(&mut self, op: &Op, step: usize, uses: &[(Value, Use)]) -> TokenStream {
        let shell = if let Op::Build { arguments, .. } = op { self.shell(arguments.len()) } else { None };
        let terms = self.terms(step, uses);
        self.emitter.op(op, &terms, shell)
    }

    fn body(&mut self, firing: &Firing<'_>, steps: &[Vec<(Value, Use)>]) {
        for (step, binding) in firing.lets.iter().enumerate() {
            let value = self.op(&binding.op, step, &steps[step]);
            self.code.extend(self.emitter.define(binding.local, holding_of(&binding.op), &value));
            self.drop_finished(step, &steps[step]);
        }
        let step = firing.lets.len();
        match &firing.ending {
            Ending::Return(op) => {
                let result = self.op(op, step, &steps[step]);
                self.code.extend(self.emitter.finish(&result));
            }
            Ending::Repeat { around, arguments, checks, .. } => {
                for (step, enclosure) in (step..).zip(around) {
                    self.enclose(enclosure, step, &steps[step]);
                }
                self.jump(arguments, step + around.len(), &steps[step + around.len()], *checks);
            }
        }
    }

    fn enclose(&mut self, Enclosure { symbol, arguments }: &Enclosure, step: usize, uses: &[(Value, Use)]) {
        let index = arguments.iter().position(Option::is_none).expect("an enclosure has a hole");
        let mut terms = self.terms(step, uses);
        terms.insert(index, quote!(Term::HOLE));
        let shell = self.shell(arguments.len()).map_or_else(|| quote!(Shell::NONE), |shell| quote!(#shell));
        let (tag, index) = (self.emitter.names.tag(*symbol), number(index));
        self.code.extend(quote!(hole = cx.extend(hole, #shell, #tag, [#(#terms),*], #index);));
        self.drop_finished(step, uses);
    }

    fn jump(&mut self, arguments: &[Value], step: usize, uses: &[(Value, Use)], checks: bool) {
        let symbol = self.emitter.symbol.expect("only a procedure repeats");
        let mut targets: Vec<Ident> =
            self.emitter.assignments(arguments).iter().map(|a| self.emitter.ident(a.1)).collect();
        let mut terms = self.terms(step, uses);
        let notes = terms.split_off(targets.len());
        if let Some(origin) = self.emitter.new_origin(symbol, notes.first()) {
            targets.push(ident("origin"));
            terms.push(origin);
        }
        let (assignment, check) = (assignment(&targets, &terms), checks.then(limit_check));
        let exit = self.emitter.exit_to_restart(&terms);
        self.code.extend(exit.unwrap_or_else(|| quote!(#assignment #check continue 'rules;)));
    }
}
