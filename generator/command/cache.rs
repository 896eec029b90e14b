//! The folder in which `run` builds. All programs take turns in one crate, so the runtime is compiled once.

use std::env::{self, consts::EXE_SUFFIX};
use std::fs::{self, File};
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::SystemTime;

use super::toolchain::{NEEDS_TOOLCHAIN, Toolchain};
use crate::diagnostics::Diagnostic;
use crate::output::{Crate, Names};

/// How many binaries are kept. Those that were used longest ago go first.
const BINARIES_KEPT: usize = 100;

const CHOOSE_FOLDER: &str = "set CADMIUM_CACHE_DIR to a folder that you can write to";

pub struct Cache {
    folder: PathBuf,
}

impl Cache {
    pub fn locate() -> Result<Cache, Diagnostic> {
        let variable = |name| env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
        let user_cache = || {
            let home_cache = || Some(env::home_dir()?.join(".cache"));
            variable("XDG_CACHE_HOME").or_else(|| variable("LOCALAPPDATA")).or_else(home_cache)
        };
        let folder = variable("CADMIUM_CACHE_DIR").or_else(|| Some(user_cache()?.join("cadmium-gen")));
        let folder = folder.and_then(|folder| std::path::absolute(folder).ok());
        let folder =
            folder.ok_or_else(|| Diagnostic::unplaced("found no cache folder").help("set CADMIUM_CACHE_DIR"))?;
        let folder = folder.join(env!("CARGO_PKG_VERSION"));
        fs::create_dir_all(folder.join("crate"))
            .map_err(|error| Diagnostic::io("create", &folder, &error).help(CHOOSE_FOLDER))?;
        Ok(Cache { folder })
    }

    /// Where the language server puts the bundled modules, for an editor to open.
    pub fn bundled_modules(&self) -> PathBuf {
        self.folder.join("modules")
    }

    /// The crate's release binary, which is built unless the cache has it.
    pub fn binary(&self, standalone: &Crate, names: &Names) -> Result<PathBuf, Diagnostic> {
        let file_name = format!("{}{EXE_SUFFIX}", names.binary);
        let toolchain = Toolchain::in_folder(&self.folder.join("crate"), &self.folder.join("compiler"))?;
        let home = self.folder.join("binaries").join(format!("{}-{}", standalone.digest(), toolchain.digest));
        let binary = home.join(&file_name);
        if !binary.exists() {
            let _turn = self.wait_for_turn()?;
            // The run before us may have built the same program.
            if !binary.exists() {
                let built = self.build(standalone, &toolchain.host)?.join(file_name);
                self.evict();
                keep(&built, &home, &binary).map_err(|error| Diagnostic::io("keep", &built, &error))?;
            }
        }
        // This only orders eviction, so a cache that cannot be written to still serves.
        let _ = File::open(&home).and_then(|home| home.set_modified(SystemTime::now()));
        Ok(binary)
    }

    /// The lock is released when the file is dropped, or the process dies.
    fn wait_for_turn(&self) -> Result<File, Diagnostic> {
        let path = self.folder.join("lock");
        let lock = File::create(&path).and_then(|lock| lock.lock().map(|()| lock));
        lock.map_err(|error| Diagnostic::io("lock", &path, &error).help(CHOOSE_FOLDER))
    }

    /// Returns the folder that holds the binary.
    fn build(&self, standalone: &Crate, host: &str) -> Result<PathBuf, Diagnostic> {
        let (folder, target) = (self.folder.join("crate"), self.folder.join("target"));
        standalone.write(&folder)?;
        let cargo = PathBuf::from(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
        let status = Command::new(&cargo)
            // A configured target would move the binary, and might not run here.
            .args(["build", "--release", "--target", host])
            .args((!std::io::stderr().is_terminal()).then_some("--quiet"))
            .arg("--target-dir")
            .arg(&target)
            .current_dir(&folder)
            // Standard input and output belong to the goals and their results.
            .stdin(Stdio::null())
            .stdout(std::io::stderr())
            .status()
            .map_err(|error| Diagnostic::io("run", &cargo, &error).help(NEEDS_TOOLCHAIN))?;
        if !status.success() {
            return Err(Diagnostic::unplaced(format!("cargo could not build the crate in `{}`", folder.display())));
        }
        Ok(target.join(host).join("release"))
    }

    fn evict(&self) {
        let entries = fs::read_dir(self.folder.join("binaries")).into_iter().flatten().flatten();
        let mut by_use: Vec<_> =
            entries.map(|entry| (entry.metadata().and_then(|m| m.modified()).ok(), entry.path())).collect();
        by_use.sort();
        for (_, home) in by_use.iter().rev().skip(BINARIES_KEPT - 1) {
            // One that cannot be removed now only takes up room.
            let _ = fs::remove_dir_all(home);
        }
    }
}

/// Copies a binary into the cache in such a way that another run sees all of it or nothing.
fn keep(built: &Path, home: &Path, binary: &Path) -> std::io::Result<()> {
    let draft = home.join("draft");
    fs::create_dir_all(home)?;
    fs::copy(built, &draft)?;
    fs::rename(draft, binary)
}
