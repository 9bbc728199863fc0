//! Finding and reading the files, and saying which one something is in.

use crate::{Project, alone, diamond, over};
use earley_gen::{Builder, Grammar};
use std::path::PathBuf;

#[test]
fn a_file_counts_once_in_a_cycle() {
    let lib = r#"%import "../main"; %import "./b"; b = "b" a?;"#;
    let project = Project::new(r#"%start a; %import "lib/b"; a = "a" b;"#, &[("lib/b", lib)]);
    project.gives("abab", "(a a (b b (a a (b b))))");
    assert_eq!(project.builder().files(), ["main", "lib/b"].map(PathBuf::from));
    alone(r#"%import "main"; s = "s";"#).gives("s", "(s s)");
}

#[test]
fn a_text_that_is_held_stands_for_its_file() {
    let project =
        Project::new(r#"%start s; %import "saved"; %import "new/b"; s = a b;"#, &[("saved", "a = ;;")]);
    let builder = project.builder().__holding("saved", r#"a = "a";"#);
    crate::assert_reports(&builder, &["io main:1:36"]);
    let builder = builder.__holding("./new/b", r#"%import "../saved"; b = "b";"#);
    let grammar = builder.load().unwrap();
    assert_eq!(grammar.parser().parse("ab").unwrap().to_string(), r#"(s (a "a") (b "b"))"#);
}

#[test]
fn entry_points_are_the_first_that_are_found() {
    over(r#"a = "a"; b = "b"; %start b;"#, "").gives("b", "(b b)");
    over(r#"a = "a"; %start nowhere;"#, "%start s; s = a;").gives("a", "(s (a a))");
    over(r#"%token A = "a"; t<X> = X;"#, "s = t<A>;").gives("a", "(s (t a))");
    diamond("", [r#"l = "l";"#, r#"%start r; r = "r";"#], "").gives("l", "(l l)");
    let late = Project::new(r#"s = "s"; %import "lib"; a |= s;"#, &[("lib", r#"a = "a";"#)]);
    late.gives("s", "(a (s s))");
    over(r#"a = b; b = "b";"#, r#"%override a = b b;"#).gives("bb", "(a (b b) (b b))");
}

#[test]
fn an_imported_file_stands_at_its_first_import() {
    let tied = |main: &str| {
        Project::new(
            &format!("%start s; %allow shadowed-token; s = a | b; {main}"),
            &[("lib", "a = /[xa]/;")],
        )
    };
    tied(r#"%import "lib"; b = /[xb]/; %import "lib";"#).gives("x", "(s (a x))");
    tied(r#"b = /[xb]/; %import "lib";"#).gives("x", "(s (b x))");
}

#[test]
fn diagnostics_are_in_the_right_file() {
    let project = over("a = b\n  c", "\nd = e;");
    project.reports(&["undefined lib:1:5", "undefined lib:2:3", "syntax lib:2:4", "undefined main:3:5"]);
    over("a = \"a\"; /* open", "a |= nothing;").reports(&["syntax lib:1:10", "undefined main:2:6"]);
    over("a = \"a\"; // no line end", "").gives("a", "(a a)");
    let project = over("", "s = \"s\";");
    project.write("lib", b"\n// \xff");
    project.reports(&["encoding lib:2:4"]);
}

#[test]
fn a_broken_import_is_the_only_error() {
    alone("%import lib;\ns = name; t |= s;").reports(&["syntax main:1:9"]);
    alone("%import \"lib\" as l;\ns = name;").reports(&["syntax main:1:15"]);
    Project::new("%import \"lib\"\ns |= s s;", &[("lib", "%prefer longest; s = \"s\";")])
        .reports(&["syntax main:1:14"]);
    over("%import \"gone\";", "s = name;").reports(&["io lib:1:9"]);
    alone("%import \".\"; s = name;").reports(&["io main:1:9"]);
    alone("%import \"a\\nb\"; s = name;").reports(&["import main:1:9"]);
}

#[test]
fn only_the_grammars_own_leftovers_get_warnings() {
    let project = over(r#"a = "a"; b = B; t<X> = X; %token B = "b"; %token C = "c";"#, "d = a;\n%extern E;");
    project.reports(&["unreachable main:2:1", "unused-token main:3:9"]);
    let project = over(r#"a = b; b = "b";"#, "");
    assert!(project.builder().start("b").load().unwrap().warnings().is_empty());
}

#[test]
fn a_text_imports_only_if_it_has_a_path() {
    let project = over(r#"s = "s";"#, "");
    let text = format!("%import {:?};", project.0.join("lib"));
    assert_eq!(Grammar::new(&text).unwrap_err().diagnostics()[0].code(), "import");
    let builder = Builder::from_text(project.0.join("unsaved"), r#"%import "lib";"#);
    assert!(builder.load().unwrap().parser().parse("s").is_ok());
    assert_eq!(builder.files(), [project.0.join("lib")]);
}

#[test]
fn generated_code_quotes_each_file_and_names_none() {
    let project = over("/// Said in the library.\ns = \"old\";", "s |= \"new\";");
    let rust = Builder::new(project.0.join("main")).generate().unwrap().text;
    for quote in ["/// Said in the library.", "/// s = \"old\";", "/// s |= \"new\";"] {
        assert!(rust.contains(quote), "{quote}");
    }
    assert!(!rust.contains(project.0.to_str().unwrap()));
}

#[test]
fn a_long_chain_loads_up_to_the_limit() {
    let project = alone("%import \"1\";");
    (1..999).for_each(|at| project.write(&at.to_string(), format!("%import \"{}\";", at + 1)));
    project.write("999", "s = \"s\";");
    project.gives("s", "(s s)");
    project.write("999", "%import \"1000\";");
    project.write("1000", "s = \"s\";");
    project.reports(&["limit 999:1:9"]);
}

#[test]
fn the_limit_on_bytes_is_for_all_files() {
    let half = " ".repeat(1 << 24);
    let project = Project::new("%import \"a\";\n%import \"b\";", &[("a", &half), ("b", &half)]);
    project.reports(&["limit main:2:9"]);
}

#[test]
#[cfg(unix)]
fn links_are_followed_and_pipes_refused() {
    let files = [("real/a", r#"%import "b"; %start a; a = b;"#), ("real/b", r#"b = "b";"#)];
    let project = Project::new(r#"%import "link"; %import "real/a";"#, &files);
    std::os::unix::fs::symlink("real/a", project.0.join("link")).unwrap();
    project.gives("b", "(a (b b))");
    assert_eq!(project.builder().files().len(), 3);

    let project = alone("%import \"pipe\";\n%import \"loop\";");
    assert!(std::process::Command::new("mkfifo").arg(project.0.join("pipe")).status().unwrap().success());
    std::os::unix::fs::symlink("loop", project.0.join("loop")).unwrap();
    project.reports(&["io main:1:9", "io main:2:9"]);
}
