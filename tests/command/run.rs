//! `cadmium-gen run`. These tests share one cache and run at once, as users' commands may.

use std::fs::{self, File};
use std::path::Path;

use crate::project::{Outcome, Project, cadmium_gen};

#[test]
fn goals_come_from_arguments_files_and_standard_input() {
    let project = Project::new("import part.");
    project.write("lib/part.cd", "a <=> b.");
    project.write("goals.in", "f(a).\n");
    assert_eq!(project.run("run --timeout 60 prog.cd -e a -I lib goals.in -e -I").succeeds(), "b.\nf(b).\n-I.\n");

    let mut command = cadmium_gen(&project.path(""));
    command.args(["run", "-Ilib", "prog.cd"]).stdin(File::open(project.path("goals.in")).unwrap());
    // The binary is in the cache by now.
    assert_eq!(Outcome::of(command.env("CARGO", "no-such-cargo")).succeeds(), "f(b).\n");

    project.run("run prog.cd -Ilib -e throw(up)").fails_with("up");
}

#[test]
fn a_mistyped_word_is_named() {
    let project = Project::new("a <=> b.");
    assert!(project.run("rn prog.cd").stderr.contains("did you mean `run`?"));
    if cfg!(unix) {
        assert!(project.run("run prog.cd --stratgy").stderr.contains("`cadmium-gen run PROGRAM -- --help`"));
    }
}

#[test]
fn concurrent_runs_each_get_their_own_program() {
    std::thread::scope(|scope| {
        for answer in [1, 2, 1] {
            scope.spawn(move || {
                let project = Project::new(format!("answer <=> {answer}."));
                assert_eq!(project.run("run prog.cd -e answer").succeeds(), format!("{answer}.\n"));
            });
        }
    });
}

#[test]
fn foreign_functions_come_from_a_file() {
    let project = Project::new(r#"pragma foreign(twice/1, "crate::twice", normalised)."#);
    let source = "use cadmium_runtime::{Error, Term};
        pub fn twice(term: Term) -> Result<Term, Error> { Ok(Term::list([term.clone(), term])) }";
    project.write("functions.rs", source);
    assert_eq!(project.run("run prog.cd --foreign functions.rs -e twice(a)").succeeds(), "[a, a].\n");
}

#[test]
fn a_debugging_option_gets_a_debug_build() {
    let project = Project::new("swap @ a <=> b.");
    let outcome = project.run("run prog.cd --trace -e f(a)");
    assert_eq!((&*outcome.stdout, &*outcome.stderr), ("f(b).\n", "    1  swap (prog.cd:1): a <=> b\n"));
    project.run("run prog.cd --max-steps=0 -e a").fails_with("limit of 0 steps");
}

#[test]
fn deep_and_long_rules_build() {
    let deep = |functor: &str, core: &str| format!("{}{core}{}", format!("{functor}(").repeat(999), ")".repeat(999));
    let long = |item: fn(usize) -> String| (0..20_000).map(item).collect::<Vec<_>>().join(", ");
    let (numbers, blanks) = (long(|number| number.to_string()), long(|_| "_".to_owned()));
    let project = Project::new(format!(
        "wrap(X) <=> {}.\nunwrap({}) <=> X.\nnumbers(X) <=> [{numbers}, X].\nlast([{blanks}, X]) <=> X.\n\
         blanks <=> [{blanks}, _].\nX <=> var(X) | seen.\n",
        deep("s", "X"),
        deep("s", "X"),
    ));
    let goal = "[unwrap(wrap(a)),last(numbers(b)),last(blanks),last([])]";
    assert_eq!(project.run(&format!("run prog.cd -e {goal}")).succeeds(), "[a, b, seen, last([])].\n");
}

#[test]
#[cfg(unix)]
fn text_from_a_program_stays_text() {
    let text = r##"*/ \"#; } compile_error!(\"x\"); /* \r\n```\n{} {{ \\ \u202e"##;
    let project = Project::new(format!(
        "'{text}' @ f(X) <=> /* \r \u{202e} ``` */ '{text}'(\"{text}\", X).\npragma doc(f(X), \"{text}\").\n"
    ));
    project.write("x\n]\"*.cd", "g <=> f(1).");
    project.write("both.cd", "import prog.\nimport 'x\\n]\"*'.\n");
    let expected = project.run("run both.cd -e g").succeeds();
    assert!(expected.contains("compile_error!") && expected.ends_with(", 1).\n"), "{expected}");
    assert_eq!(project.run("run both.cd --debug -e g").succeeds(), expected);
}

/// One test, since its steps share a cache of their own and the cargo configuration above it.
#[test]
fn a_binary_is_kept_for_one_program_and_one_toolchain() {
    let above = Path::new(env!("CARGO_TARGET_TMPDIR")).join("configured");
    let configure = |name: &str, text: &str| fs::write(above.join(".cargo").join(name), text).unwrap();
    fs::create_dir_all(above.join(".cargo")).unwrap();
    fs::remove_dir_all(above.join("cache").join(env!("CARGO_PKG_VERSION")).join("binaries")).ok();
    let project = Project::new("which <=> first.");
    project.write("other.cd", "which <=> second.");
    let run = |program: &str, variables: &[(&str, &str)]| {
        let mut command = cadmium_gen(&project.path(""));
        command.args(["run", program, "-e", "which"]).env("CADMIUM_CACHE_DIR", above.join("cache"));
        Outcome::of(command.env("CARGO_PROFILE_RELEASE_OPT_LEVEL", "0").envs(variables.iter().copied()))
    };
    let without_cargo = ("CARGO", "no-such-cargo");
    let is_built_again =
        |variable: (&str, &str)| run("other.cd", &[without_cargo, variable]).fails_with("`no-such-cargo`");

    configure("config.toml", "");
    assert_eq!(run("prog.cd", &[]).succeeds(), "first.\n");
    let foreign_target = "[build]\ntarget = 'thumbv7em-none-eabi'\n";
    configure("config.toml", foreign_target);
    assert_eq!(run("other.cd", &[]).succeeds(), "second.\n");
    assert_eq!(run("other.cd", &[without_cargo, ("CARGO_BUILD_JOBS", "1")]).succeeds(), "second.\n");
    assert_eq!(run("other.cd", &[without_cargo, ("PATH", "")]).succeeds(), "second.\n");

    is_built_again(("RUSTFLAGS", "-Cdebug-assertions"));
    is_built_again(("CARGO_BUILD_RUSTFLAGS", "-Cdebug-assertions"));
    is_built_again(("CARGO_PROFILE_RELEASE_OVERFLOW_CHECKS", "true"));
    is_built_again(("RUSTC_WRAPPER", "no-such-wrapper"));
    #[cfg(unix)]
    {
        use std::os::unix::fs::PermissionsExt;
        project.write("bin/rustc", "#!/bin/sh\necho 'rustc 9.0.0'\necho 'host: other'\n");
        fs::set_permissions(project.path("bin/rustc"), fs::Permissions::from_mode(0o755)).unwrap();
        is_built_again(("PATH", project.path("bin").to_str().unwrap()));
    }
    configure("config.toml", &format!("{foreign_target}rustflags = ['-Cdebug-assertions']\n"));
    is_built_again(without_cargo);
}
