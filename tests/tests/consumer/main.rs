//! Crates outside the checkout, which depend on the project by a git URL: through `build.rs` and through the derive,
//! in each edition. Their sources are in `tests/consumer/`.

#[cfg(unix)]
mod tutorial;

use earley_tests::command::{Folder, Outcome};
use earley_tests::project;
use std::path::{Path, PathBuf};
use std::{fs, process::Command};

const CRATES: [(&str, Way, u32); 4] = [
    ("built-2021", Way::Script, 2021),
    ("built-2024", Way::Script, 2024),
    ("derived-2021", Way::Derive, 2021),
    ("derived-2024", Way::Derive, 2024),
];
const LIST: &str = "%token NAME = /[a-z]+/;\nlist = NAME ++ \",\";\n";

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Script,
    Derive,
}

struct Workspace(Folder);

/// What outlives a run, so that the next is quick.
fn cache() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("consumer")
}

/// Lets each Cargo that the command starts build alike, so that the generator is compiled once.
fn with_cache(command: &mut Command) -> &mut Command {
    command.env("CARGO_TARGET_DIR", cache().join("target")).envs([
        ("CARGO_PROFILE_DEV_DEBUG", "false"),
        ("CARGO_TERM_COLOR", "never"),
        ("CARGO_INCREMENTAL", "0"),
        ("RUSTDOCFLAGS", "-D warnings"),
    ])
}

/// Commits the working tree to a new repository, and gives its URL. The same files give the same commit.
fn publish() -> String {
    let repository = cache().join("earley.git");
    // There may be none to remove.
    let _ = fs::remove_dir_all(&repository);
    fs::create_dir_all(&repository).unwrap();
    for arguments in ["init -q", "add -A", "-c commit.gpgsign=false commit -q --no-verify -m snapshot"] {
        let mut git = Command::new("git");
        git.current_dir(project()).env("GIT_DIR", &repository).env("GIT_WORK_TREE", project());
        git.env("GIT_INDEX_FILE", repository.join("index"));
        for role in ["AUTHOR", "COMMITTER"] {
            let fields = [("NAME", "test"), ("EMAIL", "test@example.com"), ("DATE", "2000-01-01T00:00:00Z")];
            git.envs(fields.map(|(field, value)| (format!("GIT_{role}_{field}"), value)));
        }
        let outcome = Outcome::of(git.args(arguments.split(' ')));
        assert_eq!(outcome.status, 0, "git {arguments}: {outcome:?}");
    }
    format!("file://{}", repository.display())
}

impl Workspace {
    fn new(url: &str) -> Self {
        let read = |path: &str| fs::read_to_string(project().join(path)).unwrap();
        let members = CRATES.map(|(name, ..)| name);
        let root = format!("[workspace]\nresolver = \"2\"\nmembers = {members:?}\n");
        // The lock keeps the versions that the project is tested with.
        let folder = Folder::with(&[("Cargo.toml", &root), ("Cargo.lock", &read("Cargo.lock"))]);
        for (name, way, edition) in CRATES {
            let (generator, parsers) = match way {
                Way::Script => ("[build-dependencies]\nearley-gen", "included"),
                Way::Derive => ("earley-derive", "derived"),
            };
            let write = |path: &str, text: &str| folder.write(&format!("{name}/{path}"), text);
            let package =
                format!("[package]\nname = {name:?}\nversion = \"0.1.0\"\nedition = \"{edition}\"\n");
            write(
                "Cargo.toml",
                &format!(
                    "{package}[dependencies]\nearley-runtime.git = {url:?}\n{generator}.git = {url:?}\n"
                ),
            );
            write("src/lib.rs", &read("tests/consumer/lib.rs"));
            write("src/main.rs", &read("tests/consumer/main.rs").replace("library", &name.replace('-', "_")));
            write("src/parsers.rs", &read(&format!("tests/consumer/{parsers}.rs")));
            write("src/list.earley", LIST);
            write("src/names.earley", &read("tests/grammars/names.earley"));
            write("src/script.earley", &read("tests/grammars/script.earley"));
            if way == Way::Script {
                write("build.rs", &read("tests/consumer/build.rs"));
            }
        }
        Self(folder)
    }

    fn cargo(&self, arguments: &str) -> Outcome {
        let mut cargo = Command::new(env!("CARGO"));
        Outcome::of(with_cache(&mut cargo).current_dir(self.0.path()).args(arguments.split(' ')))
    }

    fn succeed(&self, arguments: &str) -> Outcome {
        let outcome = self.cargo(arguments);
        let is_clean = outcome.status == 0 && !outcome.errors.contains("warning");
        assert!(is_clean, "cargo {arguments}:\n{}{}", outcome.errors, outcome.output);
        outcome
    }

    fn run(&self, name: &str, text: &str) -> String {
        Outcome::of(Command::new(cache().join("target/debug").join(name)).arg(text)).output
    }

