//! An outline, in the form that the editor takes.

use super::Client;
use lsp_types::DocumentSymbol;
use serde_json::{Value, json};

pub fn for_client(client: &Client, uri: &str, symbols: &[DocumentSymbol]) -> Value {
    match client.supports("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport") {
        true => json!(symbols),
        false => flattened(uri, symbols).into(),
    }
}

fn flattened(uri: &str, symbols: &[DocumentSymbol]) -> Vec<Value> {
    let mut pending: Vec<(&DocumentSymbol, Option<&str>)> =
        symbols.iter().rev().map(|it| (it, None)).collect();
    let mut flat = Vec::new();
    while let Some((DocumentSymbol { name, kind, range, children, .. }, container)) = pending.pop() {
        let mut symbol = json!({ "name": name, "kind": kind, "location": { "uri": uri, "range": range } });
        if let Some(container) = container {
            symbol["containerName"] = container.into();
        }
        flat.push(symbol);
        pending.extend(children.iter().flatten().rev().map(|child| (child, Some(&**name))));
    }
    flat
}
