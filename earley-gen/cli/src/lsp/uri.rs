//! `file:` URIs and paths. Editors differ in what they escape, and some send what no URI may hold, which the crates
//! for URIs refuse.

use std::fmt::Write;
use std::path::{MAIN_SEPARATOR, Path, PathBuf};

/// `None` unless it names a file of this machine.
pub fn to_path(uri: &str) -> Option<PathBuf> {
    let (_, rest) = uri.split_once(':').filter(|(scheme, _)| scheme.eq_ignore_ascii_case("file"))?;
    let (host, path) =
        rest.strip_prefix("//").map_or(Some(("", rest)), |rest| Some(rest.split_at(rest.find('/')?)))?;
    let path = String::from_utf8(unescape(path.as_bytes())).ok()?;
    let path = match host {
        // A drive follows the first slash.
        "" | "localhost" if cfg!(windows) => path.strip_prefix('/')?.to_owned(),
        "" | "localhost" => path,
        _ if cfg!(windows) => format!("//{host}{path}"),
        _ => return None,
    };
    Some(PathBuf::from(path)).filter(|path| path.is_absolute())
}

pub fn from_path(path: &Path) -> String {
    let path = path.to_string_lossy().replace(MAIN_SEPARATOR, "/");
    // Windows marks the paths whose links have been followed.
    let (mut uri, path) = match (path.strip_prefix("//?/UNC/"), path.strip_prefix("//?/")) {
        (Some(shared), _) => ("file://".to_owned(), shared),
        (_, local) => ("file:///".to_owned(), local.unwrap_or(&path).trim_start_matches('/')),
    };
    for byte in path.bytes() {
        match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
            true => uri.push(byte.into()),
            false => _ = write!(uri, "%{byte:02X}"),
        }
    }
    uri
}

/// A `%` without two digits stands for itself.
fn unescape(mut rest: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    while let [first, after @ ..] = rest {
        let digit = |at: usize| char::from(*after.get(at)?).to_digit(16);
        let escaped = digit(0).zip(digit(1)).filter(|_| *first == b'%');
        bytes.push(escaped.map_or(*first, |(high, low)| (high * 16 + low) as u8));
        rest = &after[if escaped.is_some() { 2 } else { 0 }..];
    }
    bytes
}
