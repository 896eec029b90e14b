//! The locals in scope while a function is emitted, and the Rust that reads or takes each.

use super::bindings::Bindings;
use super::literals::integer;
use super::module::Module;
use super::names::{SymbolNames, local_name, numbered};
use crate::analysis::SymbolId;
use crate::plan::{Local, Plan, Step, Value, count_locals, steps_in};
use proc_macro2::{Ident, TokenStream};
use quote::quote;
use std::cell::OnceCell;
use std::collections::{BTreeMap, HashMap, HashSet};

/// How a back end spells the use of a term.
pub trait Terms {
    /// The term, borrowed.
    fn read(&self, value: impl Into<Value>) -> TokenStream;

    /// The term, owned. A local stays as it is.
    fn copy(&self, value: impl Into<Value>) -> TokenStream;
}

/// How Rust holds a local.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holding {
    Owned,
    /// Or it is a `Slot`.
    Borrowed,
    /// It is owned outside the part of the procedure that is being emitted.
    Lent,
    /// It was owned, and has been given up.
    Moved,
}

#[derive(Clone)]
pub struct Variable {
    pub ident: Ident,
    name: String,
    pub holding: Holding,
    /// How many tests and loops stand around its binding.
    depth: usize,
}

#[derive(Clone, Default)]
pub struct Scope {
    pub variables: BTreeMap<Local, Variable>,
    /// Those whose local another variable now stands for.
    pub superseded: Vec<(Local, Variable)>,
    /// Each compound that has been matched, with its arguments.
    pub matched: Vec<(Local, Vec<Local>)>,
    /// The terms that a search has found by their symbol.
    pub tagged: Vec<(Local, SymbolId)>,
    /// The slots of the context's conjuncts that the match has taken.
    pub conjuncts: Vec<Local>,
    /// Inside a part of the procedure.
    pub is_apart: bool,
    /// How many loops of this function or part stand around the present point.
    pub loops: usize,
    names: HashSet<String>,
    depth: usize,
}

/// Emits one function.
pub struct Emitter<'m, 'p, F> {
    pub module: &'m Module<'m, 'p, F>,
    pub plan: &'m Plan<'p>,
    pub names: &'m SymbolNames,
    /// `None` in a constant or an explanation.
    pub symbol: Option<SymbolId>,
    pub scope: Scope,
    pub bindings: Bindings,
    /// Whether some firing starts the procedure again, once a part has asked.
    pub jumps: OnceCell<bool>,
    /// How often the whole function uses each local.
    use_counts: HashMap<Local, usize>,
}

impl<'m, 'p, F> Emitter<'m, 'p, F> {
    pub fn new(module: &'m Module<'m, 'p, F>, symbol: Option<SymbolId>, block: &[Step<'_>]) -> Self {
        let fired = steps_in(block).filter_map(|step| Some(step.firing()?.uses(symbol?))).flatten();
        let use_counts = count_locals(steps_in(block).flat_map(Step::reads).chain(fired.map(|(value, _)| value)));
        let (scope, bindings) = (Scope::default(), Bindings::with_fixed(&["cx", "origin", "occurrence"]));
        Emitter {
            module,
            plan: module.plan,
            names: &module.names,
            symbol,
            scope,
            bindings,
            jumps: OnceCell::new(),
            use_counts,
        }
    }

    pub fn parameters(&self) -> &'m [Local] {
        self.symbol.map_or(&[], |symbol| &self.plan.procedures[&symbol].parameters)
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

    /// Lets each of `locals` stand for the variable of one of `known`.
    pub fn alias(&mut self, locals: &[Local], known: &[Local]) {
        for (&local, known) in locals.iter().zip(known) {
            self.scope.variables.insert(local, self.scope.variables[known].clone());
        }
    }

    pub fn bind_all(&mut self, locals: &[Local], holding: Holding) -> Vec<Ident> {
        locals.iter().map(|&local| self.bind(local, holding)).collect()
    }

    /// The statement that binds a local to a value.
    pub fn define(&mut self, local: Local, holding: Holding, value: &TokenStream) -> TokenStream {
        let name = self.bind(local, holding);
        quote!(let #name = #value;)
    }

    pub fn ident(&self, local: Local) -> Ident {
        self.scope.variables[&local].ident.clone()
    }

    pub fn idents(&self, locals: &[Local]) -> Vec<Ident> {
        locals.iter().map(|&local| self.ident(local)).collect()
    }

    /// The array of these slots.
    pub fn slots(&self, slots: &[Local]) -> TokenStream {
        let slots = self.idents(slots);
        quote!([#(#slots),*])
    }

    pub fn is_owned(&self, local: Local) -> bool {
        self.scope.variables.get(&local).is_some_and(|variable| variable.holding == Holding::Owned)
    }

    pub fn owned_locals(&self) -> Vec<Local> {
        self.scope.variables.keys().copied().filter(|&local| self.is_owned(local)).collect()
    }

    /// Gives up an owned local.
    pub fn take(&mut self, local: Local) -> TokenStream {
        let variable = self.scope.variables.get_mut(&local).expect("it is in scope");
        variable.holding = Holding::Moved;
        let name = &variable.ident;
        quote!(#name)
    }

    /// Whether a local was just made for its one use, so that a step before the firing may give it up.
    pub fn is_temporary(&self, local: Local) -> bool {
        self.is_owned(local)
            && self.use_counts.get(&local) == Some(&1)
            && self.scope.variables[&local].depth == self.scope.depth
            && !self.parameters().contains(&local)
    }

    /// An owned term for a step before the firing.
    pub fn take_or_copy(&mut self, value: Value) -> TokenStream
    where
        Self: Terms,
    {
        match value {
            Value::Local(local) if self.is_temporary(local) => self.take(local),
            _ => self.copy(value),
        }
    }

    /// A value as the Rust type `kind`. `of_local` gives that for a local.
    pub fn spell(&self, value: Value, kind: &TokenStream, of_local: fn(Ident, Holding) -> TokenStream) -> TokenStream {
        match value {
            Value::Local(local) => match self.scope.variables[&local].holding {
                Holding::Lent => of_local(self.ident(local), Holding::Owned),
                holding => of_local(self.ident(local), holding),
            },
            Value::Atom(symbol) => {
                let tag = self.names.tag(symbol);
                quote!(#kind::atom(#tag))
            }
            Value::Int(value) => {
                let value = integer(value);
                quote!(#kind::small(#value))
            }
        }
    }
}
