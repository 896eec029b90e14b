//! `cadmium-gen run`. These tests share one cache and run at once, as users' commands may.

use std::fs::File;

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
