//! The Rust expression for each operation of the plan.

use super::Emitter;
use crate::analysis::{Form, Part, SymbolId};
use crate::emit::conditions::Conditions;
use crate::emit::literals::template;
use crate::emit::names::ident;
use crate::emit::numbers::builder;
use crate::emit::scope::Terms;
use crate::plan::{Local, Op, Routine, State, Test, Use, Value};
use proc_macro2::TokenStream;
use quote::quote;

/// Gives a value as a `Node`, and says whether that is its only occurrence.
pub type Take<'t, E> = dyn FnMut(&mut E, Value) -> (TokenStream, bool) + 't;

pub fn is_arithmetic(builtin: &str) -> bool {
    matches!(builtin, "add" | "subtract" | "multiply" | "divide" | "modulo")
}

impl Emitter<'_, '_> {
    /// `local` is what the result is bound to. Without one it is returned, and so demanded.
    pub fn op(&mut self, op: &Op, local: Option<Local>, take: &mut Take<'_, Self>) -> TokenStream {
        let module = self.module;
        let is_strict =
            !module.steps_singly() && local.map_or(self.symbol.is_some(), |local| module.facts.strict.contains(&local));
        match op {
            Op::Decide(test) if is_strict => {
                let test = self.test(test);
                return quote!(Node::boolean(#test));
            }
            Op::Only { bag, slots } => {
                let (bag, slots) = (self.read(*bag), self.slots(slots));
                return quote!(cx.only(#bag, #slots));
            }
            Op::Run(Routine::Notes, subject) => {
                let subject = self.tested(subject[0]);
                return quote!(cx.notes(#subject));
            }
            Op::Probe(probe) => {
                let nodes = probe.reads().into_iter().map(|value| take(self, value).0);
                let terms: Vec<TokenStream> = nodes.map(|node| quote!(&#node)).collect();
                return self.probe(&quote!(cx.engine()), probe, &terms);
            }
            _ => {}
        }
        let terms: Vec<TokenStream> =
            op.uses().into_iter().map(|(value, usage)| self.input(op, value, usage, take)).collect();
        let tag = |symbol: &SymbolId| module.names.tag(*symbol);
        match op {
            Op::Exchange { .. } => unreachable!("a draft changes nothing in place"),
            Op::Copy(_) => terms[0].clone(),
            Op::Constant(index) if module.facts.data.contains(index) => {
                let constant = module.constant_and_builder(*index);
                quote!(cx.constant(#constant))
            }
            Op::Constant(index) => {
                let build = builder(*index);
                quote!(#build(cx))
            }
            Op::Build { symbol, raw, .. } => {
                let (method, tag) =
                    (ident(if *raw && module.is_active(*symbol) { "later" } else { "node" }), tag(symbol));
                quote!(cx.#method(#tag, [#(#terms),*]))
            }
            Op::Call { symbol, arguments, .. } => {
                let call = self.call(*symbol, &terms[..arguments.len()], is_strict);
                terms.get(arguments.len()).map_or_else(|| call.clone(), |notes| quote!(cx.written_with(#call, #notes)))
            }
            Op::Join { operator, parts, state } => {
                // A term that propagates is active before its body, which may repeat it and must find it there.
                let mut parts: Vec<_> = parts.iter().zip(&terms).collect();
                parts.sort_by_key(|&(&part, _)| !module.is_retried(part));
                let terms = parts.into_iter().map(|(_, term)| term);
                let is_matched = *state == State::Normal
                    && module.is_active(*operator)
                    && !local.is_some_and(|local| module.facts.called.contains(&local));
                let (method, tag) = (ident(if is_matched { "matched" } else { "join" }), tag(operator));
                quote!(cx.#method(#tag, [#(#terms),*]))
            }
            Op::Decide(test) => self.comparison(test, terms),
            Op::Instantiate { parts, .. } => match (template(parts), &parts[..]) {
                (parts, [Part::Literal(_)]) => quote!(cx.literal(#parts)),
                (parts, _) => quote!(cx.instantiate(#parts, [#(#terms),*])),
            },
            Op::Without { slots, .. } => {
                let slots = self.slots(slots);
                quote!(cx.without(#(#terms)*, #slots))
            }
            Op::Run(routine, _) => self.routine(*routine, &terms, is_strict),
            Op::Only { .. } | Op::Probe(_) => unreachable!("it only reads its terms"),
        }
    }

    /// A value that an operation takes, with what a program with contexts must first do to it.
    fn input(&mut self, op: &Op, value: Value, usage: Use, take: &mut Take<'_, Self>) -> TokenStream {
        let (node, is_sole) = take(self, value);
        if !self.module.contextual() {
            return node;
        }
        let gains_context = match op {
            Op::Build { raw, .. } => *raw,
            Op::Join { state, .. } => *state != State::Normal,
            _ => matches!(op, Op::Instantiate { .. } | Op::Run(Routine::AnnotateRaw, _)),
        };
        match value {
            Value::Atom(symbol) if gains_context && self.module.is_active(symbol) => quote!(cx.suspend(#node)),
            Value::Local(local) if gains_context && !self.keeps_status(local, op) => quote!(cx.moved(#node)),
            Value::Local(_)
                if !is_sole
                    && usage != Use::Change
                    && !matches!(op, Op::Run(Routine::Collapse | Routine::Refresh | Routine::NotesIfRest, _)) =>
            {
                quote!(cx.shared(#node))
            }
            _ => node,
        }
    }

    /// Whether a part of a term with a context of its own has no status to lose: it is new, or it is what is left of
    /// a conjunction, whose conjuncts the new ones find by themselves.
    fn keeps_status(&self, local: Local, parent: &Op) -> bool {
        let joins_conjunction = matches!(parent, Op::Join { state: State::Deferred, .. });
        match self.module.facts.definitions.get(&local) {
            Some(Op::Build { raw: true, .. } | Op::Join { state: State::Raw, .. } | Op::Run(Routine::Refresh, _)) => {
                true
            }
            Some(Op::Instantiate { .. } | Op::Run(Routine::AnnotateRaw, _)) => true,
            Some(Op::Without { .. } | Op::Only { .. }) => joins_conjunction,
            _ => {
                joins_conjunction
                    && self.symbol.is_some_and(|symbol| self.plan.symbols[symbol].is_ac())
                    && self.parameters() == [local]
            }
        }
    }

    fn call(&self, symbol: SymbolId, terms: &[TokenStream], is_strict: bool) -> TokenStream {
        let (tag, procedure) = (self.names.tag(symbol), self.names.procedure(symbol));
        match self.plan.symbols[symbol].form {
            // Joining the operands has suspended it.
            Form::Ac { .. } => terms[0].clone(),
            _ if is_strict => quote!(#procedure(cx, #(#terms),*)),
            _ if self.module.facts.cheap.contains(&symbol) => {
                let (_, parts) = self.module.arguments_of(symbol, &TokenStream::new());
                match terms {
                    [] => quote!(#procedure(cx)),
                    _ => quote!(cx.soon(#tag, [#(#terms),*], |[#(#parts),*]| #procedure(cx, #(#parts),*))),
                }
            }
            Form::Variable => quote!(cx.suspend(#(#terms)*)),
            _ if terms.is_empty() => quote!(cx.suspend(Node::atom(#tag))),
            _ => quote!(cx.later(#tag, [#(#terms),*])),
        }
    }

    fn routine(&self, routine: Routine, terms: &[TokenStream], is_strict: bool) -> TokenStream {
        let first = terms.first();
        match routine {
            Routine::Builtin(name) => {
                let tag = ident(&name.to_uppercase());
                match (is_arithmetic(name), is_strict) {
                    (true, true) => quote!(cx.calculate(tag::#tag, #(#terms),*)),
                    (true, false) => quote!(cx.calculate_later(tag::#tag, #(#terms),*)),
                    (false, _) => quote!(cx.later(tag::#tag, [#(#terms),*])),
                }
            }
            Routine::CallBuiltin => quote!(cx.call_later([#(#terms),*])),
            Routine::Segment(cut) | Routine::Splice(cut) => self.cut_items(cut, terms),
            Routine::Fresh => quote!(cx.fresh_variable()),
            Routine::Refresh => quote!(cx.moved(#first)),
            Routine::MarkRaw => quote!(cx.untried(#first)),
            Routine::Collapse => quote!(cx.collapse(#first)),
            Routine::Attach | Routine::Stuck
                if self.symbol.is_some_and(|symbol| self.module.takes_occurrence(symbol)) =>
            {
                quote!(cx.attach(#first, &occurrence))
            }
            // That happens on demand.
            Routine::Normalise | Routine::Settle | Routine::Attach | Routine::Stuck | Routine::Settled { .. } => {
                quote!(#first)
            }
            Routine::OriginNotes => quote!(occurrence.notes()),
            Routine::NoteBag => quote!(cx.note_bag(#first)),
            Routine::NotesIfRest => quote!(cx.notes_if_rest(#(#terms),*)),
            Routine::Annotate => quote!(cx.annotate(#(#terms),*)),
            Routine::AnnotateRaw => quote!(cx.written_with(#(#terms),*)),
            Routine::Notes => unreachable!("it only reads its term"),
        }
    }

    /// A comparison in a body, as a suspended built-in.
    fn comparison(&self, test: &Test, mut terms: Vec<TokenStream>) -> TokenStream {
        let tag = match *test {
            Test::Has { expected: true, .. } | Test::Equal { expected: true, .. } => "IS_EQUAL",
            Test::Has { .. } | Test::Equal { .. } => "IS_UNEQUAL",
            Test::Order("is_lt", ..) => "IS_LESS",
            Test::Order("is_le", ..) => "IS_AT_MOST",
            Test::Order("is_gt", ..) => "IS_GREATER",
            Test::Order(..) => "IS_AT_LEAST",
            _ => unreachable!("only comparisons have a value"),
        };
        if let Test::Has { symbol, .. } = *test {
            terms.push(self.copy(Value::Atom(symbol)));
        }
        let tag = ident(tag);
        quote!(cx.later(tag::#tag, [#(#terms),*]))
    }
}
