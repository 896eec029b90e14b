//! The standalone crate: a library, a binary and a copy of the runtime. Its bytes depend on no path.

mod folder;
mod foreign;
mod names;
mod runtime;
mod tests;

use std::collections::BTreeMap;

use askama::Template;

use crate::Strategy;
use crate::diagnostics::Report;
use crate::pipeline::{Compiled, Job, report_refusal};
pub use foreign::ForeignFile;
use foreign::ForeignModule;
pub use names::Names;

/// Texts by their paths within the crate, which have `/` on every system.
type Texts = BTreeMap<String, String>;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Purpose {
    /// The crate is the user's, and `cargo test` runs the program's tests.
    Shipping,
    /// It has no tests, so that editing one builds nothing anew.
    Running,
    /// Its binary runs the tests.
    Testing,
}

#[derive(Debug)]
pub struct Crate {
    /// The files that are kept up to date.
    files: Texts,
    /// The files that are written only if they are missing, and then belong to the user or to cargo.
    seeds: Texts,
}

#[derive(Template)]
#[template(path = "Cargo.toml.askama", escape = "none")]
struct Manifest<'a> {
    names: &'a Names,
    features: Vec<&'static str>,
}

#[derive(Template)]
#[template(path = "lib.rs.askama", escape = "none")]
struct Library<'a> {
    foreign: Option<&'a ForeignModule>,
}

#[derive(Template)]
#[template(path = "main.rs.askama", escape = "none")]
struct Binary<'a> {
    names: &'a Names,
}

impl Crate {
    /// Gives nothing, and reports why, if the crate could not reach a foreign function.
    pub fn new(
        names: &Names,
        job: &Job,
        compiled: Compiled,
        file: ForeignFile,
        purpose: Purpose,
        report: &mut Report,
    ) -> Option<Crate> {
        let foreign = ForeignModule::new(&compiled.foreign, compiled.host.as_ref(), file)
            .map_err(|why| report_refusal(why, report))
            .ok()?;
        let features = [("debug", job.debug), ("lazy", job.strategy == Strategy::Lazy)];
        let features = features.into_iter().filter_map(|(feature, needed)| needed.then_some(feature)).collect();

        let mut files = runtime::files();
        files.insert("Cargo.toml".into(), render(&Manifest { names, features }));
        files.insert("src/lib.rs".into(), render(&Library { foreign: foreign.as_ref() }));
        files.insert("src/main.rs".into(), render(&Binary { names }));
        files.insert("src/program.rs".into(), compiled.rust);
        match purpose {
            Purpose::Shipping if !compiled.tests.is_empty() => {
                files.insert("tests/pragmas.rs".into(), tests::for_cargo(names, &compiled.tests, &report.files));
            }
            Purpose::Testing => {
                drop(files.insert("src/main.rs".into(), tests::runner(names, &compiled.tests, &report.files)))
            }
            _ => {}
        }
        let mut seeds = Texts::from([
            (".gitignore".into(), "/target\n".into()),
            ("Cargo.lock".into(), runtime::lock_file(&names.package)),
        ]);
        if let Some(module) = foreign {
            (if module.is_starter { &mut seeds } else { &mut files }).insert("src/foreign.rs".into(), module.text);
        }
        Some(Crate { files, seeds })
    }

    /// Equal for crates that build the same binary.
    pub fn digest(&self) -> String {
        folder::digest(folder::ledger_text(&self.files).as_bytes())
    }
}

fn render(template: &impl Template) -> String {
    template.render().expect("the templates only show strings").trim_end().to_owned() + "\n"
}
