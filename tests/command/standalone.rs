//! Generated crates, built by cargo.

use std::path::Path;
use std::process::Command;

use crate::project::{Outcome, Project};

/// One test, in one folder, so that the runtime is compiled once.
#[test]
fn a_crate_of_any_name_builds_without_warnings_inside_another_workspace() {
    let project = Project::new(
        r#"a <=> b.
        pragma foreign(f/1, "crate::f", normalised).
        pragma foreign(g/0, "crate::inner::g", unnormalised).
        pragma foreign(h/2, "crate::foreign::h", almost_normalised).
        pragma test(a, b). pragma test([a, "\"]"], [c, "\"]"])."#,
    );
    project.write("Cargo.toml", "[workspace]\n");
    let cargo = |arguments: &[&str]| {
        let mut command = Command::new(env!("CARGO"));
        command
            .current_dir(project.path("out"))
            .env("CARGO_PROFILE_DEV_DEBUG", "0")
            .env("CARGO_TERM_QUIET", "true")
            .args(arguments);
        Outcome::of(command.env("CARGO_TARGET_DIR", Path::new(env!("CARGO_TARGET_TMPDIR")).join("standalone")))
    };

    project.run("prog.cd -o first").succeeds();
    std::fs::rename(project.path("first"), project.path("out")).unwrap();
    cargo(&["clippy", "--locked", "--all-targets"]).succeeds();
    cargo(&["run", "--", "-e", "f(1)"]).fails_with("`f` in src/foreign.rs has not been written yet");

    let Outcome { status, stdout, .. } = cargo(&["test", "--test", "pragmas"]);
    assert!(
        status != 0 && stdout.contains("1 passed; 1 failed") && stdout.contains("rules::prog_line_5_no_2"),
        "{stdout}"
    );
    assert!(
        stdout.contains("the test at prog.cd:5 failed") && stdout.contains("differ at item 1 of a list"),
        "{stdout}"
    );

    // Formatting must not count as an edit, or generating again would be refused.
    cargo(&["fmt"]).succeeds();
    for name in ["self", "std", "1st", "Größe--2", "libc", "cadmium-runtime"] {
        project.run(&format!("prog.cd -o out --name {name}")).succeeds();
        assert_eq!(cargo(&["run", "--bin", name, "--", "-e", "a"]).succeeds(), "b.\n");
    }

    // Cargo lists the sources that went into the binary. An eager one has none of the lazy runtime.
    let listed = Path::new(env!("CARGO_TARGET_TMPDIR")).join("standalone/debug/libc.d");
    let sources = std::fs::read_to_string(listed).unwrap().replace('\\', "/");
    assert!(sources.contains("runtime/src/engine/") && !sources.contains("runtime/src/lazy/"), "{sources}");
    project.run("prog.cd -o lazy --strategy lazy").succeeds();
    project.write("out/src/program.rs", project.read("lazy/src/program.rs"));
    let said = cargo(&["build"]).stderr;
    assert!(said.starts_with("error: the lazy strategy needs `features = [\"lazy\"]`"), "{said}");
}
