//! One rule: `name @ Context \ Head <=> Guard | Body`.

use super::optional;
use super::privacy::Privacy;
use super::term::{Terms, TooDeep};
use super::{Checked, Role, RulePlaces};
use crate::diagnostics::{Diagnostic, Files, Fix};
use crate::load::{Clause, Syntax};
use crate::rules::{Guard, Kind, Literal, Provenance, Rule, Term, Var};

/// The guards that test what kind of term their argument is.
pub const KIND_GUARDS: [(&str, Kind); 8] = [
    ("term", Kind::Any),
    ("var", Kind::Var),
    ("is_var", Kind::Var),
    ("nonvar", Kind::NonVar),
    ("is_int", Kind::Int),
    ("is_float", Kind::Float),
    ("is_string", Kind::String),
    ("is_functor", Kind::Functor),
];

/// A rule's parts as they were written.
pub struct Parts<'a> {
    propagates: bool,
    pub context: Option<Syntax<'a>>,
    pub head: Syntax<'a>,
    pub guards: Vec<Syntax<'a>>,
    pub body: Syntax<'a>,
}

pub fn add(clause: &Clause, privacy: &Privacy, files: &Files, checked: &mut Checked) -> Result<(), Vec<Diagnostic>> {
    let parts = Parts::of(clause.root());
    let mut terms = Terms::new(privacy, &checked.program.declarations);
    let mut rule = convert(clause, &parts, files, &mut terms).map_err(|too_deep| vec![too_deep.into()])?;
    let mut places = RulePlaces {
        clause: clause.place,
        head: parts.head.place(),
        arrow: clause.root().name_place().filter(|arrow| arrow.span.start() >= parts.head.place().span.end()),
        guards: parts.guards.iter().map(|guard| guard.place()).collect(),
        body: parts.body.place(),
        variables: terms.scope.occurrences,
        functors: terms.mentions,
    };
    name_goal_variable_head(&mut rule, &mut places);
    let mut errors = terms.errors;
    errors.extend(head_error(&rule, &places));
    errors.extend(optional::errors(&rule, &terms.optional, places.head, &checked.program.declarations));
    if let (Some(context), Some([left, _])) = (parts.context, clause.root().split("==>")) {
        errors.push(
            Diagnostic::error(context.place(), "a propagation rule cannot have a context")
                .help("it keeps its whole head, so write `/\\` for `\\`; or write `<=>` to replace the head")
                .fixes(left.name_place().map(|backslash| Fix::replace(backslash, "/\\")))
                .fixes(places.arrow.map(|arrow| Fix::replace(arrow, "<=>"))),
        );
    }
    if !errors.is_empty() {
        return Err(errors);
    }
    checked.program.mentions_annotations |= terms.mentions_annotations;
    checked.program.rules.push(rule);
    checked.places.push(places);
    Ok(())
}

impl<'a> Parts<'a> {
    pub fn of(rule: Syntax<'a>) -> Self {
        let propagates = rule.name() == Some("==>");
        let [left, right] = rule.split(if propagates { "==>" } else { "<=>" }).expect("the caller saw an arrow");
        let (context, head) = left.split("\\").map_or((None, left), |[context, head]| (Some(context), head));
        let (guards, body) = right.split("|").map_or((Vec::new(), right), |[guard, body]| (guard.conjuncts(), body));
        Parts { propagates, context, head, guards, body }
    }
}

fn convert<'a>(clause: &Clause, parts: &Parts<'a>, files: &Files, terms: &mut Terms<'a>) -> Result<Rule, TooDeep> {
    let context = parts.context.into_iter().flat_map(Syntax::conjuncts);
    // The fields stand in the order in which their variables are bound.
    Ok(Rule {
        name: clause.name.as_ref().map(|(name, _)| name.clone()),
        propagates: parts.propagates,
        context: context.map(|conjunct| terms.convert(conjunct, Role::Pattern)).collect::<Result<_, _>>()?,
        head: terms.convert(parts.head, Role::Pattern)?,
        guards: parts.guards.iter().map(|&conjunct| guard(conjunct, terms)).collect::<Result<_, _>>()?,
        body: terms.convert(parts.body, Role::Body)?,
        variables: std::mem::take(&mut terms.scope.names),
        source: files.source(clause.place),
        provenance: Provenance::Written,
    })
}

fn guard<'a>(conjunct: Syntax<'a>, terms: &mut Terms<'a>) -> Result<Guard, TooDeep> {
    if let Some([pattern, value]) = conjunct.split(":=") {
        let value = terms.convert(value, Role::Guard)?;
        return Ok(Guard::Match(terms.convert(pattern, Role::Pattern)?, value));
    }
    Ok(match KIND_GUARDS.iter().find_map(|&(name, kind)| Some((kind, conjunct.split(name)?))) {
        Some((kind, [argument])) => Guard::Is(kind, terms.convert(argument, Role::Guard)?),
        None => Guard::Holds(terms.convert(conjunct, Role::Guard)?),
    })
}

/// Turns the head `^X` into `V` with the guard `var(V) /\ ^X := V`.
fn name_goal_variable_head(rule: &mut Rule, places: &mut RulePlaces) {
    let core = rule.head.core_mut();
    if let Term::Literal(Literal::GoalVariable(name)) = core {
        let var = Term::Var(Var(rule.variables.len()));
        rule.variables.push(name.clone());
        places.variables.push(vec![places.head; 3]);
        let goal_variable = std::mem::replace(core, var.clone());
        rule.guards.splice(..0, [Guard::Is(Kind::Var, var.clone()), Guard::Match(goal_variable, var)]);
        places.guards.splice(..0, [places.head; 2]);
    }
}

fn head_error(rule: &Rule, places: &RulePlaces) -> Option<Diagnostic> {
    let place = places.head;
    let (mut core, mut names) = (&rule.head, Vec::new());
    while let Term::Named(_, inner) | Term::Annotated(inner, _) = core {
        if let Term::Named(name, _) = core {
            names.push(*name);
        }
        core = inner;
    }
    let cannot_be = |what| Diagnostic::error(place, format!("{what} cannot be the head of a rule"));
    let wrap = "rewrite a term that holds it, such as `f(...)`";
    match core {
        Term::Literal(Literal::String(_)) => Some(cannot_be("a string").help(wrap)),
        Term::Literal(_) => Some(cannot_be("a number").help(wrap)),
        Term::List(..) | Term::Segment(..) => Some(cannot_be("a list").help(wrap)),
        Term::Var(var) => {
            names.push(*var);
            let requires_var = |guard: &Guard| matches!(guard, Guard::Is(Kind::Var, Term::Var(v)) if names.contains(v));
            let name = Some(rule.variables[var.0].as_str()).filter(|name| *name != "_").unwrap_or("X");
            (!rule.guards.iter().any(requires_var)).then(|| {
                Diagnostic::error(place, "a variable can be the head of a rule only if the guard requires `var` of it")
                    .help(format!("to rewrite the variables of a goal, write `{name} <=> var({name}) | ...`"))
                    .fixes(
                        places
                            .add_guard(&rule.guards, &format!("var({name})"))
                            .filter(|_| rule.variables[var.0] == name),
                    )
            })
        }
        _ => None,
    }
}
