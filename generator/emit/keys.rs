//! The functions that report the keys under which an operand is found.

use super::conditions::kind_test;
use super::literals::{integer, number};
use super::matching::choose;
use super::module::Module;
use super::names::ident;
use crate::analysis::{Form, Symbol, SymbolId};
use crate::plan::{Formula, Shape};
use crate::rules::Kind;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::collections::{BTreeMap, BTreeSet};

/// The statement that reports a key, given its index and the array of its terms.
pub type Report = fn(Ident, TokenStream) -> TokenStream;

/// One step on the way from an operand to the terms of a key. Each term is named for its place in the operand.
#[derive(PartialEq)]
enum Descent {
    Is(Ident, Kind),
    Has(Ident, SymbolId),
    EachOperand(Ident),
    EachDigest(Ident, bool),
}

/// The ways to several keys, which share the steps that they begin with.
#[derive(Default)]
struct Ways {
    reports: TokenStream,
    branches: Vec<(Descent, Ways)>,
    /// The terms that are used from here on.
    used: BTreeSet<Ident>,
}

impl Ways {
    fn add(&mut self, way: Vec<Descent>, terms: &[Ident], report: TokenStream) {
        let subject = |(Descent::Is(term, _)
                       | Descent::Has(term, _)
                       | Descent::EachOperand(term)
                       | Descent::EachDigest(term, _)): &Descent| term.clone();
        let used: Vec<Ident> = way.iter().map(subject).chain(terms.iter().cloned()).collect();
        let end = way.into_iter().fold(self, |ways, step| {
            let index = ways.branches.iter().position(|branch| branch.0 == step).unwrap_or_else(|| {
                ways.branches.push((step, Ways::default()));
                ways.branches.len() - 1
            });
            ways.branches[index].1.used.extend(used.iter().cloned());
            &mut ways.branches[index].1
        });
        end.reports.extend(report);
    }
}

