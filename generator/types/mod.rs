//! Checks the rules against the Rust types that derive `Term`, for `Builder::types`.
//!
//! Rules are untyped, and may turn an expression into a number or into helper terms on the way. So a field's type is
//! only where its terms start. `flow` adds whatever rules can make of them, and `walk` reports what is still impossible.

mod faults;
mod flow;
mod rust;
mod schema;
mod symbols;
mod walk;

use std::collections::HashSet;
use std::path::PathBuf;

use crate::check::Checked;
use crate::diagnostics::Report;
use flow::Flow;
use symbols::Symbols;

/// Also tells the program its constructors.
pub fn check(files: &[PathBuf], checked: &mut Checked, report: &mut Report) {
    let Some(schema) = rust::read(files, &checked.program.declarations, report) else { return };
    let symbols = Symbols::new(&schema, checked, &report.files);
    let mut flow = Flow::new(&symbols);
    let rules = checked.program.rules.iter().zip(&checked.places).filter(|(rule, _)| !rule.source.bundled);
    let mut faults = loop {
        let faults: Vec<_> = rules.clone().flat_map(|(rule, places)| walk::rule(rule, places, &mut flow)).collect();
        if flow.end_round() {
            break faults;
        }
    };
    let mut seen = HashSet::new();
    faults.retain(|fault| seen.insert((fault.place(), fault.message.clone())));
    report.diagnostics.extend(faults.into_iter().chain(faults::captured_variants(&symbols, checked, &report.files)));
    checked.program.constructors = schema.constructors();
}
