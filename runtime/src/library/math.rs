//! For the module `math`.

use crate::engine::Engine;
use crate::term::{Ref, Term};

pub(super) fn finite(value: f64) -> Option<Term> {
    value.is_finite().then(|| Term::from_float(value))
}

macro_rules! of_one_float {
    ($($function:ident = $method:ident),*) => {$(
        #[inline]
        pub fn $function(_: &Engine, x: Ref<'_>) -> Option<Term> {
            finite(x.float()?.$method())
        }
    )*};
}

of_one_float!(sin = sin, cos = cos, tan = tan, asin = asin, acos = acos, atan = atan);
of_one_float!(sinh = sinh, cosh = cosh, tanh = tanh, exp = exp, log = ln, log10 = log10);
of_one_float!(sqrt = sqrt, floor = floor, ceil = ceil);

#[inline]
pub fn pow(_: &Engine, base: Ref<'_>, exponent: Ref<'_>) -> Option<Term> {
    finite(base.float()?.powf(exponent.float()?))
}

pub fn int_to_float(_: &Engine, n: Ref<'_>) -> Option<Term> {
    finite(match n.big() {
        Some(big) if big.bits() <= f64::MAX_EXP as u64 => big.to_string().parse().ok()?,
        _ => n.int()? as f64,
    })
}

pub fn float_to_int(_: &Engine, x: Ref<'_>) -> Option<Term> {
    let x = x.float()?;
    Some(if x.abs() < i64::MAX as f64 { Term::from_int(x as i64) } else { Term::from_digits(&format!("{x:.0}")) })
}
