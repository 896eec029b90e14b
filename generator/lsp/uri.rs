//! The protocol names a file by a URI, and the compiler by a path.

use std::path::{Path, PathBuf};

use lsp_types::Uri;
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, percent_encode};

const ESCAPED: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b':').remove(b'.').remove(b'-').remove(b'_').remove(b'~');

/// A text that is no file, such as `untitled:1`, counts as one in the current folder.
pub fn to_path(uri: &Uri) -> PathBuf {
    let Some(rest) = uri.as_str().strip_prefix("file:") else {
        let name = percent_encode(uri.as_str().as_bytes(), NON_ALPHANUMERIC).to_string();
        return std::env::current_dir().unwrap_or_default().join(name);
    };
    let rest = rest
        .strip_prefix("//localhost")
        .or(rest.strip_prefix("//"))
        .filter(|path| path.starts_with('/'))
        .unwrap_or(rest);
    from_bytes(percent_decode_str(rest).collect())
}

#[cfg(unix)]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    <std::ffi::OsString as std::os::unix::ffi::OsStringExt>::from_vec(bytes).into()
}

#[cfg(not(unix))]
fn from_bytes(bytes: Vec<u8>) -> PathBuf {
    let path = String::from_utf8_lossy(&bytes);
    path.strip_prefix('/').filter(|rest| rest.get(1..2) == Some(":")).unwrap_or(&path).into()
}

pub fn from_path(path: &Path) -> Option<Uri> {
    let encoded = if cfg!(windows) {
        let path = path.to_str()?.replace('\\', "/");
        let path = path.strip_prefix("//?/").unwrap_or(&path);
        let path =
            path.strip_prefix("UNC/").or(path.strip_prefix("//")).map_or_else(|| format!("/{path}"), str::to_owned);
        percent_encode(path.as_bytes(), ESCAPED).to_string()
    } else {
        percent_encode(path.as_os_str().as_encoded_bytes(), ESCAPED).to_string()
    };
    format!("file://{encoded}").parse().ok().filter(|_| path.is_absolute())
}
