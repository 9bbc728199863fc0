//! The parts of answers that both servers give.

use super::{Client, Text, legend};
use lsp_types::{CodeActionKind, CodeActionOptions, DocumentSymbol, OneOf, ServerCapabilities, SymbolKind};
use serde_json::{Value, json};
use std::ops::Range;

/// Quick fixes, colours and an outline.
pub fn capabilities() -> ServerCapabilities {
    let fixes =
        CodeActionOptions { code_action_kinds: Some(vec![CodeActionKind::QUICKFIX]), ..Default::default() };
    ServerCapabilities {
        code_action_provider: Some(fixes.into()),
        semantic_tokens_provider: Some(legend::capability().into()),
        document_symbol_provider: Some(OneOf::Left(true)),
        ..ServerCapabilities::default()
    }
}

pub fn quick_fix(title: &str, diagnostic: Value, uri: &str, edits: Vec<Value>) -> Value {
    let edit = json!({ "changes": { uri: edits } });
    json!({ "title": title, "kind": CodeActionKind::QUICKFIX, "diagnostics": [diagnostic], "edit": edit })
}

/// An entry of an outline, which covers `whole` and has its name at `own`.
#[expect(deprecated, reason = "the field `deprecated` must be given")]
pub fn symbol(
    name: String,
    kind: SymbolKind,
    text: &Text,
    whole: Range<usize>,
    own: Range<usize>,
) -> DocumentSymbol {
    let (range, selection_range) = (text.range(whole), text.range(own));
    DocumentSymbol {
        name,
        kind,
        range,
        selection_range,
        detail: None,
        children: None,
        tags: None,
        deprecated: None,
    }
}

/// An outline, in the form that the editor takes.
pub fn outline(client: &Client, uri: &str, symbols: &[DocumentSymbol]) -> Value {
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
