//! The server, as an editor meets it.

#[path = "../../../earley-gen/cli/tests/serve/editor.rs"]
mod editor;

use editor::{Editor, range};
use serde_json::json;
use std::process::Command;

#[test]
fn its_own_check_stands_beside_the_errors_of_the_parser() {
    let mut editor = Editor::start(Command::new(env!("CARGO_BIN_EXE_example-server")), json!({}));
    let diagnostics = editor.open("let a = 1;\nprint a + b * ;");
    let found: Vec<_> = diagnostics.iter().map(|it| json!([it["severity"], it["range"]])).collect();
    assert_eq!(found, [json!([1, range(1, 14, 1, 15)]), json!([2, range(1, 10, 1, 11)])]);
    assert_eq!(diagnostics[1]["message"], "`b` has no value");

    assert_eq!(
        editor.fix(range(1, 10, 1, 10)),
        ("define `b`".into(), vec![diagnostics[0]["message"].clone()])
    );
    let symbols = editor.ask("documentSymbol", json!({}));
    assert_eq!([&symbols[0]["name"], &symbols[1]["name"]], ["a", "b"]);
    assert_eq!(editor.finish(), Some(0));
}
