//! Arithmetic on two integers of any size, or two floats. Every float is finite, so that it can be printed.

use super::stays;
use crate::engine::Engine;
use crate::huge;
use crate::limits::{Failure, Reservation, fail, poll};
use crate::term::{Ref, Tag, Term, tag};
use num_bigint::BigInt;
use std::borrow::Cow;

#[inline]
pub fn add(cx: &Engine, a: Ref<'_>, b: Ref<'_>) -> Term {
    operate(cx, tag::ADD, a, b, |a, b| Some(a + b))
}

#[inline]
pub fn subtract(cx: &Engine, a: Ref<'_>, b: Ref<'_>) -> Term {
    operate(cx, tag::SUBTRACT, a, b, |a, b| Some(a - b))
}

#[inline]
pub fn multiply(cx: &Engine, a: Ref<'_>, b: Ref<'_>) -> Term {
    operate(cx, tag::MULTIPLY, a, b, i64::checked_mul)
}

#[inline]
pub fn divide(cx: &Engine, a: Ref<'_>, b: Ref<'_>) -> Term {
    operate(cx, tag::DIVIDE, a, b, i64::checked_div)
}

#[inline]
pub fn modulo(cx: &Engine, a: Ref<'_>, b: Ref<'_>) -> Term {
    #[cold]
    #[inline(never)]
    fn with_signs(cx: &Engine, a: Ref<'_>, b: Ref<'_>) -> Term {
        operate(cx, tag::MODULO, a, b, i64::checked_rem)
    }
    match (a.natural_below(62), b.natural_below(62)) {
        // A number that is in range already needs no division.
        (Some(a), Some(b @ 1..)) => Term::small((if a < b { a } else { a % b }).cast_signed()),
        _ => with_signs(cx, a, b),
    }
}

#[inline]
pub fn negate(cx: &Engine, a: Ref<'_>) -> Term {
    let small = a.unboxed().and_then(|a| Term::try_small(-a));
    small.or_else(|| try_negate(a)).unwrap_or_else(|| stays(cx, tag::NEGATE, [a]))
}

pub(super) fn try_negate(a: Ref<'_>) -> Option<Term> {
    a.float().map(|a| Term::from_float(-a)).or_else(|| calculate(tag::SUBTRACT, Ref::small(0), a))
}

#[inline(always)]
fn operate(cx: &Engine, operator: Tag, a: Ref<'_>, b: Ref<'_>, small: impl Fn(i64, i64) -> Option<i64>) -> Term {
    #[cold]
    #[inline(never)]
    fn general(cx: &Engine, operator: Tag, a: Ref<'_>, b: Ref<'_>) -> Term {
        calculate(operator, a, b).unwrap_or_else(|| stays(cx, operator, [a, b]))
    }
    if let (Some(a), Some(b)) = (a.unboxed(), b.unboxed())
        && let Some(result) = small(a, b).and_then(Term::try_small)
    {
        return result;
    }
    general(cx, operator, a, b)
}

/// For a key: the value of a binary operation that does not divide by zero, or some term if that is no number.
pub fn calculated(operator: Tag, a: Ref<'_>, b: Ref<'_>) -> Term {
    let result = match a.float().zip(b.float()) {
        Some((a, b)) => on_floats(operator, a, b).map(|result| Term::from_float(result.clamp(f64::MIN, f64::MAX))),
        None => calculate(operator, a, b),
    };
    result.unwrap_or_else(|| Term::node(operator, [a.owned(), b.owned()]))
}

pub(super) fn calculate(operator: Tag, a: Ref<'_>, b: Ref<'_>) -> Option<Term> {
    if let (Some(a), Some(b)) = (a.float(), b.float()) {
        let result = on_floats(operator, a, b)?;
        return if result.is_finite() { Some(Term::from_float(result)) } else { failed(Failure::NotFinite) };
    }
    if matches!(operator, tag::DIVIDE | tag::MODULO) && a.is_int() && b.int() == Some(0) {
        return failed(Failure::DivisionByZero);
    }
    if let (Some(a), Some(b)) = (a.int(), b.int()) {
        let result = on_small(operator, i128::from(a), i128::from(b));
        return Some(i64::try_from(result).map_or_else(|_| Term::from_big(result.into()), Term::from_int));
    }
    Some(Term::from_big(on_big(operator, &*widened(a)?, &*widened(b)?)))
}

fn widened(term: Ref<'_>) -> Option<Cow<'_, BigInt>> {
    term.big().map(Cow::Borrowed).or_else(|| term.int().map(|value| Cow::Owned(value.into())))
}

fn on_small(operator: Tag, a: i128, b: i128) -> i128 {
    match operator {
        tag::ADD => a + b,
        tag::SUBTRACT => a - b,
        tag::MULTIPLY => a * b,
        tag::DIVIDE => a / b,
        _ => a % b,
    }
}

fn on_big(operator: Tag, a: &BigInt, b: &BigInt) -> BigInt {
    // Multiplying and dividing need working space of a few times their result.
    let copies = if matches!(operator, tag::ADD | tag::SUBTRACT) { 1 } else { 5 };
    let _space = Reservation::of((a.bits() + b.bits()) as usize / 8 * copies);
    match operator {
        _ if poll() => BigInt::ZERO,
        tag::ADD => a + b,
        tag::SUBTRACT => a - b,
        tag::MULTIPLY => huge::multiply(a, b),
        tag::DIVIDE if huge::is_quick_division(a, b) => a / b,
        tag::DIVIDE => huge::divide(a, b).0,
        _ if huge::is_quick_division(a, b) => a % b,
        _ => huge::divide(a, b).1,
    }
}

fn on_floats(operator: Tag, a: f64, b: f64) -> Option<f64> {
    Some(match operator {
        tag::ADD => a + b,
        tag::SUBTRACT => a - b,
        tag::MULTIPLY => a * b,
        tag::DIVIDE if b == 0.0 => return failed(Failure::DivisionByZero),
        tag::DIVIDE => a / b,
        _ => return None,
    })
}

fn failed<T>(failure: Failure) -> Option<T> {
    fail(failure);
    None
}
