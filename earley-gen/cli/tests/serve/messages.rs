//! The life of a connection, and messages that are wrong.

use crate::editor::{Editor, URI, position};
use crate::{colours, command, example, folder, serve};
use serde_json::{Value, json};

fn code(response: Value) -> i64 {
    response["error"]["code"].as_i64().unwrap()
}

#[test]
fn requests_count_only_between_initialize_and_shutdown() {
    let mut editor = Editor::spawn(command(&example("json")));
    editor.notify("textDocument/didOpen", json!({ "textDocument": { "uri": URI, "text": "[" } }));
    assert_eq!(code(editor.request("shutdown", Value::Null)), -32002);
    let response = editor.request("initialize", json!({ "capabilities": { "general": 7 } }));
    assert_eq!(response["result"]["capabilities"]["textDocumentSync"]["change"], 2);
    assert_eq!(code(editor.request("initialize", json!({}))), -32600);
    editor.request("shutdown", Value::Null);
    assert_eq!(code(editor.request("textDocument/foldingRange", json!({}))), -32600);
    assert!(editor.unread.is_empty());
    assert_eq!(editor.exit(), Some(0));

    assert_eq!(serve(&example("json")).exit(), Some(1));
    let without_input = command(&example("json")).arg("--stdio").output().unwrap();
    assert_eq!((without_input.status.code(), &*without_input.stdout), (Some(0), &b""[..]));
}

#[test]
fn what_cannot_be_served_is_refused_at_the_start() {
    let folder = folder("refused", &[("bad.earley", "s = t;"), ("good.earley", r#"s = "a";"#)]);
    for (arguments, message) in [
        (&["bad.earley"][..], "`t`"),
        (&["absent.earley"], "cannot be read"),
        (&["."], "`.` is not a file"),
        (&["good.earley", "--roles", "absent"], "`absent` is not a file"),
    ] {
        let output =
            command(arguments[0].as_ref()).args(&arguments[1..]).current_dir(&folder).output().unwrap();
        assert_eq!((output.status.code(), &*output.stdout), (Some(2), &b""[..]));
        assert!(String::from_utf8(output.stderr).unwrap().contains(message), "{message}");
    }
}

#[test]
fn each_malformed_message_gets_an_error_and_the_next_an_answer() {
    let mut editor = serve(&example("json"));
    editor.open("1");
    let deep = "[".repeat(300_000);
    for (body, id, expected) in [
        ("", json!(null), -32700),
        ("{\"id\": 1", json!(null), -32700),
        (&deep, json!(null), -32700),
        ("[]", json!(null), -32600),
        ("{}", json!(null), -32600),
        (r#"{"id": "a", "method": 3}"#, json!("a"), -32600),
        (r#"{"id": {}, "method": "shutdown"}"#, json!(null), -32600),
        (r#"{"id": "b", "method": "what/ever"}"#, json!("b"), -32601),
        (r#"{"id": "c", "method": "textDocument/completion", "params": 1}"#, json!("c"), -32602),
    ] {
        editor.send(body);
        assert_eq!(code(editor.receive(|message| message.get("id") == Some(&id))), expected, "{body:.50}");
    }
    for frame in [
        &b"Content-Length: many\r\n\r\n{}"[..],
        b"Content-Length: 99999999999999999999\r\n\r\n",
        b"nonsense\r\n\r\n",
        b"Content-Type: x\r\ncontent-length: 2\r\n\r\n\xFF\xFE",
        b"Content-Length: 1\r\n\r\n{}",
    ] {
        editor.write(frame);
        assert_eq!(code(editor.receive(|message| message.get("id") == Some(&Value::Null))), -32700);
        assert_eq!(colours(&mut editor), ["0:0+1 number"]);
    }
    let elsewhere = json!({ "textDocument": { "uri": "file:///other" }, "position": position(0, 0) });
    assert_eq!(code(editor.request("textDocument/completion", elsewhere)), -32602);

    editor.notify("$/cancelRequest", json!({ "id": 1 }));
    editor.notify("what/ever", Value::Null);
    editor.send(r#"{"id": 99, "result": null}"#);
    assert_eq!(colours(&mut editor), ["0:0+1 number"]);
    assert!(editor.unread.is_empty(), "{:?}", editor.unread);
    assert_eq!(editor.finish(), Some(0));
}

#[test]
fn a_wrong_change_is_logged_and_changes_nothing() {
    let mut editor = serve(&example("json"));
    editor.open("1");
    let changes = json!([{ "text": "true" }, { "range": { "start": { "line": -1 } }, "text": "" }]);
    editor.notify(
        "textDocument/didChange",
        json!({ "textDocument": { "uri": URI }, "contentChanges": changes }),
    );
    assert!(editor.told("window/logMessage")["message"].as_str().unwrap().contains("contentChanges"));
    assert_eq!(colours(&mut editor), ["0:0+1 number"]);
}

#[test]
fn half_a_surrogate_pair_keeps_its_place() {
    let mut editor = serve(&example("json"));
    let document = json!({ "uri": URI, "text": r#"["HALVES\ud800", 1]"# });
    let message = json!({ "method": "textDocument/didOpen", "params": { "textDocument": document } });
    editor.send(&message.to_string().replace("HALVES", r"\ud83d\ud83d\ude00\ude00"));
    assert_eq!(editor.diagnostics(), [""; 0]);
    assert_eq!(colours(&mut editor), ["0:1+12 string", "0:15+1 number"]);
}
