//! Which tests the command runs, and what it says of them.

use crate::{LISTS, Project};
use std::fs;

#[test]
fn a_failure_shows_the_difference_and_an_error_its_excerpt() {
    let tests = "=== other\n[1]\n---\n(list \"[\" (item \"2\") \"]\")\n=== wrong \u{1b}\n[\n,]\n---\naccepted\n=== new\n[]";
    let project = Project::new(LISTS, tests);
    let run = project.run(&["--no-coverage"]);
    let wanted = r#"failed g.test:1: other
  (list
    "["
    (item
-     "2")
+     "1")
    "]")

failed g.test:5: wrong �
- accepted
+ error at 2:1: MESSAGE
error[unexpected]: MESSAGE
 --> g.test:7:1
  |
7 | ,]
  | ^

failed g.test:10: new (no result yet)
+ list
+   "["
+   "]"

0 passed, 3 failed
"#;
    let error = earley_gen::Grammar::new(LISTS).unwrap().parser().parse("[\n,]").unwrap_err();
    assert_eq!((run.status, run.output), (1, wanted.replace("MESSAGE", error.message())));
    assert_eq!(project.tests(), tests);
}

#[test]
fn a_mistyped_header_or_divider_is_pointed_out() {
    let is_noted =
        |tests| Project::new(LISTS, tests).run(&["--update"]).output.contains("a part of the text");
    assert!(is_noted("=== a\n[]\n----\naccepted\n") && is_noted("=== a\n[]\n===b\n[]\n"));
    assert!(!is_noted("=== a\n[]\n-\n"));
}

#[test]
fn the_files_beside_the_grammar_are_found_unless_some_are_named() {
    let project = ["g.tests/b.test", "g.tests/a/z.test", "g.tests/.lock.test", "g.tests/notes.txt", "h.test"]
        .iter()
        .fold(Project::new(LISTS, "=== g"), |project, file| project.with(file, format!("=== {file}")));
    assert_eq!(project.each("name"), ["g", "g.tests/a/z.test", "g.tests/b.test"]);
    let run = project.run(&["g.tests/notes.txt", "g.tests/a", "./g.tests/a/z.test", "--update"]);
    assert!(run.output.ends_with("0 passed, 2 updated\n"), "{}", run.output);
    assert_eq!(project.each("status"), ["failed", "passed", "failed"]);
}

#[test]
fn a_filter_chooses_what_is_run_and_updated() {
    let project = Project::new(LISTS, "=== one\n[]\n---\n()\n=== two\n[]\n");
    assert!(!project.run(&["--filter", "on", "--update"]).output.contains("alternatives"));
    assert_eq!(project.tests(), "=== one\n[]\n---\n(list \"[\" \"]\")\n=== two\n[]\n");
}

#[test]
fn running_no_test_is_an_error() {
    let refusal = |project: &Project, arguments: &[&str], message: &str| {
        let run = project.run(arguments);
        assert!(run.status == 2 && run.errors.contains(message), "{}", run.errors);
    };
    let project = Project::new(LISTS, "=== a\n--- scanner\n");
    refusal(&project, &[], "each test needs a scanner");
    refusal(&project, &["--filter", "b"], "no test has \"b\"");
    refusal(&project, &["g.test", "absent.test"], "absent.test: cannot be read");
    assert!(project.run_on("g.test", &[]).errors.contains("name the grammar first"));
    let project = project.with("g.test", "# nothing\n");
    refusal(&project, &[], "no test in it");
    fs::remove_file(project.path("g.test")).unwrap();
    refusal(&project, &["--update"], "there is no file `g.test`");
}

#[test]
#[cfg(unix)]
fn an_update_keeps_a_link_and_the_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let project = Project::new(LISTS, "=== a\n[]\n");
    fs::set_permissions(project.path("g.test"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("g.test", project.path("link")).unwrap();
    assert_eq!(project.run(&["link", "--update"]).status, 0);
    assert_eq!(project.each("status"), ["passed"]);
    assert_eq!(fs::metadata(project.path("g.test")).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(fs::read_dir(&project.0).unwrap().count(), 3);
}