    fn builds_and_runs_under_strict_lints(&self) {
        self.succeed("build");
        for (name, ..) in CRATES {
            assert_eq!(self.run(name, "a,b"), "Some(2) (list \"a\" \",\" \"b\")\n");
            assert_eq!(self.run(name, "a,"), "1:3: expected NAME, found the end of the text\n");
        }
        self.succeed("clippy");
        self.succeed("doc --no-deps --lib");
        let doctests = self.succeed("test --doc -p built-2024").output;
        assert!(doctests.contains("running 0 tests"), "a comment in a grammar became a doctest:\n{doctests}");
    }

    fn rebuilds_only_for_the_grammar(&self, name: &str) {
        let build = || self.succeed(&format!("build -v -p {name}")).errors;
        build();
        self.0.write(&format!("{name}/src/other.earley"), LIST);
        self.0.write(&format!("{name}/notes.txt"), "");
        let log = build();
        assert!(log.contains(&format!("Fresh {name}")) && !log.contains("Compiling"), "{log}");

        self.0.write(&format!("{name}/src/list.earley"), LIST.replace(',', ";"));
        build();
        assert_eq!(self.run(name, "a;b"), "Some(2) (list \"a\" \";\" \"b\")\n");
    }

    fn rebuilds_for_an_imported_file(&self, name: &str) {
        self.0.write(&format!("{name}/src/list.earley"), "%import \"parts/list.earley\";\n");
        for separator in [":", "-"] {
            self.0.write(&format!("{name}/src/parts/list.earley"), LIST.replace(',', separator));
            self.succeed(&format!("build -p {name}"));
            let tree = format!("Some(2) (list \"a\" \"{separator}\" \"b\")\n");
            assert_eq!(self.run(name, &format!("a{separator}b")), tree);
        }
    }

    fn fails_at_the_mistake_and_keeps_nothing_stale(&self, name: &str) {
        let path = format!("{name}/src/list.earley");
        for (rule, place) in [("list = NAME ++ comma;", "2:16"), ("list = NAME | | NAME;", "2:15")] {
            self.0.write(&path, format!("%token NAME = /[a-z]+/;\n{rule}\n"));
            // The second build finds nothing changed, and must not succeed with the old parser.
            for _ in 0..2 {
                let Outcome { status, errors, .. } = self.cargo(&format!("build -p {name}"));
                assert!(status != 0 && !errors.contains("panicked"), "{errors}");
                assert!(
                    errors.contains(&format!("src/list.earley:{place}")) && errors.contains(rule),
                    "{errors}"
                );
            }
        }
        self.0.write(&path, LIST.replace(',', "+"));
        self.succeed(&format!("build -p {name}"));
        assert_eq!(self.run(name, "a+b"), "Some(2) (list \"a\" \"+\" \"b\")\n");
    }

    fn refuses_two_parsers_of_one_name(&self, name: &str) {
        let calls = r#"earley_gen::build("src/list.earley"); earley_gen::build("old/list.earley");"#;
        self.0.write(&format!("{name}/old/list.earley"), LIST);
        self.0.write(&format!("{name}/build.rs"), format!("fn main() {{ {calls} }}"));
        let Outcome { status, errors, .. } = self.cargo(&format!("build -p {name}"));
        assert!(status != 0 && errors.contains("two parsers are named \"list\""), "{errors}");
    }
}

/// What the manual advises for the shortest build.
fn a_committed_parser_needs_only_the_runtime(url: &str) {
    let manifest = format!(
        "[package]\nname = \"committed\"\nedition = \"2024\"\n[dependencies]\nearley-runtime.git = {url:?}\n"
    );
    let main = r#"include!("parser.rs"); fn main() { print!("{}", List::parse("a,b").unwrap()); }"#;
    let folder = Folder::with(&[("Cargo.toml", &manifest), ("src/main.rs", main), ("src/list.earley", LIST)]);
    folder.write("src/parser.rs", folder.earley(&["generate", "src/list.earley"]).output);
    assert_eq!(Workspace(folder).succeed("run").output, r#"(list "a" "," "b")"#);
}

/// One test, since the steps share a target folder and would only wait for one another.
#[test]
fn crates_outside_the_checkout() {
    let url = publish();
    #[cfg(unix)]
    tutorial::follow(&url);
    let workspace = Workspace::new(&url);
    workspace.builds_and_runs_under_strict_lints();
    for name in ["built-2024", "derived-2021"] {
        workspace.rebuilds_only_for_the_grammar(name);
        workspace.rebuilds_for_an_imported_file(name);
        workspace.fails_at_the_mistake_and_keeps_nothing_stale(name);
    }
    workspace.refuses_two_parsers_of_one_name("built-2024");
    a_committed_parser_needs_only_the_runtime(&url);
}
