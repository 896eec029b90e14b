//! The keys of a program's indexes: those that an operand is found under, and the one that a lookup asks for.

use super::names::{SymbolNames, ident};
use super::ops::kind_test;
use super::scope::{Emitter, number};
use crate::analysis::SymbolId;
use crate::plan::{Key, Plan, Shape};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::{format_ident, quote};
use std::collections::BTreeMap;

impl Emitter<'_, '_> {
    pub fn key(&self, key: &Key) -> TokenStream {
        let mut parts = Vec::new();
        let mut terms = key.terms.iter().map(|&term| self.read(term));
        self.key_parts(&self.plan.indexes.shapes[key.index], None, &mut terms, &mut parts);
        let index = number(key.index);
        quote!(Key::new(#index, [#(#parts),*]))
    }

    /// `parent` is the tag of the term that `shape` stands in.
    fn key_parts(
        &self,
        shape: &Shape,
        parent: Option<&Ident>,
        terms: &mut dyn Iterator<Item = TokenStream>,
        parts: &mut Vec<TokenStream>,
    ) {
        match shape {
            Shape::Any | Shape::Kind(_) => {}
            Shape::Key => parts.extend(terms.next()),
            Shape::Node(symbol, shapes) => {
                shapes.iter().for_each(|shape| self.key_parts(shape, Some(self.names.tag(*symbol)), terms, parts));
            }
            Shape::Member(member) if **member == Shape::Key => {
                parts.extend(terms.next().map(|term| quote!(#term.some_operand(#parent))));
            }
            Shape::Member(member) => self.key_parts(member, parent, terms, parts),
            Shape::Operands { parts: count, .. } => {
                let terms = terms.take(*count);
                parts.push(quote!(Key::digest(#parent, [#(#terms),*])));
            }
        }
    }

    /// The tag of every operand that can have this key.
    pub fn tag_for(&self, key: &Key) -> Option<Ident> {
        let Shape::Node(symbol, _) = self.plan.indexes.shapes[key.index] else { return None };
        Some(self.names.tag(symbol).clone())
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
        let own = matches!(shape, Shape::Node(..)).then(|| steps.next()).flatten();
        let nested = steps.rfold(report, |inner, (opening, bind)| quote!(#opening { #bind #inner }));
        match (shape, own) {
            (Shape::Node(symbol, _), Some((_, bind))) => {
                by_symbol.entry(*symbol).or_default().extend(quote!(#bind #nested));
            }
            _ => of_any.extend(nested),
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
    /// Each `if` or `for`, with the binding of the arguments that it allows.
    steps: Vec<(TokenStream, TokenStream)>,
    terms: Vec<Ident>,
    count: usize,
}

impl KeyPath<'_> {
    fn follow(&mut self, shape: &Shape, term: Ident) {
        match shape {
            Shape::Any => {}
            Shape::Key => self.terms.push(term),
            Shape::Kind(kind) => {
                let test = kind_test(*kind, &quote!(#term));
                self.steps.push((quote!(if #test), quote!()));
            }
            Shape::Node(symbol, shapes) => {
                let tag = self.names.tag(*symbol);
                let test = quote!(if #term.tag() == #tag);
                if let [operands @ (Shape::Member(_) | Shape::Operands { .. })] = &shapes[..] {
                    self.steps.push((test, quote!()));
                    return self.follow(operands, term);
                }
                let name = |shape: &Shape| if *shape == Shape::Any { ident("_") } else { self.part() };
                let parts: Vec<_> = shapes.iter().map(name).collect();
                let bind = if parts.is_empty() { quote!() } else { quote!(let [#(#parts),*] = #term.args();) };
                self.steps.push((test, bind));
                shapes.iter().zip(parts).for_each(|(shape, part)| self.follow(shape, part));
            }
            Shape::Member(member) => {
                let part = self.part();
                self.steps.push((quote!(for #part in #term.operands().iter()), quote!()));
                self.follow(member, part);
            }
            Shape::Operands { spare, .. } => {
                let part = self.part();
                self.steps.push((quote!(for #part in #term.digests(#spare)), quote!()));
                self.terms.push(part);
            }
        }
    }

    fn part(&mut self) -> Ident {
        self.count += 1;
        format_ident!("part_{}", self.count)
    }
}
