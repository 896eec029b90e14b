//! Taking terms apart and putting them together by name.
//!
//! A number or string counts as its own name. On a variable these built-ins stay, since it may yet be replaced.

use super::stays;
use crate::engine::Engine;
use crate::limits::Depth;
use crate::term::{Ref, Term, tag};
use std::iter;

pub fn functor(cx: &Engine, term: Ref<'_>) -> Term {
    try_functor(cx, term).unwrap_or_else(|| stays(cx, tag::FUNCTOR, [term]))
}

pub(super) fn try_functor(cx: &Engine, term: Ref<'_>) -> Option<Term> {
    match cx.symbols().with_arity(term, 0) {
        Some(name) => Some(cx.normalise(name.build(iter::empty()))),
        None => (!term.is_var()).then(|| term.owned().with_extras(None)),
    }
}

#[inline]
pub fn arity(cx: &Engine, term: Ref<'_>) -> Term {
    try_arity(term).unwrap_or_else(|| stays(cx, tag::ARITY, [term]))
}

#[inline]
pub(super) fn try_arity(term: Ref<'_>) -> Option<Term> {
    (!term.is_var()).then(|| Term::small(term.arity() as i64))
}

#[inline]
pub fn arg(cx: &Engine, number: Ref<'_>, term: Ref<'_>) -> Term {
    let index = number.int().and_then(|number| usize::try_from(number - 1).ok());
    index.and_then(|index| term.arguments().get(index)).cloned().unwrap_or_else(|| cx.undefined())
}

pub fn deconstruct(cx: &Engine, term: Ref<'_>) -> Term {
    try_deconstruct(cx, term).unwrap_or_else(|| stays(cx, tag::DECONSTRUCT, [term]))
}

pub(super) fn try_deconstruct(cx: &Engine, term: Ref<'_>) -> Option<Term> {
    let name = try_functor(cx, term)?;
    let nil = Term::atom(tag::NIL);
    let parts = match term.bag() {
        Some(bag) => {
            let operands: Vec<_> = cx.symbols().sorted(bag, Depth::default()).collect();
            Term::list(operands.into_iter().map(Ref::owned), nil)
        }
        None => Term::list(term.arguments().iter().cloned(), nil),
    };
    Some(cx.node(tag::CONS, [name, parts]))
}

/// The result may be a conjunction that is still to be settled.
pub fn construct(cx: &Engine, list: Ref<'_>) -> Term {
    try_construct(cx, list).unwrap_or_else(|| stays(cx, tag::CONSTRUCT, [list]))
}

pub(super) fn try_construct(cx: &Engine, list: Ref<'_>) -> Option<Term> {
    let items = list.items()?;
    let (&name, arguments) = items.split_first()?;
    let fits = name.arity() == 0 && is_callable(name, arguments.len());
    fits.then(|| extended(cx, name, arguments.iter().map(|argument| argument.owned())).finish(cx))
}

/// The result may be a conjunction that is still to be settled.
#[inline]
pub fn call<const N: usize>(cx: &Engine, function: Ref<'_>, mut arguments: [Term; N]) -> Term {
    let own = function.slots();
    if let Some(tag) = cx.symbols().plain_tag_with_arity(function, own.len() + N).filter(|_| N > 0) {
        let argument = |index: usize| own.get(index).cloned().unwrap_or_else(|| arguments[index - own.len()].take());
        return Extended::New(Term::from_slots(tag, (0..own.len() + N).map(argument))).finish(cx);
    }
    if is_callable(function, N) {
        return extended(cx, function, arguments.into_iter()).finish(cx);
    }
    let arguments: Vec<Term> = iter::once(function.owned()).chain(arguments).collect();
    let term = cx.symbols().functor("call", N + 1).build(arguments.into_iter());
    term.view().mark_normal();
    term
}

#[inline]
pub(super) fn is_callable(function: Ref<'_>, further_arguments: usize) -> bool {
    further_arguments == 0 || function.is_functor()
}

pub(super) enum Extended {
    Normal(Term),
    /// The rules have not been tried at its top.
    New(Term),
}

impl Extended {
    #[inline]
    pub(super) fn finish(self, cx: &Engine) -> Term {
        match self {
            Extended::Normal(term) => term,
            Extended::New(_) if cx.stops() => Engine::PLACEHOLDER,
            Extended::New(term) => cx.reduce(term),
        }
    }
}

/// A callable term with further arguments.
pub(super) fn extended(cx: &Engine, function: Ref<'_>, further: impl ExactSizeIterator<Item = Term>) -> Extended {
    let own = function.arguments();
    let len = own.len() + further.len();
    let Some(functor) = cx.symbols().with_arity(function, len).filter(|_| further.len() > 0) else {
        // The call is a new term, so the annotations of `function` are not its own.
        return Extended::Normal(function.owned().with_extras(None));
    };
    if functor.is_ac() {
        let operands: Vec<Term> = iter::once(function.owned()).chain(further).collect();
        let term = functor.build(operands.into_iter());
        // With one operand the term is that operand.
        return if term.view().is_raw() { Extended::New(term) } else { Extended::Normal(term) };
    }
    let mut arguments = own.iter().cloned().chain(further);
    Extended::New(functor.build((0..len).map(|_| arguments.next().expect("both parts have exact lengths"))))
}
