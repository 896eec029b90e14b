//! The binary of whichever program the variable `BUILD` names, as its strategy and file.
#![deny(warnings)]
#![forbid(unsafe_code)]

include!(concat!(env!("OUT_DIR"), "/builds.rs"));

fn main() -> std::process::ExitCode {
    let wanted = std::env::var("BUILD").expect("BUILD is set");
    BUILDS.iter().find(|(key, _)| *key == wanted).expect("build.rs made that build").1.main()
}
