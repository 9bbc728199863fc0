//! Follows the tutorial as a reader would: it saves each file that the page shows, and types each command.

use earley_tests::command::{EARLEY, Folder, Outcome};
use earley_tests::project;
use std::path::{Path, PathBuf};
use std::{fs, process::Command};

pub fn follow(url: &str) {
    let (page, home) = (fs::read_to_string(project().join("docs/tutorial.md")).unwrap(), Folder::with(&[]));
    let (mut folder, mut commands) = (home.path().to_owned(), 0);
    for block in page.split("```").skip(1).step_by(2) {
        match block.split_once('\n').unwrap() {
            // It installs the command, which `scripts/check_packages.py` tries.
            ("sh", _) => {}
            ("console", transcript) => {
                for step in format!("\n{}", transcript.trim_end()).split("\n$ ").skip(1) {
                    enter(step, &mut folder, url);
                    commands += 1;
                }
            }
            (_, text) => save(text, &folder),
        }
    }
    assert_eq!(commands, page.matches("\n$ ").count());
}

fn enter(step: &str, folder: &mut PathBuf, url: &str) {
    let (command, expected) = step.split_once('\n').unwrap_or((step, ""));
    if let Some(name) = command.strip_prefix("cd ") {
        folder.push(name);
        // The lock keeps the versions that the project is tested with.
        fs::copy(project().join("Cargo.lock"), folder.join("Cargo.lock")).unwrap();
        return;
    }
    let script = format!(r#"earley() {{ "$0" "$@"; }}; {command} 2>&1"#);
    let mut shell = Command::new("sh");
    shell.args(["-c", &script]).arg(&*EARLEY).env("EARLEY", url).current_dir(folder);
    let outcome = Outcome::of(crate::with_cache(&mut shell));
    assert_eq!(outcome.output.trim_end(), expected, "{command}");
}

/// The first line is a comment with the path.
fn save(text: &str, folder: &Path) {
    let (_, name) = text.lines().next().unwrap().split_once(' ').unwrap();
    let (name, before) = match name.strip_suffix(", continued") {
        Some(name) => (name, fs::read_to_string(folder.join(name)).unwrap()),
        None => (name, String::new()),
    };
    fs::write(folder.join(name), before + text).unwrap();
}
