//! Simplifies a Rust expression type with the rules in `rules.cd`.

use cadmium_runtime::{BigInt, Error, Term, View};

cadmium_runtime::include_program!(pub rules);

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Expr {
    Number(i64),
    Name(String),
    Negate(Box<Expr>),
    Shift(Box<Expr>, u32),
    Sum(Vec<Expr>),
    Product(Vec<Expr>),
}

/// An expression of the same value that is no larger.
///
/// # Errors
/// If a folded constant does not fit in an `i64`.
pub fn simplify(expr: &Expr) -> Result<Expr, Error> {
    Expr::try_from(&rules::normalise(&Term::from(expr))?)
}

/// The foreign function of `rules.cd`.
fn exact_log2(number: Term) -> Result<Term, Error> {
    let number = BigInt::try_from(number)?;
    let exponent = number.trailing_zeros().filter(|&zeros| number == BigInt::from(1) << zeros);
    Ok(exponent.map_or_else(|| Term::atom("none"), Term::from))
}

impl From<&Expr> for Term {
    fn from(expr: &Expr) -> Term {
        // An empty sum or product is its unit.
        let join = |operator, unit, operands: &[Expr]| {
            Term::compound(
                operator,
                operands.iter().map(Term::from).chain(operands.is_empty().then(|| Term::from(unit))),
            )
        };
        match expr {
            Expr::Number(value) => Term::from(*value),
            // A string, so that no name can be taken for a function of the rules.
            Expr::Name(name) => Term::from(name.as_str()),
            Expr::Negate(operand) => Term::compound("neg", [Term::from(&**operand)]),
            Expr::Shift(operand, bits) => Term::compound("shl", [Term::from(&**operand), Term::from(*bits)]),
            Expr::Sum(operands) => join("+", 0, operands),
            Expr::Product(operands) => join("*", 1, operands),
        }
    }
}

impl TryFrom<&Term> for Expr {
    type Error = Error;

    fn try_from(term: &Term) -> Result<Expr, Error> {
        let all = |operands: &[Term]| operands.iter().map(Expr::try_from).collect::<Result<_, _>>();
        let unknown = || Error::Conversion { expected: "an expression", found: term.to_string() };
        Ok(match term.view() {
            View::Int(value) => Expr::Number(value),
            View::String(name) => Expr::Name(name.to_owned()),
            View::Compound(name, arguments) => match (name, arguments.as_slice()) {
                ("neg", [operand]) => Expr::Negate(Box::new(operand.try_into()?)),
                ("shl", [operand, bits]) => Expr::Shift(Box::new(operand.try_into()?), bits.try_into()?),
                ("+", operands) => Expr::Sum(all(operands)?),
                ("*", operands) => Expr::Product(all(operands)?),
                _ => return Err(unknown()),
            },
            _ => return Err(unknown()),
        })
    }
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
