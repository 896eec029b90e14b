//! Each program in tests/messages/types is built against `types.rs` there, or against the Rust file of its own name.
//!
//! All that is said must equal its `.stderr` file, and a program without one must get no message.

use std::fs;
use std::path::Path;

use cadmium_gen::Builder;

const FOLDER: &str = "tests/messages/types";

fn said(program: &Path, types: &Path) -> String {
    let scratch = tempfile::tempdir().unwrap();
    let builder = Builder::new(program).types(types).deny_warnings(true).output(scratch.path().join("rules.rs"));
    builder.build().map_or_else(|error| format!("{error}\n"), |_| String::new())
}

#[test]
fn rules_are_checked_against_the_types() {
    let paths = Path::new(FOLDER).read_dir().unwrap().map(|entry| entry.unwrap().path());
    for program in paths.filter(|path| path.extension().is_some_and(|extension| extension == "cd")) {
        let own = Some(program.with_extension("rs")).filter(|own| own.exists());
        let said = said(&program, &own.unwrap_or_else(|| Path::new(FOLDER).join("types.rs")));
        if !said.is_empty() || program.with_extension("stderr").exists() {
            crate::messages::compare(&program, &said);
        }
    }
}

#[test]
fn a_file_without_types_is_an_error() {
    let (scratch, program) = (tempfile::tempdir().unwrap(), Path::new(FOLDER).join("sound_helpers.cd"));
    let file = scratch.path().join("types.rs");
    assert!(said(&program, &file).starts_with("error: cannot read"));
    for (text, expected) in [("struct Plain;", "derives `Term`"), ("enum {", "is not valid Rust")] {
        fs::write(&file, text).unwrap();
        assert!(said(&program, &file).contains(expected), "{text}");
    }
}
