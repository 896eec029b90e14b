use cadmium_gen::{Builder, Strategy};
use std::path::PathBuf;

fn main() -> Result<(), cadmium_gen::Error> {
    for program in ["host", "keeps-host", "library", "no-rules", "one-function", "strings", "typed"] {
        Builder::new(format!("rules/{program}.cd")).show_warnings(false).build()?;
    }
    let out_dir = PathBuf::from(std::env::var_os("OUT_DIR").expect("cargo sets it"));
    for program in ["host", "pure", "strings", "typed"] {
        Builder::new(format!("rules/{program}.cd"))
            .strategy(Strategy::Lazy)
            .show_warnings(false)
            .output(out_dir.join(format!("lazy_{program}.rs")))
            .build()?;
    }
    Ok(())
}
