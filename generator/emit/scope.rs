//! The locals in scope while a procedure is emitted, and the Rust that reads or takes each.

use super::names::{Bindings, SymbolNames, local_name, numbered};
use crate::analysis::SymbolId;
use crate::plan::{Ending, Local, Plan, Procedure, Value};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use std::collections::{BTreeMap, HashMap, HashSet};

/// How Rust holds a local.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holding {
    /// A `Term`.
    Owned,
    /// A `Ref` or a `Slot`.
    Borrowed,
    /// A `Term` that has been given up.
    Moved,
}

#[derive(Clone)]
pub struct Variable {
    pub ident: Ident,
    name: String,
    pub holding: Holding,
    /// How many tests and loops stand around its binding.
    pub depth: usize,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub variables: BTreeMap<Local, Variable>,
    names: HashSet<String>,
    /// The arguments of each compound that has been matched.
    pub arguments: BTreeMap<Local, Vec<Local>>,
    pub depth: usize,
}

pub struct Emitter<'a, 'p> {
    pub plan: &'a Plan<'p>,
    pub names: &'a SymbolNames,
    /// `None` in a constant.
    pub procedure: Option<(SymbolId, &'a Procedure<'p>)>,
    pub scope: Scope,
    pub bindings: Bindings,
    /// How often the whole procedure uses each local.
    pub use_counts: HashMap<Local, usize>,
    /// The procedure builds its result from the outside in, through `hole`.
    pub has_hole: bool,
    pub cx: Ident,
    pub origin: Ident,
}

pub fn number(value: usize) -> Literal {
    Literal::usize_unsuffixed(value)
}

impl<'a, 'p> Emitter<'a, 'p> {
    pub fn new(plan: &'a Plan<'p>, names: &'a SymbolNames, symbol: Option<SymbolId>) -> Self {
        let procedure = symbol.map(|symbol| (symbol, &plan.procedures[&symbol]));
        let (mut use_counts, mut has_hole) = (HashMap::new(), false);
        if let Some((symbol, procedure)) = procedure {
            let fired = procedure.firings().flat_map(|firing| firing.uses(symbol)).map(|(value, _)| value);
            for value in crate::plan::steps_in(procedure.block()).flat_map(|step| step.reads()).chain(fired) {
                if let Value::Local(local) = value {
                    *use_counts.entry(local).or_default() += 1;
                }
            }
            has_hole =
                procedure.firings().any(|f| matches!(&f.ending, Ending::Repeat { around, .. } if !around.is_empty()));
        }
        let mut bindings = Bindings::default();
        let (cx, origin) = (bindings.add("cx"), bindings.add("origin"));
        Emitter { plan, names, procedure, scope: Scope::default(), bindings, use_counts, has_hole, cx, origin }
    }

    /// Emits inside a test or loop, whose bindings end with it.
    pub fn nested<R>(&mut self, emit: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.scope.clone();
        self.scope.depth += 1;
        let result = emit(self);
        self.scope = outer;
        result
    }

    /// A name that nothing else in scope has.
    pub fn reserve(&mut self, wanted: &str) -> String {
        let name = numbered(&local_name(wanted), |name| self.scope.names.contains(name));
        self.scope.names.insert(name.clone());
        name
    }

    /// Binds a local, or binds it again under the same name.
    pub fn bind(&mut self, local: Local, holding: Holding) -> Ident {
        let info = &self.plan.locals[local.0];
        let known = self.scope.variables.get(&local).map(|variable| variable.name.clone());
        let name = known.unwrap_or_else(|| self.reserve(info.variable.as_ref().unwrap_or(&info.role)));
        let ident = self.bindings.add(&name);
        self.scope.variables.insert(local, Variable { ident: ident.clone(), name, holding, depth: self.scope.depth });
        ident
    }

    pub fn bind_all(&mut self, locals: &[Local], holding: Holding) -> Vec<Ident> {
        locals.iter().map(|&local| self.bind(local, holding)).collect()
    }

    pub fn ident(&self, local: Local) -> Ident {
        self.scope.variables[&local].ident.clone()
    }

    pub fn idents(&self, locals: &[Local]) -> Vec<Ident> {
        locals.iter().map(|&local| self.ident(local)).collect()
    }

    pub fn is_owned(&self, local: Local) -> bool {
        self.scope.variables.get(&local).is_some_and(|variable| variable.holding == Holding::Owned)
    }

    /// A `Ref`.
    pub fn read(&self, value: Value) -> TokenStream {
        match value {
            Value::Local(local) => {
                let name = self.ident(local);
                if self.is_owned(local) { quote!(#name.view()) } else { quote!(#name) }
            }
            _ => self.immediate(value, &quote!(Ref)),
        }
    }

    /// The tag of a term.
    pub fn tag_of(&self, value: Value) -> TokenStream {
        match value {
            Value::Local(local) => {
                let name = self.ident(local);
                quote!(#name.tag())
            }
            _ => {
                let term = self.read(value);
                quote!(#term.tag())
            }
        }
    }

    /// A `Term`, which leaves the local as it is.
    pub fn copy(&self, value: Value) -> TokenStream {
        match value {
            Value::Local(local) => {
                let name = self.ident(local);
                if self.is_owned(local) { quote!(#name.clone()) } else { quote!(#name.owned()) }
            }
            _ => self.immediate(value, &quote!(Term)),
        }
    }

    /// Gives up an owned local.
    pub fn take(&mut self, local: Local) -> TokenStream {
        let variable = self.scope.variables.get_mut(&local).expect("it is in scope");
        variable.holding = Holding::Moved;
        let name = &variable.ident;
        quote!(#name)
    }

    fn immediate(&self, value: Value, kind: &TokenStream) -> TokenStream {
        match value {
            Value::Atom(symbol) => {
                let tag = self.names.tag(symbol);
                quote!(#kind::atom(#tag))
            }
            Value::Int(value) => {
                let value = Literal::i64_unsuffixed(value);
                quote!(#kind::small(#value))
            }
            Value::Local(_) => unreachable!("a local is not immediate"),
        }
    }
}
