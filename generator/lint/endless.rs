//! A rule whose body contains its own head unchanged, and so fires for ever.

use super::{Vocabulary, Written, evaluated, subterms};
use crate::Strategy;
use crate::check::is_built_in;
use crate::diagnostics::Diagnostic;
use crate::rules::{Arity, Rule, Term};

pub fn warning<'a>(written: Written<'a>, vocabulary: &Vocabulary<'a>, strategy: Strategy) -> Option<Diagnostic> {
    let Written { rule, places } = written;
    // On demand, `ones <=> [1|ones]` is a fine infinite list.
    let looked_at = if strategy == Strategy::Lazy { 1 } else { usize::MAX };
    let repeats = !rule.propagates && subterms(&rule.body).take(looked_at).any(|term| is_head(term, &rule.head));
    if !repeats || may_stop(rule, vocabulary) {
        return None;
    }
    let adds_conjuncts = matches!(&rule.body, Term::Apply(functor, _) if functor.name == "/\\");
    Some(
        Diagnostic::warning(places.body, "this body contains the rule's own head, so the rule fires for ever")
            .label(places.head, "the head")
            .maybe_help(adds_conjuncts.then_some("`Head ==> Body` keeps the head, and adds the body once")),
    )
}

fn is_head(term: &Term, head: &Term) -> bool {
    match (head, term) {
        (Term::Named(name, inner), _) => *term == Term::Var(*name) || is_head(term, inner),
        (Term::Apply(f, needed), Term::Apply(g, operands)) if f.arity == Arity::Ac && f == g => {
            let count = |terms: &[Term], operand| terms.iter().filter(|term| *term == operand).count();
            needed.iter().all(|operand| count(needed, operand) <= count(operands, operand))
        }
        _ => term == head,
    }
}

/// Whether the head could be treated otherwise the second time, for its new context or annotations.
fn may_stop<'a>(rule: &'a Rule, vocabulary: &Vocabulary<'a>) -> bool {
    let calls_rules = |term: &Term| matches!(term, Term::Apply(f, _) if vocabulary.is_defined(f) && !is_built_in(f));
    let guard_may_change =
        |rule: &Rule| vocabulary.has_state && rule.guards.iter().map(evaluated).flat_map(subterms).any(calls_rules);
    let may_step_in = |Written { rule, .. }| {
        let is_ac = matches!(&rule.head, Term::Apply(functor, _) if functor.arity == Arity::Ac);
        let is_annotated = subterms(&rule.head).any(|term| matches!(term, Term::Annotated(..)));
        !rule.context.is_empty() || is_ac || is_annotated || guard_may_change(rule)
    };
    guard_may_change(rule) || vocabulary.rules_before(rule).any(may_step_in)
}
