//! What cargo must watch to know when a build script's output is stale.

use std::collections::BTreeSet;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io;
use std::path::{Path, PathBuf};

use crate::diagnostics::Files;

/// The files that were read, and paths that change when a file appears which an import would then find.
///
/// Cargo reruns a script at every build for a path that is missing, and also for a folder that holds its own output.
/// But it skips a broken link in a folder that it watches. So each missing file gets a link in `out_dir`.
pub fn paths(files: &Files, out_dir: &Path, compilation: impl Hash) -> BTreeSet<PathBuf> {
    let mut watched: BTreeSet<_> = files.paths().map(Path::to_owned).collect();
    if !files.missing.is_empty() {
        let mut hasher = DefaultHasher::new();
        compilation.hash(&mut hasher);
        let links = out_dir.join(format!(".cadmium-gen-{:016x}", hasher.finish()));
        match link(&files.missing, &links) {
            Ok(()) => watched.extend([links]),
            Err(_) => watched.extend(files.missing.iter().filter_map(|file| folder_around(file, out_dir))),
        }
    }
    watched
}

#[cfg(unix)]
fn link(missing: &BTreeSet<PathBuf>, folder: &Path) -> io::Result<()> {
    use std::fs;

    if folder.exists() {
        fs::remove_dir_all(folder)?;
    }
    fs::create_dir_all(folder)?;
    let folder = folder.canonicalize()?;
    for (number, file) in missing.iter().enumerate() {
        // Relative, so that it stays right when the project is moved.
        let file = std::path::absolute(file)?;
        let up = folder.ancestors().zip(0..).find_map(|(base, levels)| Some((levels, file.strip_prefix(base).ok()?)));
        let target = up.map_or_else(|| file.clone(), |(levels, rest)| Path::new(&"../".repeat(levels)).join(rest));
        std::os::unix::fs::symlink(target, folder.join(number.to_string()))?;
    }
    // To cargo, all that is newer than the script's start has changed.
    fs::File::open(folder)?.set_modified(std::time::UNIX_EPOCH)
}

/// Links take a privilege here.
#[cfg(not(unix))]
fn link(_: &BTreeSet<PathBuf>, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// The nearest folder that exists, unless each build changes it.
fn folder_around(file: &Path, out_dir: &Path) -> Option<PathBuf> {
    let folder = std::path::absolute(file).ok()?.ancestors().find(|folder| folder.is_dir())?.to_owned();
    let (real, out_dir) = (folder.canonicalize().ok()?, out_dir.canonicalize().ok()?);
    (!out_dir.starts_with(&real) && !real.starts_with(&out_dir)).then_some(folder)
}
