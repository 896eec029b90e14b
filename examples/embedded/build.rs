use cadmium_gen::{Builder, Error};

fn main() -> Result<(), Error> {
    Builder::new("src/rules.cd").types("src/lib.rs").build()?;
    Builder::new("benches/filter/filter.cd").types("benches/filter/expr.rs").build()?;
    Ok(())
}
