//! The built-ins, as generated code calls them. Arguments and results are normal forms.

mod arithmetic;
mod logic;
mod structure;

pub use arithmetic::{add, calculated, divide, modulo, multiply, negate, subtract};
pub(crate) use logic::truth;
pub use logic::{both, either, iff, implied, implies, not, xor};
pub use structure::{arg, arity, call, construct, deconstruct, functor};

use crate::engine::{Engine, Origin};
use crate::limits::Failure;
use crate::term::variables;
use crate::term::{Ref, Tag, Term, tag};
use crate::text;
use std::cmp::Ordering;

#[inline]
pub fn compare(cx: &Engine, a: Ref<'_>, b: Ref<'_>) -> Term {
    cx.normalise(Term::atom(match cx.symbols().compare(a, b) {
        Ordering::Less => tag::LESS,
        Ordering::Equal => tag::EQUAL,
        Ordering::Greater => tag::GREATER,
    }))
}

#[cold]
pub fn throw(cx: &Engine, term: Ref<'_>) -> Term {
    if cx.stops() { Engine::PLACEHOLDER } else { cx.abandon(thrown(cx, term)) }
}

pub(crate) fn thrown(cx: &Engine, term: Ref<'_>) -> Failure {
    let term = variables::published(cx.symbols(), term.owned());
    Failure::Thrown(text::print_portably(cx.symbols(), term.view()))
}

pub fn top_level(cx: &Engine, term: Ref<'_>, conjunct: Ref<'_>) -> Term {
    cx.add_to_top_level(conjunct.owned());
    term.owned()
}

/// Stands in for the `call_f` of a built-in.
pub fn rewrite(cx: &Engine, term: Term, origin: Origin) -> Term {
    let result = apply(cx, term.clone());
    if result.view().is(term.view()) {
        term.view().mark_normal();
        return cx.stuck(result, &origin);
    }
    cx.annotate(result, origin.notes().owned())
}

/// Any term of a built-in functor, without extras. If the built-in does not apply, the very same term comes back.
pub(crate) fn apply(cx: &Engine, term: Term) -> Term {
    let result = match (term.tag(), term.view().arguments()) {
        (tag::NEGATE, [a]) => arithmetic::try_negate(a.view()),
        (tag::NOT, [a]) => logic::truth(a.view()).map(|a| Term::boolean(!a)),
        (tag::FUNCTOR, [a]) => structure::try_functor(cx, a.view()),
        (tag::ARITY, [a]) => structure::try_arity(a.view()),
        (tag::DECONSTRUCT, [a]) => structure::try_deconstruct(cx, a.view()),
        (tag::CONSTRUCT, [a]) => structure::try_construct(cx, a.view()),
        (tag::THROW, [a]) => Some(throw(cx, a.view())),
        (tag::ADD | tag::SUBTRACT | tag::MULTIPLY | tag::DIVIDE | tag::MODULO, [a, b]) => {
            arithmetic::calculate(term.tag(), a.view(), b.view())
        }
        (tag::BOTH | tag::EITHER | tag::XOR | tag::IMPLIES | tag::IMPLIED | tag::IFF, [a, b]) => {
            logic::connect(term.tag(), a.view(), b.view())
        }
        (tag::IS_EQUAL, [a, b]) => Some(Term::boolean(a.view().equals(b.view()))),
        (tag::IS_UNEQUAL, [a, b]) => Some(Term::boolean(!a.view().equals(b.view()))),
        (tag::IS_LESS, [a, b]) => Some(ordered(cx, a, b, Ordering::is_lt)),
        (tag::IS_AT_MOST, [a, b]) => Some(ordered(cx, a, b, Ordering::is_le)),
        (tag::IS_GREATER, [a, b]) => Some(ordered(cx, a, b, Ordering::is_gt)),
        (tag::IS_AT_LEAST, [a, b]) => Some(ordered(cx, a, b, Ordering::is_ge)),
        (tag::COMPARE, [a, b]) => Some(compare(cx, a.view(), b.view())),
        (tag::ARG, [a, b]) => Some(arg(cx, a.view(), b.view())),
        (tag::TOP_LEVEL, [a, b]) => Some(top_level(cx, a.view(), b.view())),
        (_, [function, arguments @ ..]) if cx.symbols().name(term.view()) == Some("call") => {
            if structure::is_callable(function.view(), arguments.len()) {
                let applied = structure::extended(cx, function.view(), arguments.iter().cloned());
                // Dropped first, so that the rules find the arguments unshared.
                drop(term);
                return applied.finish(cx);
            }
            None
        }
        _ => None,
    };
    result.unwrap_or(term)
}

fn ordered(cx: &Engine, a: &Term, b: &Term, test: fn(Ordering) -> bool) -> Term {
    Term::boolean(test(cx.symbols().compare(a.view(), b.view())))
}

/// The term of a built-in that does not apply.
#[cold]
fn stays<const N: usize>(cx: &Engine, tag: Tag, arguments: [Ref<'_>; N]) -> Term {
    cx.node(tag, arguments.map(Ref::owned))
}
