//! The runtime's own source files, of which the generator puts a copy into each standalone crate.

static SOURCES: include_dir::Dir = include_dir::include_dir!("$CARGO_MANIFEST_DIR/src");

pub const MANIFEST: &str = include_str!("../Cargo.toml");

/// The text of each file by its path below `src`, which has `/` on every system.
pub fn rust_files() -> Vec<(String, &'static str)> {
    let (mut files, mut folders) = (Vec::new(), vec![&SOURCES]);
    while let Some(folder) = folders.pop() {
        folders.extend(folder.dirs());
        for file in folder.files().filter(|file| file.path().extension().is_some_and(|extension| extension == "rs")) {
            files.extend(file.contents_utf8().map(|text| (file.path().to_string_lossy().replace('\\', "/"), text)));
        }
    }
    files
}
