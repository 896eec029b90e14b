//! What is known about a program before it is planned: its symbols, what calling each may do, and how many operands
//! each variable takes.

mod ages;
mod clause;
mod combination;
mod effects;
mod idioms;
mod memo;
mod operands;
mod payload;
mod quiet;
mod sets;
mod symbols;
mod template;
mod total;
mod traverse;

pub use clause::{Clause, Condition, Pattern};
pub use combination::Combination;
pub use effects::{Effects, ProgramEffects};
pub use memo::memo_errors;
pub use operands::Takes;
pub use payload::Argument;
pub use quiet::Fallible;
pub use sets::Ranking;
pub use symbols::{Form, Symbol, SymbolId, Symbols};
pub use template::{Part, is_bulky, template_of, without_anonymous};
pub use traverse::{singletons, variables_of};

use crate::rules::{Foreign, Program, Refusal};
use std::collections::BTreeMap;

pub struct Analysis<'p> {
    pub program: &'p Program,
    /// Defined symbols come first, in the order of their first rules.
    pub symbols: Symbols,
    pub definitions: BTreeMap<SymbolId, Definition<'p>>,
    pub effects: ProgramEffects,
}

pub enum Definition<'p> {
    /// In program order.
    Rules(Vec<Clause<'p>>),
    Foreign(&'p Foreign),
}

impl<'p> Analysis<'p> {
    pub fn clauses(&self, symbol: SymbolId) -> &[Clause<'p>] {
        if let Some(Definition::Rules(clauses)) = self.definitions.get(&symbol) { clauses } else { &[] }
    }

    pub fn all_clauses(&self) -> impl Iterator<Item = &Clause<'p>> {
        self.definitions.keys().flat_map(|&symbol| self.clauses(symbol))
    }
}

pub fn analyse(program: &Program) -> Result<Analysis<'_>, Refusal> {
    let mut symbols = Symbols::declared(&program.declarations);
    let heads: Vec<SymbolId> = program.rules.iter().map(|rule| symbols.head_of(rule)).collect();
    let mut definitions = BTreeMap::new();
    for foreign in &program.foreign {
        definitions.insert(symbols.with_own_tag(&foreign.functor), Definition::Foreign(foreign));
        symbols.check_capacity(&foreign.source)?;
    }
    let effects = ProgramEffects::new(program, &heads, &symbols);
    for (rule, &head) in program.rules.iter().zip(&heads) {
        let readings = Clause::readings(rule, &mut symbols);
        symbols.check_capacity(&rule.source)?;
        if let Definition::Rules(clauses) = definitions.entry(head).or_insert(Definition::Rules(Vec::new())) {
            clauses.extend(readings);
        }
    }
    // `call` can make a private symbol that no rule builds.
    program.declarations.private.iter().for_each(|functor| _ = symbols.intern(functor));
    // With tags, conversions need no names.
    program.constructors.iter().for_each(|functor| _ = symbols.intern(functor));
    Ok(Analysis { program, symbols, definitions, effects })
}
