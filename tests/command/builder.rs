//! `Builder`, on its own and in a build script.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use cadmium_gen::Builder;

use crate::project::{Outcome, Project};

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

/// A package with a build script. Its `target` is inside it, and is kept so that the generator is compiled once.
struct Package(PathBuf);

impl Package {
    fn new() -> Package {
        let package = Package(Path::new(env!("CARGO_TARGET_TMPDIR")).join("build-script"));
        for entry in package.0.read_dir().into_iter().flatten().flatten().filter(|entry| entry.file_name() != "target")
        {
            fs::remove_file(entry.path()).or_else(|_| fs::remove_dir_all(entry.path())).unwrap();
        }
        let generator = env!("CARGO_MANIFEST_DIR");
        let manifest = format!(
            "[package]\nname = 'host'\nedition = '2024'\n[workspace]\n[profile.dev]\ndebug = false\nincremental = false\n\
             [build-dependencies]\ncadmium-gen = {{ path = {generator:?}, default-features = false }}\n"
        );
        package.write("Cargo.toml", &manifest);
        package.write("Cargo.lock", include_str!("../../Cargo.lock"));
        package
            .write("src/main.rs", r#"fn main() { print!("{}", include_str!(concat!(env!("OUT_DIR"), "/rules.rs"))) }"#);
        package
    }

    fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.0.join(name).parent().unwrap()).unwrap();
        fs::write(self.0.join(name), text).unwrap();
    }

    fn script(&self, statements: &str) {
        self.write("build.rs", &format!("use cadmium_gen::*; fn main() {{ {statements} }}"));
    }

    /// Standard output is the generated code.
    fn run(&self) -> Outcome {
        let mut cargo = Command::new(env!("CARGO"));
        Outcome::of(cargo.args(["run", "--offline", "--color=never", "--target-dir", "target"]).current_dir(&self.0))
    }

    /// Also checks that the next build has nothing to do.
    #[track_caller]
    fn compiles(&self, rule: &str) -> Outcome {
        let outcome = self.run();
        assert!(outcome.status == 0 && outcome.stdout.contains(rule), "no `{rule}`\n{}", outcome.stderr);
        assert!(!self.run().stderr.contains("Compiling"));
        outcome
    }
}

/// One test, since its parts take turns in one package.
#[test]
fn in_a_build_script() {
    let package = Package::new();
    a_new_file_shadows_an_import(&package);
    two_programs_cannot_share_an_output(&package);
}

fn a_new_file_shadows_an_import(package: &Package) {
    // Without links, the folder that holds `target` cannot be watched.
    let beside = if cfg!(unix) { "." } else { "src" };
    package.write("lib/unrelated.cd", "");
    package.write(&format!("{beside}/rules.cd"), "import list. which <=> length([x]).");
    package.script(&format!(
        r#"Builder::new("{beside}/rules.cd").import_dir("lib/first").import_dir("lib/second").build().unwrap();"#
    ));
    package.compiles("which <=> length([x]).");
    let files =
        ["lib/second/list.cd", "lib/first/list.cd", &format!("{beside}/list.acd"), &format!("{beside}/list.cd")];
    for (number, file) in files.into_iter().enumerate() {
        let rule = format!("length(_) <=> {number}.");
        package.write(file, &rule);
        package.compiles(&rule);
    }
}

fn two_programs_cannot_share_an_output(package: &Package) {
    package.write("a/rules.cd", "which <=> a.");
    package.write("b/rules.cd", "which <=> b.");
    package.script(r#"build("a/rules.cd"); build("b/rules.cd");"#);
    let refused = package.run();
    assert!(
        refused.status != 0 && refused.stderr.contains("error: `a/rules.cd` and `b/rules.cd` are both compiled to")
    );

    // What an earlier run wrote is no obstacle, nor is the same program.
    package.script(r#"build("b/rules.cd"); build("./b/rules.cd");"#);
    assert!(!package.compiles("which <=> b.").stderr.contains("warning"));

    package.script(
        r#"let output = std::env::var("OUT_DIR").unwrap() + "/rules.rs";
        for program in ["b/rules.cd", "a/rules.cd"] { Builder::new(program).output(&output).build().unwrap(); }"#,
    );
    assert!(package.compiles("which <=> a.").stderr.contains("warning: `b/rules.cd` and `a/rules.cd` are both"));
}
