//! The Rust expression for each operation and test of the plan.

use super::scope::Emitter;
use crate::analysis::{Form, Part, SymbolId};
use crate::emit::names::ident;
use crate::emit::{number, template};
use crate::plan::{Choice, Local, Op, Routine, State, Test, Use, Value};
use crate::rules::Kind;
use proc_macro2::{Literal, TokenStream};
use quote::{format_ident, quote};

/// Gives a value as a `Node`, and says whether that is its only occurrence.
pub type Take<'t, E> = dyn FnMut(&mut E, Value) -> (TokenStream, bool) + 't;

pub fn is_arithmetic(builtin: &str) -> bool {
    matches!(builtin, "add" | "subtract" | "multiply" | "divide" | "modulo")
}

impl Emitter<'_, '_, '_> {
    /// `local` is what the result is bound to. Without one it is returned, and so demanded.
    pub fn op(&mut self, op: &Op, local: Option<Local>, take: &mut Take<'_, Self>) -> TokenStream {
        let module = self.module;
        let is_strict =
            !module.steps_singly() && local.map_or(self.symbol.is_some(), |local| module.strict.contains(&local));
        match op {
            Op::Decide(test) if is_strict => {
                let test = self.test(test);
                return quote!(Node::boolean(#test));
            }
            Op::Only { bag, slots } => {
                let (bag, slots) = (self.borrow(Value::Local(*bag)), self.names(slots));
                return quote!(cx.only(#bag, [#(#slots),*]));
            }
            Op::Run(Routine::Notes, subject) => {
                let subject = self.demandable(subject[0]);
                return quote!(cx.notes(#subject));
            }
            Op::Probe(probe) => return self.probe(probe, take),
            _ => {}
        }
        let terms: Vec<TokenStream> =
            op.uses().into_iter().map(|(value, usage)| self.input(op, value, usage, take)).collect();
        let tag = |symbol: &SymbolId| module.names.tag(*symbol);
        match op {
            Op::Copy(_) => terms[0].clone(),
            Op::Constant(index) => {
                let (build, is_data, index) =
                    (format_ident!("constant_{index}"), module.data.contains(index), number(*index));
                if is_data { quote!(cx.constant(#index, #build)) } else { quote!(#build(cx)) }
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
                    && !local.is_some_and(|local| module.called.contains(&local));
                let (method, tag) = (ident(if is_matched { "matched" } else { "join" }), tag(operator));
                quote!(cx.#method(#tag, [#(#terms),*]))
            }
            Op::Decide(test) => self.comparison(test, terms),
            Op::Instantiate { parts, .. } => match (template(parts), &parts[..]) {
                (parts, [Part::Literal(_)]) => quote!(cx.literal(#parts)),
                (parts, _) => quote!(cx.instantiate(#parts, [#(#terms),*])),
            },
            Op::Without { slots, .. } => {
                let slots = self.names(slots);
                quote!(cx.without(#(#terms)*, [#(#slots),*]))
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
        match self.module.definitions.get(&local) {
            Some(Op::Build { raw: true, .. } | Op::Join { state: State::Raw, .. } | Op::Run(Routine::Refresh, _)) => {
                true
            }
            Some(Op::Instantiate { .. } | Op::Run(Routine::AnnotateRaw, _)) => true,
            Some(Op::Without { .. } | Op::Only { .. }) => joins_conjunction,
            _ => {
                joins_conjunction
                    && self.symbol.is_some_and(|symbol| self.module.plan.symbols[symbol].is_ac())
                    && self.parameters() == [local]
            }
        }
    }

    fn call(&self, symbol: SymbolId, terms: &[TokenStream], is_strict: bool) -> TokenStream {
        let (tag, procedure) = (self.module.names.tag(symbol), self.module.names.procedure(symbol));
        match self.module.plan.symbols[symbol].form {
            // Joining the operands has suspended it.
            Form::Ac { .. } => terms[0].clone(),
            _ if is_strict => quote!(#procedure(cx, #(#terms),*)),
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
    fn comparison(&mut self, test: &Test, mut terms: Vec<TokenStream>) -> TokenStream {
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

    /// A `&Node` that a guard may demand in place.
    fn demandable(&mut self, value: Value) -> TokenStream {
        let node = self.borrow(value);
        if matches!(value, Value::Local(local) if self.prepared.contains(&local)) {
            quote!(&cx.share(#node))
        } else {
            node
        }
    }

    pub fn test(&mut self, test: &Test) -> TokenStream {
        let sign = |expected: bool| if expected { quote!(==) } else { quote!(!=) };
        match *test {
            Test::Is(kind, subject) => {
                let subject = self.demandable(subject);
                match kind {
                    Kind::Any => quote!(true),
                    Kind::Var => quote!(cx.is_var(#subject)),
                    Kind::NonVar => quote!(!cx.is_var(#subject)),
                    Kind::Int => quote!(cx.is_int(#subject)),
                    Kind::Float => quote!(cx.is_float(#subject)),
                    Kind::String => quote!(cx.is_string(#subject)),
                    Kind::Functor => quote!(cx.is_functor(#subject)),
                }
            }
            Test::Has { subject, symbol, expected } => {
                let (sign, tag) = (sign(expected), self.module.names.tag(symbol));
                let functor = match subject {
                    // Its operands are searched next, so it must be the very term.
                    Value::Local(subject) if self.module.plan.symbols[symbol].is_ac() => self.functor(subject),
                    _ => {
                        let subject = self.demandable(subject);
                        quote!(cx.demand(#subject))
                    }
                };
                quote!(#functor #sign #tag)
            }
            Test::Equal { left, right: Value::Int(value), expected } => {
                let (left, sign, value) = (self.demandable(left), sign(expected), Literal::i64_unsuffixed(value));
                quote!(cx.int(#left) #sign Some(#value))
            }
            Test::Equal { left, right, expected } => {
                let (left, right, not) =
                    (self.demandable(left), self.demandable(right), (!expected).then(|| quote!(!)));
                quote!(#not cx.equal(#left, #right))
            }
            Test::Order(method, left, right) => {
                let (method, left, right) = (ident(method), self.demandable(left), self.demandable(right));
                quote!(cx.order(#left, #right).#method())
            }
            Test::Size { bag, size, exact } => {
                let (bag, sign, size) =
                    (self.borrow(Value::Local(bag)), if exact { quote!(==) } else { quote!(>=) }, number(size));
                quote!(cx.size(#bag) #sign #size)
            }
            Test::Spare { bag, ref slots } => {
                let (bag, slots) = (self.borrow(Value::Local(bag)), self.names(slots));
                quote!(cx.has_spare(#bag, [#(#slots),*]))
            }
            Test::Distinct(a, b) => {
                let (a, b) = (self.name(a), self.name(b));
                quote!(#a != #b)
            }
            Test::Bare(term) => {
                let term = self.name(term);
                quote!(#term.is_bare())
            }
            Test::FirstTime { rule, ref choices } => {
                let (rule, choices) = (number(rule), self.choices(choices));
                quote!(occurrence.first_time(#rule, #choices))
            }
        }
    }

    pub fn choices(&mut self, choices: &[Choice]) -> TokenStream {
        let choice = |choice: &Choice| match *choice {
            Choice::Slot(slot) => {
                let slot = self.name(slot);
                quote!(#slot.choice())
            }
            Choice::Split(value) => {
                let value = self.borrow(Value::Local(value));
                quote!(cx.choice(#value))
            }
        };
        let choices: Vec<TokenStream> = choices.iter().map(choice).collect();
        quote!([#(#choices),*])
    }
}
