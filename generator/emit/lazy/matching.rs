//! A guard's terms are suspended until a test demands them, and an AC subject may be matched while it unfolds.

use super::{Emitter, firing};
use crate::analysis::SymbolId;
use crate::emit::conditions::Conditions;
use crate::emit::matching::{Matching, choose};
use crate::emit::scope::{Holding, Terms};
use crate::plan::{Arm, Case, Firing, Let, Local, Op, Probe, Search, Setting, Step, Test, Value, steps_in};
use proc_macro2::TokenStream;
use quote::quote;

impl Matching for Emitter<'_, '_> {
    fn guard(&mut self, Let { local, op, setting }: &Let, rest: &[Step<'_>]) -> TokenStream {
        // An explanation shows a value before testing it, so the test is first made for its demands alone.
        let shown = match (op, rest) {
            (Op::Probe(Probe::Reaches { .. }), [Step::Require(test), ..]) => Some(self.test(test)),
            (Op::Probe(Probe::Reaches { .. }), [Step::Open { subject, .. }, ..]) => Some(self.own_tag(*subject)),
            _ => None,
        };
        let mut value = self.op(op, Some(*local), &mut |emitter, value| {
            let is_computed = |local| emitter.module.facts.definitions.contains_key(&local);
            let is_sole = value.local().is_some_and(|local| is_computed(local) && emitter.is_temporary(local));
            (emitter.take_or_copy(value), is_sole)
        });
        if let Setting::Guard { beside } = setting {
            value = match beside.map(|beside| self.read(beside)) {
                Some(beside) => quote!(cx.guard_beside(#beside, #value)),
                None => quote!(cx.guard(#value)),
            };
        }
        let (shown, definition) = (shown.iter(), self.define(*local, Holding::Owned, &value));
        quote!(#(_ = #shown;)* #definition)
    }

    fn firing(&mut self, firing: &Firing<'_>) -> TokenStream {
        self.descent(firing).unwrap_or_else(|| firing::commit(self, firing))
    }

    fn arguments(&self, subject: Local) -> TokenStream {
        let subject = self.ident(subject);
        quote!(#subject.args())
    }

    fn gradual_switch(&mut self, subject: Local, arms: &[Arm<'_>]) -> Option<TokenStream> {
        let operator = arms.iter().find_map(|arm| self.unfolds(subject, arm))?;
        let (node, tag) = (self.read(subject), self.names.tag(operator));
        let arms = arms.iter().map(|arm| {
            self.nested(|emitter| {
                let state = (arm.case == Case::Symbol(operator)).then(|| emitter.bind_state(subject));
                let (case, body) = emitter.arm(subject, arm, None);
                (case, quote!(#state #body))
            })
        });
        let choice = choose(&quote!(tag), arms);
        Some(quote!({
            let mut unfolding = Unfolding::of(#tag);
            while let Some(tag) = cx.unfold(#node, &mut unfolding) { #choice }
        }))
    }
}

impl Emitter<'_, '_> {
    /// The AC operator of an arm that can be tried before all operands have been active. It has no rules, so the term
    /// keeps its functor; the arm is one rule, so no other loses its turn; and further operands cannot spoil a match.
    fn unfolds(&self, subject: Local, arm: &Arm<'_>) -> Option<SymbolId> {
        let Case::Symbol(symbol) = arm.case else { return None };
        let needs_all = |step: &Step<'_>| {
            matches!(
                step,
                Step::Require(Test::Size { exact: true, .. })
                    | Step::Each(Search::Minus { .. } | Search::Splits { .. })
            )
        };
        let mut rules = steps_in(&arm.block).filter_map(|step| step.firing()?.rule);
        let is_one_rule =
            rules.next().is_some_and(|first| !first.propagates && rules.all(|rule| std::ptr::eq(rule, first)));
        let searches = steps_in(&arm.block)
            .any(|step| matches!(step, Step::Each(Search::Operands { bag, .. }) if *bag == subject));
        let takes_whole = |op: &Op| {
            !matches!(op, Op::Without { .. } | Op::Probe(_))
                && op.uses().iter().any(|used| used.0 == Value::Local(subject))
        };
        let is_named = steps_in(&arm.block).any(|step| match step {
            Step::Let(step) => takes_whole(&step.op),
            Step::Fire(firing) => firing.ops().any(takes_whole),
            Step::Require(Test::Size { .. }) | Step::Each(Search::Operands { key: None, .. }) => false,
            Step::Each(Search::Operands { key: Some(key), .. }) => key.terms.contains(&Value::Local(subject)),
            _ => step.reads().contains(&Value::Local(subject)),
        });
        (is_one_rule && searches && !is_named && !self.module.is_active(symbol) && !steps_in(&arm.block).any(needs_all))
            .then_some(symbol)
    }

    /// From here on `subject` is the state that its unfolding has reached.
    fn bind_state(&mut self, subject: Local) -> TokenStream {
        let node = self.read(subject);
        self.scope.superseded.extend(self.scope.variables.remove_entry(&subject));
        self.define(subject, Holding::Owned, &quote!(cx.unfolded(#node)))
    }
}
