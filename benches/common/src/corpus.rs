//! Inputs that are other people's data, and so lie outside the project. An error says what is missing.

use crate::{Goal, Result};
use std::path::{Path, PathBuf};
use std::{fs, io};

pub const JSON_FILES: [&str; 3] = ["canada.json", "citm_catalog.json", "twitter.json"];

/// The root of the project.
pub fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).expect("this crate is two folders down")
}

/// A file of the corpus beside the project.
pub fn read(path: &str) -> Result<String> {
    let path = Path::new("../shared/corpus").join(path);
    lossy(&project().join(&path)).map_err(|error| format!("{}: {error}", path.display()))
}

pub fn json(name: &str) -> Result<String> {
    read(&format!("json-bench/{name}"))
}

/// The texts of the ATIS cases. Each is a JSON string with no escape in it.
pub fn atis_sentences() -> Result<Vec<String>> {
    let text = |line: &str| Some(line.split_once(r#""text": ""#)?.1.split_once('"')?.0.to_owned());
    read("atis/cases.jsonl")?.lines().map(|line| text(line).ok_or(format!("no text in {line}"))).collect()
}

/// The `.lua` and `.nse` files of Debian's `lua-penlight`, `luarocks` and `nmap-common`.
pub fn lua() -> Result<Vec<String>> {
    fetched("target/lua-corpus", &["lua", "nse"], "scripts/check_lua.py --fetch-only")
}

/// Part of Python's standard library.
pub fn python() -> Result<Vec<String>> {
    language("python", "py")
}

/// Libraries from npm, some of them minified.
pub fn javascript(goal: Goal) -> Result<Vec<String>> {
    match goal {
        Goal::Script => language("javascript", "js"),
        Goal::Module => language("javascript", "mjs"),
    }
}

/// Lua, zlib and bzip2, preprocessed.
pub fn c() -> Result<Vec<String>> {
    language("c", "c")
}

fn language(name: &str, extension: &str) -> Result<Vec<String>> {
    fetched(&format!("target/language-corpus/{name}"), &[extension], "scripts/fetch_corpora.py")
}

/// The files that a command has put in a folder of the project, in the order of their paths.
fn fetched(folder: &str, extensions: &[&str], command: &str) -> Result<Vec<String>> {
    let missing = |why: &dyn std::fmt::Display| format!("{folder}: {why}; `{command}` fills it");
    let paths = paths(project().join(folder), extensions).map_err(|error| missing(&error))?;
    if paths.is_empty() {
        return Err(missing(&format!("no .{} files", extensions[0])));
    }
    paths.iter().map(|path| lossy(path).map_err(|error| missing(&error))).collect()
}

fn paths(root: PathBuf, extensions: &[&str]) -> io::Result<Vec<PathBuf>> {
    let (mut folders, mut paths) = (vec![root], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let (path, kind) = (entry.path(), entry.file_type()?);
            if kind.is_dir() {
                folders.push(path);
            } else if kind.is_file() && extensions.iter().any(|end| path.extension() == Some(end.as_ref())) {
                paths.push(path);
            }
        }
    }
    paths.sort();
    Ok(paths)
}

fn lossy(path: &Path) -> io::Result<String> {
    Ok(String::from_utf8_lossy(&fs::read(path)?).into_owned())
}
