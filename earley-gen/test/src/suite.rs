//! Finds test files, and reads them.

use crate::error::Error;
use crate::file::{EXTENSION, Test, TestFile};
use std::collections::HashSet;
use std::path::{Path, PathBuf};
use walkdir::{DirEntry, WalkDir};

const FIRST_TEST: &str = "write a line `=== its name`, and a text below it; an update then adds the result";

/// Some files, with at least one test among them.
pub struct Suite(Vec<TestFile>);

impl Suite {
    /// For `json.earley`, that is `json.test` and the folder `json.tests`.
    pub fn beside(grammar: &Path) -> Result<Self, Error> {
        let [file, folder] = [EXTENSION, "tests"].map(|extension| grammar.with_extension(extension));
        // A broken link is there, and is then reported.
        let found: Vec<_> =
            [&file, &folder].into_iter().filter(|it| it.symlink_metadata().is_ok()).cloned().collect();
        if found.is_empty() {
            let message = format!(
                "no tests: there is no file `{}`, and no folder `{}`",
                file.display(),
                folder.display()
            );
            return Err(Error::new(grammar, message).help(FIRST_TEST));
        }
        Self::read(&found)
    }

    /// A folder stands for each `.test` file below it. `paths` must not be empty.
    pub fn read(paths: &[PathBuf]) -> Result<Self, Error> {
        let (mut files, mut seen) = (Vec::new(), HashSet::new());
        for path in paths {
            for path in if path.is_dir() { below(path)? } else { vec![path.clone()] } {
                if seen.insert(path.canonicalize().unwrap_or_else(|_| path.clone())) {
                    files.push(TestFile::read(&path)?);
                }
            }
        }
        if files.iter().all(|file| file.tests.is_empty()) {
            return Err(Error::new(&paths[0], "there is no test in it").help(FIRST_TEST));
        }
        Ok(Self(files))
    }

    pub fn tests(&self) -> impl Iterator<Item = (&TestFile, &Test)> + Clone {
        self.0.iter().flat_map(|file| file.tests.iter().map(move |test| (file, test)))
    }
}

fn below(folder: &Path) -> Result<Vec<PathBuf>, Error> {
    // Editors keep their locks and copies in hidden files.
    let is_shown = |it: &DirEntry| it.depth() == 0 || !it.file_name().as_encoded_bytes().starts_with(b".");
    let mut paths = Vec::new();
    for entry in WalkDir::new(folder).sort_by_file_name().into_iter().filter_entry(is_shown) {
        let path = entry.map_err(|error| Error::new(folder, format!("cannot be read: {error}")))?.into_path();
        if path.extension().is_some_and(|it| it == EXTENSION) && !path.is_dir() {
            paths.push(path);
        }
    }
    Ok(paths)
}
