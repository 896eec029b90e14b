//! What generated code tells the runtime about a program.

use super::{Engine, Origin, Ranking};
use crate::syntax::{Fixity, Operator, Operators};
use crate::term::operands::Keys;
use crate::term::{Symbol, Symbols, Tag, Term};
use std::sync::OnceLock;

/// The generated part of a program.
pub struct Rules {
    pub symbols: &'static [Symbol],
    /// What the program adds to the fixed table.
    pub operators: &'static [(&'static str, Fixity, Operator)],
    /// Calls the `call_f` of a term whose arguments are normal.
    pub apply: fn(&Engine, Term, Origin) -> Term,
    /// The indexes that an operator's terms need, if any.
    pub keys: Keys,
    /// How many ground terms the rules build once.
    pub constants: usize,
    /// Conjuncts are normalised in each other's context. Otherwise a conjunction is an AC term like any other.
    pub contextual: bool,
    /// The `eager` strategy, not `basic`.
    pub events: bool,
    /// A guard reads the context, so a conjunct that goes can also make a rule apply.
    pub guards_read_context: bool,
    pub propagates: bool,
    /// The program mentions `::`, so its rules decide where annotations go.
    pub annotations: bool,
    /// An atom that the first rule for `/\` removes and no context pattern matches, so it can go as soon as it is made.
    pub neutral: Option<Tag>,
    /// Whether a duplicate of a conjunct with this symbol becomes the neutral one.
    pub is_set: fn(Tag) -> bool,
    /// Whether that is its only rule, and need not be seen to fire.
    pub is_plain_set: fn(Tag) -> bool,
    /// That of a symbol whose only rule removes the worse of two facts.
    pub ranking: fn(Tag) -> Option<Ranking>,
    /// No rule takes a conjunct out of its conjunction, so some propagations need no history unless the goal does.
    pub goes_by_age: bool,
    /// Normalises a raw goal in place of the engine: the `lazy` strategy.
    pub solve: Option<fn(&Engine, Term) -> Term>,
}

impl Rules {
    /// A program without rules, in which `apply` stands for the built-ins.
    pub const fn none(apply: fn(&Engine, Term, Origin) -> Term) -> Rules {
        Rules {
            symbols: &[],
            operators: &[],
            apply,
            keys: |_| None,
            constants: 0,
            contextual: false,
            events: false,
            guards_read_context: false,
            propagates: false,
            annotations: false,
            neutral: None,
            is_set: |_| false,
            is_plain_set: |_| false,
            ranking: |_| None,
            goes_by_age: false,
            solve: None,
        }
    }
}

/// The rules, with the tables that are built from them when they are first used.
pub struct Loaded {
    pub(super) rules: Rules,
    symbols: OnceLock<Symbols>,
}

impl Loaded {
    pub const fn new(rules: Rules) -> Loaded {
        Loaded { rules, symbols: OnceLock::new() }
    }

    pub fn symbols(&self) -> &Symbols {
        self.symbols.get_or_init(|| {
            let mut operators = Operators::default();
            self.rules.operators.iter().for_each(|&(name, fixity, operator)| operators.declare(name, fixity, operator));
            Symbols::with_operators(self.rules.symbols, operators)
        })
    }
}
