//! Simplifies a Rust expression type with the rules in `rules.cd`.

use cadmium_runtime::{BigInt, Error, Term};

cadmium_runtime::include_program!(pub rules);

#[derive(Debug, Clone, PartialEq, Eq, Term)]
pub enum Expr {
    #[term(transparent)]
    Number(i64),
    #[term(transparent)]
    Name(String),
    #[term(name = "neg")]
    Negate(Box<Expr>),
    #[term(name = "shl")]
    Shift(Box<Expr>, u32),
    #[term(name = "+")]
    Sum(Vec<Expr>),
    #[term(name = "*")]
    Product(Vec<Expr>),
}

/// An expression of the same value that is no larger.
///
/// # Errors
/// If a folded constant does not fit in an `i64`.
pub fn simplify(expr: &Expr) -> Result<Expr, Error> {
    rules::rewrite(expr)
}

/// The foreign function of `rules.cd`.
fn exact_log2(number: &BigInt) -> Option<u64> {
    number.trailing_zeros().filter(|&zeros| *number == BigInt::from(1) << zeros)
}

#[cfg(test)]
mod tests {
    use super::Expr::{Name, Negate, Number, Product, Shift, Sum};
    use super::{Error, simplify};

    #[test]
    fn opposites_cancel_and_powers_of_two_become_shifts() {
        let (x, y) = (Name("x".into()), Name("y".into()));
        let eight_y = Product(vec![Number(2), y.clone(), Number(4)]);
        let expr = Sum(vec![x.clone(), Sum(vec![eight_y, Number(0)]), Negate(Box::new(x))]);
        assert_eq!(simplify(&expr), Ok(Shift(Box::new(y), 3)));
    }

    #[test]
    fn other_factors_stay() {
        let expr = Product(vec![Number(3), Name("x".into())]);
        assert_eq!(simplify(&expr), Ok(expr));
        assert_eq!(simplify(&Product(Vec::new())), Ok(Number(1)));
    }

    #[test]
    fn a_constant_that_overflows_is_an_error() {
        assert!(matches!(simplify(&Sum(vec![Number(i64::MAX), Number(1)])), Err(Error::Conversion { .. })));
    }
}
