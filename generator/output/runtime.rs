//! The crate's copy of the runtime, which is the same for every program, and the versions of its dependencies.

use std::collections::BTreeSet;

use askama::Template;
use cadmium_runtime::sources;
use toml::{Table, Value};

use super::Texts;

const RUNTIME: &str = "cadmium-runtime";
/// The features that a copy lacks, each with its dependency: it hands over no sources, and has no macro beside it.
const LEFT_OUT: [(&str, &str); 2] = [("sources", "include_dir"), ("derive", "cadmium-derive")];
/// The versions that the generator was tested with. `cargo package` ships the file.
const LOCK_FILE: &str = include_str!("../../Cargo.lock");

#[derive(Template)]
#[template(path = "runtime.toml.askama", escape = "none")]
struct Manifest {
    tables: Table,
}

pub fn files() -> Texts {
    let sources =
        sources::rust_files().into_iter().map(|(path, text)| (format!("runtime/src/{path}"), text.to_owned()));
    sources.chain([("runtime/Cargo.toml".to_owned(), super::render(&Manifest { tables: manifest_tables() }))]).collect()
}

/// The dependencies and features of the runtime's own manifest.
fn manifest_tables() -> Table {
    let mut manifest: Table = sources::MANIFEST.parse().expect("cargo has read this manifest");
    manifest.retain(|key, _| matches!(key, "dependencies" | "target" | "features"));
    for (table, key) in
        LEFT_OUT.into_iter().flat_map(|(feature, needs)| [("features", feature), ("dependencies", needs)])
    {
        manifest[table].as_table_mut().and_then(|table| table.remove(key));
    }
    manifest
}

fn direct_dependencies() -> BTreeSet<String> {
    let manifest = Value::Table(manifest_tables());
    let per_target = manifest.get("target").and_then(Value::as_table).into_iter().flat_map(Table::values);
    let tables = per_target.chain([&manifest]).filter_map(|table| table.get("dependencies")?.as_table());
    tables.flat_map(Table::keys).cloned().collect()
}

/// The lock file's entries for the runtime and all that it depends on.
fn locked_packages() -> Vec<Table> {
    let lock: Table = LOCK_FILE.parse().expect("cargo wrote this file");
    let mut unneeded: Vec<Table> = items(&lock, "package").filter_map(Value::as_table).cloned().collect();
    let (mut needed, mut wanted) = (Vec::new(), vec![RUNTIME.to_owned()]);
    while let Some(dependency) = wanted.pop() {
        // A dependency is a name, and then a version if that name has several.
        let is_it = |package: &mut Table| {
            dependency.split(' ').zip(["name", "version"]).all(|(w, key)| text(package, key) == w)
        };
        let Some(mut package) = unneeded.extract_if(.., is_it).next() else { continue };
        if dependency == RUNTIME {
            let direct = direct_dependencies();
            let is_direct =
                |entry: &&Value| entry.as_str().and_then(|e| e.split(' ').next()).is_some_and(|e| direct.contains(e));
            let dependencies = items(&package, "dependencies").filter(is_direct).cloned().collect();
            package = local_package(RUNTIME, env!("CARGO_PKG_VERSION"), dependencies);
        }
        wanted.extend(items(&package, "dependencies").filter_map(Value::as_str).map(str::to_owned));
        needed.push(package);
    }
    needed
}

pub fn package_names() -> Vec<String> {
    locked_packages().iter().map(|package| text(package, "name").to_owned()).collect()
}

/// A first `Cargo.lock` for the package, so that it builds with versions that are known to work.
pub fn lock_file(package: &str) -> String {
    let mut packages = locked_packages();
    packages.push(local_package(package, "0.1.0", vec![RUNTIME.into()]));
    packages.sort_by_key(|package| text(package, "name").to_owned());
    Table::from_iter([("version".to_owned(), 4.into()), ("package".to_owned(), packages.into())]).to_string()
}

fn local_package(name: &str, version: &str, dependencies: Vec<Value>) -> Table {
    let fields = [("name", name.into()), ("version", version.into()), ("dependencies", dependencies.into())];
    fields.into_iter().map(|(key, value)| (key.to_owned(), value)).collect()
}

fn items<'a>(table: &'a Table, key: &str) -> impl Iterator<Item = &'a Value> + use<'a> {
    table.get(key).and_then(Value::as_array).into_iter().flatten()
}

fn text<'a>(table: &'a Table, key: &str) -> &'a str {
    table.get(key).and_then(Value::as_str).unwrap_or_default()
}
