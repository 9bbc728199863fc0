//! Trees and forests for Graphviz.

use earley_runtime::__private::{is_disruptive, packed};
use earley_runtime::{Event, Forest, Node};
use std::collections::HashSet;
use std::io::{Result, Write};

pub fn tree(root: Node<'_>, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "digraph tree {{\n  ordering=out;")?;
    let mut parents = Vec::new();
    for (id, event) in root.walk().enumerate() {
        let (caption, shape, label) = match event {
            Event::Enter(node) => (super::tree::caption(node), "ellipse", node.label()),
            Event::Token(token) => (leaf(token.name(), token.text()).into(), "box", token.label()),
            Event::Leave(_) => {
                parents.pop();
                continue;
            }
        };
        writeln!(out, "  n{id} [label={}, shape={shape}];", quoted(&caption))?;
        if let Some(parent) = parents.last() {
            edge(out, &format!("n{parent}"), &format!("n{id}"), label)?;
        }
        parents.extend(matches!(event, Event::Enter(_)).then_some(id));
    }
    writeln!(out, "}}")
}

/// A node with several choices has a dot for each. A dashed node holds the first children of another.
pub fn forest(forest: &Forest<'_>, out: &mut dyn Write) -> Result<()> {
    writeln!(out, "digraph forest {{\n  ordering=out;")?;
    let mut leaves = HashSet::new();
    for production in packed::productions(forest) {
        let (node, tokens) = (format!("n{}", production.id), &production.tokens);
        let caption = quoted(&format!("{} {}..{}", production.node.rule(), tokens.start, tokens.end));
        let style = if production.is_whole_node { "" } else { ", style=dashed" };
        writeln!(out, "  {node} [label={caption}{style}];")?;
        for (index, (reading, parts)) in production.alternatives.iter().enumerate() {
            let mut parent = node.clone();
            if production.alternatives.len() > 1 {
                parent = format!("{node}_{index}");
                writeln!(out, "  {parent} [shape=point];")?;
                edge(out, &node, &parent, reading.and_then(|reading| reading.alternative()))?;
            }
            for part in parts {
                let child = match part.production {
                    Some(id) => format!("n{id}"),
                    None => format!("t{}_{}", part.tokens.start, part.tokens.end),
                };
                let token = part.child.filter(|_| part.production.is_none());
                if let Some(token) = token.filter(|_| leaves.insert(child.clone())) {
                    let caption = quoted(leaf(token.name(), token.text()));
                    writeln!(out, "  {child} [label={caption}, shape=box];")?;
                }
                edge(out, &parent, &child, part.child.and_then(|child| child.label()))?;
            }
        }
    }
    writeln!(out, "}}")
}

/// A token without text, as those of layout are, is shown by its name.
fn leaf<'a>(name: &'a str, text: &'a str) -> &'a str {
    if text.is_empty() { name } else { text }
}

fn edge(out: &mut dyn Write, from: &str, to: &str, label: Option<&str>) -> Result<()> {
    let label = label.map_or(String::new(), |label| format!(" [label={}]", quoted(label)));
    writeln!(out, "  {from} -> {to}{label};")
}

/// Graphviz reads backslash escapes and HTML entities in a label, so neither may come through.
fn quoted(text: &str) -> String {
    let escaped = text.chars().map(|character| match character {
        '"' => "\\\"".to_owned(),
        '\\' => "\\\\".to_owned(),
        '&' => "&amp;".to_owned(),
        // Graphviz would copy the last two into its SVG, where XML forbids them.
        _ if is_disruptive(character) || matches!(character, '\u{fffe}' | '\u{ffff}') => {
            format!("\\{}", character.escape_default())
        }
        _ => character.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
