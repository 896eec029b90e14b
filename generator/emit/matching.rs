//! The steps of a match as nested tests. Nothing here gives up a term that a later rule may need.

use super::Backend;
use super::conditions::Conditions;
use super::scope::{Emitter, Holding};
use super::search::Searches;
use crate::plan::{Arm, Firing, Let, Local, Selection, Step, Test, Value, size};
use proc_macro2::TokenStream;
use quote::{ToTokens, quote};

/// The steps that each back end takes in its own way.
pub trait Matching {
    /// A value that is computed before the rule is certain to fire. `rest` is what follows in its block.
    fn guard(&mut self, step: &Let, rest: &[Step<'_>]) -> TokenStream;

    /// Statements that end in a `return` or a jump.
    fn firing(&mut self, firing: &Firing<'_>) -> TokenStream;

    /// The array of a compound's arguments, borrowed.
    fn arguments(&self, subject: Local) -> TokenStream;

    /// A switch that is tried again as its subject is evaluated, if this is one.
    fn gradual_switch(&mut self, _subject: Local, _arms: &[Arm<'_>]) -> Option<TokenStream> {
        None
    }
}

impl<F> Emitter<'_, '_, F>
where
    Self: Backend,
{
    /// `selection` is the one that the block searches for, if any.
    pub fn block(&mut self, mut steps: &[Step<'_>], selection: Option<&Selection<'_>>) -> TokenStream {
        let mut code = TokenStream::new();
        while let [step, rest @ ..] = steps {
            if let Some(count) = self.has_parts().then(|| size::leading_part(steps)).flatten() {
                code.extend(self.steps_apart(&steps[..count], selection));
                steps = &steps[count..];
                continue;
            }
            match step {
                Step::Let(step) => code.extend(self.guard(step, rest)),
                Step::Attempt(first)
                    if selection.is_some() && rest.first().is_some_and(|next| starts_as(next, first)) =>
                {
                    let (alike, later) = steps.split_at(steps.iter().take_while(|step| starts_as(step, first)).count());
                    code.extend(self.nested(|emitter| emitter.after_one_test(&first[0], alike, selection)));
                    steps = later;
                    continue;
                }
                Step::Attempt(steps) => {
                    let block = self.nested(|emitter| emitter.block(steps, selection));
                    code.extend(if matches!(steps.first(), Some(Step::Let(_))) { quote!({ #block }) } else { block });
                }
                Step::Absorbing(block) => {
                    let test = self.nested(|emitter| emitter.block(block, selection));
                    let test = if matches!(block[0], Step::Let(_)) { quote!({ #test }) } else { test };
                    let (rest, label) =
                        (self.block(rest, selection), (!self.module.is_debug()).then(|| quote!('matched:)));
                    return quote!(#code #label { #test #rest });
                }
                // A debug build shows the firing.
                Step::Absorb if self.module.is_debug() => code.extend(quote!(matches.hasten();)),
                Step::Absorb => code.extend(quote!(if matches.absorb() {
                    break 'matched;
                })),
                Step::Switch { subject, arms } => code.extend(self.switch(*subject, arms, selection)),
                Step::Select(selection) => code.extend(self.selection(selection)),
                Step::Yield { slots, choices, values } => {
                    let selection = selection.expect("only a search yields");
                    code.extend([self.reliance(), self.hand_over(slots, choices, values, selection)]);
                }
                Step::Fire(firing) => code.extend([self.reliance(), self.nested(|emitter| emitter.firing(firing))]),
                Step::Require(_) | Step::Open { .. } => {
                    code.extend(self.nested(|emitter| emitter.conditional(steps, selection)));
                    break;
                }
                Step::Each(_)
                    if (self.has_parts() || selection.is_some()) && size::is_too_deep(steps, self.scope.loops) =>
                {
                    code.extend(self.steps_apart(steps, selection));
                    break;
                }
                Step::Each(search) => {
                    code.extend(self.nested(|emitter| {
                        emitter.scope.loops += usize::from(step.is_loop());
                        emitter.search(search, rest, selection)
                    }));
                    break;
                }
            }
            steps = rest;
        }
        code
    }

    /// Attempts that all start with `test`, which is made once.
    fn after_one_test(&mut self, test: &Step<'_>, all: &[Step<'_>], selection: Option<&Selection<'_>>) -> TokenStream {
        let (condition, mut code) = self.condition(test);
        for attempt in all {
            let Step::Attempt(steps) = attempt else { continue };
            code.extend(self.nested(|emitter| {
                if let (Step::Open { arguments, .. }, Step::Open { arguments: known, .. }) = (&steps[0], test) {
                    emitter.alias(arguments, known);
                }
                emitter.block(&steps[1..], selection)
            }));
        }
        quote!(if #condition { #code })
    }

    /// One `if` for the leading tests, up to the first that binds arguments.
    fn conditional(&mut self, mut steps: &[Step<'_>], selection: Option<&Selection<'_>>) -> TokenStream {
        let (mut tests, mut bind) = (Vec::new(), TokenStream::new());
        while let ([step @ (Step::Require(_) | Step::Open { .. }), rest @ ..], true) = (steps, bind.is_empty()) {
            let test;
            (test, bind) = self.condition(step);
            tests.extend(test);
            steps = rest;
        }
        let rest = self.block(steps, selection);
        if tests.is_empty() { quote!(#bind #rest) } else { quote!(if #(#tests)&&* { #bind #rest }) }
    }

    /// What a step tests, unless a search has done so, and what it then binds.
    fn condition(&mut self, step: &Step<'_>) -> (Option<TokenStream>, TokenStream) {
        let is_known = |subject, symbol| self.scope.tagged.contains(&(subject, symbol));
        match *step {
            Step::Open { subject, symbol, ref arguments } => {
                let (actual, tag) = (self.own_tag(subject), self.names.tag(symbol));
                let test = (!is_known(subject, symbol)).then(|| quote!(#actual == #tag));
                (test, self.bind_arguments(subject, arguments))
            }
            Step::Require(Test::Has { subject: Value::Local(subject), symbol, expected: true })
                if is_known(subject, symbol) =>
            {
                (None, TokenStream::new())
            }
            Step::Require(ref test) => (Some(self.test(test)), TokenStream::new()),
            _ => unreachable!("no other step is a test"),
        }
    }

    pub fn bind_arguments(&mut self, subject: Local, arguments: &[Local]) -> TokenStream {
        if arguments.is_empty() {
            return TokenStream::new();
        }
        self.scope.matched.push((subject, arguments.to_vec()));
        let (array, arguments) = (self.arguments(subject), self.bind_all(arguments, Holding::Borrowed));
        quote!(let [#(#arguments),*] = #array;)
    }
}

/// Whether a step is an attempt whose first test is that of `steps`.
fn starts_as(step: &Step<'_>, steps: &[Step<'_>]) -> bool {
    let Step::Attempt(own) = step else { return false };
    match (own.first(), steps.first()) {
        (Some(Step::Require(ours)), Some(Step::Require(theirs))) => ours == theirs,
        (Some(Step::Open { subject: a, symbol: f, .. }), Some(Step::Open { subject: b, symbol: g, .. })) => {
            (a, f) == (b, g)
        }
        _ => false,
    }
}

/// Runs the statements of the case that `tested` equals, if any.
pub fn choose<C: ToTokens>(tested: &TokenStream, arms: impl IntoIterator<Item = (C, TokenStream)>) -> TokenStream {
    let (cases, bodies): (Vec<C>, Vec<TokenStream>) = arms.into_iter().unzip();
    match (&cases[..], &bodies[..]) {
        ([], _) => TokenStream::new(),
        ([case], [body]) => quote!(if #tested == #case { #body }),
        _ => quote!(match #tested { #(#cases => { #bodies })* _ => {} }),
    }
}
