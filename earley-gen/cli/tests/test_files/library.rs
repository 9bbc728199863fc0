//! The line under `cargo test`. The examples run it with generated parsers, and that of C with a scanner.

use crate::{LISTS, Project};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// The message that `check` panics with.
fn failure(tests: &str, path: &str) -> Option<String> {
    let text = format!("%start list, item; {LISTS}");
    let (project, grammar) = (Project::new(&text, tests), earley_gen::Grammar::new(&text).unwrap());
    let outcome = catch_unwind(AssertUnwindSafe(|| earley_test::check(grammar.parser(), project.path(path))));
    outcome.err().map(|message| *message.downcast().unwrap())
}

#[test]
fn it_takes_a_grammar_a_file_or_a_folder() {
    for path in ["g.earley", "g.test", "."] {
        assert_eq!(failure("=== a\n1\n--- start=item\n(item \"1\")", path), None);
        let message = failure("=== a\n1\n--- start=item\n(item \"2\")", path).unwrap();
        assert!(message.contains("-   \"2\")\n+   \"1\")\n"), "{message}");
    }
}

#[test]
fn what_it_cannot_run_fails() {
    for (tests, wanted) in [
        ("", "no test in it"),
        ("stray", "g.test:1:1"),
        ("=== a\n--- start=other\nerror", "`other` is no entry point"),
        ("=== a\n--- scanner\nerror", "needs a scanner"),
    ] {
        let message = failure(tests, "g.earley").unwrap();
        assert!(message.contains(wanted), "{message}");
    }
}
