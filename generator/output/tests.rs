//! The Rust that runs a program's `pragma test`s.

use std::collections::BTreeMap;

use askama::Template;

use super::names::{Names, snake_case};
use crate::check::Test;
use crate::diagnostics::Files;

#[derive(Template)]
#[template(path = "tests.rs.askama", escape = "none")]
struct CargoTests<'a> {
    names: &'a Names,
    /// By the name of its function.
    tests: BTreeMap<String, String>,
}

#[derive(Template)]
#[template(path = "runner.rs.askama", escape = "none")]
struct Runner<'a> {
    names: &'a Names,
    tests: Vec<String>,
}

/// A `#[test]` for each, named after its file and line.
pub fn for_cargo(names: &Names, tests: &[Test], files: &Files) -> String {
    let (mut named, mut namesakes) = (BTreeMap::new(), BTreeMap::new());
    for test in tests {
        let source = files.source(test.clause);
        let stem = source.file.rsplit_once('.').map_or(&*source.file, |(stem, _)| stem);
        let stem = stem.replace(|c: char| !c.is_ascii_alphanumeric(), "_");
        let start = if snake_case(&stem).starts_with(char::is_alphabetic) { "" } else { "file_" };
        let name = snake_case(&format!("{start}{stem}_line_{}", source.line));
        let count = namesakes.entry(name.clone()).and_modify(|count| *count += 1).or_insert(1);
        let name = if *count == 1 { name } else { format!("{name}_no_{count}") };
        named.insert(name, literal(test, &source.file, files));
    }
    super::render(&CargoTests { names, tests: named })
}

/// The `main` of `cadmium-gen test`, which names files as the user did.
pub fn runner(names: &Names, tests: &[Test], files: &Files) -> String {
    let tests = tests.iter().map(|test| literal(test, &files[test.clause.file].shown_path(), files)).collect();
    super::render(&Runner { names, tests })
}

fn literal(test: &Test, file: &str, files: &Files) -> String {
    let (line, goal, result) = (files.source(test.clause).line, files.text(test.goal), files.text(test.result));
    let private = Vec::from_iter(&test.private);
    format!("Test {{ file: {file:?}, line: {line}, goal: {goal:?}, result: {result:?}, private: &{private:?} }}")
}
