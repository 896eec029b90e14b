//! Writes a random program for each seed, and compiles it under each strategy. README.md lists the settings.

use std::error::Error;
use std::fmt::Write;
use std::path::PathBuf;
use std::time::UNIX_EPOCH;
use std::{env, fs};

use cadmium_gen::{Builder, Strategy};
use cadmium_model::{DECLARED_SEEDS, STORE_SEEDS};

const STRATEGIES: [(&str, Strategy); 3] =
    [("eager", Strategy::Eager), ("basic", Strategy::Basic), ("lazy", Strategy::Lazy)];

fn main() -> Result<(), Box<dyn Error>> {
    let out_dir = PathBuf::from(env::var("OUT_DIR")?);
    let first: u64 = setting("CADMIUM_SEED", "0").parse()?;
    let count: u64 = setting("CADMIUM_PROGRAMS", "24").parse()?;
    let wanted = setting("CADMIUM_STRATEGIES", "eager basic lazy");

    let mut tests = String::new();
    let special = [DECLARED_SEEDS, STORE_SEEDS].map(|start| start + first..start + first + count / 4);
    for seed in (first..first + count).chain(special.into_iter().flatten()) {
        let program = out_dir.join(format!("seed_{seed}.cd"));
        fs::write(&program, cadmium_model::program(seed).to_string())?;
        // Cargo watches the program, and would start over if it were newer than this run.
        fs::File::options().write(true).open(&program)?.set_modified(UNIX_EPOCH)?;
        write!(tests, "program!(seed_{seed}, {seed}")?;
        for (name, strategy) in STRATEGIES.into_iter().filter(|(name, _)| wanted.contains(name)) {
            let module = format!("seed_{seed}_{name}");
            Builder::new(&program)
                .strategy(strategy)
                .show_warnings(false)
                .output(out_dir.join(format!("{module}.rs")))
                .build()?;
            write!(tests, ", {module}")?;
        }
        tests += ");\n";
    }
    Ok(fs::write(out_dir.join("tests.rs"), tests)?)
}

fn setting(name: &str, default: &str) -> String {
    println!("cargo::rerun-if-env-changed={name}");
    env::var(name).unwrap_or_else(|_| default.to_owned())
}
