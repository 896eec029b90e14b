//! A guard that can never be `true`.

use std::collections::HashSet;

use cadmium_runtime::syntax::infix;

use super::{Vocabulary, Written, near_miss};
use crate::check::{KIND_GUARDS, Mention, is_built_in};
use crate::diagnostics::{Diagnostic, Fix, Place, closest};
use crate::rules::{Arity, Functor, Guard, Term, spelled};

/// The built-ins that stay as they are unless each operand is `true` or `false`.
const CONNECTIVES: [&str; 7] = ["$/\\", "$\\/", "$xor", "$->", "$<-", "$<->", "$not"];
/// The built-ins that never give `true`.
const NEVER_TRUE: [&str; 8] = ["$+", "$-", "$*", "$/", "$mod", "compare", "arity", "deconstruct"];

pub fn warnings<'a>(Written { rule, places }: Written<'a>, vocabulary: &Vocabulary<'a>) -> Vec<Diagnostic> {
    let warning = |(guard, &place): (&'a Guard, &Place)| {
        let Guard::Holds(term) = guard else { return None };
        let warning = Diagnostic::warning(place, "this guard can never be `true`");
        if let Some(functor) = stuck_test(term, vocabulary) {
            let is_it = |mention: &&Mention| mention.functor == *functor && place.holds(mention.place);
            let written = places.functors.iter().find(is_it).and_then(|mention| mention.name_place);
            let (help, names) = advice(functor, vocabulary).unzip();
            let fixes = names.into_iter().flatten().filter_map(|name| Some(Fix::replace(written?, spelled(&name))));
            return Some(warning.note(format!("`{functor}` has no rules")).maybe_help(help).fixes(fixes));
        }
        (!may_be_true(term, vocabulary)).then(|| match term {
            Term::Apply(functor, _) if !vocabulary.rules_for(functor).is_empty() => {
                warning.note(format!("no rule for `{functor}` gives `true`"))
            }
            _ => warning.help("a guard is a test, such as `X $> 0`, or a match, such as `Y := X $+ 1`"),
        })
    };
    rule.guards.iter().zip(&places.guards).filter_map(warning).collect()
}

/// A functor without rules that stands where `true` or `false` is needed.
fn stuck_test<'a>(test: &'a Term, vocabulary: &Vocabulary) -> Option<&'a Functor> {
    let Term::Apply(functor, operands) = test else { return None };
    if is_built_in(functor) && CONNECTIVES.contains(&functor.name.as_str()) {
        return operands.iter().find_map(|operand| stuck_test(operand, vocabulary));
    }
    let is_boolean = operands.is_empty() && matches!(functor.name.as_str(), "true" | "false");
    (!is_boolean && !vocabulary.is_defined(functor) && vocabulary.declarations.identity(functor).is_none())
        .then_some(functor)
}

/// Follows the bodies of the rules that the term could be rewritten by. The answer is kept for each functor.
fn may_be_true<'a>(term: &'a Term, vocabulary: &Vocabulary<'a>) -> bool {
    let Term::Apply(functor, _) = term else { return reaches_true(term, vocabulary) };
    *vocabulary.may_be_true.borrow_mut().entry(functor).or_insert_with(|| reaches_true(term, vocabulary))
}

fn reaches_true<'a>(term: &'a Term, vocabulary: &Vocabulary<'a>) -> bool {
    let (mut waiting, mut seen) = (vec![term], HashSet::new());
    while let Some(term) = waiting.pop() {
        match term {
            Term::Apply(functor, _) if is_built_in(functor) && NEVER_TRUE.contains(&functor.name.as_str()) => {}
            Term::Apply(functor, _) if seen.insert(functor) => {
                let rules = vocabulary.rules_for(functor);
                let is_opaque = functor.arity == Arity::Ac || (rules.is_empty() && vocabulary.is_defined(functor));
                if functor.name == "true"
                    || is_opaque
                    || vocabulary.declarations.identity(functor).is_some()
                    || rules.iter().any(|written| written.rule.propagates)
                {
                    return true;
                }
                waiting.extend(rules.iter().map(|written| &written.rule.body));
            }
            Term::Annotated(inner, _) => waiting.push(inner),
            Term::Var(_) | Term::Literal(crate::rules::Literal::GoalVariable(_)) => return true,
            _ => {}
        }
    }
    false
}

/// With the names that could be written instead.
fn advice(functor: &Functor, vocabulary: &Vocabulary) -> Option<(String, Vec<String>)> {
    let name = functor.name.as_str();
    let arity = if functor.arity == Arity::Ac { Arity::Fixed(2) } else { functor.arity };
    let kind_guards = KIND_GUARDS.map(|(name, _)| name);
    let kind_guard = match name {
        _ if arity != Arity::Fixed(1) => None,
        "integer" | "int" | "number" => Some("is_int"),
        "float" => Some("is_float"),
        "string" => Some("is_string"),
        "atom" | "compound" | "callable" => Some("is_functor"),
        _ => closest(name, kind_guards),
    };
    if arity == Arity::Fixed(1) && kind_guards.contains(&name) {
        Some((format!("`{name}` is a test only as a whole conjunct of a guard"), Vec::new()))
    } else if name == "=" {
        let help = "`$=` tests whether two terms are equal, and `:=` matches a pattern";
        Some((help.to_owned(), vec!["$=".into(), ":=".into()]))
    } else if is_built_in(&Functor { name: format!("${name}"), arity }) {
        // `$mod` is no operator, as `mod` is.
        let built_in = Some(format!("${name}")).filter(|built_in| infix(built_in).is_some() == infix(name).is_some());
        Some((format!("the built-in is `${name}`"), Vec::from_iter(built_in)))
    } else {
        let similar = near_miss::misspelt(functor, vocabulary).or_else(|| near_miss::other_arity(functor, vocabulary));
        let renamed = similar.map(|similar| similar.name.as_str()).or(kind_guard).filter(|renamed| *renamed != name);
        let similar = similar.map(Functor::to_string).or(kind_guard.map(str::to_owned))?;
        Some((format!("did you mean `{similar}`?"), Vec::from_iter(renamed.map(str::to_owned))))
    }
}
