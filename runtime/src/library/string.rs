//! For the module `string`.

use super::{atom, character};
use crate::engine::Engine;
use crate::huge;
use crate::limits::{Reservation, has_failed};
use crate::syntax;
use crate::term::{Ref, Term, tag};
use crate::text::{self, Annotations};
use num_bigint::{BigInt, Sign};

/// A string term, if the goal has the memory for it beside the text.
pub(super) fn stored(text: &str) -> Term {
    drop(Reservation::of(2 * text.len()));
    Term::from_string(if has_failed() { "" } else { text })
}

pub fn length(_: &Engine, string: Ref<'_>) -> Option<Term> {
    Some(Term::small(string.string()?.chars().count() as i64))
}

pub fn append(_: &Engine, front: Ref<'_>, back: Ref<'_>) -> Option<Term> {
    let (front, back) = (front.string()?, back.string()?);
    drop(Reservation::of(2 * (front.len() + back.len())));
    (!has_failed()).then(|| Term::from_string(&[front, back].concat()))
}

pub fn index(cx: &Engine, string: Ref<'_>, place: Ref<'_>) -> Option<Term> {
    let letter = string.string()?.chars().nth(place.int()?.try_into().ok()?)?;
    Some(atom(cx, letter.encode_utf8(&mut [0; 4])))
}

pub fn substring(_: &Engine, string: Ref<'_>, first: Ref<'_>, last: Ref<'_>) -> Option<Term> {
    let (first, last) = (clamped(first)?.max(0), clamped(last)?);
    let rest = after(string.string()?, first);
    Some(stored(&rest[..rest.len() - after(rest, last.saturating_sub(first).saturating_add(1)).len()]))
}

fn clamped(integer: Ref<'_>) -> Option<i64> {
    integer.int().or_else(|| Some(if integer.big()?.sign() == Sign::Minus { i64::MIN } else { i64::MAX }))
}

/// What follows the first `count` characters.
fn after(text: &str, count: i64) -> &str {
    let mut characters = text.chars();
    if count > 0 {
        characters.nth(usize::try_from(count - 1).unwrap_or(usize::MAX));
    }
    characters.as_str()
}

pub fn to_list(cx: &Engine, string: Ref<'_>) -> Option<Term> {
    string.string()?.chars().try_rfold(Term::atom(tag::NIL), |tail, letter| {
        (!cx.check()).then(|| cx.node(tag::CONS, [atom(cx, letter.encode_utf8(&mut [0; 4])), tail]).raw())
    })
}

pub fn from_list(cx: &Engine, list: Ref<'_>) -> Option<Term> {
    let text: Option<String> = list.items()?.into_iter().map(|item| character(cx, item)).collect();
    Some(stored(&text?))
}

pub fn to_int(_: &Engine, string: Ref<'_>) -> Option<Term> {
    let text = string.string()?;
    let digits = text.strip_prefix(['-', '+']).unwrap_or(text);
    let is_integer = !digits.is_empty() && digits.bytes().all(|byte| byte.is_ascii_digit());
    let sign = if text.starts_with('-') { Sign::Minus } else { Sign::Plus };
    let big = |_| Term::from_big(BigInt::from_biguint(sign, huge::from_digits(digits)));
    is_integer.then(|| text.parse().map_or_else(big, Term::from_int))
}

pub fn to_float(_: &Engine, string: Ref<'_>) -> Option<Term> {
    super::math::finite(string.string()?.parse().ok()?)
}

pub fn to_var(_: &Engine, string: Ref<'_>) -> Option<Term> {
    string.string().filter(|&name| name != "_" && syntax::is_variable_name(name)).map(Term::variable)
}

pub fn show(cx: &Engine, term: Ref<'_>) -> Option<Term> {
    Some(stored(&text::print(cx.symbols(), term, Annotations::Hidden)))
}

pub fn show_with_annots(cx: &Engine, term: Ref<'_>) -> Option<Term> {
    Some(stored(&text::print(cx.symbols(), term, Annotations::Shown)))
}
