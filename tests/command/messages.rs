//! Each program in a folder of tests/messages is checked, and all that is said of it must equal its `.stderr` file.
//!
//! A first line `% flags: ...` adds to the command line. `SNAPSHOTS=overwrite` writes the files anew.

use std::fs;
use std::path::Path;

use crate::project::{Outcome, cadmium_gen};

#[test]
fn errors() {
    for_each_program("errors", |program, outcome| {
        assert_eq!(outcome.status, 1, "{}", program.display());
        compare(program, &outcome.stderr);
    });
}

#[test]
fn warnings() {
    for_each_program("warnings", |program, outcome| {
        assert_eq!(outcome.status, 0, "{}", outcome.stderr);
        compare(program, &outcome.stderr);
    });
}

#[test]
fn clean_programs_get_no_message() {
    for_each_program("clean", |_, outcome| {
        assert!(outcome.status == 0 && outcome.stderr.is_empty(), "{}", outcome.stderr)
    });
}

fn for_each_program(folder: &str, test: impl Fn(&Path, Outcome)) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/messages");
    let paths = root.join(folder).read_dir().unwrap().map(|entry| entry.unwrap().path());
    for program in paths.filter(|path| path.extension().is_some_and(|extension| extension == "cd")) {
        let text = String::from_utf8_lossy(&fs::read(&program).unwrap()).into_owned();
        let flags = text.lines().next().and_then(|line| line.strip_prefix("% flags:")).unwrap_or_default();
        let mut command = cadmium_gen(&root);
        command.arg("check").arg(program.strip_prefix(&root).unwrap()).args(flags.split_whitespace());
        test(&program, Outcome::of(&mut command));
    }
}

pub fn compare(program: &Path, said: &str) {
    let snapshot = program.with_extension("stderr");
    if std::env::var_os("SNAPSHOTS").is_some_and(|mode| mode == "overwrite") {
        fs::write(&snapshot, said).unwrap();
    }
    let expected = fs::read_to_string(&snapshot).unwrap_or_default();
    assert!(
        !said.is_empty() && said == expected,
        "{} holds\n{expected}\nbut the command said\n{said}",
        snapshot.display()
    );
}
