//! A procedure owns its arguments. It gives the body of the first rule that applies, or else the term.

use super::Emitter;
use crate::analysis::{SymbolId, Takes};
use crate::emit::foreign::{host_call, native_call};
use crate::emit::literals::optional;
use crate::emit::matching::Matching;
use crate::emit::procedure::Functions;
use crate::emit::scope::Holding;
use crate::emit::search::{Searches, check_before};
use crate::plan::{Body, Explanation, Firing, Procedure, Selection, Step};
use crate::rules::{Foreign, Normality, Program, Term};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Functions for Emitter<'_, '_> {
    fn procedure(&mut self, symbol: SymbolId, procedure: &Procedure<'_>) -> TokenStream {
        if self.is_walking() {
            return self.walk(symbol, procedure);
        }
        let parameters = self.bind_all(&procedure.parameters, Holding::Owned);
        let mutable = procedure.records_history().then(|| quote!(mut));
        let occurrence = self.module.takes_occurrence(symbol).then(|| quote!(#mutable occurrence: Occurrence));
        let block = match &procedure.body {
            Body::Foreign(function) => return foreign(function, self.module.analysis.program, &parameters),
            Body::Rules { block, .. } => block,
        };
        if self.plan.symbols[symbol].is_ac() {
            return self.ac_rules(symbol, &parameters[0], occurrence, block);
        }
        let (check, body) = (limit_check(), self.block(block, None));
        if procedure.is_memo {
            let (tag, given) = (self.names.tag(symbol), optional(occurrence.as_ref().map(|_| quote!(&occurrence))));
            let call = quote!(cx.remembered(#tag, [#(#parameters),*], #given, |[#(#parameters),*]| { #body }));
            return quote!((cx: &Graph<'_>, #(#parameters: Node,)* #occurrence) -> Node { #check #call });
        }
        if procedure.firings().any(|firing| self.jump_arguments(firing).is_some()) {
            return quote!((cx: &Graph<'_>, #(mut #parameters: Node),*) -> Node { 'rules: loop { #check #body } });
        }
        quote!((cx: &Graph<'_>, #(#parameters: Node,)* #occurrence) -> Node { #check #body })
    }

    fn constant(&mut self, firing: &Firing<'_>) -> TokenStream {
        let body = self.firing(firing);
        quote!((cx: &Graph<'_>) -> Node { #body })
    }

    fn explanation(&mut self, explanation: &Explanation<'_>) -> TokenStream {
        let (term, body) = (self.bind(explanation.term, Holding::Owned), self.block(&explanation.block, None));
        quote! {
            (cx: &Engine, term: Ref<'_>, _: &Origin) {
                PROCEDURES.explain(cx, term, |cx, #term, occurrence| { #body })
            }
        }
    }
}

impl Emitter<'_, '_> {
    /// Whether a rule needs operands that it does not look at, of an operator with an identity: they may yet turn out to
    /// be that, and vanish. To a rule such as `0 * _ <=> 0` it makes no difference.
    fn counts_on_rest(&self, symbol: SymbolId, selection: &Selection<'_>) -> bool {
        let clause = &self.module.analysis.clauses(symbol)[selection.number];
        let Term::Apply(operator, operands) = clause.rule.head.core() else { return false };
        let is_rest = |operand: &&Term| matches!(operand, Term::Var(var) if clause.takes[var.0] == Takes::Rest);
        let others: Vec<&Term> = operands.iter().filter(|operand| !is_rest(operand)).collect();
        self.module.analysis.program.declarations.identity(operator).is_some()
            && clause.rule.written().is_some()
            && others.len() < operands.len()
            && others != [&clause.rule.body]
    }

    /// Until the term is `complete`, some of its operands have not been active.
    fn ac_rules(
        &mut self,
        symbol: SymbolId,
        term: &Ident,
        occurrence: Option<TokenStream>,
        block: &[Step<'_>],
    ) -> TokenStream {
        let selections = block.iter().filter_map(|step| if let Step::Select(it) = step { Some(it) } else { None });
        let (module, selections): (_, Vec<_>) = (self.module, selections.collect());
        let (enough, mut is_complete, mut is_changed) = (module.enough(symbol, selections[0].enough), false, false);
        let pause = |rule: usize| {
            let rule = module.clause(symbol, rule);
            quote!(if !complete { return cx.pause(#term, #rule, #enough); })
        };
        let mut body = TokenStream::new();
        for selection in &selections {
            // A propagation that went first could add conjuncts for ever, while those that would end it wait.
            if !is_complete && (selection.propagates || self.counts_on_rest(symbol, selection)) {
                body.extend(pause(selection.number));
                is_complete = true;
            }
            let resumes = Self::resumes(selection);
            is_changed |= resumes || selection.propagates;
            // This procedure has no check on entry, so a search of the whole term makes one.
            let check = check_before(&selection.search).filter(|_| selection.active.is_none());
            let code = self.selection(selection);
            body.extend(if resumes || is_complete {
                quote!(#check #code)
            } else {
                quote!(if complete { #check #code })
            });
        }
        body.extend((!is_complete).then(|| pause(selections.len())));
        body.extend(
            block.iter().map(|step| if let Step::Let(probe) = step { self.guard(probe, &[]) } else { quote!() }),
        );
        let mutable = is_changed.then(|| quote!(mut));
        quote! {
            (cx: &Graph<'_>, #mutable #term: Node, complete: bool, #occurrence) -> Outcome {
                #body
                cx.settled(#term, #enough)
            }
        }
    }
}

pub fn limit_check() -> TokenStream {
    quote!(if cx.stops() {
        return Node::placeholder();
    })
}

/// A foreign function gets normal forms, since nothing can be demanded from inside it.
fn foreign(foreign: &Foreign, program: &Program, parameters: &[Ident]) -> TokenStream {
    let (engine, name) = (quote!(cx.engine()), foreign.functor.to_string());
    let call = if let Some(call) = native_call(foreign, &engine, parameters) {
        let finish = if foreign.result == Normality::Normalised { quote!(normalised) } else { quote!(import) };
        quote!(#call.map_or_else(|| cx.undefined(), |result| cx.#finish(result)))
    } else {
        let (call, term) =
            (host_call(foreign, program, &engine, parameters), quote!(foreign::normalised(#engine, #name, result)));
        match foreign.result {
            Normality::Normalised => quote!(#call cx.normalised(#term)),
            Normality::AlmostNormalised => quote!(#call cx.almost_normalised(#term)),
            Normality::Unnormalised => quote!(#call cx.import(foreign::accepted(#engine, #name, result))),
        }
    };
    // The goal may fail in an argument, and then no effect may happen.
    let (exports, check) = (quote!(#(let #parameters = cx.export(#parameters);)*), limit_check());
    quote!((cx: &Graph<'_>, #(#parameters: Node),*) -> Node { #exports #check #call })
}
