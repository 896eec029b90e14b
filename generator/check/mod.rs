//! Syntax trees to checked rules. See [`crate::rules`] for what holds afterwards.

mod declarations;
mod definitions;
mod optional;
mod pragma;
mod privacy;
mod rule;
mod scope;
mod term;

use std::collections::BTreeSet;

use cadmium_runtime::syntax::infix;

use crate::diagnostics::{Diagnostic, Fix, Place, Report};
use crate::load::Clause;
use crate::rules::{Functor, Guard, Program, Term};
pub use declarations::Named;
pub use definitions::{built_ins, head_functor, is_built_in};
use privacy::Privacy;
pub use rule::KIND_GUARDS;
#[cfg(feature = "cli")]
pub use {pragma::PRAGMAS, pragma::indicator, rule::Parts};

/// A program, and where its parts were written.
#[derive(Debug, Default)]
pub struct Checked {
    pub program: Program,
    /// One for each rule.
    pub places: Vec<RulePlaces>,
    /// One for each foreign function.
    pub foreign_places: Vec<Place>,
    /// The functors that declarations name.
    pub named: Vec<Named>,
    pub host_place: Option<Place>,
    /// They are no part of the program, so that they cannot change its code.
    pub tests: Vec<Test>,
}

/// `pragma test(Goal, Result).` The compiled program reads both terms from their text, as it reads any goal.
#[derive(Debug)]
#[cfg_attr(not(feature = "cli"), allow(dead_code, reason = "only a standalone crate runs them"))]
pub struct Test {
    pub clause: Place,
    pub goal: Place,
    pub result: Place,
    /// The name and arity of each private symbol in them, which a test sees as the rules beside it do.
    pub private: BTreeSet<(String, usize)>,
}

#[derive(Debug)]
pub struct RulePlaces {
    pub clause: Place,
    pub head: Place,
    /// `<=>` or `==>`, unless the rule is written with that name in front.
    pub arrow: Option<Place>,
    pub guards: Vec<Place>,
    pub body: Place,
    /// The occurrences of each variable.
    pub variables: Vec<Vec<Place>>,
    pub functors: Vec<Mention>,
}

impl RulePlaces {
    /// Adds a conjunct to the end of the rule's guard.
    pub fn add_guard(&self, guards: &[Guard], conjunct: &str) -> Option<Fix> {
        let priority = |name| infix(name).map_or(0, |operator| operator.priority);
        let edits = match guards.iter().zip(&self.guards).rfind(|(_, place)| **place != self.head) {
            Some((Guard::Holds(Term::Apply(functor, _)), last)) if priority(&functor.name) > priority("/\\") => {
                vec![(last.before(), "(".to_owned()), (last.after(), format!(") /\\ {conjunct}"))]
            }
            Some((_, last)) => vec![(last.after(), format!(" /\\ {conjunct}"))],
            None => vec![(self.arrow?.after(), format!(" {conjunct} |"))],
        };
        Some(Fix { title: format!("Add the guard `{conjunct}`"), edits })
    }
}

/// An occurrence of an atom or compound.
#[derive(Debug)]
pub struct Mention {
    pub functor: Functor,
    pub place: Place,
    pub name_place: Option<Place>,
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
    let (mut checked, privacy) = (Checked::default(), Privacy::of(clauses, &report.files));
    report.diagnostics.extend(declarations::declare(clauses, &privacy, &report.files, &mut checked));
    for clause in clauses {
        let root = clause.root();
        let added = match (root.name(), root.arguments().len(), &clause.name) {
            (Some("<=>" | "==>"), 2, _) => rule::add(clause, &privacy, &report.files, &mut checked),
            (Some("pragma" | "import"), 1, Some((_, name))) => {
                Err(vec![Diagnostic::error(*name, "only a rule can have a name")])
            }
            (Some("pragma"), 1, None) => {
                pragma::add(clause, &privacy, &report.files, &mut checked).map_err(|error| vec![error])
            }
            _ => Err(vec![not_a_rule(clause)]),
        };
        report.diagnostics.extend(added.err().into_iter().flatten());
    }
    report.diagnostics.extend(definitions::conflicts(&checked, &report.files));
    report.diagnostics.extend(declarations::conflicts(&checked, &report.files));
    checked
}

fn not_a_rule(clause: &Clause) -> Diagnostic {
    let root = clause.root();
    let help = match root.name() {
        Some("=" | "->" | "=>" | "<->" | "<=" | ":=" | "|" | "\\") => "a rule is `Head <=> Guard | Body.`",
        Some(":-" | "use_module" | "include") => "a module is loaded by `import name.`",
        _ => "there are no facts: write `Head <=> true.`, and give goals to the compiled program",
    };
    let is_arrow = matches!(root.name(), Some("=" | "->" | "=>" | "<->" | "<=" | ":="));
    let fix = root.name_place().filter(|_| is_arrow).map(|arrow| Fix::replace(arrow, "<=>"));
    Diagnostic::error(root.place(), "expected a rule, an import or a pragma").help(help).fixes(fix)
}
