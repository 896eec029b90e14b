//! Whether a function that `pragma memo` names gives one result for equal arguments, and does nothing else.

use std::collections::{HashMap, HashSet, VecDeque};

use super::effects::{Effects, ProgramEffects, is_dynamic};
use super::symbols::{SymbolId, Symbols};
use super::traverse::bound_variables;
use crate::check::{Checked, head_functor};
use crate::diagnostics::{Diagnostic, Place};
use crate::rules::{Functor, Term};

pub fn memo_errors(checked: &Checked) -> Vec<Diagnostic> {
    let program = &checked.program;
    if program.declarations.memo.is_empty() {
        return Vec::new();
    }
    let mut symbols = Symbols::declared(&program.declarations);
    symbols.is_exact = true;
    let heads: Vec<SymbolId> = program.rules.iter().map(|rule| symbols.head_of(rule)).collect();
    program.foreign.iter().for_each(|foreign| _ = symbols.intern(&foreign.functor));
    let effects = ProgramEffects::new(program, &heads, &symbols);
    let of_functor = |functor: &Functor| effects.of_functor(functor, &symbols);
    let faulty =
        checked.named.iter().filter(|named| named.by == "memo" && of_functor(&named.functor) != Effects::default());
    let error = |functor: &Functor, place| {
        let fault = if of_functor(functor).reads_context { "can read the context" } else { "can have an effect" };
        let error = Diagnostic::error(place, format!("`{functor}` cannot be remembered: it {fault}"));
        let cause = cause(checked, functor, |callee| of_functor(callee) != Effects::default());
        let error = cause.into_iter().fold(error, |error, (place, what)| error.label(place, what));
        error.help("remove the pragma, or move that part out of the function and pass in its result")
    };
    faulty.map(|named| error(&named.functor, named.place)).collect()
}

/// The nearest rule or call that is to blame, among those that the functor leads to.
fn cause(checked: &Checked, functor: &Functor, is_faulty: impl Fn(&Functor) -> bool) -> Option<(Place, &'static str)> {
    let mut rules: HashMap<_, Vec<_>> = HashMap::new();
    for (rule, places) in checked.program.rules.iter().zip(&checked.places) {
        rules.entry(head_functor(&rule.head)).or_default().push((rule, places));
    }
    let (mut waiting, mut seen) = (VecDeque::from([functor]), HashSet::from([functor]));
    while let Some(functor) = waiting.pop_front() {
        if let Some(index) = checked.program.foreign.iter().position(|foreign| foreign.functor == *functor) {
            return Some((checked.foreign_places[index], "a foreign function may do anything"));
        }
        for (rule, places) in rules.get(&Some(functor)).into_iter().flatten() {
            let bound = bound_variables(rule);
            if let Some(fresh) = rule.body.variables().find(|var| !bound.contains(var)) {
                return Some((places.variables[fresh.0][0], "this variable is fresh at each firing"));
            } else if rule.propagates {
                return Some((places.head, "this rule propagates"));
            } else if !rule.context.is_empty() {
                return Some((places.head, "this rule has a context"));
            }
            for term in rule.evaluated().flat_map(Term::subterms) {
                let Term::Apply(callee, _) = term else { continue };
                if !is_faulty(callee) || !seen.insert(callee) {
                    continue;
                }
                if rules.contains_key(&Some(callee)) || checked.program.foreign.iter().any(|it| it.functor == *callee) {
                    waiting.push_back(callee);
                    continue;
                }
                let place = places.functors.iter().rfind(|mention| mention.functor == *callee)?.place;
                return Some(match callee.name.as_str() {
                    _ if is_dynamic(callee) => {
                        (place, "this can call any function of the program, and one of them does")
                    }
                    "$top_level" => (place, "this adds to the goal"),
                    _ => (place, "rules that do can apply to what this gives"),
                });
            }
        }
    }
    None
}
