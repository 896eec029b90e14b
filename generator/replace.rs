//! Writing a file so that cargo rebuilds no more than it must, and nobody reads half of it.

use std::fs;
use std::path::Path;

use crate::diagnostics::Diagnostic;

pub fn replace_if_changed(path: &Path, contents: &[u8]) -> Result<(), Diagnostic> {
    if fs::read(path).is_ok_and(|old| old == contents) {
        return Ok(());
    }
    let mut draft = path.as_os_str().to_owned();
    draft.push(format!(".cadmium-gen-{}", std::process::id()));
    fs::create_dir_all(path.parent().unwrap_or(path))
        .and_then(|()| fs::write(&draft, contents))
        .and_then(|()| fs::rename(&draft, path))
        .map_err(|error| {
            // There may be no draft, and the first error is the one to report.
            let _ = fs::remove_file(&draft);
            Diagnostic::io("write", path, &error)
        })
}
