//! `earley fmt`, and the comments that `earley convert` keeps.

mod conversion;
mod files;
mod scattering;
mod style;

use earley_tools::format::format;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

/// Their grammars are there for the places that messages give.
const UNFORMATTED: [&str; 3] =
    ["earley-gen/cli/tests/check", "earley-gen/derive/tests/ui", "earley-gen/tests/diagnostics"];

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2).unwrap().to_owned()
}

fn earley(folder: &Path, arguments: &[&str]) -> Command {
    let mut command = Command::new(env!("CARGO_BIN_EXE_earley"));
    command.current_dir(folder).args(arguments).env("NO_COLOR", "1");
    command
}

/// The exit status, the output and the errors.
fn outcome(Output { status, stdout, stderr }: Output) -> (i32, String, String) {
    (status.code().unwrap(), String::from_utf8(stdout).unwrap(), String::from_utf8(stderr).unwrap())
}

/// The project's files with this extension. What a build or a package manager has put there is left out.
fn files_of_project(extension: &str) -> Vec<PathBuf> {
    let (mut files, mut folders) = (Vec::new(), vec![root()]);
    while let Some(folder) = folders.pop() {
        for entry in fs::read_dir(folder).unwrap().map(Result::unwrap) {
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            let is_foreign =
                name.starts_with('.') || ["target", "node_modules", "dist", "corpus"].contains(&&*name);
            if entry.file_type().unwrap().is_dir() {
                folders.extend((!is_foreign).then_some(path));
            } else if path.extension().is_some_and(|it| it == extension) {
                files.push(path);
            }
        }
    }
    files.sort();
    files
}

#[test]
fn our_own_grammars_are_formatted() {
    let mut grammars = files_of_project("earley");
    grammars.retain(|path| !UNFORMATTED.iter().any(|folder| path.starts_with(root().join(folder))));
    assert!(grammars.len() > 50);
    let (status, difference, errors) =
        outcome(earley(&root(), &["fmt", "--check"]).args(grammars).output().unwrap());
    assert_eq!(status, 0, "run `earley fmt` on these:\n{difference}{errors}");
}
