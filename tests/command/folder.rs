//! What `-o` does to a folder.

use crate::project::Project;

const FOREIGN: &str = "pragma foreign(f/1, \"crate::f\", normalised).\n";

#[test]
fn the_crate_is_the_same_from_any_folder() {
    let (here, there) = (Project::new("import part.\na <=> b."), Project::new(""));
    here.write("part.cd", "b <=> c.");
    here.run("prog.cd -o out").succeeds();
    there.run(&format!("{} -o deep/er", here.path("prog.cd").display())).succeeds();
    assert!(here.texts("out") == there.texts("deep/er"));
}

#[test]
fn only_a_debug_build_has_probes() {
    let project = Project::new("f(X) <=> X $> 0 | g(f(X $- 1)).\nc \\ a + b <=> c.");
    for strategy in ["eager", "lazy"] {
        for (option, is_debug) in [("", false), (" --debug", true)] {
            project.run(&format!("prog.cd -o out --strategy {strategy}{option}")).succeeds();
            assert_eq!(project.read("out/src/program.rs").contains("probe"), is_debug);
            assert_eq!(project.read("out/Cargo.toml").contains("\"debug\""), is_debug);
        }
    }
}

#[test]
fn only_what_changed_is_rewritten() {
    let project = Project::new("a <=> b.");
    project.run("prog.cd -o out").succeeds();
    let before = project.files("out");
    project.run("prog.cd -o out").succeeds();
    assert!(project.files("out") == before);

    project.write("prog.cd", "a <=> b.\nb <=> c.");
    project.run("prog.cd -o out").succeeds();
    let mut changed = project.files("out");
    changed.retain(|name, file| before[name] != *file);
    assert_eq!(changed.keys().collect::<Vec<_>>(), [".cadmium-gen", "src/program.rs"]);
}

#[test]
fn a_faulty_program_changes_nothing() {
    let project = Project::new("a <=> b.");
    project.run("prog.cd -o out").succeeds();
    let before = project.files("out");
    project.write("prog.cd", "a <=> b c.");
    project.run("prog.cd -o out").fails_with("prog.cd:1:9");
    project.run("prog.cd -o new").fails_with("prog.cd:1:9");
    assert!(project.files("out") == before && !project.path("new").exists());
}

#[test]
fn another_file_is_never_overwritten() {
    for name in ["Cargo.toml", "src/main.rs", "runtime/src/lib.rs", ".cadmium-gen"] {
        let project = Project::new("a <=> b.");
        project.write(&format!("out/{name}"), "mine");
        project.run("prog.cd -o out").fails_with(&format!("{name}`, which cadmium-gen did not write"));
        assert_eq!(project.texts("out"), [(name.to_owned(), "mine".to_owned())].into());
    }
}

#[test]
fn an_edited_file_is_never_overwritten() {
    let project = Project::new("a <=> b.");
    project.run("prog.cd -o out").succeeds();
    project.write("out/src/main.rs", project.read("out/src/main.rs") + "// mine\n");
    let before = project.files("out");
    project.write("prog.cd", "a <=> b.\nb <=> c.");
    project.run("prog.cd -o out").fails_with("main.rs`, which has been edited");
    assert!(project.files("out") == before);
}

#[test]
fn files_that_are_not_in_the_way_stay() {
    let project = Project::new("a <=> b.");
    for name in ["out/notes.txt", "out/.gitignore", "out/Cargo.lock"] {
        project.write(name, "mine");
        project.run("prog.cd -o out").succeeds();
        assert_eq!(project.read(name), "mine");
    }
}

#[test]
fn a_file_that_is_no_longer_needed_goes() {
    let project = Project::new(FOREIGN);
    project.write("functions.rs", "// mine");
    project.run("prog.cd -o out --foreign functions.rs").succeeds();
    assert_eq!(project.read("out/src/foreign.rs"), "// mine");
    project.write("prog.cd", "a <=> b.");
    project.run("prog.cd -o out").succeeds();
    assert!(!project.path("out/src/foreign.rs").exists());
}

#[test]
fn the_starter_for_foreign_functions_belongs_to_the_user() {
    let project = Project::new(FOREIGN);
    project.run("prog.cd -o out").succeeds();
    assert!(project.read("out/src/foreign.rs").contains("pub fn f("));
    project.write("out/src/foreign.rs", "// mine");
    for program in [FOREIGN, "a <=> b."] {
        project.write("prog.cd", program);
        project.run("prog.cd -o out").succeeds();
        assert_eq!(project.read("out/src/foreign.rs"), "// mine");
    }
}

#[test]
fn a_foreign_function_that_the_crate_cannot_reach_is_refused() {
    Project::new(FOREIGN.replace("crate::", "other::"))
        .run("prog.cd -o out")
        .fails_with("write \"crate::f\"\n --> prog.cd:1:1");
    Project::new(FOREIGN).run("run prog.cd").fails_with("`--foreign FILE`\n --> prog.cd:1:1");
}

#[test]
fn a_name_that_cargo_would_not_take_is_refused() {
    let project = Project::new("a <=> b.");
    for name in ["", "a\"b", "../up", "a\n[b]", "-a", "deps"] {
        project.run(&format!("prog.cd -o out --name={name}")).fails_with("a crate cannot be called");
    }
    assert!(!project.path("out").exists());
}

#[test]
fn a_folder_that_cannot_be_made_is_named() {
    Project::new("a <=> b.").run("prog.cd -o prog.cd").fails_with("error: cannot write `prog.cd");
}
