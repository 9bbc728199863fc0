//! An editor with one text, which talks to a server's process.

use serde_json::{Value, json};
use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::{thread, time::Duration};

/// It is not quite a valid URI, as some editors' are not.
pub const URI: &str = "file:///a text [é]";
/// Only so that a server which never answers fails the test.
const PATIENCE: Duration = Duration::from_secs(300);

pub struct Editor {
    server: Child,
    incoming: Receiver<Value>,
    /// What came while something else was awaited.
    pub unread: VecDeque<Value>,
    pub capabilities: Value,
    count: i64,
}

pub fn position(line: u32, character: u32) -> Value {
    json!({ "line": line, "character": character })
}

pub fn range(line: u32, character: u32, end_line: u32, end_character: u32) -> Value {
    json!({ "start": position(line, character), "end": position(end_line, end_character) })
}

pub fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap_or_else(|| panic!("{value} is no list"))
}

impl Editor {
    pub fn start(command: Command, capabilities: Value) -> Self {
        let mut editor = Self::spawn(command);
        let response = editor.request("initialize", json!({ "capabilities": capabilities }));
        editor.capabilities = response["result"]["capabilities"].clone();
        editor.notify("initialized", json!({}));
        editor
    }

    pub fn spawn(mut command: Command) -> Self {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (mut output, (sender, incoming)) =
            (BufReader::new(server.stdout.take().unwrap()), mpsc::channel());
        thread::spawn(move || {
            let mut header = String::new();
            while output.read_line(&mut header).unwrap() > 0 {
                if let Some(length) = header.strip_suffix("\r\n\r\n") {
                    let mut body = vec![0; length.strip_prefix("Content-Length: ").unwrap().parse().unwrap()];
                    output.read_exact(&mut body).unwrap();
                    let _ = sender.send(serde_json::from_slice(&body).unwrap());
                    header.clear();
                }
            }
        });
        Self { server, incoming, unread: VecDeque::new(), capabilities: Value::Null, count: 0 }
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, body: &str) {
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({ "jsonrpc": "2.0", "method": method, "params": params }).to_string());
    }

    /// The whole response.
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.count += 1;
        let id = self.count;
        self.send(&json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": params }).to_string());
        self.receive(|message| message["id"] == id)
    }

    pub fn receive(&mut self, is_awaited: impl Fn(&Value) -> bool) -> Value {
        loop {
            if let Some(index) = self.unread.iter().position(&is_awaited) {
                return self.unread.remove(index).unwrap();
            }
            self.unread.push_back(self.incoming.recv_timeout(PATIENCE).unwrap());
        }
    }

    /// The parameters of the next message with this method.
    pub fn told(&mut self, method: &str) -> Value {
        self.receive(|message| message["method"] == method)["params"].take()
    }

    pub fn diagnostics(&mut self) -> Vec<Value> {
        let params = self.told("textDocument/publishDiagnostics");
        assert_eq!(params["uri"], URI);
        list(&params["diagnostics"]).to_vec()
    }

    pub fn open(&mut self, text: &str) -> Vec<Value> {
        let document = json!({ "uri": URI, "languageId": "any", "version": 1, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
        self.diagnostics()
    }

    pub fn change(&mut self, changes: Value) -> Vec<Value> {
        self.count += 1;
        let document = json!({ "uri": URI, "version": self.count });
        self.notify("textDocument/didChange", json!({ "textDocument": document, "contentChanges": changes }));
        self.diagnostics()
    }

    /// The result of a request about the text.
    pub fn ask(&mut self, method: &str, mut params: Value) -> Value {
        params["textDocument"] = json!({ "uri": URI });
        let mut response = self.request(&format!("textDocument/{method}"), params);
        assert_eq!(response.get("error"), None);
        response["result"].take()
    }

    /// Applies the one quick fix at `range`. Gives its title, and the messages of the diagnostics after it.
    pub fn fix(&mut self, range: Value) -> (String, Vec<Value>) {
        let actions = self.ask("codeAction", json!({ "range": range, "context": { "diagnostics": [] } }));
        let [action] = list(&actions) else { panic!("{actions}") };
        assert_eq!(action["kind"], "quickfix");
        let edits = list(&action["edit"]["changes"][URI]).iter().rev();
        let left =
            self.change(edits.map(|it| json!({ "range": it["range"], "text": it["newText"] })).collect());
        (action["title"].as_str().unwrap().into(), left.iter().map(|it| it["message"].clone()).collect())
    }

    pub fn finish(mut self) -> Option<i32> {
        assert_eq!(self.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
        self.exit()
    }

    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
