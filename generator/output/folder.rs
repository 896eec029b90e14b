//! Brings a folder up to date with a crate.
//!
//! A ledger in the folder holds a digest of each file that the generator wrote. A file with any other contents is
//! somebody's work, and is never replaced or removed.

use std::collections::BTreeSet;
use std::fs;
use std::io::ErrorKind;
use std::path::{Component, Path};

use super::{Crate, Texts};
use crate::diagnostics::Diagnostic;
use crate::replace::replace_if_changed;

const LEDGER: &str = ".cadmium-gen";
const LEDGER_HEADER: &str = "# The files that cadmium-gen wrote, and may replace.";

impl Crate {
    /// Changes nothing if a file is in the way.
    pub fn write(&self, folder: &Path) -> Result<(), Diagnostic> {
        let old = Ledger::read(folder)?;
        let mut outdated = Vec::new();
        for (name, text) in &self.files {
            match contents(&folder.join(name))? {
                Some(found) if found == text.as_bytes() => {}
                Some(found) if !old.vouches_for(name, &found) => return Err(in_the_way(folder, name, &old)),
                _ => outdated.push((name, text)),
            }
        }

        let new = Ledger::of(&self.files);
        if !outdated.is_empty() {
            // If the generator is interrupted, the next run knows both the old files and the new.
            Ledger(&old.0 | &new.0).write(folder)?;
        }
        for (name, text) in outdated {
            replace_if_changed(&folder.join(name), text.as_bytes())?;
        }
        for (name, _) in old.0.iter().filter(|(name, _)| !self.files.contains_key(name)) {
            if fs::read(folder.join(name)).is_ok_and(|found| old.vouches_for(name, &found)) {
                remove(folder, name)?;
            }
        }
        for (name, text) in self.seeds.iter().filter(|(name, _)| folder.join(name).symlink_metadata().is_err()) {
            replace_if_changed(&folder.join(name), text.as_bytes())?;
        }
        new.write(folder)
    }
}

/// Paths within the folder, with digests.
#[derive(Default)]
struct Ledger(BTreeSet<(String, String)>);

impl Ledger {
    fn of(files: &Texts) -> Ledger {
        Ledger(files.iter().map(|(name, text)| (name.clone(), digest(text.as_bytes()))).collect())
    }

    fn read(folder: &Path) -> Result<Ledger, Diagnostic> {
        let Some(bytes) = contents(&folder.join(LEDGER))? else { return Ok(Ledger::default()) };
        let text = String::from_utf8_lossy(&bytes);
        let entries = text.strip_prefix(LEDGER_HEADER).ok_or_else(|| in_the_way(folder, LEDGER, &Ledger::default()))?;
        let is_inside = |name: &str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        let entries = entries.lines().filter_map(|line| line.split_once(' ')).filter(|(_, name)| is_inside(name));
        Ok(Ledger(entries.map(|(digest, name)| (name.to_owned(), digest.to_owned())).collect()))
    }

    fn text(&self) -> String {
        self.0.iter().fold(format!("{LEDGER_HEADER}\n"), |text, (name, digest)| text + digest + " " + name + "\n")
    }

    fn write(&self, folder: &Path) -> Result<(), Diagnostic> {
        replace_if_changed(&folder.join(LEDGER), self.text().as_bytes())
    }

    fn vouches_for(&self, name: &str, contents: &[u8]) -> bool {
        self.0.contains(&(name.to_owned(), digest(contents)))
    }
}

pub fn ledger_text(files: &Texts) -> String {
    Ledger::of(files).text()
}

/// Leaves out carriage returns, which git adds to a checked-in crate on Windows.
pub fn digest(bytes: &[u8]) -> String {
    let mut hasher = sha1_smol::Sha1::new();
    bytes.split(|&byte| byte == b'\r').for_each(|part| hasher.update(part));
    hasher.digest().to_string()
}

fn contents(path: &Path) -> Result<Option<Vec<u8>>, Diagnostic> {
    match fs::read(path) {
        Ok(bytes) => Ok(Some(bytes)),
        // A link that leads nowhere is still somebody's file.
        Err(error) if error.kind() == ErrorKind::NotFound => Ok(path.is_symlink().then(Vec::new)),
        Err(error) => Err(Diagnostic::io("write", path, &error)),
    }
}

fn in_the_way(folder: &Path, name: &str, ledger: &Ledger) -> Diagnostic {
    let was_written = ledger.0.iter().any(|(written, _)| written == name);
    let reason = if was_written { "has been edited since cadmium-gen wrote it" } else { "cadmium-gen did not write" };
    Diagnostic::unplaced(format!("will not overwrite `{}`, which {reason}", folder.join(name).display()))
        .help("move or remove the file, or choose another folder")
}

/// Removes a file, and the folders that this leaves empty.
fn remove(folder: &Path, name: &str) -> Result<(), Diagnostic> {
    let path = folder.join(name);
    fs::remove_file(&path).map_err(|error| Diagnostic::io("remove", &path, &error))?;
    for parent in path.ancestors().skip(1).take_while(|parent| *parent != folder) {
        if fs::remove_dir(parent).is_err() {
            break;
        }
    }
    Ok(())
}
