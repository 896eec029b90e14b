//! The files that this run of a build script has written. Those of earlier runs are there to be replaced.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use crate::diagnostics::{Diagnostic, Severity};
use crate::replace::replace_if_changed;

/// By the canonical path of the output.
static WRITTEN: Mutex<BTreeMap<PathBuf, Author>> = Mutex::new(BTreeMap::new());

/// What an output was compiled from.
pub struct Author {
    pub program: PathBuf,
    /// Whether the script chose the output, and so may mean to use it twice.
    pub named_the_output: bool,
}

/// Writes the file, unless another program's is lost by a mere accident of names. Gives a warning for any other loss.
pub fn write(path: &Path, contents: &[u8], author: Author) -> Result<Option<Diagnostic>, Diagnostic> {
    let mut written = WRITTEN.lock().unwrap_or_else(PoisonError::into_inner);
    let earlier = written.get(&identity(path)).filter(|_| std::fs::read(path).is_ok_and(|old| old != contents));
    match earlier.map(|earlier| clash(path, earlier, &author)) {
        Some(error) if error.severity == Severity::Error => Err(error),
        warning => {
            replace_if_changed(path, contents)?;
            written.insert(identity(path), author);
            Ok(warning)
        }
    }
}

fn clash(path: &Path, earlier: &Author, later: &Author) -> Diagnostic {
    let (output, first, second) = (path.display(), earlier.program.display(), later.program.display());
    let is_one_program = identity(&earlier.program) == identity(&later.program);
    let mut clash = Diagnostic::unplaced(match is_one_program {
        true => format!("`{second}` is compiled to `{output}` twice, and only the second is kept"),
        false => format!("`{first}` and `{second}` are both compiled to `{output}`"),
    });
    if is_one_program || earlier.named_the_output && later.named_the_output {
        clash.severity = Severity::Warning;
    }
    clash.help("give each a file of its own, with `Builder::output`")
}

fn identity(path: &Path) -> PathBuf {
    path.canonicalize().unwrap_or_else(|_| path.to_owned())
}
