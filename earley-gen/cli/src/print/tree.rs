//! A tree as indented lines, and as JSON. Both walk without recursion, so depth is no limit.

use super::comments::Comments;
use earley_runtime::{Event, Node};
pub use earley_test::__private::{caption, indented};
use std::io::{Result, Write};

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
