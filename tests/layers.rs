//! A module of the generator or the runtime uses only those below it, and has the methods of its own types alone.

use std::fs;
use std::path::Path;

/// Lowest first, as docs/architecture.md draws them.
const RUNTIME: &str =
    "memory limits huge syntax term text engine builtin library lazy run api json debug testing command program";
const GENERATOR: &str = "rules diagnostics replace modules load check desugar analysis plan emit backend lint types \
                         prove pipeline output builder lsp command";

/// The code of a file or folder, without comments and unit tests.
fn code(path: &Path) -> String {
    if let Ok(entries) = fs::read_dir(path) {
        return entries.map(|entry| code(&entry.unwrap().path())).collect();
    }
    let is_rust = path.extension().is_some_and(|extension| extension == "rs");
    let text = if is_rust { fs::read_to_string(path).unwrap() } else { String::new() };
    let product = text.split("#[cfg(test)]\nmod ").next().unwrap();
    product.lines().flat_map(|line| [line.split("//").next().unwrap(), "\n"]).collect()
}

/// The name that follows each occurrence of `start`.
fn names_after<'c>(code: &'c str, start: &str) -> impl Iterator<Item = &'c str> {
    let name = |rest: &'c str| rest.split(|sign: char| !sign.is_alphanumeric() && sign != '_').next();
    code.split(start).skip(1).filter_map(name).collect::<Vec<_>>().into_iter()
}

/// The modules that the code names, directly or through what the crate's root `exports`.
fn modules_used<'c>(code: &'c str, exports: &'c str) -> Vec<&'c str> {
    let groups = code.split("use crate::{").skip(1).flat_map(|rest| rest.split('}').next().unwrap().split(','));
    let grouped = groups.filter_map(|path| path.trim().split("::").next());
    let names = names_after(code, " crate::").chain(names_after(code, "(crate::")).chain(grouped);
    let home = |name: &'c str| {
        let export = exports.lines().find(|line| line.starts_with("pub use ") && line.contains(name));
        export.filter(|_| name.starts_with(char::is_uppercase)).and_then(|line| names_after(line, "use ").next())
    };
    names.filter(|name| !name.is_empty()).map(|name| home(name).unwrap_or(name)).collect()
}

fn faults(root: &str, layers: &str) -> Vec<String> {
    let layers: Vec<&str> = layers.split_whitespace().collect();
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join(root);
    let (exports, mut faults) = (code(&root.join("lib.rs")), Vec::new());
    for entry in fs::read_dir(root).unwrap() {
        let path = entry.unwrap().path();
        let (module, code) = (path.file_stem().unwrap().to_str().unwrap(), code(&path));
        if matches!(module, "lib" | "main" | "sources") {
            continue;
        }
        let Some(height) = layers.iter().position(|&layer| layer == module) else {
            faults.push(format!("`{module}` has no place among the layers"));
            continue;
        };
        let higher = modules_used(&code, &exports).into_iter().filter(|used| !layers[..=height].contains(used));
        faults.extend(higher.map(|used| format!("`{module}` uses `crate::{used}`, which is not a module below it")));
        for line in code.lines().filter(|line| line.starts_with("impl") && !line.contains(" for ")) {
            let after_generics = if line.starts_with("impl<") { "> " } else { "impl " };
            let owner = names_after(line, after_generics).next().unwrap_or_default();
            if !["struct ", "enum ", "type "].iter().any(|item| names_after(&code, item).any(|name| name == owner)) {
                faults.push(format!("`{module}` has methods of `{owner}`, which it does not define"));
            }
        }
    }
    faults
}

#[test]
fn the_runtime_has_layers() {
    assert_eq!(faults("runtime/src", RUNTIME), [""; 0]);
}

#[test]
fn the_generator_has_layers() {
    assert_eq!(faults("generator", GENERATOR), [""; 0]);
}
