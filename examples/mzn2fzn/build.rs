//! Compiles the rules, and for the benchmark a twin of them under `basic`.

use std::env;
use std::path::PathBuf;

use cadmium_gen::{Builder, Error, Strategy};

fn main() -> Result<(), Error> {
    let folder = PathBuf::from(env::var_os("OUT_DIR").expect("cargo sets OUT_DIR"));
    let rules = || Builder::new("rules/main.cd").deny_warnings(true);
    rules().output(folder.join("eager.rs")).build()?;

    // Only the benchmark includes the twin, and it measures only optimised builds.
    println!("cargo::rustc-check-cfg=cfg(basic_twin)");
    if env::var("PROFILE").is_ok_and(|profile| profile == "release") {
        rules().strategy(Strategy::Basic).output(folder.join("basic.rs")).build()?;
        println!("cargo::rustc-cfg=basic_twin");
    }
    Ok(())
}
