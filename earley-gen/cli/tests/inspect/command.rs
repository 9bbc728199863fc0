//! The two commands' JSON, their exit statuses and their inputs. `docs/inspecting.md` has their plain output.

use serde_json::{Value, json};
use std::process::Command;

const MINUS: &str = "../../docs/manual-tests/src/minus.earley";
const CALC: &str = "../../examples/calc/src/calc.earley";

/// The exit status, the output and the errors.
fn earley(arguments: &[&str]) -> (i32, String, String) {
    let output = Command::new(env!("CARGO_BIN_EXE_earley")).args(arguments).output().unwrap();
    let [out, errors] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, errors)
}

fn json_of(command: &str, text: &str, options: &[&str]) -> (i32, Value) {
    let (status, out, errors) =
        earley(&[&[command, MINUS, "--format", "json", "--text", text], options].concat());
    assert_eq!(errors, "");
    (status, serde_json::from_str(&out).unwrap())
}

#[test]
fn tokens_of_a_rejected_text_in_json() {
    let (status, line) = json_of("tokens", "1 2", &[]);
    let pieces = json!([
        { "kind": "token", "token": "/[0-9]/", "text": "1", "start": 0, "end": 1, "line": 1, "column": 1 },
        { "kind": "skip", "skip": "/ +/", "text": " ", "start": 1, "end": 2, "line": 1, "column": 2 },
        { "kind": "unread", "text": "2", "start": 2, "end": 3, "line": 1, "column": 3 },
    ]);
    let matches = json!([
        { "kind": "token", "token": "/[0-9]/", "text": "2", "start": 2, "end": 3, "outcome": "not_allowed" },
    ]);
    let at = json!({ "start": 2, "line": 1, "column": 3, "allowed": ["$", "\"-\""], "matches": matches });
    assert_eq!((status, &line["ok"], &line["tokens"], &line["at"]), (1, &json!(false), &pieces, &at));
    assert_eq!(line["errors"], json_of("parse", "1 2", &[]).1["errors"]);
}

#[test]
fn a_place_is_a_line_of_the_file_and_a_column_in_characters() {
    let at = |text, options: &[&str]| earley(&[&["tokens", CALC, "--text", text], options].concat());
    assert!(at("\u{feff}print 1;\r\nprint 22;", &["--at", "2:8"]).1.starts_with("at 2:7 "));
    assert!(at("\u{feff}print 1;", &["--at", "1:1"]).1.contains("\"print\"  won"));
    assert!(at("print 1;\nprint 22;", &["--at", "2:8", "--lines"]).1.starts_with("<text>:2:\nat 2:7 "));
    for place in ["1:20", "3:1", "0:1", "1", "1:x"] {
        let (status, out, errors) = at("print 1;\nprint 2;", &["--at", place]);
        assert!(status == 2 && out.is_empty() && errors.contains(place), "{place}: {errors}");
    }
}

#[test]
fn a_text_cannot_act_on_the_terminal() {
    for command in ["tokens", "profile"] {
        let (status, out, _) = earley(&[command, MINUS, "--text", "1-1-1\u{1b}[2J\u{202e}\u{9b}"]);
        assert!(
            status == 1 && out.contains("[2J") && !out.contains(['\u{1b}', '\u{202e}', '\u{9b}']),
            "{out}"
        );
    }
}

#[test]
fn a_profile_in_json() {
    let (status, line) = json_of("profile", "1", &[]);
    assert_eq!(
        (status, &line["fast"], &line["linear"], &line["steps"]["total"]),
        (0, &json!(true), &json!(true), &json!(2))
    );
    let (status, line) = json_of("profile", &["1"; 30].join("-"), &[]);
    let finding = &line["findings"][0];
    assert_eq!(
        (status, &line["linear"], &line["errors"][0]["kind"]),
        (1, &json!(false), &json!("ambiguous"))
    );
    assert_eq!(
        (&finding["kind"], &finding["rule"], &finding["grammar"][0]["line"]),
        (&json!("growth"), &json!("e"), &json!(2))
    );
    assert!(finding["exponent"].as_f64().unwrap() > 2.5);
}

#[test]
fn a_budget_ends_both_with_its_error() {
    for (command, steps) in [("tokens", "5"), ("tokens", "500"), ("profile", "5"), ("profile", "500")] {
        let (status, line) = json_of(command, &["1"; 30].join("-"), &["--max-steps", steps]);
        assert_eq!((status, &line["errors"][0]["kind"]), (1, &json!("limit")), "{command} {steps}");
        assert_ne!(line["fast"], true);
    }
}
