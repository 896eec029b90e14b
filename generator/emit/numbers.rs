//! Named constants for the numbers by which the runtime knows indexes, rules and ground terms.

use super::literals::number;
use super::module::Module;
use super::names::{Taken, distinct, ident, snake_case, stem};
use crate::analysis::SymbolId;
use crate::plan::Shape;
use crate::rules::Rule;
use proc_macro2::{Ident, TokenStream};
use quote::{format_ident, quote};
use std::cell::RefCell;
use std::collections::BTreeMap;

/// The name of an index spells out no more of its shape.
const MOST_WORDS: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Meaning {
    Index,
    /// A position in a conjunction.
    Age,
    /// A position among the clauses of this symbol.
    Clause(SymbolId),
    Enough(SymbolId),
    Constant,
    /// A position in the catalogue of a debug build.
    Entry,
}

/// A constant is declared when it is first used, so that none is dead code.
pub struct Numbers {
    declared: RefCell<BTreeMap<(Meaning, usize), Ident>>,
    taken: RefCell<Taken>,
}

impl Numbers {
    pub fn beside<'n>(other_constants: impl Iterator<Item = &'n Ident>) -> Numbers {
        let mut taken = Taken::default();
        other_constants.for_each(|name| _ = distinct(&name.to_string(), &mut taken));
        Numbers { declared: RefCell::default(), taken: RefCell::new(taken) }
    }

    fn name(&self, meaning: Meaning, value: usize, wanted: impl FnOnce() -> String) -> Ident {
        let new_name = || ident(&distinct(&wanted().to_uppercase(), &mut self.taken.borrow_mut()));
        self.declared.borrow_mut().entry((meaning, value)).or_insert_with(new_name).clone()
    }

    pub fn declarations(&self) -> TokenStream {
        let declare = |(&(meaning, value), name): (&(Meaning, usize), &Ident)| {
            let kind = if matches!(meaning, Meaning::Index | Meaning::Age) { quote!(u32) } else { quote!(usize) };
            let value = number(value);
            quote!(const #name: #kind = #value;)
        };
        self.declared.borrow().iter().map(declare).collect()
    }
}

impl<F> Module<'_, '_, F> {
    /// `INDEX_LEQ_KEY_ANY` holds each `leq(_, _)` under its first argument.
    pub fn index(&self, index: usize) -> Ident {
        self.numbers.name(Meaning::Index, index, || {
            let words = self.words(&self.plan.indexes.shapes[index]);
            format!("index_{}", words[..words.len().min(MOST_WORDS)].join("_"))
        })
    }

    fn words(&self, shape: &Shape) -> Vec<String> {
        let (first, inner) = match shape {
            Shape::Any => ("any".to_owned(), &[][..]),
            Shape::Key => ("key".to_owned(), &[][..]),
            Shape::Kind(kind) => (snake_case(&format!("{kind:?}")), &[][..]),
            Shape::Node(symbol, shapes) => (self.stem(*symbol), &shapes[..]),
            Shape::Computed { inner, .. } => ("computed".to_owned(), std::slice::from_ref(&**inner)),
            Shape::Member(member) => ("each".to_owned(), std::slice::from_ref(&**member)),
            Shape::Operands { spare, .. } => (if *spare { "all_but_one" } else { "all" }.to_owned(), &[][..]),
        };
        [first].into_iter().chain(inner.iter().flat_map(|shape| self.words(shape))).collect()
    }

    /// Where a lookup in the whole context starts.
    pub fn oldest_conjunct(&self) -> Ident {
        self.numbers.name(Meaning::Age, 0, || "oldest_conjunct".to_owned())
    }

    /// A clause of a symbol, or the end of them.
    pub fn clause(&self, symbol: SymbolId, clause: usize) -> Ident {
        self.numbers.name(Meaning::Clause(symbol), clause, || match self.analysis.clauses(symbol).get(clause) {
            Some(clause) => format!("rule_{}", self.rule_name(symbol, clause.rule)),
            None => format!("rules_of_{}", self.stem(symbol)),
        })
    }

    pub fn enough(&self, operator: SymbolId, enough: usize) -> Ident {
        self.numbers.name(Meaning::Enough(operator), enough, || format!("enough_{}_operands", self.stem(operator)))
    }

    /// The arguments by which the runtime finds and fills a ground term's cell.
    pub fn constant_and_builder(&self, index: usize) -> TokenStream {
        let (name, build) =
            (self.numbers.name(Meaning::Constant, index, || format!("constant_{index}")), builder(index));
        quote!(#name, #build)
    }

    pub fn entry(&self, rule: usize) -> Ident {
        let name = || self.rule_name(self.plan.explanations[rule].symbol, self.plan.explanations[rule].rule);
        self.numbers.name(Meaning::Entry, rule, || format!("entry_{}", name()))
    }

    /// Its own name, or else its place among the rules that are quoted above its procedure.
    fn rule_name(&self, symbol: SymbolId, rule: &Rule) -> String {
        rule.name.as_deref().map(snake_case).unwrap_or_else(|| {
            let rules = self.analysis.clauses(symbol).chunk_by(|a, b| a.rule.is_written_as(b.rule));
            let earlier = rules.take_while(|readings| !readings[0].rule.is_written_as(rule));
            format!("{}_{}", self.stem(symbol), earlier.count() + 1)
        })
    }

    fn stem(&self, symbol: SymbolId) -> String {
        stem(&self.plan.symbols[symbol].name)
    }
}

/// The function that builds a ground term.
pub fn builder(index: usize) -> Ident {
    format_ident!("constant_{index}")
}
