//! Features that have no sound lazy meaning.

use crate::backend::Refusal;
use crate::rules::{Foreign, Guard, Program, Rule, Term};

/// The bundled modules whose functions act on the world, where the order and the number of calls matter.
const MODULES_WITH_EFFECTS: [&str; 2] = ["io", "mutable"];

pub fn check(program: &Program) -> Result<(), Refusal> {
    let is_annotation = |term: &Term| match term {
        Term::Annotated(..) => true,
        Term::Apply(functor, _) => functor.name == "::" || functor.name == "$::",
        _ => false,
    };
    if let Some(rule) = program.rules.iter().find(|rule| program.mentions_annotations && terms(rule).any(is_annotation))
    {
        let message = "the lazy strategy has no rules on annotations: which annotations a term has depends on how far \
                       it has been rewritten; use `--strategy eager`";
        return Err(Refusal { message: message.to_owned(), source: rule.source.clone() });
    }

    let Some((module, first)) = program.foreign.iter().find_map(|foreign| Some((module_of(foreign)?, foreign))) else {
        return Ok(());
    };
    let file = &first.source.file;
    let is_from_module = |term: &Term| {
        let Term::Apply(functor, _) = term else { return false };
        let is_head = |rule: &Rule| matches!(&rule.head, Term::Apply(head, _) if head == functor);
        program.foreign.iter().any(|foreign| foreign.functor == *functor && foreign.source.file == *file)
            || program.rules.iter().any(|rule| rule.source.file == *file && is_head(rule))
    };
    let user = program.rules.iter().find(|rule| rule.source.file != *file && terms(rule).any(is_from_module));
    let message = format!(
        "the lazy strategy cannot import `{module}`: an effect would happen only if, and when, its result is demanded; \
         use `--strategy eager`"
    );
    Err(Refusal { message, source: user.map_or(&first.source, |rule| &rule.source).clone() })
}

fn module_of(foreign: &Foreign) -> Option<&'static str> {
    let module = foreign.path.strip_prefix(super::procedure::NATIVE)?.split("::").next()?;
    MODULES_WITH_EFFECTS.into_iter().find(|&known| known == module)
}

/// Every subterm of a rule.
fn terms(rule: &Rule) -> impl Iterator<Item = &Term> {
    let mut waiting: Vec<&Term> = rule.context.iter().chain([&rule.head, &rule.body]).collect();
    for guard in &rule.guards {
        match guard {
            Guard::Match(pattern, term) => waiting.extend([pattern, term]),
            Guard::Is(_, term) | Guard::Holds(term) => waiting.push(term),
        }
    }
    std::iter::from_fn(move || {
        let term = waiting.pop()?;
        match term {
            Term::Apply(_, items) => waiting.extend(items),
            Term::List(items, last) | Term::Annotated(last, items) => waiting.extend(items.iter().chain([&**last])),
            Term::Named(_, inner) => waiting.push(inner),
            Term::Var(_) | Term::Literal(_) => {}
        }
        Some(term)
    })
}
