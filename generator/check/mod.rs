//! Syntax trees to checked rules. See [`crate::rules`] for what holds afterwards.

mod definitions;
mod pragma;
mod rule;
mod scope;
mod term;

use crate::diagnostics::{Diagnostic, Place, Report};
use crate::load::Clause;
use crate::rules::{Functor, Program};
pub use definitions::{built_ins, head_functor, is_built_in};
pub use rule::KIND_GUARDS;

/// A program, and where its parts were written.
#[derive(Debug, Default)]
pub struct Checked {
    pub program: Program,
    /// One for each rule.
    pub places: Vec<RulePlaces>,
    /// One for each foreign function.
    pub foreign_places: Vec<Place>,
}

#[derive(Debug)]
pub struct RulePlaces {
    pub head: Place,
    pub guards: Vec<Place>,
    pub body: Place,
    /// The occurrences of each variable.
    pub variables: Vec<Vec<Place>>,
    pub functors: Vec<Mention>,
}

/// An occurrence of an atom or compound.
#[derive(Debug)]
pub struct Mention {
    pub functor: Functor,
    pub place: Place,
    pub role: Role,
}

/// What a term of a rule is for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Pattern,
    Guard,
    Body,
}

/// The clauses that are right. The report gets an error for each of the others.
pub fn check(clauses: &[Clause], report: &mut Report) -> Checked {
    let mut checked = Checked::default();
    for clause in clauses {
        let root = clause.root();
        let added = match (root.name(), root.arguments().len(), &clause.name) {
            (Some("<=>" | "==>"), 2, _) => rule::add(clause, &report.files, &mut checked),
            (Some("pragma" | "import"), 1, Some((_, name))) => {
                Err(vec![Diagnostic::error(*name, "only a rule can have a name")])
            }
            (Some("pragma"), 1, None) => pragma::add(clause, &report.files, &mut checked).map_err(|error| vec![error]),
            _ => Err(vec![not_a_rule(clause)]),
        };
        report.diagnostics.extend(added.err().into_iter().flatten());
    }
    report.diagnostics.extend(definitions::conflicts(&checked, &report.files));
    checked
}

fn not_a_rule(clause: &Clause) -> Diagnostic {
    let root = clause.root();
    let help = match root.name() {
        Some("=" | "->" | "=>" | "<->" | "<=" | ":=" | "|" | "\\") => "a rule is `Head <=> Guard | Body.`",
        Some(":-" | "use_module" | "include") => "a module is loaded by `import name.`",
        _ => "there are no facts: write `Head <=> true.`, and give goals to the compiled program",
    };
    Diagnostic::error(root.place(), "expected a rule, an import or a pragma").help(help)
}
