//! Runs the `earley` command.

use serde_json::Value;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{env, fs};

/// Cargo names a binary only to the tests of its own package. Building one of those with `--workspace` takes the features
/// of `cargo test --workspace`, so nothing is compiled twice.
pub static EARLEY: LazyLock<PathBuf> = LazyLock::new(|| {
    let arguments = ["test", "--no-run", "--workspace", "--test", "terminal", "--message-format", "json"];
    let built = Outcome::of(Command::new(env!("CARGO")).args(arguments).current_dir(crate::project()));
    assert_eq!(built.status, 0, "{}", built.errors);
    let messages = built.json_lines();
    let mut binaries = messages.iter().filter(|message| message["target"]["name"] == "earley");
    binaries.find_map(|message| message["executable"].as_str()).expect("Cargo names the binary").into()
});

/// A new folder outside the project, which goes when this does.
pub struct Folder(PathBuf);

#[derive(Debug)]
pub struct Outcome {
    pub status: i32,
    pub output: String,
    pub errors: String,
}

impl Folder {
    pub fn with(files: &[(&str, &str)]) -> Self {
        static COUNT: AtomicUsize = AtomicUsize::new(0);
        let name = format!("earley-tests-{}-{}", std::process::id(), COUNT.fetch_add(1, Ordering::Relaxed));
        let folder = Self(env::temp_dir().join(name));
        fs::create_dir_all(folder.path()).unwrap();
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        let path = self.0.join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
    }

    /// Runs the command in this folder. Its standard input is the file `stdin`, if there is one.
    pub fn earley(&self, arguments: &[&str]) -> Outcome {
        let input = fs::File::open(self.0.join("stdin")).map_or(Stdio::null(), Stdio::from);
        Outcome::of(Command::new(&*EARLEY).args(arguments).current_dir(&self.0).stdin(input))
    }
}

impl Drop for Folder {
    fn drop(&mut self) {
        // A folder that stays behind fails no test.
        let _ = fs::remove_dir_all(&self.0);
    }
}

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        let done = command.output().unwrap_or_else(|error| panic!("{command:?}: {error}"));
        let [output, errors] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        let status = done.status.code().unwrap_or_else(|| panic!("{command:?}: {}\n{errors}", done.status));
        Self { status, output, errors }
    }

    pub fn json_lines(&self) -> Vec<Value> {
        let parse = |line| serde_json::from_str(line).unwrap_or_else(|error| panic!("{error}: {line}"));
        self.output.lines().map(parse).collect()
    }
}
