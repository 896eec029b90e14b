//! Where an imported module is.

use std::path::{Path, PathBuf};

use super::Syntax;
use crate::diagnostics::{Diagnostic, Files, Fix, Origin, closest, real_path};
use crate::modules;
use crate::rules::spelled;

const EXTENSIONS: [&str; 2] = ["cd", "acd"];

/// Equal for two paths to one file.
pub fn identity(origin: &Origin) -> Origin {
    match origin {
        Origin::Disk(path) => Origin::Disk(real_path(path)),
        Origin::Bundled(_) => origin.clone(),
    }
}

/// `missing` gets the files that would have been chosen instead, had they existed.
pub fn find_module(
    module: Syntax,
    files: &Files,
    import_folders: &[PathBuf],
    missing: &mut Vec<PathBuf>,
) -> Result<Origin, Diagnostic> {
    let Some(name) = module.atom().or(module.string()) else {
        return Err(Diagnostic::error(module.place(), "expected the name of a module")
            .help("write `import list.`, or `import 'folder/name'.` for a file in another folder"));
    };
    let importer = &files[module.place().file];
    // A bundled module sees only its own kind, so that no file of the user's can change it.
    let folders: Vec<&Path> = match importer.path().and_then(Path::parent) {
        Some(beside) => std::iter::once(beside).chain(import_folders.iter().map(PathBuf::as_path)).collect(),
        None => Vec::new(),
    };
    let paths: Vec<PathBuf> =
        folders.iter().flat_map(|folder| EXTENSIONS.map(|end| folder.join(format!("{name}.{end}")))).collect();
    let on_disk = paths.iter().filter(|path| files.can_read(path)).map(|path| Origin::Disk(path.clone()));
    let bundled = modules::source(name).map(|_| Origin::Bundled(name.to_owned()));
    // `import list.` in a file called list.cd means another module of that name, if there is one.
    let itself = identity(&importer.origin);
    let is_chosen = |path: &Path| files.can_read(path) && identity(&Origin::Disk(path.to_owned())) != itself;
    missing.extend(paths.iter().take_while(|path| !is_chosen(path)).filter(|path| !path.exists()).cloned());
    on_disk.chain(bundled).min_by_key(|origin| identity(origin) == itself).ok_or_else(|| {
        let looked: Vec<_> = paths.iter().map(|path| format!("`{}`", path.display())).collect();
        let mut known: Vec<String> = folders.iter().flat_map(|folder| modules_in(folder)).collect();
        known.sort();
        known.extend(modules::names().map(str::to_owned));
        let meant = closest(name, known.iter().map(String::as_str)).or_else(|| without_extension(name));
        Diagnostic::error(module.place(), format!("cannot find the module `{name}`"))
            .note(format!("looked for {}, and among the bundled modules", looked.join(", ")))
            .did_you_mean(meant)
            .fixes(meant.map(|meant| Fix::replace(module.place(), spelled(meant))))
    })
}

/// The name of the module in a file of this name, if it holds one.
pub fn without_extension(name: &str) -> Option<&str> {
    name.rsplit_once('.').filter(|(_, extension)| EXTENSIONS.contains(extension)).map(|(stem, _)| stem)
}

pub fn modules_in(folder: &Path) -> impl Iterator<Item = String> + use<> {
    let entries = Path::new(".").join(folder).read_dir().into_iter().flatten().flatten();
    entries.filter_map(|entry| without_extension(entry.file_name().to_str()?).map(str::to_owned))
}
