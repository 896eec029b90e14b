//! One `call_f`, with its rules quoted above it. It gives the body of the first rule that applies, or else the term.

use super::Module;
use super::scope::{Emitter, Holding};
use crate::analysis::SymbolId;
use crate::emit::{documentation, number};
use crate::plan::{Body, Local, Op, Procedure, Step, Value, steps_in};
use crate::rules::{Foreign, Normality};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

/// The runtime's own functions work on its terms directly.
pub const NATIVE: &str = "::cadmium_runtime::__private::library::";

impl Module<'_, '_> {
    pub fn procedure(&self, symbol: SymbolId) -> TokenStream {
        let (procedure, name) = (&self.plan.procedures[&symbol], self.names.procedure(symbol));
        let mut emitter = Emitter::new(self, Some(symbol));
        count_uses(&mut emitter, procedure);
        let parameters = emitter.bind_all(&procedure.parameters, Holding::Owned);
        let (quoted, function): (Vec<&str>, _) = match &procedure.body {
            Body::Rules { rules, block } => {
                let is_ac = self.plan.symbols[symbol].is_ac();
                let function = if is_ac {
                    emitter.ac_rules(symbol, &parameters[0], block)
                } else if self.walks(symbol) {
                    emitter.walk(&parameters, block)
                } else {
                    emitter.rules(symbol, &parameters, block)
                };
                (rules.iter().map(|rule| &*rule.source.text).collect(), function)
            }
            Body::Foreign(function) => (vec![&function.source.text], foreign(function, &parameters)),
        };
        let doc =
            self.analysis.program.docs.iter().find(|(functor, _)| self.plan.symbols.find(functor) == Some(symbol));
        let docs = documentation(doc.map(|(_, text)| text.as_str()), &quoted);
        quote!(#docs fn #name #function)
    }

    pub fn constant(&self, index: usize) -> TokenStream {
        let (name, body) =
            (format_ident!("constant_{index}"), Emitter::new(self, None).firing(&self.plan.constants[index]));
        quote!(fn #name(cx: &Graph<'_>) -> Node { #body })
    }
}

fn count_uses(emitter: &mut Emitter<'_, '_, '_>, procedure: &Procedure<'_>) {
    let in_firings = procedure.firings().flat_map(|firing| firing.ops()).flat_map(Op::uses).map(|(value, _)| value);
    for value in steps_in(procedure.block()).flat_map(Step::reads).chain(in_firings) {
        if let Value::Local(local) = value {
            *emitter.uses.entry(local).or_default() += 1;
        }
    }
}

impl Emitter<'_, '_, '_> {
    /// The signature and body for a symbol that is not AC.
    fn rules(&mut self, symbol: SymbolId, parameters: &[Ident], block: &[Step<'_>]) -> TokenStream {
        let (check, body) = (limit_check(), self.block(block, None));
        let records = steps_in(block).any(|step| matches!(step, Step::Require(crate::plan::Test::FirstTime { .. })));
        let mutable = records.then(|| quote!(mut));
        let occurrence = self.module.takes_occurrence(symbol).then(|| quote!(#mutable occurrence: Occurrence));
        if self.has_jump {
            return quote!((cx: &Graph<'_>, #(mut #parameters: Node),*) -> Node { 'rules: loop { #check #body } });
        }
        quote!((cx: &Graph<'_>, #(#parameters: Node,)* #occurrence) -> Node { #check #body })
    }

    /// The same for an AC operator. Until the term is `complete`, some of its operands have not been active.
    fn ac_rules(&mut self, symbol: SymbolId, term: &Ident, block: &[Step<'_>]) -> TokenStream {
        let selections =
            block.iter().filter_map(|step| if let Step::Select(selection) = step { Some(selection) } else { None });
        let selections: Vec<_> = selections.collect();
        let (enough, mut is_complete, mut is_changed) = (number(selections[0].enough), false, false);
        let pause = |rule: usize| {
            let rule = number(rule);
            quote!(if !complete { return cx.pause(#term, #rule, #enough); })
        };
        let mut body = TokenStream::new();
        for selection in &selections {
            // A propagation that went first could add conjuncts for ever, while those that would end it wait.
            if selection.propagates && !is_complete {
                body.extend(pause(selection.number));
                is_complete = true;
            }
            let from_active = super::matching::starts_from_active(selection);
            is_changed |= from_active || selection.propagates;
            let code = self.selection(selection);
            body.extend(if from_active || is_complete { code } else { quote!(if complete { #code }) });
        }
        body.extend((!is_complete).then(|| pause(selections.len())));
        body.extend(
            block.iter().map(|step| if let Step::Let(probe) = step { self.guard_let(probe) } else { quote!() }),
        );
        let mutable = is_changed.then(|| quote!(mut));
        let occurrence = self.module.takes_occurrence(symbol).then(|| quote!(occurrence: Occurrence));
        quote! {
            (cx: &Graph<'_>, #mutable #term: Node, complete: bool, #occurrence) -> Outcome {
                #body
                cx.settled(#term, #enough)
            }
        }
    }

    pub fn parameters(&self) -> &[Local] {
        self.symbol.map_or(&[], |symbol| &self.module.plan.procedures[&symbol].parameters)
    }
}

pub fn limit_check() -> TokenStream {
    quote!(if cx.stops() {
        return Node::placeholder();
    })
}

/// A foreign function gets normal forms, since nothing can be demanded from inside it.
fn foreign(foreign: &Foreign, parameters: &[Ident]) -> TokenStream {
    let path: TokenStream = foreign.path.parse().expect("the checker accepts only Rust paths");
    let name = foreign.functor.to_string();
    let call = if foreign.path.starts_with(NATIVE) {
        let finish = if foreign.result == Normality::Normalised { quote!(normalised) } else { quote!(import) };
        quote!(#path(cx.engine(), #(#parameters.view()),*).map_or_else(|| cx.undefined(), |result| cx.#finish(result)))
    } else {
        let types = parameters.iter().map(|_| quote!(::cadmium_runtime::Term));
        let finish = match foreign.result {
            Normality::Normalised => quote!(cx.normalised(foreign::normalised(cx.engine(), #name, result))),
            Normality::AlmostNormalised => {
                quote!(cx.almost_normalised(foreign::normalised(cx.engine(), #name, result)))
            }
            Normality::Unnormalised => quote!(cx.unnormalised(#name, result)),
        };
        quote! {
            let function: fn(#(#types),*) -> Result<::cadmium_runtime::Term, ::cadmium_runtime::Error> = #path;
            let result = function(#(foreign::argument(cx.engine(), #parameters)),*);
            #finish
        }
    };
    // The goal may fail in an argument, and then no effect may happen.
    let check = limit_check();
    quote!((cx: &Graph<'_>, #(#parameters: Node),*) -> Node { #(let #parameters = cx.export(#parameters);)* #check #call })
}
