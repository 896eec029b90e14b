//! What generated code has at hand at one point of a procedure, and under which names.

use super::Module;
use crate::analysis::SymbolId;
use crate::emit::names::{ident, local_name, numbered};
use crate::plan::{Local, Value};
use proc_macro2::{Ident, Literal, TokenStream};
use quote::quote;
use std::collections::{HashMap, HashSet};

/// Names that lazy procedures use themselves, besides those of eager ones.
const RESERVED: [&str; 5] = ["complete", "held", "occurrence", "unfolding", "tag"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Holding {
    /// A `Node`.
    Owned,
    /// A `&Node`, or a `Slot`.
    Borrowed,
}

#[derive(Clone)]
pub struct Variable {
    /// `None` once another variable stands for the local.
    pub local: Option<Local>,
    pub name: Ident,
    pub holding: Holding,
}

#[derive(Clone, Default)]
pub struct Scope {
    /// Oldest first.
    pub variables: Vec<Variable>,
    /// Each matched compound, with its arguments.
    pub matched: Vec<(Local, Vec<Option<Local>>)>,
    /// The slots of the context's conjuncts that the match so far has taken.
    pub conjuncts: Vec<Local>,
    /// Values that were computed since the innermost loop began.
    pub computed: Vec<Local>,
}

/// Emits one procedure or constant.
pub struct Emitter<'e, 'm, 'p> {
    pub module: &'e Module<'m, 'p>,
    pub symbol: Option<SymbolId>,
    pub scope: Scope,
    /// The locals that generated code has read so far.
    pub read: HashSet<Local>,
    /// Operands, conjuncts and their parts, in a program with contexts. They were prepared where they stand, and
    /// nothing is demanded of them in place.
    pub prepared: HashSet<Local>,
    /// How often each local is used in the procedure, or in what is left of the firing at hand.
    pub uses: HashMap<Local, usize>,
    pub has_jump: bool,
    /// The parameters borrow from the array `held`.
    pub is_walking: bool,
}

impl<'e, 'm, 'p> Emitter<'e, 'm, 'p> {
    pub fn new(module: &'e Module<'m, 'p>, symbol: Option<SymbolId>) -> Self {
        let (read, prepared, uses) = Default::default();
        Emitter { module, symbol, scope: Scope::default(), read, prepared, uses, has_jump: false, is_walking: false }
    }

    /// Emits a Rust block, whose bindings end with it.
    pub fn nested<R>(&mut self, emit: impl FnOnce(&mut Self) -> R) -> R {
        let outer = self.scope.clone();
        let result = emit(self);
        self.scope = outer;
        result
    }

    pub fn bind(&mut self, local: Local, holding: Holding) -> Ident {
        let info = &self.module.plan.locals[local.0];
        let is_taken =
            |name: &str| RESERVED.contains(&name) || self.scope.variables.iter().any(|known| known.name == name);
        let name = ident(&numbered(&local_name(info.variable.as_ref().unwrap_or(&info.role)), is_taken));
        self.scope.variables.push(Variable { local: Some(local), name: name.clone(), holding });
        name
    }

    pub fn bind_all(&mut self, locals: &[Local], holding: Holding) -> Vec<Ident> {
        locals.iter().map(|&local| self.bind(local, holding)).collect()
    }

    pub fn variable(&mut self, local: Local) -> &mut Variable {
        self.scope
            .variables
            .iter_mut()
            .rfind(|variable| variable.local == Some(local))
            .expect("a local is bound before it is used")
    }

    /// The name of a local that is about to be read.
    pub fn name(&mut self, local: Local) -> Ident {
        self.read.insert(local);
        self.variable(local).name.clone()
    }

    pub fn names(&mut self, locals: &[Local]) -> Vec<Ident> {
        locals.iter().map(|&local| self.name(local)).collect()
    }

    /// A `&Node`.
    pub fn borrow(&mut self, value: Value) -> TokenStream {
        match value {
            Value::Local(local) => {
                let (name, sign) =
                    (self.name(local), (self.variable(local).holding == Holding::Owned).then(|| quote!(&)));
                quote!(#sign #name)
            }
            _ => {
                let node = self.copy(value);
                quote!(&#node)
            }
        }
    }

    /// A `Node`, which leaves a local as it is.
    pub fn copy(&mut self, value: Value) -> TokenStream {
        match value {
            Value::Local(local) => {
                let name = self.name(local);
                quote!(#name.clone())
            }
            Value::Atom(symbol) => {
                let tag = self.module.names.tag(symbol);
                quote!(Node::atom(#tag))
            }
            Value::Int(value) => {
                let value = Literal::i64_unsuffixed(value);
                quote!(Node::small(#value))
            }
        }
    }
}
