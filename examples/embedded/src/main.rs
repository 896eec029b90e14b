use embedded_simplifier::Expr::{Name, Negate, Number, Product, Sum};
use embedded_simplifier::{rules, simplify};

fn main() -> Result<(), cadmium_runtime::Error> {
    let (x, y) = (Name("x".into()), Name("y".into()));
    let expr = Sum(vec![x.clone(), Product(vec![Number(2), y, Number(4)]), Negate(Box::new(x))]);
    println!("{expr:?}\n  = {:?}", simplify(&expr)?);

    let text = "a * 16 + 3 + neg(3)";
    println!("{text}\n  = {}", rules::normalise_str(text)?);
    Ok(())
}