impl<F> Module<'_, '_, F> {
    /// The function `keys`, and one function for each operator whose terms are indexed.
    pub fn keys(&self, report: Report) -> Vec<TokenStream> {
        let (symbols, by_operator) = (&self.plan.symbols, &self.plan.indexes.by_operator);
        let wanted = |operator| by_operator.get(&operator).into_iter().flatten().copied();
        let (mut functions, mut arms) = (Vec::new(), Vec::new());
        let mut add = |name: &str, operators: TokenStream, indexes: BTreeSet<usize>| {
            let (name, body) = (format_ident!("keys_{}", name.to_lowercase()), self.reports(indexes, report));
            functions.push(quote!(fn #name(operand: Ref<'_>, report: &mut Report) { #body }));
            arms.push(quote!(#operators => Some(#name),));
        };
        for &operator in by_operator.keys().flatten() {
            let context = wanted(None).filter(|_| symbols[operator].is_conjunction());
            let tag = self.names.tag(operator);
            add(&tag.to_string(), quote!(#tag), wanted(Some(operator)).chain(context).collect());
        }
        if wanted(None).next().is_some() {
            let others = symbols.iter().filter(|&(id, it)| it.is_conjunction() && !by_operator.contains_key(&Some(id)));
            let tags = others.map(|(id, _)| self.names.tag(id));
            // A goal can bring `/\` although the rules never mention it.
            let and = (!symbols.iter().any(|(_, it)| it.is_ac() && it.name == "/\\")).then(|| quote!(| tag::AND));
            add("context", quote!(#(#tags |)* tag::NAMED_AC #and), wanted(None).collect());
        }
        let (operator, body) = match &arms[..] {
            [] => (quote!(_), quote!(None)),
            _ => (quote!(operator), quote!(match operator { #(#arms)* _ => None })),
        };
        functions.push(quote!(fn keys(#operator: Tag) -> Option<KeysOf> { #body }));
        functions
    }

    fn reports(&self, indexes: BTreeSet<usize>, report: Report) -> TokenStream {
        let mut ways = Ways::default();
        for index in indexes {
            let (mut way, mut terms) = (Vec::new(), Vec::new());
            let shape = &self.plan.indexes.shapes[index];
            follow(shape, ident("operand"), &mut way, &mut terms);
            let report = match shape {
                Shape::Computed { formulas, may_change, .. } => self.computed(index, &terms, formulas, *may_change),
                _ => report(self.index(index), quote!([#(#terms),*])),
            };
            ways.add(way, &terms, report);
        }
        self.statements(&ways)
    }

    /// Reports a key of [`Shape::Computed`].
    fn computed(&self, index: usize, terms: &[Ident], formulas: &[Formula], may_change: bool) -> TokenStream {
        let (index, mut parts) = (self.index(index), Vec::new());
        let values: Vec<TokenStream> = formulas.iter().map(|formula| self.formula(formula, &mut parts)).collect();
        let report = quote!(report.key(#index, [#(#terms,)* #(#values),*]););
        if !may_change {
            return quote!(if report.wants(#index) { #report });
        }
        let has_rules = |(id, symbol): (SymbolId, &Symbol)| {
            (symbol.parameters() == 0 || symbol.form == Form::Variable) && self.analysis.effects.of_symbol(id).sensitive
        };
        let (atoms_are_final, unsettled) =
            (!self.plan.symbols.iter().any(has_rules), formulas.iter().map(|_| quote!(Key::UNSETTLED)));
        quote! {
            if report.wants(#index) #(&& #parts.is_final(#atoms_are_final))* {
                #report
            } else {
                report.key(#index, [#(#terms,)* #(#unsettled),*]);
            }
        }
    }

    /// Its value, borrowed. Adds the parts of the operand that it reads.
    fn formula(&self, formula: &Formula, parts: &mut Vec<TokenStream>) -> TokenStream {
        match formula {
            Formula::Part(path) => {
                let path = path.iter().copied().map(number);
                let part = quote!(operand.part(&[#(#path),*]));
                parts.push(part.clone());
                part
            }
            Formula::Int(value) => {
                let value = integer(*value);
                quote!(Ref::small(#value))
            }
            Formula::Arithmetic(operation, operands) => {
                let (operation, [a, b]) = (ident(operation), operands.each_ref().map(|it| self.formula(it, parts)));
                quote!(builtin::calculated(tag::#operation, #a, #b).view())
            }
            Formula::Build(symbol, arguments) => {
                let tag = self.names.tag(*symbol);
                let arguments: Vec<_> = arguments.iter().map(|argument| self.formula(argument, parts)).collect();
                if arguments.is_empty() {
                    quote!(Ref::atom(#tag))
                } else {
                    quote!(Term::node(#tag, [#(#arguments.owned()),*]).view())
                }
            }
        }
    }

    fn statements(&self, ways: &Ways) -> TokenStream {
        let mut code = ways.reports.clone();
        let mut switches: BTreeMap<&Ident, Vec<(&Ident, TokenStream)>> = BTreeMap::new();
        for (step, inner) in &ways.branches {
            let body = self.statements(inner);
            match step {
                Descent::Is(term, kind) => {
                    let test = kind_test(*kind, |name| {
                        let name = ident(name);
                        quote!(#term.#name())
                    });
                    code.extend(quote!(if #test { #body }));
                }
                Descent::Has(term, symbol) => {
                    let parts = (0..self.plan.symbols[*symbol].parameters()).map(|index| argument(term, index));
                    let parts: Vec<_> =
                        parts.map(|part| if inner.used.contains(&part) { part } else { ident("_") }).collect();
                    let bind = parts.iter().any(|part| part != "_").then(|| quote!(let [#(#parts),*] = #term.args();));
                    switches.entry(term).or_default().push((self.names.tag(*symbol), quote!(#bind #body)));
                }
                Descent::EachOperand(term) => {
                    let member = member(term);
                    code.extend(quote!(for #member in #term.operands().iter() { #body }));
                }
                Descent::EachDigest(term, spare) => code.extend(quote!(for digest in #term.digests(#spare) { #body })),
            }
        }
        code.extend(switches.into_iter().map(|(term, arms)| choose(&quote!(#term.tag()), arms)));
        code
    }
}

/// Adds the steps and the key's terms for a term of this shape.
fn follow(shape: &Shape, term: Ident, way: &mut Vec<Descent>, terms: &mut Vec<Ident>) {
    match shape {
        Shape::Any => {}
        Shape::Key => terms.push(term),
        Shape::Computed { inner, .. } => follow(inner, term, way, terms),
        Shape::Kind(kind) => way.push(Descent::Is(term, *kind)),
        Shape::Node(symbol, shapes) => {
            way.push(Descent::Has(term.clone(), *symbol));
            for (index, shape) in shapes.iter().enumerate() {
                let is_of_whole = matches!(shape, Shape::Member(_) | Shape::Operands { .. });
                follow(shape, if is_of_whole { term.clone() } else { argument(&term, index) }, way, terms);
            }
        }
        Shape::Member(shape) => {
            way.push(Descent::EachOperand(term.clone()));
            follow(shape, member(&term), way, terms);
        }
        Shape::Operands { spare, .. } => {
            way.push(Descent::EachDigest(term, *spare));
            terms.push(ident("digest"));
        }
    }
}

fn argument(term: &Ident, index: usize) -> Ident {
    if term == "operand" { format_ident!("part_{}", index + 1) } else { format_ident!("{term}_{}", index + 1) }
}

fn member(term: &Ident) -> Ident {
    format_ident!("{term}_member")
}
