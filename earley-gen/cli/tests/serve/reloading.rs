//! Files that change under a running server.

use crate::editor::Editor;
use crate::{colours, command, folder, serve};
use serde_json::json;
use std::{fs, path::Path};

/// In one step, so that the server never sees half of it.
fn save(path: &Path, text: &str) {
    fs::write(path.with_extension("new"), text).unwrap();
    fs::rename(path.with_extension("new"), path).unwrap();
}

fn shown(editor: &mut Editor) -> String {
    editor.told("window/showMessage")["message"].as_str().unwrap().to_owned()
}

#[test]
fn a_new_grammar_is_used_whether_or_not_the_editor_tells_of_it() {
    let grammar = folder("changed", &[("g.earley", r#"s = "a";"#)]).join("g.earley");
    let capabilities = json!({ "workspace": { "semanticTokens": { "refreshSupport": true } } });
    let mut editor = Editor::start(command(&grammar), capabilities);
    assert_eq!(editor.open("b").len(), 1);

    save(&grammar, r#"s = "b";"#);
    assert_eq!(editor.diagnostics().len(), 0);
    editor.told("workspace/semanticTokens/refresh");

    save(&grammar, r#"s = "c";"#);
    let changes = json!([{ "uri": format!("file://{}", grammar.display()), "type": 2 }]);
    editor.notify("workspace/didChangeWatchedFiles", json!({ "changes": changes }));
    assert_eq!(editor.diagnostics().len(), 1);

    save(&grammar, "s = /[a-z]/;");
    assert_eq!(colours(&mut editor), ["0:0+1 variable"]);
    save(&grammar.with_extension("roles"), "colour s as type");
    assert_eq!(colours(&mut editor), ["0:0+1 type"]);
    assert_eq!(editor.finish(), Some(0));
}

#[test]
fn the_last_good_grammar_stays_until_there_is_another() {
    let grammar = folder("broken", &[("g.earley", r#"s = "a";"#)]).join("g.earley");
    let mut editor = serve(&grammar);
    editor.open("a");

    save(&grammar, "s = missing;");
    assert!(shown(&mut editor).contains("`missing`"));
    assert_eq!(editor.change(json!([{ "text": "b" }])).len(), 1);
    fs::remove_file(&grammar).unwrap();
    assert!(shown(&mut editor).contains("cannot be read"));
    save(&grammar, r#"%import "t.earley"; %start s; s = t;"#);
    assert!(shown(&mut editor).contains("t.earley"));
    assert_eq!(editor.change(json!([{ "text": "a" }])).len(), 0);

    for (imported, error_count) in [(r#"t = "b";"#, 1), (r#"t = "a";"#, 0)] {
        save(&grammar.with_file_name("t.earley"), imported);
        assert_eq!(editor.diagnostics().len(), error_count);
    }
    assert!(editor.unread.is_empty(), "{:?}", editor.unread);
}
