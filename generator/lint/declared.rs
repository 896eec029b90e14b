//! What is probably not meant, given the program's declarations.

use cadmium_runtime::syntax::plain_name;

use super::{Vocabulary, Written};
use crate::check::{Checked, Role};
use crate::diagnostics::{Diagnostic, Files};
use crate::rules::{Declarations, Term};

/// A pattern that holds an identity where that vanishes.
pub fn vanished_identity(Written { rule, places }: Written, declarations: &Declarations) -> Option<Diagnostic> {
    let mut patterns = rule.patterns().flat_map(Term::subterms).filter(|_| !declarations.identities.is_empty());
    let found = patterns.find(|pattern| declarations.holds_identity(pattern))?;
    let Term::Apply(operator, _) = found else { return None };
    // Mentions come in the order in which terms end.
    let mut alike = Vec::new();
    rule.patterns().for_each(|pattern| in_postorder(pattern, &mut alike));
    alike.retain(|term| matches!(term, Term::Apply(own, _) if own == operator));
    let mut mentions = places.functors.iter().filter(|it| it.role == Role::Pattern && it.functor == *operator);
    let mention = mentions.nth(alike.iter().position(|term| std::ptr::eq(*term, found))?);
    Some(
        Diagnostic::warning(mention.map_or(places.head, |mention| mention.place), "this pattern can never match")
            .note(format!("the identity of `{operator}` vanishes before any rule sees it"))
            .help("remove the rule, or write `?A` for an operand that may be absent"),
    )
}

fn in_postorder<'t>(term: &'t Term, all: &mut Vec<&'t Term>) {
    term.children().for_each(|child| in_postorder(child, all));
    all.push(term);
}

/// A call of what is only another file's private function.
pub fn private_calls(written: Written, checked: &Checked, vocabulary: &Vocabulary, files: &Files) -> Vec<Diagnostic> {
    let calls = written.places.functors.iter().filter(|_| !checked.program.declarations.private.is_empty());
    let stuck = calls.filter(|call| !vocabulary.is_defined(&call.functor) && !vocabulary.is_matched(&call.functor));
    let warnings = stuck.filter_map(|call| {
        let mut private = checked
            .named
            .iter()
            .filter(|named| named.by == "private" && files[named.place.file].bundled_module().is_none());
        let private = private
            .find(|it| plain_name(&it.functor.name) == call.functor.name && it.functor.arity == call.functor.arity)?;
        let warning = Diagnostic::warning(call.place, format!("`{}` has no rules in this file", call.functor));
        Some(
            warning
                .label(private.place, "this one is private")
                .help("remove the pragma, if other files are to call it"),
        )
    });
    warnings.collect()
}

/// `pragma memo` for a functor that nothing rewrites.
pub fn idle_memos(checked: &Checked, vocabulary: &Vocabulary) -> Vec<Diagnostic> {
    let idle = checked.named.iter().filter(|named| named.by == "memo" && !vocabulary.is_defined(&named.functor));
    let warnings = idle.map(|named| {
        let meant = super::near_miss::other_arity(&named.functor, vocabulary);
        Diagnostic::warning(named.place, format!("`{}` has no rules, so there is nothing to remember", named.functor))
            .did_you_mean(meant.or_else(|| super::near_miss::misspelt(&named.functor, vocabulary)))
    });
    warnings.collect()
}
