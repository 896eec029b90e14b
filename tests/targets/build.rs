use cadmium_gen::{Builder, Strategy};
use std::path::PathBuf;

fn main() -> Result<(), cadmium_gen::Error> {
    let out_dir = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    let builder = |program| Builder::new(program).show_warnings(false);
    builder("rules/functions.cd").build()?;
    builder("rules/functions.cd").strategy(Strategy::Lazy).output(out_dir.join("lazy.rs")).build()?;
    builder("rules/constraints.cd").build()?;
    Ok(())
}
