//! The probes and explanations of a debug build.

use super::Module;
use super::ops::Take;
use super::scope::{Emitter, Holding};
use crate::emit::probes;
use crate::plan::{Explanation, Let, Op, Probe, Step};
use proc_macro2::TokenStream;
use quote::quote;

impl Module<'_, '_> {
    pub fn catalogue(&self) -> Vec<TokenStream> {
        let explain = |explanation: &Explanation<'_>| {
            let mut emitter = Emitter::new(self, None);
            let term = emitter.bind(explanation.term, Holding::Owned);
            let body = emitter.block(&explanation.block, None);
            quote! {
                (cx: &Engine, term: Ref<'_>, _: &Origin) {
                    PROCEDURES.explain(cx, term, |cx, #term, occurrence| { #body })
                }
            }
        };
        probes::catalogue(&self.analysis.program.rules, self.plan, &self.names, explain)
    }
}

impl Emitter<'_, '_, '_> {
    pub fn probe(&mut self, probe: &Probe, take: &mut Take<'_, Self>) -> TokenStream {
        let nodes = probe.reads().into_iter().map(|value| take(self, value).0);
        let terms: Vec<TokenStream> = nodes.map(|node| quote!(&#node)).collect();
        probes::call(&quote!(cx.engine()), probe, &terms, |slots| self.names(slots))
    }

    /// An explanation shows a value before testing it, so the test is first made for its demands alone.
    pub fn demands_shown(&mut self, step: &Let, rest: &[Step<'_>]) -> TokenStream {
        let test = match (&step.op, rest) {
            (Op::Probe(Probe::Reaches { .. }), [Step::Require(test), ..]) => self.test(test),
            (Op::Probe(Probe::Reaches { .. }), [Step::Open { subject, .. }, ..]) => self.functor(*subject),
            _ => return TokenStream::new(),
        };
        quote!(_ = #test;)
    }
}
