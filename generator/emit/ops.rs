//! The Rust expression for each operation and test of the plan.

use super::names::ident;
use super::scope::{Emitter, number};
use crate::analysis::{Part, SymbolId};
use crate::plan::{Choice, Op, Routine, State, Test, Value};
use crate::rules::{Kind, Literal};
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};

impl Emitter<'_, '_> {
    /// `terms` has the Rust for each of [`Op::uses`]. A compound is built in `shell`, if there is one.
    pub fn op(&self, op: &Op, terms: &[TokenStream], shell: Option<Ident>) -> TokenStream {
        let cx = &self.cx;
        match op {
            Op::Copy(_) => terms[0].clone(),
            Op::Constant(index) => {
                let (build, index) = (format_ident!("constant_{index}"), number(*index));
                quote!(#cx.constant(#index, #build))
            }
            Op::Build { symbol, raw, .. } => {
                let tag = self.names.tag(*symbol);
                let node = match shell {
                    Some(shell) => quote!(#cx.reuse(#shell, #tag, [#(#terms),*])),
                    None => quote!(#cx.node(#tag, [#(#terms),*])),
                };
                if *raw { quote!(#cx.pending(#node)) } else { node }
            }
            Op::Call { symbol, arguments, .. } => {
                let (call, (arguments, notes)) = (self.names.procedure(*symbol), terms.split_at(arguments.len()));
                let origin = self.new_origin(*symbol, notes.first());
                let arguments = arguments.iter().chain(&origin);
                quote!(#call(#cx, #(#arguments),*))
            }
            Op::Join { operator, state, .. } => {
                let tag = self.names.tag(*operator);
                let method = ident(match state {
                    State::Normal => "join",
                    State::Raw => "join_raw",
                    State::Deferred => "conjoin",
                });
                quote!(#cx.#method(#tag, [#(#terms),*]))
            }
            Op::Decide(test) => {
                let test = self.test(test);
                quote!(Term::boolean(#test))
            }
            Op::Instantiate { parts, .. } => {
                let parts = template(parts);
                quote!(#cx.instantiate(#parts, &[#(#terms),*]))
            }
            Op::Without { slots, .. } | Op::Only { slots, .. } => {
                let method = ident(if matches!(op, Op::Only { .. }) { "only" } else { "without" });
                let (bag, slots) = (&terms[0], self.idents(slots));
                quote!(#cx.#method(#bag, [#(#slots),*]))
            }
            Op::Probe(probe) => super::probes::call(&quote!(#cx), probe, terms, |slots| self.idents(slots)),
            Op::Run(routine, _) => self.routine(*routine, terms),
        }
    }

    /// The origin of a term that a body builds, if the procedure of `symbol` takes one.
    pub fn new_origin(&self, symbol: SymbolId, notes: Option<&TokenStream>) -> Option<TokenStream> {
        let origin = notes.map_or_else(|| quote!(Origin::NEW), |notes| quote!(Origin::with_notes(#notes)));
        self.plan.procedures[&symbol].takes_origin.then_some(origin)
    }

    fn routine(&self, routine: Routine, terms: &[TokenStream]) -> TokenStream {
        let (cx, origin, first, others) = (&self.cx, &self.origin, terms.first(), terms.get(1..).unwrap_or_default());
        let method = |name: &str| {
            let name = ident(name);
            quote!(#cx.#name(#(#terms),*))
        };
        match routine {
            Routine::Builtin(name) => {
                let name = ident(name);
                quote!(builtin::#name(#cx, #(#terms),*))
            }
            Routine::CallBuiltin => quote!(builtin::call(#cx, #first, [#(#others),*])),
            Routine::Fresh => method("fresh_variable"),
            Routine::Refresh => method("refresh"),
            Routine::Normalise => method("normalise"),
            Routine::Settle => method("settle"),
            Routine::NoteBag => method("note_bag"),
            Routine::NotesIfRest => method("notes_if_rest"),
            Routine::Annotate => method("annotate"),
            Routine::AnnotateRaw => method("annotate_raw"),
            Routine::MarkRaw => quote!(#first.raw()),
            Routine::Collapse => quote!(#first.collapsed()),
            Routine::Notes => quote!(#first.notes().owned()),
            Routine::OriginNotes => quote!(#origin.notes().owned()),
            Routine::Attach => quote!(#origin.attach(#first)),
            Routine::Stuck => quote!(#cx.stuck(#first, &#origin)),
            Routine::Settled { enough } => {
                let enough = number(enough);
                quote!(#cx.settled(#first, #enough))
            }
        }
    }

    pub fn test(&self, test: &Test) -> TokenStream {
        let (cx, origin) = (&self.cx, &self.origin);
        let terms: Vec<TokenStream> = test.reads().into_iter().map(|value| self.read(value)).collect();
        let (first, second) = (terms.first(), terms.get(1));
        let sign = |expected: bool| if expected { quote!(==) } else { quote!(!=) };
        match test {
            Test::Is(kind, _) => kind_test(*kind, &terms[0]),
            Test::Has { subject, symbol, expected } => {
                let (subject, sign, tag) = (self.tag_of(*subject), sign(*expected), self.names.tag(*symbol));
                quote!(#subject #sign #tag)
            }
            Test::Equal { right: Value::Int(value), expected, .. } => {
                let (sign, value) = (sign(*expected), proc_macro2::Literal::i64_unsuffixed(*value));
                quote!(#first.int() #sign Some(#value))
            }
            Test::Equal { expected: true, .. } => quote!(#first.equals(#second)),
            Test::Equal { expected: false, .. } => quote!(!#first.equals(#second)),
            Test::Order(method, ..) => {
                let method = ident(method);
                quote!(#cx.symbols().compare(#first, #second).#method())
            }
            Test::Size { size: 0, exact: true, .. } => quote!(#first.operands().is_empty()),
            Test::Size { size, exact, .. } => {
                let (sign, size) = (if *exact { quote!(==) } else { quote!(>=) }, number(*size));
                quote!(#first.operands().len() #sign #size)
            }
            Test::Spare { slots, .. } => {
                let slots = self.idents(slots);
                quote!(#first.has_spare([#(#slots),*]))
            }
            Test::Distinct(a, b) => {
                let (a, b) = (self.ident(*a), self.ident(*b));
                quote!(#a != #b)
            }
            Test::Bare(_) => quote!(#first.extras().is_none()),
            Test::FirstTime { rule, choices } => {
                let (rule, choices) = (number(*rule), self.choices(choices));
                quote!(#origin.first_time(#rule, #choices))
            }
        }
    }

    pub fn choices(&self, choices: &[Choice]) -> TokenStream {
        let choices =
            choices.iter().map(|&(Choice::Slot(local) | Choice::Split(local))| self.read(Value::Local(local)));
        quote!([#(#choices.choice()),*])
    }
}

pub fn kind_test(kind: Kind, term: &TokenStream) -> TokenStream {
    match kind {
        Kind::Any => quote!(true),
        Kind::Var => quote!(#term.is_var()),
        Kind::NonVar => quote!(!#term.is_var()),
        Kind::Int => quote!(#term.is_int()),
        Kind::Float => quote!(#term.is_float()),
        Kind::String => quote!(#term.is_string()),
        Kind::Functor => quote!(#term.is_functor()),
    }
}

/// A `&'static [Part]`.
pub fn template(parts: &[Part]) -> TokenStream {
    let parts = parts.iter().map(|part| match part {
        Part::Literal(Literal::Int(value)) => match i64::try_from(value) {
            Ok(value) => {
                let value = proc_macro2::Literal::i64_unsuffixed(value);
                quote!(Part::Int(#value))
            }
            Err(_) => {
                let digits = value.to_string();
                quote!(Part::Big(#digits))
            }
        },
        Part::Literal(Literal::Float(bits)) => {
            let bits = proc_macro2::Literal::u64_unsuffixed(*bits);
            quote!(Part::Float(#bits))
        }
        Part::Literal(Literal::String(text)) => quote!(Part::Text(#text)),
        Part::Literal(Literal::GoalVariable(name)) => quote!(Part::Variable(#name)),
        Part::Anonymous => quote!(Part::Anonymous),
        Part::Apply(name, arity) => {
            let arity = number(*arity);
            quote!(Part::Apply(#name, #arity))
        }
        Part::Hole(count) | Part::List(count) | Part::Annotated(count) => {
            let kind = ident(match part {
                Part::Hole(_) => "Hole",
                Part::List(_) => "List",
                _ => "Annotated",
            });
            let count = number(*count);
            quote!(Part::#kind(#count))
        }
    });
    quote!(&[#(#parts),*])
}
