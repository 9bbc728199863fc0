//! A tree as indented lines, and as JSON. Both walk without recursion, so depth is no limit.

use super::comments::Comments;
use earley_runtime::__private::printable;
use earley_runtime::{Event, Node};
use std::borrow::Cow;
use std::io::{Result, Write};

/// Deeper lines give their depth as a number, or a deep tree's output would be quadratic.
const MAX_INDENT: usize = 100;

/// The node's rule, and the name of its alternative if it has one.
pub fn caption(node: Node<'_>) -> Cow<'_, str> {
    node.alternative().map_or(node.rule().into(), |name| format!("{} -> {name}", node.rule()).into())
}

pub fn indented(root: Node<'_>, out: &mut dyn Write) -> Result<()> {
    let mut depth = 0;
    let start_line = |out: &mut dyn Write, depth: usize, label: Option<&str>| {
        write!(out, "{:indent$}", "", indent = 2 * depth.min(MAX_INDENT))?;
        if depth > MAX_INDENT {
            write!(out, "[{depth}] ")?;
        }
        label.map_or(Ok(()), |label| write!(out, "{}: ", printable(label)))
    };
    for event in root.walk() {
        match event {
            Event::Enter(node) => {
                start_line(out, depth, node.label())?;
                writeln!(out, "{}", printable(&caption(node)))?;
                depth += 1;
            }
            Event::Token(token) => {
                start_line(out, depth, token.label())?;
                match token.name() {
                    name if token.is_missing() => writeln!(out, "{} (missing)", printable(name))?,
                    name if name.starts_with(['"', '/']) => writeln!(out, "{token}")?,
                    name => writeln!(out, "{} {token}", printable(name))?,
                }
            }
            Event::Leave(_) => depth -= 1,
        }
    }
    Ok(())
}

/// `skips` names the comments to give.
pub fn json(root: Node<'_>, skips: &[String], out: &mut dyn Write) -> Result<()> {
    let (mut opener, mut comments) = ("{", Comments::new(root, skips));
    for event in root.walk() {
        let found = comments.at(event);
        let (strings, span) = match event {
            Event::Enter(node) => (
                [("rule", Some(node.rule())), ("alternative", node.alternative()), ("label", node.label())],
                node.span(),
            ),
            Event::Token(token) => (
                [("token", Some(token.name())), ("text", Some(token.text())), ("label", token.label())],
                token.span(),
            ),
            Event::Leave(_) => {
                out.write_all(b"]}")?;
                opener = ",{";
                continue;
            }
        };
        out.write_all(opener.as_bytes())?;
        for (key, value) in strings.into_iter().filter_map(|(key, value)| Some((key, value?))) {
            write!(out, "\"{key}\":")?;
            serde_json::to_writer(&mut *out, value)?;
            out.write_all(b",")?;
        }
        for (key, comments) in found.into_iter().filter(|(_, comments)| !comments.is_empty()) {
            write!(out, "\"{key}\":{},", serde_json::Value::from(comments))?;
        }
        let closer;
        (closer, opener) = match event {
            Event::Token(token) if token.is_missing() => (",\"missing\":true}", ",{"),
            Event::Token(_) => ("}", ",{"),
            _ => (",\"children\":[", "{"),
        };
        write!(out, "\"start\":{},\"end\":{}{closer}", span.start, span.end)?;
    }
    Ok(())
}
