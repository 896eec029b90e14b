//! A rule whose body contains its own head unchanged, and so fires for ever.

use super::shadowing::head_covers;
use super::{Vocabulary, Written};
use crate::Strategy;
use crate::check::is_built_in;
use crate::diagnostics::Diagnostic;
use crate::rules::{Arity, Guard, Literal, Rule, Term};

pub fn warning<'a>(written: Written<'a>, vocabulary: &Vocabulary<'a>, strategy: Strategy) -> Option<Diagnostic> {
    let Written { rule, places } = written;
    // On demand, `ones <=> [1|ones]` is a fine infinite list.
    let looked_at = if strategy == Strategy::Lazy { 1 } else { usize::MAX };
    let repeats = !rule.propagates && rule.body.subterms().take(looked_at).any(|term| is_head(term, &rule.head));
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

/// Whether the head could be treated otherwise the second time.
fn may_stop<'a>(rule: &'a Rule, vocabulary: &Vocabulary<'a>) -> bool {
    let throws = |term: &Term| matches!(term, Term::Apply(f, _) if f.name == "throw" && is_built_in(f));
    guard_may_change(rule, vocabulary)
        || vocabulary.rules_before(rule).any(|earlier| may_step_in(earlier.rule, vocabulary))
        || arguments_may_change(rule, vocabulary)
        || rule.body.subterms().any(throws)
}

fn guard_may_change<'a>(rule: &'a Rule, vocabulary: &Vocabulary<'a>) -> bool {
    let mut guards = rule.guards.iter().map(Guard::term);
    guards.any(|guard| vocabulary.has_effects.includes(guard) || vocabulary.reads_context.includes(guard))
}

/// Whether a rule that did not apply to a term may do so in the body, for its new context, operands or annotations.
fn may_step_in<'a>(rule: &'a Rule, vocabulary: &Vocabulary<'a>) -> bool {
    let is_ac = matches!(&rule.head, Term::Apply(functor, _) if functor.arity == Arity::Ac);
    let is_annotated = rule.head.subterms().any(|term| matches!(term, Term::Annotated(..)));
    !rule.context.is_empty() || is_ac || is_annotated || guard_may_change(rule, vocabulary)
}

/// Whether the head's copy is rewritten inside before the rule gets to it, in a way that matters.
fn arguments_may_change<'a>(rule: &'a Rule, vocabulary: &Vocabulary<'a>) -> bool {
    let parts = || rule.head.subterms().filter(|part| !matches!(part, Term::Named(..) | Term::Annotated(..))).skip(1);
    let is_rewritten = |part: &'a Term| match part {
        Term::Apply(functor, _) if vocabulary.is_defined(functor) => {
            let rules = vocabulary.rules_for(functor);
            rules.is_empty() || rules.iter().any(|&own| head_covers(own, part) || may_step_in(own.rule, vocabulary))
        }
        Term::Literal(Literal::GoalVariable(_)) => vocabulary.rewrites_variables(),
        _ => false,
    };
    // What a variable took is normal, but perhaps not in the context that the body gives it.
    let variables_may_change =
        vocabulary.rewrites_variables() || !vocabulary.reads_context.is_empty() && !is_head(&rule.body, &rule.head);
    let variables_matter =
        !rule.guards.is_empty() || !rule.context.is_empty() || vocabulary.rules_before(rule).next().is_some();
    parts().any(is_rewritten)
        || variables_may_change && variables_matter && parts().any(|part| matches!(part, Term::Var(_)))
}
