//! The outline: a symbol for each child that the roles call a name, as wide as the node that has it.

use super::trimmed;
use crate::protocol::{Text, answers};
use crate::roles::Roles;
use earley_runtime::{Child, Event, Node};
use lsp_types::DocumentSymbol;

/// Deeper symbols are listed side by side, as clients' parsers limit the depth of JSON.
const MOST_LEVELS: usize = 32;
/// A name can be a node, and so hold any amount of text.
const LONGEST_NAME: usize = 200;

pub fn outline(roles: &Roles, text: &Text, root: Node<'_>) -> Vec<DocumentSymbol> {
    // The symbols of each level so far. The last of each holds the next level, until its node in `open` is left.
    let (mut levels, mut open) = (vec![Vec::new()], Vec::new());
    for event in root.walk() {
        match event {
            Event::Enter(node) => {
                let mut symbols =
                    node.children().filter_map(|child| symbol(roles, text, node, child)).peekable();
                let opens_level = symbols.peek().is_some() && levels.len() < MOST_LEVELS;
                levels[open.len()].extend(symbols);
                if opens_level {
                    levels.push(Vec::new());
                    open.push(node);
                }
            }
            Event::Leave(node) if open.last() == Some(&node) => {
                open.pop();
                let children = levels.pop().filter(|children| !children.is_empty());
                if let Some(parent) = levels[open.len()].last_mut() {
                    parent.children = children;
                }
            }
            Event::Leave(_) | Event::Token(_) => {}
        }
    }
    levels.swap_remove(0)
}

fn symbol(roles: &Roles, text: &Text, node: Node<'_>, child: Child<'_>) -> Option<DocumentSymbol> {
    let kind = roles.symbol(node, child)?;
    let name: String = child.text().trim().chars().take(LONGEST_NAME).collect();
    let name = name.split_whitespace().collect::<Vec<_>>().join(" ");
    let (whole, own) = (trimmed(node.span(), node.text()), trimmed(child.span(), child.text()));
    // A name that recovery inserted has no text, and editors refuse an empty one.
    (!name.is_empty()).then(|| answers::symbol(name, kind, text, whole, own))
}
