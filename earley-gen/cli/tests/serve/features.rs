//! Diagnostics, quick fixes, colours, folds, selections and the outline.

use crate::editor::{Editor, URI, list, position, range};
use crate::{colours, command, decode, example, folder, serve};
use serde_json::{Value, json};
use std::path::Path;

const NESTED: &str = r#"%skip /\s+/; %word NAME = /[a-z]+/; item = "mod" name:NAME "{" item* "}";"#;

fn serve_with_nesting(grammar: &Path) -> Editor {
    let symbols = json!({ "hierarchicalDocumentSymbolSupport": true });
    Editor::start(command(grammar), json!({ "textDocument": { "documentSymbol": symbols } }))
}

fn folds(editor: &mut Editor, text: &str) -> Value {
    assert_eq!(editor.open(text), [""; 0]);
    let folds = editor.ask("foldingRange", json!({}));
    list(&folds).iter().map(|fold| json!([fold["startLine"], fold["endLine"], fold["kind"]])).collect()
}

fn selection(editor: &mut Editor, at: Value) -> Vec<Value> {
    let answer = editor.ask("selectionRange", json!({ "positions": [at] }));
    std::iter::successors(Some(&answer[0]), |it| it.get("parent")).map(|it| it["range"].clone()).collect()
}

#[test]
fn each_error_has_a_fix_that_removes_it() {
    let mut editor = serve(&example("json"));
    let diagnostics = editor.open("{\"a\": [1 2],\n \"b\": [3, 4],\n \"c\" true}");
    let message = r#"expected "," or "]", found NUMBER "2""#;
    let first = json!({
        "range": range(0, 9, 0, 10), "severity": 1, "code": "unexpected", "source": "earley", "message": message,
    });
    assert_eq!((diagnostics.len(), &diagnostics[0]), (2, &first));
    assert_eq!(editor.ask("codeAction", json!({ "range": range(1, 0, 1, 9) })), json!([]));
    let others = json!({ "range": range(0, 0, 9, 0), "context": { "only": ["refactor"] } });
    assert_eq!(editor.ask("codeAction", others), json!([]));

    assert_eq!(editor.fix(diagnostics[1]["range"].clone()).1, [message]);
    assert_eq!(editor.fix(range(0, 9, 0, 9)), (r#"insert "," after "1""#.into(), vec![]));

    assert_eq!(editor.change(json!([{ "text": "[" }])).len(), 1);
    editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": URI } }));
    assert_eq!(editor.diagnostics(), [""; 0]);
}

#[test]
fn a_text_past_a_limit_is_kept() {
    let mut limited = command(&example("json"));
    limited.args(["--max-steps", "1000"]);
    let mut editor = Editor::start(limited, json!({}));
    editor.open("[1]");
    let long = json!([{ "range": range(0, 1, 0, 1), "text": " ".repeat(2000) }]);
    assert_eq!(editor.change(long)[0]["code"], "limit");
    assert_eq!(editor.ask("foldingRange", json!({})), Value::Null);
    assert_eq!(editor.change(json!([{ "range": range(0, 1, 0, 2001), "text": "" }])), [""; 0]);
    assert_eq!(colours(&mut editor), ["0:1+1 number"]);
}

#[test]
fn colours_and_folds_need_no_configuration() {
    let editor = &mut serve(&example("lua"));
    editor.open("local x = f('é', 1.5) -- so\n--[[a\n\n  b]] ? --");
    let first = ["0:0+5 keyword", "0:6+1 variable", "0:8+1 operator", "0:10+1 variable", "0:12+3 string"];
    let rest = ["0:17+3 number", "0:22+5 comment", "1:0+5 comment", "3:0+5 comment", "3:8+2 comment"];
    assert_eq!(colours(editor), [first, rest].concat());
    let some = editor.ask("semanticTokens/range", json!({ "range": range(0, 7, 0, 11) }));
    assert_eq!(decode(editor, &some), first[2..4]);

    let text = "-- a\n-- b\nx = 1\ny = 2\nfunction f()\n  g({\n    1,\n    2,\n  })\nend\nz = [[\n]]\n";
    assert_eq!(folds(editor, text), json!([[0, 1, "comment"], [4, 8, null], [5, 7, null], [10, 11, null]]));
}

#[test]
fn an_indented_block_folds_up_to_its_last_line() {
    let editor = &mut serve(&example("python"));
    let text = "def f():\n    if x:\n        a\n        b\n    else:\n        pass\n\n\nf()\n";
    assert_eq!(folds(editor, text), json!([[0, 5, null], [1, 3, null], [4, 5, null]]));
}

#[test]
fn a_selection_grows_from_the_token_to_the_whole_text() {
    let editor = &mut serve(&example("json"));
    editor.open(" {\"a\": [10,  2]}\n");
    let outer = [range(0, 7, 0, 15), range(0, 2, 0, 15), range(0, 1, 0, 16), range(0, 0, 1, 0)];
    assert_eq!(selection(editor, position(0, 9)), [&[range(0, 8, 0, 10)], &outer[..]].concat());
    assert_eq!(selection(editor, position(0, 12)), outer);
    assert_eq!(selection(editor, position(0, 0)), outer[3..]);
}

#[test]
fn roles_give_an_outline_and_colours() {
    let roles = "# Modules\noutline item name as module\ncolour \"mod\" as macro static async\n";
    let grammar = folder("roles", &[("g.earley", NESTED), ("g.roles", roles)]).join("g.earley");
    let text = "mod a {\n mod b {}\n mod {}\n}";

    let mut editor = serve_with_nesting(&grammar);
    editor.open(text);
    let inner =
        json!({ "name": "b", "kind": 2, "range": range(1, 1, 1, 9), "selectionRange": range(1, 5, 1, 6) });
    let outer = json!({
        "name": "a", "kind": 2, "range": range(0, 0, 3, 1), "selectionRange": range(0, 4, 0, 5), "children": [inner],
    });
    assert_eq!(editor.ask("documentSymbol", json!({})), json!([outer]));
    assert_eq!(colours(&mut editor)[..2], ["0:0+3 macro static async", "0:4+1 namespace declaration"]);

    let mut editor = serve(&grammar);
    editor.open(text);
    let location = json!({ "uri": URI, "range": range(1, 1, 1, 9) });
    let inner = json!({ "name": "b", "kind": 2, "location": location, "containerName": "a" });
    assert_eq!(list(&editor.ask("documentSymbol", json!({})))[1..], [inner]);
}

#[test]
fn the_roles_in_the_manual_fit_lua() {
    let roles = folder("lua", &[("lua.roles", &crate::neovim::block_in_manual("server.md", "text"))])
        .join("lua.roles");
    let mut with_roles = command(&example("lua"));
    with_roles.arg("--roles").arg(roles);
    let mut editor = Editor::start(with_roles, json!({}));
    editor.open("function m.f() local a, b = t.x end");
    let symbols = editor.ask("documentSymbol", json!({}));
    assert_eq!(list(&symbols).iter().map(|it| &it["name"]).collect::<Vec<_>>(), ["m.f", "a", "b"]);
    let colours = colours(&mut editor);
    assert_eq!([&colours[3], &colours[10]], ["0:11+1 function declaration", "0:30+1 property"]);
    assert!(editor.unread.is_empty(), "{:?}", editor.unread);
}

#[test]
fn each_wrong_line_of_the_roles_is_shown_and_the_others_hold() {
    let wrong = [
        ("outline item name", "expected `outline RULE CHILD as KIND`"),
        ("outline thing name as module", "the grammar has no rule `thing`"),
        ("outline item.big name as module", "`item` has no alternative `big`"),
        ("colour nome as type", "the grammar has no label, rule, token or skip `nome`"),
        ("colour name as pink", "`pink` is not one of namespace, type,"),
        ("colour name as type bold", "`bold` is not one of declaration,"),
    ];
    let roles = wrong.map(|it| it.0).join("\n") + "\ncolor NAME as class";
    let mut editor = serve(&folder("wrong", &[("g.earley", NESTED), ("g.roles", &roles)]).join("g.earley"));
    let shown = editor.told("window/showMessage")["message"].take();
    for (line, (_, message)) in (1..).zip(wrong) {
        assert!(shown.as_str().unwrap().contains(&format!("g.roles: line {line}: {message}")), "{shown}");
    }
    editor.open("mod a {}");
    assert_eq!(colours(&mut editor), ["0:0+3 keyword", "0:4+1 class"]);
}

#[test]
fn depth_is_no_limit() {
    const DEPTH: usize = 300_000;
    let files = [
        ("g.earley", r#"list = "[" list* "]" | "<" name:/x/ list* ">";"#),
        ("g.roles", "outline list name as key"),
    ];
    let editor = &mut serve_with_nesting(&folder("deep", &files).join("g.earley"));
    let text = ["<x".repeat(1000), "[".repeat(DEPTH), "]".repeat(DEPTH), ">".repeat(1000)].concat();
    assert_eq!(folds(editor, &text), json!([]));
    assert_eq!(colours(editor).len(), 3000);
    assert_eq!(selection(editor, position(0, DEPTH as u32)).len(), 100);
    assert_eq!(editor.ask("documentSymbol", json!({})).to_string().matches(r#""x""#).count(), 1000);
}
