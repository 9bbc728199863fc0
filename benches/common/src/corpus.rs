//! Inputs that are other people's data, and so lie outside the project. An error says what is missing.

use crate::Result;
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
    let missing = |why: &dyn std::fmt::Display| {
        format!("target/lua-corpus: {why}; `scripts/check_lua.py --fetch-only` fills it")
    };
    let paths = lua_paths(project().join("target/lua-corpus")).map_err(|error| missing(&error))?;
    if paths.is_empty() {
        return Err(missing(&"no Lua files"));
    }
    paths.iter().map(|path| lossy(path).map_err(|error| missing(&error))).collect()
}

fn lua_paths(root: PathBuf) -> io::Result<Vec<PathBuf>> {
    let (mut folders, mut paths) = (vec![root], Vec::new());
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder)? {
            let entry = entry?;
            let (path, kind) = (entry.path(), entry.file_type()?);
            if kind.is_dir() {
                folders.push(path);
            } else if kind.is_file() && path.extension().is_some_and(|end| end == "lua" || end == "nse") {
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
