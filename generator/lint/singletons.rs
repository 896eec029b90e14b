//! A variable that is used once, without a leading underscore.

use super::Written;
use crate::diagnostics::{Diagnostic, Files, Fix, closest};

pub fn warnings(Written { rule, places }: Written, files: &Files) -> Vec<Diagnostic> {
    let warning = |(name, occurrences): (&String, &Vec<_>)| {
        let &[place] = occurrences.as_slice() else { return None };
        // A version of a state variable is not written as its name, and need not be read.
        if name.starts_with('_') || files.text(place) != name {
            return None;
        }
        let warning = Diagnostic::warning(place, format!("the variable `{name}` is used only once"));
        let is_in_body = place.span.start() >= places.body.span.start();
        let warning =
            if is_in_body { warning.note("nothing binds it, so it is fresh at each firing") } else { warning };
        let others = rule.variables.iter().map(String::as_str).filter(|_| is_in_body);
        let warning = warning.misspells(Some(place), closest(name, others));
        Some(
            warning.help(format!("if that is meant, write `_{name}`")).fixes([Fix::replace(place, format!("_{name}"))]),
        )
    };
    // Diagnostics beyond those that are shown would only cost time.
    rule.variables.iter().zip(&places.variables).filter_map(warning).take(Diagnostic::MOST_SHOWN).collect()
}
