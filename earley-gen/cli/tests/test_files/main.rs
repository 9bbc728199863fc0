//! `earley test`, and the same files under `cargo test`.

mod coverage;
mod format;
mod library;
mod running;

use serde_json::Value;
use std::path::PathBuf;
use std::{fs, process::Command};
use tempfile::TempDir;

const LISTS: &str =
    r#"%skip /\s+/; %token N = /[0-9]+/; list = "[" items:item ** "," "]"; item = N -> number | list;"#;

/// A folder with the grammar `g.earley` and its test file.
struct Project(TempDir);

struct Run {
    status: i32,
    output: String,
    errors: String,
}

impl Project {
    fn new(grammar: &str, tests: impl AsRef<[u8]>) -> Self {
        let project = Self(TempDir::new_in(env!("CARGO_TARGET_TMPDIR")).unwrap());
        project.with("g.earley", grammar).with("g.test", tests)
    }

    fn with(self, file: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(file).parent().unwrap()).unwrap();
        fs::write(self.path(file), contents).unwrap();
        self
    }

    fn path(&self, file: &str) -> PathBuf {
        self.0.path().join(file)
    }

    fn tests(&self) -> String {
        fs::read_to_string(self.path("g.test")).unwrap()
    }

    fn run_on(&self, grammar: &str, arguments: &[&str]) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_earley"));
        command.current_dir(&self.0).env("NO_COLOR", "1").args(["test", grammar]).args(arguments);
        let done = command.output().unwrap();
        let [output, errors] = [done.stdout, done.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: done.status.code().unwrap(), output, errors }
    }

    fn run(&self, arguments: &[&str]) -> Run {
        self.run_on("g.earley", arguments)
    }

    fn json_on(&self, grammar: &str) -> Value {
        let run = self.run_on(grammar, &["--format", "json"]);
        serde_json::from_str(&run.output).unwrap_or_else(|_| panic!("{}", run.errors))
    }

    /// One key of each test.
    fn each(&self, key: &str) -> Vec<String> {
        let json = self.json_on("g.earley");
        json["tests"].as_array().unwrap().iter().map(|test| test[key].as_str().unwrap().to_owned()).collect()
    }

    /// The file after an update, which must then pass and stay as it is.
    #[track_caller]
    fn updated(&self) -> String {
        let run = self.run(&["--update"]);
        assert_eq!(run.status, 0, "{}", run.errors);
        let once = self.tests();
        let again = self.run(&["--update"]).output;
        assert!(again.ends_with(" passed\n") && self.tests() == once, "{again}");
        once
    }
}

/// A seeded number below `bound`.
fn random(state: &mut u64, bound: usize) -> usize {
    *state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
    (*state >> 33) as usize % bound
}
