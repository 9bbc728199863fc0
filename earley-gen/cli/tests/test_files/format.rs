//! What a test file can hold, and what an update does to it.

use crate::{LISTS, Project, random};
use serde_json::json;

const ANY_TEXT: &str = "text = /(?s:.)+/?;";

#[test]
fn a_text_is_the_lines_between_header_and_divider() {
    let tests = "=== none\n---\n=== one\na \n---\n=== ended\na\n\n---\n=== hash\n\n# a\n====\n----\n---\n\
                 ==== wide\n---\n=== a\n===== b\n----\n=== open\n# a\nb\n\n# of the next\n=== last\na\n# b\n\n";
    let texts = ["", "a ", "a\n", "\n# a\n====\n----", "---\n=== a\n===== b", "# a\nb", "a\n# b"];
    for line_end in ["\n", "\r\n", "\r"] {
        let project = Project::new(ANY_TEXT, format!("\u{feff}{}", tests.replace('\n', line_end)));
        assert_eq!(project.each("text"), texts);
        project.updated();
        assert_eq!(project.each("text"), texts);
    }
}

#[test]
fn any_text_can_be_held_and_outlives_an_update() {
    let pieces = [
        "\n", "\n", "\r", "---", "=== ", "-", "=", "#", " ", "a", "\"", "\\", "(", ")", "\0", "\u{feff}",
        "\u{2028}",
    ];
    let (mut state, mut file, mut texts) = (1, String::new(), Vec::new());
    for _ in 0..500 {
        let text: String =
            (0..random(&mut state, 8)).map(|_| pieces[random(&mut state, pieces.len())]).collect();
        let form = ["", "()\n"][random(&mut state, 2)];
        file += &match text.contains('\r') {
            true => format!("=== a\n{}\n--- quoted\n{form}", json!(text)),
            false => format!("{} a\n{text}\n{}\n{form}", "=".repeat(30), "-".repeat(30)),
        };
        texts.push(text);
    }
    let project = Project::new(ANY_TEXT, file);
    project.updated();
    assert_eq!(project.each("text"), texts);
}

#[test]
fn an_update_changes_only_the_results_that_differ() {
    let before = "\u{feff}# top\n\n===  kept  \n[ ]\n---  \n(list\n   \"[\" \"]\" )\n\n=== wrong\n[]\n---\n# before\n\nold\n\
                  # inside\n  older\n\n# after\n=== new\n[\n\n\n=== one line\n1\n--- start=item\n()\n=== last\n]";
    let after = "\u{feff}# top\n\n===  kept  \n[ ]\n---  \n(list\n   \"[\" \"]\" )\n\n=== wrong\n[]\n---\n# before\n\n\
                 list\n  \"[\"\n  \"]\"\n# inside\n\n# after\n=== new\n[\n---\nERROR\n\n\n\
                 === one line\n1\n--- start=item\n(item \"1\")\n=== last\n]\n---\nerror at 1:1: expected \"[\", found \"]\"";
    let grammar = earley_gen::Grammar::new(LISTS).unwrap();
    let after = after.replace("ERROR", &format!("error at {}", grammar.parser().parse("[").unwrap_err()));
    for line_end in ["\n", "\r\n", "\r"] {
        let project = Project::new(LISTS, before.replace('\n', line_end));
        assert_eq!(project.updated(), after.replace('\n', line_end));
    }
}

#[test]
fn a_short_result_passes_only_for_what_it_says() {
    let cases = [
        ("[]", "accepted", "passed"),
        ("[", "accepted", "failed"),
        ("[", "error", "passed"),
        ("[]", "error", "failed"),
        ("[1,2,3,4,5,,]", "error at 1:12", "passed"),
        ("[1,2,3,4,5,,]", "error at 1:1", "failed"),
        ("[1,2,3,4,5,,]", "error at 1:12: expected", "failed"),
        ("[]", "list", "failed"),
        ("[]", r#"(list "[" "]""#, "failed"),
        ("[]", r#"(list "[ " "]")"#, "failed"),
        ("[]", "", "failed"),
    ];
    let tests = cases.map(|(text, result, _)| format!("=== a\n{text}\n---\n{result}\n"));
    assert_eq!(Project::new(LISTS, tests.concat()).each("status"), cases.map(|case| case.2));
}

#[test]
fn recovery_and_ambiguity_have_results() {
    let tests = "=== a\n1-1-1\n---\n=== b\n1-1-1\n--- forest\n()\n=== c\n1-1-1-1-1-1\n--- forest\n\
                 === d\nx\n--- forest start=c\n=== e\n1-\n--- recover=minimal\n";
    let wanted = r#"=== a
1-1-1
---
error at 1:1: this `e` is ambiguous
=== b
1-1-1
--- forest
2 readings
(e (e "1") "-" (e (e "1") "-" (e "1")))
(e (e (e "1") "-" (e "1")) "-" (e "1"))
=== c
1-1-1-1-1-1
--- forest
42 readings
=== d
x
--- forest start=c
infinite readings
=== e
1-
--- recover=minimal
e
  e
    "1"
  "-"
  e
    "1" (missing)
error at 1:3: expected "1", found the end of the text
"#;
    assert_eq!(Project::new(r#"e = e "-" e | "1"; c = c | "x";"#, tests).updated(), wanted);
}

#[test]
fn a_malformed_file_gets_its_place_and_is_left_alone() {
    let cases: [(&[u8], &str, &str); 11] = [
        (b"# a\n[]\n=== a", "2:1", "belongs to no test"),
        (b"=====\nname\n=====\n[]\n---", "1:1", "belongs to no test"),
        (b"=== a\n[]\n---\nx\n==b\n[]", "5:1", "neither a header"),
        (b"=== a\n[\n---\n]\n---\n", "5:1", "a divider already"),
        (b"=== a\n==== b\n[]\n---\n==== c\n----", "2:1", "4 dashes"),
        (b"=== a\n--- quoted recovr", "2:12", "`recovr` is no option"),
        (b"=== a\n--- forest recover", "2:12", "an earlier option"),
        (b"=== a\n\"a\"\nb\n--- quoted", "3:1", "no JSON string"),
        (b"=== a\n--- start=item\n=== b\n--- start=iten", "4:11", "cannot start from `iten`"),
        (b"=== a\n--- start=N", "2:11", "cannot start from `N`"),
        (b"=== a\n[\xe9]", "2:2", "not valid UTF-8"),
    ];
    for (tests, place, message) in cases {
        let project = Project::new(LISTS, tests);
        let run = project.run(&["--update"]);
        assert!(
            run.errors.contains(&format!("g.test:{place}\n")) && run.errors.contains(message),
            "{}",
            run.errors
        );
        assert_eq!((run.status, &std::fs::read(project.path("g.test")).unwrap()[..]), (2, tests));
    }
}

#[test]
fn a_deep_tree_takes_linear_space() {
    let depth = 3_000;
    let text = "[".repeat(depth) + &"]".repeat(depth);
    let project = Project::new(LISTS, format!("=== a\n{text}\n---\n=== b\n{text}\n---\n()"));
    let updated = project.updated();
    assert!(updated.len() < 1_000 * depth);
    let run = project.with("g.test", updated.replace("[]", "[1]")).run(&[]);
    assert!(run.output.ends_with("2 failed\n") && run.output.lines().count() < 40, "{}", run.output);
}
