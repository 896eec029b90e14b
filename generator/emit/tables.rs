//! What the runtime needs to know of a program: its symbols, how to reach each `call_f`, and the keys of its indexes.

use super::names::{SymbolNames, ident};
use super::scope::number;
use crate::analysis::{Form, ProgramEffects, SymbolId, Symbols};
use crate::plan::{Body, Plan, Shape};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use std::collections::BTreeMap;

/// A constant for each tag, and the table `SYMBOLS`.
pub fn symbols(symbols: &Symbols, names: &SymbolNames, effects: &ProgramEffects) -> Vec<TokenStream> {
    let (mut tags, mut rows) = (TokenStream::new(), Vec::new());
    for (id, symbol) in symbols.iter() {
        let (tag, name, arity) = (names.tag(id), &symbol.name, number(symbol.parameters()));
        let role = match (effects.is_defined(id), effects.of_symbol(id).sensitive) {
            (_, true) => quote!(.sensitive()),
            (true, false) => quote!(.defined()),
            (false, false) => quote!(),
        };
        let (value, row) = match symbol.form {
            Form::Fixed { index, .. } => {
                let index = number(index);
                (quote!(Tag::fixed(#arity, #index)), quote!(Symbol::fixed(#name, #arity, #tag)))
            }
            Form::Ac { index } => {
                let index = number(index);
                (quote!(Tag::ac(#index)), quote!(Symbol::ac(#name, #tag)))
            }
            Form::Unit { index } => {
                let index = number(index);
                (quote!(Tag::ac(#index).unit()), quote!(Symbol::fixed(#name, 0, #tag)))
            }
            Form::Variable => {
                rows.push(quote!(Symbol::fixed("", 0, tag::FRESH_VARIABLE) #role));
                (quote!(tag::VARIABLE), quote!(Symbol::fixed("", 0, #tag)))
            }
        };
        tags.extend(quote!(const #tag: Tag = #value;));
        rows.push(quote!(#row #role));
    }
    vec![tags, quote!(const SYMBOLS: &[Symbol] = &[#(#rows),*];)]
}

/// The function that calls the `call_f` of any term.
pub fn apply(plan: &Plan<'_>, names: &SymbolNames) -> TokenStream {
    let arms = plan.procedures.iter().map(|(&symbol, procedure)| {
        let (tag, call, form) = (names.tag(symbol), names.procedure(symbol), plan.symbols[symbol].form);
        let parts: Vec<_> = (1..=procedure.owned.len()).map(|number| format_ident!("a{number}")).collect();
        let (bind, mut arguments) = match form {
            Form::Ac { .. } | Form::Variable => (quote!(), vec![quote!(term)]),
            _ if parts.is_empty() => (quote!(), Vec::new()),
            _ => {
                let pass = |(part, &owned): (&Ident, &bool)| if owned { quote!(#part) } else { quote!(#part.view()) };
                (quote!(let [#(#parts),*] = cx.unpack(term);), parts.iter().zip(&procedure.owned).map(pass).collect())
            }
        };
        arguments.extend(procedure.takes_origin.then(|| quote!(origin)));
        let mut result = quote!(#call(cx, #(#arguments),*));
        if matches!(procedure.body, Body::Foreign(_)) {
            result = quote!(cx.annotate(#result, origin.notes().owned()));
        }
        let fresh = (form == Form::Variable).then(|| quote!(| tag::FRESH_VARIABLE));
        quote!(#tag #fresh => { #bind #result })
    });
    quote! {
        /// Tries the rules for a term whose arguments are normal.
        fn apply(cx: &Engine, term: Term, origin: Origin) -> Term {
            if cx.stops() {
                return Engine::PLACEHOLDER;
            }
            match term.tag() {
                #(#arms)*
                _ => cx.apply_builtin(term, &origin),
            }
        }
    }
}

/// The statement that reports a key, given the number of its index and the array of its terms.
pub type Report = fn(Literal, TokenStream) -> TokenStream;

/// The function `keys`, and one function for each operator whose terms are indexed.
pub fn keys(plan: &Plan<'_>, names: &SymbolNames, report: Report) -> Vec<TokenStream> {
    let wanted = |operator| plan.indexes.by_operator.get(&operator).into_iter().flatten().copied();
    let (mut functions, mut arms) = (Vec::new(), Vec::new());
    let mut add = |name: &str, operators: TokenStream, mut indexes: Vec<usize>| {
        indexes.sort_unstable();
        indexes.dedup();
        let name = format_ident!("keys_{}", name.to_lowercase());
        functions.push(keys_function(plan, names, &name, &indexes, report));
        arms.push(quote!(#operators => Some(#name),));
    };
    for &operator in plan.indexes.by_operator.keys().flatten() {
        let context = wanted(None).filter(|_| plan.symbols[operator].is_conjunction());
        let tag = names.tag(operator);
        add(&tag.to_string(), quote!(#tag), wanted(Some(operator)).chain(context).collect());
    }
    if wanted(None).next().is_some() {
        let is_indexed = |id| plan.indexes.by_operator.contains_key(&Some(id));
        let conjunctions = plan.symbols.iter().filter(|&(id, symbol)| symbol.is_conjunction() && !is_indexed(id));
        let tags = conjunctions.map(|(id, _)| names.tag(id));
        // A goal can bring `/\` although the rules never mention it.
        let and = (!plan.symbols.iter().any(|(_, symbol)| symbol.is_ac() && symbol.name == "/\\"))
            .then(|| quote!(| tag::AND));
        add("context", quote!(#(#tags |)* tag::NAMED_AC #and), wanted(None).collect());
    }
    let choose = if arms.is_empty() {
        quote!(
            fn keys(_: Tag) -> Option<KeysOf> {
                None
            }
        )
    } else {
        quote!(fn keys(operator: Tag) -> Option<KeysOf> { match operator { #(#arms)* _ => None } })
    };
    functions.into_iter().chain([choose]).collect()
}

fn keys_function(plan: &Plan<'_>, names: &SymbolNames, name: &Ident, indexes: &[usize], report: Report) -> TokenStream {
    let mut by_symbol: BTreeMap<SymbolId, TokenStream> = BTreeMap::new();
    let mut of_any = TokenStream::new();
    for &index in indexes {
        let shape = &plan.indexes.shapes[index];
        let mut path = KeyPath { names, steps: Vec::new(), terms: Vec::new(), count: 0 };
        path.follow(shape, ident("operand"));
        let (number, terms) = (number(index), path.terms);
        let report = report(number, quote!([#(#terms),*]));
        let mut steps = path.steps.into_iter();
        match (shape, steps.next()) {
            (Shape::Node(symbol, _), Some((_, bind))) => {
                let nested = steps.rfold(report, |inner, (test, bind)| quote!(if #test { #bind #inner }));
                by_symbol.entry(*symbol).or_default().extend(quote!(#bind #nested));
            }
            _ => of_any.extend(report),
        }
    }
    let (tags, bodies): (Vec<_>, Vec<_>) =
        by_symbol.into_iter().map(|(symbol, body)| (names.tag(symbol), body)).unzip();
    let by_symbol = (!tags.is_empty()).then(|| quote!(match operand.tag() { #(#tags => { #bodies })* _ => {} }));
    quote!(fn #name(operand: Ref<'_>, report: &mut dyn FnMut(Key)) { #of_any #by_symbol })
}

/// The way from an operand to the terms of its key.
struct KeyPath<'n> {
    names: &'n SymbolNames,
    /// Each test, with the binding of the arguments that it allows.
    steps: Vec<(TokenStream, TokenStream)>,
    terms: Vec<Ident>,
    count: usize,
}

impl KeyPath<'_> {
    fn follow(&mut self, shape: &Shape, term: Ident) {
        match shape {
            Shape::Any => {}
            Shape::Key => self.terms.push(term),
            Shape::Node(symbol, shapes) => {
                let name = |shape: &Shape| {
                    self.count += usize::from(*shape != Shape::Any);
                    if *shape == Shape::Any { ident("_") } else { format_ident!("part_{}", self.count) }
                };
                let parts: Vec<_> = shapes.iter().map(name).collect();
                let bind = if parts.is_empty() { quote!() } else { quote!(let [#(#parts),*] = #term.args();) };
                let tag = self.names.tag(*symbol);
                self.steps.push((quote!(#term.tag() == #tag), bind));
                shapes.iter().zip(parts).for_each(|(shape, part)| self.follow(shape, part));
            }
        }
    }
}
