//! What stands at the top of a term.

use std::cmp::Ordering;
use std::hash::{BuildHasher, Hash, Hasher};
use std::rc::Rc;

use cadmium_runtime::syntax::PRIVATE;
use rustc_hash::FxBuildHasher;

use super::Interval;

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Class {
    /// An atom or compound with no meaning but that of its rules.
    Free,
    Ac,
    BuiltIn,
    Foreign,
    Int(Interval),
    /// The bits of an `f64`.
    Float(u64),
    /// A variable of a goal.
    Unknown,
    /// A variable that a body made.
    Fresh,
    String,
    /// Wraps a leaf in a first-order system, so that a pattern can ask for any leaf of a sort.
    Sort(Sort),
    /// A rule that waits for the value of a `:=` guard.
    Waiting,
    /// A marked AC operator.
    Whole,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Sort {
    Int,
    Float,
    Unknown,
    String,
}

#[derive(Debug, Clone)]
pub struct Symbol(Rc<Entry>);

#[derive(Debug, PartialEq, Eq)]
struct Entry {
    hash: u64,
    class: Class,
    is_marked: bool,
    arity: usize,
    name: String,
}

impl Symbol {
    /// The arity of an AC operator is 0.
    pub fn new(class: Class, name: &str, arity: usize) -> Symbol {
        let hash = FxBuildHasher.hash_one((class, name, arity));
        Symbol(Rc::new(Entry { hash, class, is_marked: false, arity, name: name.to_owned() }))
    }

    /// The symbol as the top of a dependency pair's side. An AC operator then has its whole term as one argument.
    pub fn marked(&self) -> Symbol {
        let (class, arity) = if self.is_ac() { (Class::Whole, 1) } else { (self.class(), self.arity()) };
        Symbol(Rc::new(Entry { hash: !self.0.hash, class, is_marked: true, arity, name: self.name().to_owned() }))
    }

    pub fn is_marked(&self) -> bool {
        self.0.is_marked
    }

    pub fn conjunction() -> Symbol {
        Symbol::new(Class::Ac, "/\\", 0)
    }

    pub fn class(&self) -> Class {
        self.0.class
    }

    pub fn name(&self) -> &str {
        &self.0.name
    }

    pub fn arity(&self) -> usize {
        self.0.arity
    }

    pub fn is_ac(&self) -> bool {
        self.class() == Class::Ac
    }

    pub fn is_private(&self) -> bool {
        self.sort().is_none() && self.name().contains(PRIVATE)
    }

    /// Whether its operands are in each other's context.
    pub fn is_conjunction(&self) -> bool {
        self.is_ac() && (self.name() == "/\\" || self.name().starts_with('~'))
    }

    /// Whether its first argument is in the context of its second.
    pub fn is_scope(&self) -> bool {
        self.arity() == 2 && (self.name() == "$cc" || self.name().starts_with('{'))
    }

    /// The sort of a leaf. Atoms and compounds have none.
    pub fn sort(&self) -> Option<Sort> {
        match self.class() {
            Class::Int(_) => Some(Sort::Int),
            Class::Float(_) => Some(Sort::Float),
            Class::Unknown | Class::Fresh => Some(Sort::Unknown),
            Class::String => Some(Sort::String),
            _ => None,
        }
    }
}

impl PartialEq for Symbol {
    fn eq(&self, other: &Symbol) -> bool {
        Rc::ptr_eq(&self.0, &other.0) || self.0 == other.0
    }
}

impl Eq for Symbol {}

impl Hash for Symbol {
    fn hash<H: Hasher>(&self, state: &mut H) {
        state.write_u64(self.0.hash);
    }
}

/// Near enough to the standard order for printing.
impl Ord for Symbol {
    fn cmp(&self, other: &Symbol) -> Ordering {
        let rest = |symbol: &Symbol| (symbol.arity(), symbol.class(), symbol.is_marked());
        (self.sort(), self.name(), rest(self)).cmp(&(other.sort(), other.name(), rest(other)))
    }
}

impl PartialOrd for Symbol {
    fn partial_cmp(&self, other: &Symbol) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
