fn main() -> Result<(), cadmium_gen::Error> {
    for program in ["host", "library", "one-function", "strings"] {
        cadmium_gen::Builder::new(format!("rules/{program}.cd")).show_warnings(false).build()?;
    }
    Ok(())
}
