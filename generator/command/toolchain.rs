//! The compiler and the settings that cargo would build with, found without starting cargo.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use crate::diagnostics::Diagnostic;
use crate::replace::replace_if_changed;

/// How the names of the environment variables start that can change a release binary.
const VARIABLES: [&str; 8] = [
    "RUSTC",
    "RUSTFLAGS",
    "CARGO_BUILD_RUST",
    "CARGO_ENCODED_RUSTFLAGS",
    "CARGO_INCREMENTAL",
    "CARGO_PROFILE_RELEASE_",
    "CARGO_TARGET_",
    "CARGO_UNSTABLE_",
];
/// Those among them that only say where files go.
const FOLDER_VARIABLES: [&str; 2] = ["CARGO_TARGET_DIR", "CARGO_TARGET_TMPDIR"];

pub const NEEDS_TOOLCHAIN: &str = "`run` and `test` need a Rust toolchain on the PATH";

pub struct Toolchain {
    /// The target that this machine runs.
    pub host: String,
    /// Equal for toolchains that make the same binary of a crate.
    pub digest: String,
}

impl Toolchain {
    /// The one that cargo uses when it is started in `folder`. The compiler's version is noted in `last_version`, so
    /// that kept binaries still serve where there is no compiler to ask.
    pub fn in_folder(folder: &Path, last_version: &Path) -> Result<Toolchain, Diagnostic> {
        let configuration = configuration(folder);
        let compiler = compiler(folder, &configuration);
        let version = version(&compiler, folder, last_version)?;
        let host = version.lines().find_map(|line| line.strip_prefix("host: ")).ok_or_else(|| {
            Diagnostic::unplaced(format!("`{} -vV` does not name its host", compiler.display())).help(NEEDS_TOOLCHAIN)
        })?;
        let texts: Vec<_> = configuration.iter().map(|file| &file.text).collect();
        let description = format!("{:?}", (&version, variables(), texts));
        Ok(Toolchain { host: host.to_owned(), digest: sha1_smol::Sha1::from(description).digest().to_string() })
    }
}

fn variables() -> Vec<(String, String)> {
    let mut variables: Vec<(String, String)> =
        env::vars_os().map(|(name, value)| (name.to_string_lossy().into(), value.to_string_lossy().into())).collect();
    variables.retain(|(name, _)| {
        VARIABLES.iter().any(|start| name.starts_with(start)) && !FOLDER_VARIABLES.contains(&name.as_str())
    });
    variables.sort();
    variables
}

struct ConfigurationFile {
    path: PathBuf,
    text: String,
    /// Empty if the file is faulty, which is for cargo to report.
    settings: toml::Table,
}

/// The files that cargo reads, each before those that it overrides.
fn configuration(folder: &Path) -> Vec<ConfigurationFile> {
    let cargo_home = env::var_os("CARGO_HOME").filter(|home| !home.is_empty()).map(|home| folder.join(home));
    let cargo_home = cargo_home.or_else(|| Some(env::home_dir()?.join(".cargo")));
    let folder = folder.canonicalize().unwrap_or_else(|_| folder.to_owned());
    let mut files = Vec::new();
    for home in folder.ancestors().map(|ancestor| ancestor.join(".cargo")).chain(cargo_home) {
        ["config", "config.toml"].into_iter().for_each(|name| read_with_includes(home.join(name), &mut files));
    }
    files
}

fn read_with_includes(path: PathBuf, files: &mut Vec<ConfigurationFile>) {
    let is_known = |path: &Path| files.iter().any(|file| file.path.canonicalize().ok() == path.canonicalize().ok());
    let Some(text) = fs::read_to_string(&path).ok().filter(|_| !is_known(&path)) else { return };
    let settings: toml::Table = text.parse().unwrap_or_default();
    let entries = settings.get("include").and_then(toml::Value::as_array).into_iter().flatten();
    let names = entries.filter_map(|entry| entry.get("path").unwrap_or(entry).as_str());
    let included: Vec<_> = names.map(|name| path.with_file_name("").join(name)).collect();
    files.push(ConfigurationFile { path, text, settings });
    included.into_iter().rev().for_each(|path| read_with_includes(path, files));
}

fn compiler(folder: &Path, configuration: &[ConfigurationFile]) -> PathBuf {
    // A bare name is looked for on the PATH.
    let resolve = |base: &Path, name: PathBuf| if name.components().count() > 1 { base.join(name) } else { name };
    let configured = |file: &ConfigurationFile| {
        Some(resolve(file.path.parent()?.parent()?, file.settings.get("build")?.get("rustc")?.as_str()?.into()))
    };
    let named = ["RUSTC", "CARGO_BUILD_RUSTC"].into_iter().find_map(env::var_os);
    let named = named.map(|name| resolve(folder, name.into()));
    named.or_else(|| configuration.iter().find_map(configured)).unwrap_or_else(|| "rustc".into())
}

fn version(compiler: &Path, folder: &Path, last_version: &Path) -> Result<String, Diagnostic> {
    // rustup chooses a toolchain by the folder too.
    match Command::new(compiler).arg("-vV").current_dir(folder).stdin(Stdio::null()).output() {
        Ok(output) if output.status.success() => {
            // A cache that cannot be written to still serves.
            let _ = replace_if_changed(last_version, &output.stdout);
            Ok(String::from_utf8_lossy(&output.stdout).into_owned())
        }
        Ok(output) => Err(Diagnostic::unplaced(format!("`{} -vV` failed", compiler.display()))
            .note(String::from_utf8_lossy(&output.stderr).trim_end())),
        Err(error) => {
            fs::read_to_string(last_version).map_err(|_| Diagnostic::io("run", compiler, &error).help(NEEDS_TOOLCHAIN))
        }
    }
}
