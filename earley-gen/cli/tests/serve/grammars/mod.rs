//! `earley lsp`, through the protocol.

mod diagnostics;
mod fixes;
mod names;
mod reading;
mod typing;

use crate::editor::{Editor, list, position};
use crate::folder;
use serde_json::{Value, json};
use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::{fs, process::Command};

/// An editor with a folder of files. It names a file by its path from there, and counts columns in UTF-16.
struct Project {
    editor: Editor,
    folder: PathBuf,
    /// The open files, with their versions.
    texts: BTreeMap<String, (i64, String)>,
}

fn uri_of(path: &Path) -> String {
    let escape = |byte: u8| match byte.is_ascii_alphanumeric() || b"/-._~".contains(&byte) {
        true => char::from(byte).to_string(),
        false => format!("%{byte:02X}"),
    };
    format!("file://{}", path.to_str().unwrap().bytes().map(escape).collect::<String>())
}

fn position_in(text: &str, offset: usize) -> Value {
    let line = text[..offset].rsplit('\n').next().unwrap();
    position(text[..offset].matches('\n').count() as u32, line.encode_utf16().count() as u32)
}

fn offset_in(text: &str, position: &Value) -> usize {
    let number = |key: &str| position[key].as_u64().unwrap() as usize;
    let start: usize = text.split_inclusive('\n').take(number("line")).map(str::len).sum();
    let units: Vec<u16> = text[start..].encode_utf16().take(number("character")).collect();
    start + String::from_utf16(&units).unwrap().len()
}

fn text_at<'t>(text: &'t str, range: &Value) -> &'t str {
    &text[offset_in(text, &range["start"])..offset_in(text, &range["end"])]
}

fn edited(text: &str, edits: &Value) -> String {
    let mut new = text.to_owned();
    for edit in list(edits).iter().rev() {
        let span = offset_in(text, &edit["range"]["start"])..offset_in(text, &edit["range"]["end"]);
        new.replace_range(span, edit["newText"].as_str().unwrap());
    }
    new
}

impl Project {
    fn new(name: &str, files: &[(&str, &str)]) -> Self {
        let folder = fs::canonicalize(folder(&format!("grammars é {name}"), &[])).unwrap();
        for (name, text) in files {
            fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
            fs::write(folder.join(name), text).unwrap();
        }
        let mut command = Command::new(env!("CARGO_BIN_EXE_earley"));
        command.args(["lsp", "--stdio"]);
        let mut editor = Editor::spawn(command);
        let capabilities =
            json!({ "textDocument": { "documentSymbol": { "hierarchicalDocumentSymbolSupport": true } } });
        let response =
            editor.request("initialize", json!({ "capabilities": capabilities, "rootUri": uri_of(&folder) }));
        editor.capabilities = response["result"]["capabilities"].clone();
        Self { editor, folder, texts: BTreeMap::new() }
    }

    /// One with a single file `g.earley`, which is open and not on disk.
    fn with_text(name: &str, text: &str) -> Self {
        let mut project = Self::new(name, &[]);
        project.set("g.earley", text);
        project
    }

    fn uri(&self, file: &str) -> String {
        if file.starts_with("untitled:") { file.to_owned() } else { uri_of(&self.folder.join(file)) }
    }

    fn file(&self, uri: &str) -> String {
        uri.strip_prefix(&self.uri("")).unwrap_or(uri).to_owned()
    }

    fn text(&self, file: &str) -> String {
        self.texts
            .get(file)
            .map_or_else(|| fs::read_to_string(self.folder.join(file)).unwrap(), |it| it.1.clone())
    }

    fn open(&mut self, file: &str) {
        self.set(file, &self.text(file));
    }

    /// Opens a file with this text, or changes it to that.
    fn set(&mut self, file: &str, text: &str) {
        let version = self.texts.get(file).map_or(1, |it| it.0 + 1);
        self.texts.insert(file.to_owned(), (version, text.to_owned()));
        let document =
            json!({ "uri": self.uri(file), "languageId": "earley", "version": version, "text": text });
        let method = if version == 1 { "textDocument/didOpen" } else { "textDocument/didChange" };
        self.editor.notify(method, json!({ "textDocument": document, "contentChanges": [{ "text": text }] }));
    }

    fn close(&mut self, file: &str) {
        self.texts.remove(file);
        self.editor.notify("textDocument/didClose", json!({ "textDocument": { "uri": self.uri(file) } }));
    }

    /// The next diagnostics of the file as it is now.
    fn published(&mut self, file: &str) -> Vec<Value> {
        let (uri, version) = (self.uri(file), json!(self.texts.get(file).map(|it| it.0)));
        let message =
            self.editor.receive(|it| it["params"]["uri"] == uri && it["params"]["version"] == version);
        // It is shown if the test fails.
        println!("{message}");
        list(&message["params"]["diagnostics"]).to_vec()
    }

    /// Each diagnostic as its code and its text.
    fn brief(&self, file: &str, diagnostics: &[Value]) -> Vec<String> {
        let text = self.text(file);
        diagnostics
            .iter()
            .map(|it| format!("{} {}", it["code"].as_str().unwrap(), text_at(&text, &it["range"])))
            .collect()
    }

    fn next_diagnostics(&mut self, file: &str) -> Vec<String> {
        let diagnostics = self.published(file);
        self.brief(file, &diagnostics)
    }

    /// Passes over other diagnostics until these come.
    fn await_diagnostics(&mut self, file: &str, expected: &[&str]) {
        while self.next_diagnostics(file) != expected {}
    }

    /// The whole response. `place` is a part of the text, with `‸` for the cursor if that is not at its start.
    fn request(&mut self, method: &str, file: &str, place: &str, mut params: Value) -> Value {
        let text = self.text(file);
        let start = text.find(&place.replace('‸', "")).unwrap_or_else(|| panic!("{text} has no {place}"));
        params["position"] = position_in(&text, start + place.find('‸').unwrap_or(0));
        params["textDocument"] = json!({ "uri": self.uri(file) });
        self.editor.request(&format!("textDocument/{method}"), params)
    }

    fn ask(&mut self, method: &str, file: &str, place: &str, params: Value) -> Value {
        let mut response = self.request(method, file, place, params);
        assert_eq!(response.get("error"), None);
        response["result"].take()
    }

    /// Each location as `FILE:LINE:COLUMN`, counted from 0.
    fn places(&mut self, method: &str, file: &str, place: &str, params: Value) -> Vec<String> {
        let found = self.ask(method, file, place, params);
        let describe = |it: &Value| {
            let start = &it["range"]["start"];
            format!("{}:{}:{}", self.file(it["uri"].as_str().unwrap()), start["line"], start["character"])
        };
        found.as_array().into_iter().flatten().map(describe).collect()
    }

    /// The new text of each file that a rename changes, or the reason for its refusal.
    fn rename(&mut self, file: &str, place: &str, name: &str) -> Result<BTreeMap<String, String>, String> {
        let response = self.request("rename", file, place, json!({ "newName": name }));
        let changes = response["result"]["changes"].as_object();
        let changes = changes.ok_or_else(|| response["error"]["message"].as_str().unwrap().to_owned())?;
        Ok(changes
            .iter()
            .map(|(uri, edits)| (self.file(uri), edited(&self.text(&self.file(uri)), edits)))
            .collect())
    }
}
