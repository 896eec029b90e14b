//! Warnings about a program that has no errors. Each is given only where it is nearly always right.

mod declared;
mod endless;
mod generalisations;
mod guards;
mod near_miss;
mod reach;
mod segments;
mod shadowing;
mod singletons;
mod splits;
mod vocabulary;

use std::collections::HashSet;

use crate::Strategy;
use crate::check::{Checked, RulePlaces};
use crate::diagnostics::{Diagnostic, Files};
use crate::rules::{Rule, Var};
use vocabulary::Vocabulary;

#[derive(Clone, Copy)]
struct Written<'a> {
    rule: &'a Rule,
    places: &'a RulePlaces,
}

pub fn lint(checked: &Checked, strategy: Strategy, files: &Files) -> Vec<Diagnostic> {
    let rules: Vec<_> =
        checked.program.rules.iter().zip(&checked.places).map(|(rule, places)| Written { rule, places }).collect();
    let vocabulary = Vocabulary::new(&rules, &checked.program);
    let mut warnings = Vec::new();
    for &written in rules.iter().filter(|written| files[written.places.head.file].bundled_module().is_none()) {
        warnings.extend(singletons::warnings(written, files));
        warnings.extend(declared::private_calls(written, checked, &vocabulary, files));
        let before = warnings.len();
        warnings.extend(declared::vanished_identity(written, &checked.program.declarations));
        warnings.extend(shadowing::warning(written, &vocabulary));
        warnings.extend(guards::warnings(written, &vocabulary));
        let can_fire = warnings.len() == before;
        warnings.extend(near_miss::warnings(written, &vocabulary));
        warnings.extend(endless::warning(written, &vocabulary, strategy).filter(|_| can_fire));
        warnings.extend(splits::warnings(written));
        warnings.extend(segments::warning(written));
    }
    warnings.extend(declared::idle_memos(checked, &vocabulary));
    // A misspelt guard is also one that is never true, and one message says both.
    let mut places = HashSet::new();
    warnings.retain(|warning| places.insert(warning.place()));
    warnings
}

impl Written<'_> {
    /// Whether the variable occurs only once in head, context and guard together.
    fn is_open(self, var: Var) -> bool {
        let body = self.places.body.span.start();
        self.places.variables[var.0].iter().filter(|place| place.span.start() < body).count() == 1
    }
}
