//! `Builder` outside a build script. `.ci/packaging` uses it inside one.

use cadmium_gen::Builder;

use crate::project::Project;

fn builder(project: &Project) -> Builder {
    Builder::new(project.path("prog.cd")).output(project.path("out/rules.rs"))
}

#[test]
fn an_unchanged_output_is_not_rewritten() {
    let project = Project::new("import part.");
    project.write("lib/part.cd", "a <=> b.");
    let builder = builder(&project).import_dir(project.path("lib"));
    assert_eq!(builder.build().unwrap(), project.path("out/rules.rs"));
    let before = project.files("out");
    builder.build().unwrap();
    assert!(project.files("out") == before);
    project.write("lib/part.cd", "a <=> b.\nb <=> c.");
    builder.build().unwrap();
    assert!(project.texts("out")["rules.rs"] != before["rules.rs"].0);
}

#[test]
fn the_error_holds_the_messages_of_the_command() {
    let project = Project::new("f(X) <=> a.");
    let said = project.run(&format!("check {} --deny-warnings", project.path("prog.cd").display())).stderr;
    assert_eq!(builder(&project).deny_warnings(true).build().unwrap_err().to_string(), said.trim_end());
    assert!(!project.path("out").exists());
}

#[test]
fn another_file_is_never_overwritten() {
    let project = Project::new("a <=> b.");
    project.write("out/rules.rs", "// mine");
    assert!(builder(&project).build().unwrap_err().to_string().contains("which cadmium-gen did not write"));
    assert_eq!(project.read("out/rules.rs"), "// mine");
}
