//! What the package, its library and its binary are called.

use std::path::Path;

use super::runtime;
use crate::diagnostics::Diagnostic;

/// Cargo keeps folders of these names beside a binary.
const CARGO_FOLDERS: [&str; 4] = ["build", "deps", "examples", "incremental"];
/// Names that a library should not take, beyond those that `syn` knows to be keywords.
const RESERVED: [&str; 6] = ["alloc", "core", "gen", "proc_macro", "std", "test"];
const LONGEST: usize = 64;

#[derive(Debug)]
pub struct Names {
    /// Just as the user gave it.
    pub binary: String,
    pub package: String,
    pub library: String,
}

impl Names {
    /// The package and library take the name too, with `rules` in front if Rust or a dependency has it already.
    pub fn new(name: &str) -> Result<Names, Diagnostic> {
        if let Some(reason) = objection(name) {
            let message = format!("a crate cannot be called `{}`: {reason}", name.escape_debug());
            return Err(Diagnostic::unplaced(message).help("choose another name with `--name`"));
        }
        let ascii: String = name.chars().map(|c| if c.is_ascii() { c } else { '_' }).collect();
        let library = snake_case(&ascii);
        let is_free = ascii.starts_with(|c: char| c.is_ascii_alphabetic())
            && syn::parse_str::<syn::Ident>(&library).is_ok()
            && !RESERVED.contains(&library.as_str())
            && !runtime::package_names().iter().any(|package| snake_case(package) == library);
        let package = if is_free { ascii } else { format!("rules-{ascii}") };
        Ok(Names { binary: name.to_owned(), library: snake_case(&package), package })
    }

    /// The file's stem, with `_` for each character that cargo would refuse.
    pub fn after_file(program: &Path) -> Result<Names, Diagnostic> {
        let stem = program.file_stem().unwrap_or("program".as_ref()).to_string_lossy();
        let allowed = stem.trim_start_matches('-').chars().map(|c| if is_allowed(c) { c } else { '_' });
        Names::new(&allowed.take(LONGEST).collect::<String>())
    }
}

fn is_allowed(c: char) -> bool {
    c.is_alphanumeric() || c == '_' || c == '-'
}

fn objection(name: &str) -> Option<&'static str> {
    if name.is_empty() || name.chars().count() > LONGEST {
        Some("a name has from 1 to 64 characters")
    } else if name.starts_with('-') || !name.chars().all(is_allowed) {
        Some("a name is made of letters, digits, `_` and `-`, and does not start with `-`")
    } else if CARGO_FOLDERS.contains(&name) {
        Some("cargo has a folder of that name where the binary would go")
    } else {
        None
    }
}

pub(super) fn snake_case(name: &str) -> String {
    name.to_ascii_lowercase().split(['_', '-']).filter(|word| !word.is_empty()).collect::<Vec<_>>().join("_")
}
