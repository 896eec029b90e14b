//! The rules that nobody wrote: for an identity, for the order of commutative arguments, and for a segment in a body.

use cadmium_runtime::syntax::{NIL, PRIVATE};

use super::apply;
use crate::rules::{Declarations, Guard, Identity, Provenance, Rule, Source, Term, Var};

const X: Term = Term::Var(Var(0));
const Y: Term = Term::Var(Var(1));
const REST: Term = Term::Var(Var(2));

fn rule(head: Term, guard: Option<Term>, body: Term, source: &Source) -> Rule {
    Rule {
        name: None,
        propagates: false,
        context: Vec::new(),
        head,
        guards: guard.into_iter().map(Guard::Holds).collect(),
        body,
        variables: ["X", "Y", "Rest"].map(str::to_owned).into(),
        source: source.clone(),
        provenance: Provenance::Implied,
    }
}

/// `X * 1 <=> X`.
pub fn identities(declarations: &Declarations) -> Vec<Rule> {
    let vanishing = |Identity { operator, element, source }: &Identity| {
        rule(Term::Apply(operator.clone(), vec![X, element.clone()]), None, X, source)
    };
    declarations.identities.iter().map(vanishing).collect()
}

/// `eq(X, Y) <=> X $> Y | eq(Y, X)`.
pub fn orderings(declarations: &Declarations) -> impl Iterator<Item = Rule> {
    declarations.commutative.iter().map(|(functor, source)| {
        let [head, body] = [[X, Y], [Y, X]].map(|arguments| Term::Apply(functor.clone(), arguments.into()));
        rule(head, Some(apply("$>", vec![X, Y])), body, source)
    })
}

/// The call that puts the items of one list before another. The planner needs it for a list that no pattern has cut.
pub fn splice(items: Term, rest: Term) -> Term {
    apply(&format!("splice{PRIVATE}"), vec![items, rest])
}

/// The rules for [`splice`], if a guard or a body has a segment.
pub fn splices(rules: &[Rule]) -> Vec<Rule> {
    let splices =
        |rule: &&Rule| rule.evaluated().flat_map(Term::subterms).any(|term| matches!(term, Term::Segment(..)));
    let Some(first) = rules.iter().find(splices) else { return Vec::new() };
    let source = Source { text: "[Items... | Rest]".to_owned(), ..first.source.clone() };
    let cons = |item, tail| Term::List(vec![item], Box::new(tail));
    let fault = apply(&format!("segment_is_no_list{PRIVATE}"), vec![X]);
    vec![
        rule(splice(apply(NIL, Vec::new()), REST), None, REST, &source),
        rule(splice(cons(X, Y), REST), None, cons(X, splice(Y, REST)), &source),
        rule(splice(X, REST), None, apply("throw", vec![fault]), &source),
    ]
}
