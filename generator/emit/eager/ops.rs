//! The Rust expression for each operation of the plan.

use super::Emitter;
use super::combination::{joined_pair, stands_for};
use crate::analysis::SymbolId;
use crate::emit::literals::template;
use crate::emit::names::ident;
use crate::emit::scope::Holding;
use crate::plan::{Op, Routine, State};
use proc_macro2::{Ident, TokenStream};
use quote::quote;

impl Emitter<'_, '_> {
    /// `terms` has the Rust for each of [`Op::uses`]. A compound is built in `shell`, if there is one.
    pub fn op(&self, op: &Op, terms: &[TokenStream], shell: Option<Ident>) -> TokenStream {
        match op {
            Op::Copy(_) => terms[0].clone(),
            Op::Constant(index) => {
                let constant = self.module.constant_and_builder(*index);
                quote!(cx.constant(#constant))
            }
            Op::Build { symbol, raw, .. } => {
                let tag = self.names.tag(*symbol);
                let node = match shell {
                    Some(shell) => quote!(cx.reuse(#shell, #tag, [#(#terms),*])),
                    None => quote!(cx.node(#tag, [#(#terms),*])),
                };
                if *raw { quote!(cx.pending(#node)) } else { node }
            }
            Op::Call { symbol, arguments, .. } => {
                let (call, (arguments, notes)) = (self.names.procedure(*symbol), terms.split_at(arguments.len()));
                let origin = self.new_origin(*symbol, notes.first());
                let arguments = arguments.iter().chain(&origin);
                quote!(#call(cx, #(#arguments),*))
            }
            Op::Join { operator, .. }
                if joined_pair(op).is_some() && self.module.facts.combining.contains(operator) =>
            {
                let join = self.module.join_of(*operator);
                quote!(#join(cx, [#(#terms),*]))
            }
            Op::Join { operator, state, .. } => {
                let tag = self.names.tag(*operator);
                let method = ident(match state {
                    State::Normal => "join",
                    State::Raw => "join_raw",
                    State::Deferred => "conjoin",
                });
                quote!(cx.#method(#tag, [#(#terms),*]))
            }
            Op::Decide(test) => {
                let test = self.test(test);
                quote!(Term::boolean(#test))
            }
            Op::Instantiate { parts, .. } => {
                let parts = template(parts);
                quote!(cx.instantiate(#parts, &[#(#terms),*]))
            }
            Op::Without { slots, .. } | Op::Only { slots, .. } => {
                let method = ident(if matches!(op, Op::Only { .. }) { "only" } else { "without" });
                let (bag, slots) = (&terms[0], self.slots(slots));
                quote!(cx.#method(#bag, #slots))
            }
            Op::Exchange { slots, symbol, is_result, arguments, .. } => {
                let (slots, tag, stands_for) = (self.slots(slots), self.names.tag(*symbol), stands_for(arguments));
                let (bag, values) = (&terms[0], &terms[1..]);
                if *is_result {
                    quote!(cx.exchange_result(#bag, #slots, #tag, #(#values)*, #stands_for))
                } else {
                    quote!(cx.exchange(#bag, #slots, #tag, [#(#values),*], #stands_for))
                }
            }
            Op::Probe(probe) => self.probe(&quote!(cx), probe, terms),
            Op::Run(routine, _) => self.routine(*routine, terms),
        }
    }

    /// The origin of a term that a body builds, if the procedure of `symbol` takes one.
    pub fn new_origin(&self, symbol: SymbolId, notes: Option<&TokenStream>) -> Option<TokenStream> {
        let origin = notes.map_or_else(|| quote!(Origin::NEW), |notes| quote!(cx.origin_with(#notes)));
        self.plan.procedures[&symbol].takes_origin.then_some(origin)
    }

    fn routine(&self, routine: Routine, terms: &[TokenStream]) -> TokenStream {
        let (first, others) = (terms.first(), terms.get(1..).unwrap_or_default());
        let method = |name: &str| {
            let name = ident(name);
            quote!(cx.#name(#(#terms),*))
        };
        match routine {
            Routine::Builtin(name) => {
                let name = ident(name);
                quote!(builtin::#name(cx, #(#terms),*))
            }
            Routine::CallBuiltin => quote!(builtin::call(cx, #first, [#(#others),*])),
            Routine::Segment(cut) | Routine::Splice(cut) => self.cut_items(cut, terms),
            Routine::Fresh => method("fresh_variable"),
            Routine::Refresh => {
                let sources = self.slots(&self.scope.conjuncts);
                quote!(cx.refresh(#first, #sources))
            }
            Routine::Normalise => method("normalise"),
            Routine::Settle => method("settle"),
            Routine::NoteBag => method("note_bag"),
            Routine::NotesIfRest => method("notes_if_rest"),
            Routine::Annotate => method("annotate"),
            Routine::AnnotateRaw => method("annotate_raw"),
            Routine::MarkRaw => quote!(#first.raw()),
            Routine::Collapse => quote!(#first.collapsed()),
            Routine::Notes => quote!(#first.notes().owned()),
            Routine::OriginNotes => quote!(origin.notes().owned()),
            Routine::Attach => quote!(origin.attach(#first)),
            Routine::Stuck => quote!(cx.stuck(#first, &origin)),
            Routine::Settled { enough } => {
                let enough = self.module.enough(self.symbol.expect("only a procedure settles"), enough);
                quote!(cx.settled(#first, #enough))
            }
        }
    }
}

/// How Rust holds the result of an operation.
pub fn holding_of(op: &Op) -> Holding {
    if matches!(op, Op::Constant(_)) { Holding::Borrowed } else { Holding::Owned }
}
