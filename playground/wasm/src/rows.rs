//! A tree as a table, with a row for each node and token in pre-order.
//!
//! The nested form that serde gives has a limit on depth, which a long left-recursive list passes. And the page can
//! show any part of a table without first making an object of each row.

use earley_runtime::{Event, Node};
use earley_tools::draw;
use serde_json::{Value, json};
use std::collections::HashMap;

/// A larger picture is too wide to read.
const MAX_PICTURED_ROWS: usize = 300;

/// What a row says besides its text. Few differ.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Caption<'t> {
    kind: &'static str,
    name: &'t str,
    alternative: Option<&'t str>,
    label: Option<&'t str>,
}

pub fn of(root: Node<'_>) -> Value {
    let (mut numbers, mut captions, mut depth) = (HashMap::new(), Vec::new(), 0);
    let mut columns: [Vec<usize>; 4] = Default::default();
    for event in root.walk() {
        let (caption, span) = match event {
            Event::Enter(node) => {
                let kind = if node.is_error() { "error" } else { "node" };
                let (name, alternative, label) = (node.rule(), node.alternative(), node.label());
                (Caption { kind, name, alternative, label }, node.span())
            }
            Event::Token(token) => {
                let kind = if token.is_missing() { "missing" } else { "token" };
                (Caption { kind, name: token.name(), alternative: None, label: token.label() }, token.span())
            }
            Event::Leave(_) => {
                depth -= 1;
                continue;
            }
        };
        let number = *numbers.entry(caption).or_insert_with(|| {
            let Caption { kind, name, alternative, label } = caption;
            captions.push(json!({ "kind": kind, "name": name, "alternative": alternative, "label": label }));
            captions.len() - 1
        });
        for (column, value) in columns.iter_mut().zip([number, depth, span.start, span.end]) {
            column.push(value);
        }
        depth += usize::from(matches!(event, Event::Enter(_)));
    }
    let [caption, depth, start, end] = columns;
    let picture = (caption.len() <= MAX_PICTURED_ROWS).then(|| draw::tree(root).ok());
    json!({
        "captions": captions, "caption": caption, "depth": depth, "start": start, "end": end, "picture": picture,
    })
}
