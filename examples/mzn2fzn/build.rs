//! Compiles the rules for each strategy. Only the benchmark includes `basic`, so only it pays to build that.

use std::path::PathBuf;

use cadmium_gen::{Builder, Error, Strategy};

fn main() -> Result<(), Error> {
    let folder = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    for (strategy, file) in [(Strategy::Eager, "eager.rs"), (Strategy::Basic, "basic.rs")] {
        Builder::new("rules/main.cd").strategy(strategy).deny_warnings(true).output(folder.join(file)).build()?;
    }
    Ok(())
}
